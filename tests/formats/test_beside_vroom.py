"""VROOM and pmdvrp judge each other's plans, on generated days with all that VROOM takes."""

import json

import pytest

from benchmarks.peers import vroom_days, vroom_peer
from parallel_mdvrp import check, export, read, solve
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.vroom.solution import rounding_of
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.sheets import saved


@pytest.mark.parametrize("seed", range(len(vroom_days.FEATURES)))
def test_each_passes_the_others_plan_at_its_cost(tmp_path, seed):
    problem = vroom_days.new_day(seed, 16)
    save_instance(tmp_path, read(saved(tmp_path, json.dumps(problem), "day.json")))
    instance, (answer, _) = load_instance(tmp_path, "day"), vroom_peer.solve(problem)
    theirs = read_solution(saved(tmp_path, json.dumps(answer), "answer.json"), instance)
    assert (verdict := check(instance, theirs)).violations == ()

    ours = solve(instance, iterations=1000, start_from=theirs)
    assert check(instance, ours).objective <= verdict.objective
    export(instance, ours, path := tmp_path / "plan.vroom.json")
    judged = vroom_peer.judge(problem, written := json.loads(path.read_text()))
    assert judged["violations"] == [] and judged["unassigned"] == len(ours.unserved)
    rounding = sum(rounding_of(instance, tour) for tour in ours.tours(instance))
    assert abs(judged["cost"] - ours.cost) <= rounding
    assert abs(judged["cost"] - written["summary"]["cost"]) <= rounding
