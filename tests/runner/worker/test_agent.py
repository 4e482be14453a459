"""The agent loop and `solve`, in this process."""

import json
import os
import signal
import threading
from itertools import count, pairwise
from threading import Event

import pytest

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.portfolio import Algorithm
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.checker import check, check_tours
from parallel_mdvrp.model.errors import InfeasibleError, InputError, RunError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.runner.interrupts import Interrupted
from parallel_mdvrp.runner.solving import solve
from parallel_mdvrp.runner.worker.agent import Improvement, Judge, MergeJudge, search
from tests.command_line import pmdvrp
from tests.runner.toy import METHOD

pytestmark = pytest.mark.usefixtures("toy")

OPEN_FLEET = read("p21", fleet_limit=False)


def test_improvements_are_thinned_but_the_last_is_never_lost():
    def task():
        return Task(OPEN_FLEET, 1, Budget(iterations=2000))

    bests = [step.best for step in METHOD.search(task(), METHOD.params()) if step.best]
    messages = search(Algorithm("toy", METHOD.params(), METHOD), task(), Event())
    passed = [message for message in messages if isinstance(message, Improvement)]
    assert 2 <= len(passed) < len(bests) / 10
    assert passed[-1].cost == check_tours(OPEN_FLEET, bests[-1]).cost
    assert all(a.cost > b.cost and a.iteration < b.iteration for a, b in pairwise(passed))


def test_an_invalid_solution_is_never_returned():
    with pytest.raises(RunError, match="is not visited"):
        solve(OPEN_FLEET, algorithm="toy:fault=cheat", iterations=1)


def test_with_nothing_feasible_the_broken_rule_is_named():
    with pytest.raises(InfeasibleError, match=r"p21: no feasible .* customer '1' is not visited"):
        solve(OPEN_FLEET, algorithm="toy:fault=give-up", iterations=1)


def test_a_seed_repeats_and_another_differs():
    first, again, other = (
        solve(OPEN_FLEET, algorithm="toy", iterations=50, seed=seed) for seed in (0, 0, 1)
    )
    assert first == again != other


def test_no_customers_need_no_routes():
    assert solve(Instance.from_arrays([(0, 0)], [], name="none")) == Solution("none", 0.0, ())


def test_an_unservable_instance_is_refused():
    with pytest.raises(InputError, match="'1'"):
        solve(Instance.from_arrays([(0, 0)], [(1, 1)], demand=11, capacity=10), algorithm="toy")


def test_a_feasible_start_is_never_made_worse():
    start = solve(OPEN_FLEET, algorithm="toy", iterations=3000)
    assert solve(OPEN_FLEET, algorithm="toy", iterations=1, start_from=start) == start


def test_a_faulty_start_is_explained_and_never_returned():
    start, notices = Solution("", 0.0, (Route("361", ("1", "1", "nobody")),)), []
    found = solve(OPEN_FLEET, iterations=100, start_from=start, notify=notices.append)
    assert check(OPEN_FLEET, found).feasible
    assert "2 of the start's 3 stops" in notices[0] and "not feasible" in notices[1]
    with pytest.raises(InputError, match="visits no customer"):
        solve(OPEN_FLEET, start_from=Solution("", 0.0, (Route("x", ("y",)),)))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_what_was_found(number):
    handler = signal.getsignal(number)
    with pytest.raises(Interrupted) as stopped:
        solve(OPEN_FLEET, algorithm="toy", time=600, show=lambda _: os.kill(os.getpid(), number))
    assert check(OPEN_FLEET, stopped.value.result).feasible
    assert signal.getsignal(number) is handler


def test_a_signal_stops_a_team_on_threads_in_the_middle_of_a_round():
    def interrupt_once_feasible(progress):
        if "best" in progress.lines[0]:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(Interrupted) as stopped:
        solve("p21", cores=2, iterations=10**12, show=interrupt_once_feasible)
    assert check(read("p21"), stopped.value.result).feasible
    assert not [each for each in threading.enumerate() if each.name.startswith("pmdvrp")]


def test_the_command_prints_writes_and_improves_a_plan(tmp_path):
    plan = tmp_path / "plan.json"
    shown = pmdvrp("solve", "p15", "--iterations", 2000, "-o", plan).stdout
    cost = json.loads(plan.read_text())["cost"]
    assert f"cost {cost:.2f}, gap" in shown.splitlines()[-1]
    done = pmdvrp("solve", "p15", "--iterations", 1, "--start-from", plan, "--json")
    improved = Solution.from_dict(json.loads(done.stdout))
    assert check(read("p15"), improved).feasible and improved.cost <= cost


def test_names_that_the_terminal_cannot_show_lose_no_result(tmp_path):
    (path := tmp_path / "stops.csv").write_text(
        "id,type,x,y\nKöln,depot,0,0\na,stop,3,4\n", "utf-8"
    )
    done = pmdvrp("solve", path, "--iterations", 10, env={"PYTHONIOENCODING": "ascii"})
    assert "K?ln" in done.stdout and "cost 10.00" in done.stdout


@pytest.mark.parametrize(("check_s", "left"), [(0.01, 30), (0.5, 28.5), (9, 24)])
def test_the_time_for_closing_comes_out_of_the_budget_where_it_matters(check_s, left):
    instance, budget = Instance.from_arrays([(0, 0)], [(1, 0)]), Budget(30)
    judge = Judge(instance, budget, count(step=check_s).__next__, closing=3)
    for tours in (((0, 1),), ((0, 1), (0,))):
        judge.note(tours)
        judge.verdict()
    assert budget.seconds == pytest.approx(left)


@pytest.mark.parametrize(("check_s", "pause_s"), [(0.002, 0.2), (0.05, 1.0), (0.4, 4.0)])
def test_a_teams_best_waits_for_a_second_unless_checking_is_very_slow(check_s, pause_s):
    instance, clock = Instance.from_arrays([(0, 0)], [(1, 0)]), [0.0, 0.0, 0.0, check_s]
    judge = MergeJudge(instance, Budget(30), lambda: clock.pop(0) if clock[1:] else clock[0])
    judge.note(((0, 1),))
    assert judge.verdict() and judge.note(((0, 1), (0,)))
    for share in (0.99, 1.01):
        clock[0] = check_s + share * pause_s
        assert judge.due() == (share > 1)
