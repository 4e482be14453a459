"""Methods from users' files and programs, without Ray."""

import pickle
import runpy
import subprocess
import sys
import time

import pytest

from parallel_mdvrp import InputError, RunError, check, read, solve
from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.callbacks import steps_of
from parallel_mdvrp.algorithms.method import Method, Step
from parallel_mdvrp.algorithms.own import own_methods
from parallel_mdvrp.algorithms.parameters import Parameters
from parallel_mdvrp.algorithms.portfolio import AlgorithmMix
from parallel_mdvrp.algorithms.specs import split_spec
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.runner.config.file import with_config_file
from tests.runner.processes import ROOT

SHUFFLE = ROOT / "tests/released/shuffle.py"
"""The example of the first release's manual."""


def edited(tmp_path, old, new, name="Mine.PY", encoding="utf-8"):
    (tmp_path / name).write_text(SHUFFLE.read_text().replace(old, new), encoding=encoding)
    return tmp_path / name


def test_a_file_runs_whatever_its_letter_case_or_byte_order_mark(tmp_path):
    copy = edited(tmp_path, "\n", "\r\n", encoding="utf-8-sig")
    first, second = (solve("p12", algorithm=f"{f}:stops=8", iterations=50) for f in (SHUFFLE, copy))
    assert first == second and check(read("p12"), first).feasible
    assert {len(route.stops) for route in first.routes} == {8}


def test_the_library_takes_a_method_whose_tours_are_lists():
    def search(task, params):
        yield Step(best=[[0, customer] for customer in range(2, 82)] + [[1]])

    method = Method("Each alone", Parameters, search)
    assert len(solve("p12", algorithm=method, fleet_limit=False).routes) == 80


@pytest.mark.parametrize(
    ("old", "new", "error", "words"),
    [
        ("import numpy as np", "import nowhere", InputError, r"nowhere.*Mine.py, line 4"),
        ("def search(", "def search((", InputError, r"SyntaxError.*Mine.py, line \d+"),
        ("METHOD =", "OTHER =", InputError, "defines no METHOD"),
        ("ShuffleParameters, search", "dict, search", InputError, "derived from Parameters"),
        ("permutation(customers)", "permutation(None)", RunError, r"Mine.py, line 21, in `order"),
        ("yield Step()", "yield 5", RunError, "yielded a int"),
        ("yield Step()", "yield Step(best=[(0, 999)])", RunError, "wrong form"),
        ("yield Step()", "yield Step(best=[(0, 9)])", RunError, "invalid solution"),
    ],
)
def test_a_fault_is_named_with_the_users_line(tmp_path, old, new, error, words):
    with pytest.raises(error, match=words):
        solve("p12", algorithm=edited(tmp_path, old, new), iterations=5)


def test_a_missing_file_and_two_files_of_one_name_are_refused(tmp_path):
    with pytest.raises(InputError, match="cannot read the method"):
        solve("p12", algorithm=tmp_path / "none.py")
    with pytest.raises(InputError, match=r"both called shuffle\.py"):
        own_methods([SHUFFLE, edited(tmp_path, "Random", "Other", "shuffle.py")])


def test_a_constraint_that_it_does_not_name_is_refused():
    with pytest.raises(InputError, match=r"shuffle\.py cannot handle open routes"):
        solve("p12", algorithm=SHUFFLE, open_routes=True)


@pytest.mark.parametrize(
    ("spec", "parts"),
    [
        ("C:\\my work\\a.py:x=1,y=2", ("C:\\my work\\a.py", "x=1,y=2")),
        ("lar:a1=5", ("lar", "a1=5")),
        ("lar:a1=x.py", ("lar", "a1=x.py")),
    ],
)
def test_a_path_may_hold_a_colon(spec, parts):
    assert split_spec(spec) == parts


def test_a_configuration_file_names_methods_beside_it(tmp_path):
    (tmp_path / "a.toml").write_text('algorithm = "m.py:stops=3"\n[grid."m.py"]\nother = [1, 2]')
    values = with_config_file(tmp_path / "a.toml", {}, print)
    assert values["algorithm"] == f"{tmp_path / 'm.py'}:stops=3"
    assert values["grid"] == {str(tmp_path / "m.py"): {"other": [1, 2]}}


def test_it_reaches_a_process_that_has_neither_the_file_nor_the_cache(tmp_path, monkeypatch):
    file = edited(tmp_path, "Random routes", "Sent")
    grid = [f"{file}:stops=8,9"]
    [agent] = AlgorithmMix((), grid, own_methods(None, grid)).deal(read("p12"), 1, print)
    sent = pickle.dumps(agent.algorithm)
    file.unlink()
    monkeypatch.setenv("PMDVRP_CACHE", str(tmp_path / "empty"))
    code = (
        "import pickle, sys; a = pickle.load(sys.stdin.buffer); print(a.method.summary, a.params)"
    )
    done = subprocess.run([sys.executable, "-c", code], input=sent, capture_output=True)
    assert done.stdout.split() == [b"Sent", b"ShuffleParameters(stops=3)"], done.stderr


def test_a_solver_with_callbacks_spends_the_agents_cpu_time():
    budget = PlannedBudget(0.1, of_cpu=True).begin()

    def solver(report):
        while not budget.spent:
            report(Step())
        report(Step(best=()))

    before = time.thread_time()
    assert list(steps_of(solver))[-1] == Step(best=())
    assert budget.spent and time.thread_time() - before < budget.elapsed


def test_a_solver_with_callbacks_ends_with_its_search_and_passes_on_its_errors():
    ended = []

    def endless(report):
        try:
            while True:
                report(Step(best=()))
        finally:
            ended.append(True)

    next(steps := steps_of(endless))
    steps.close()
    assert ended
    with pytest.raises(ZeroDivisionError):
        list(steps_of(lambda report: 1 / 0))


def test_pyvrp_runs_as_a_method_and_does_as_well_as_alone():
    from pyvrp.stop import MaxIterations

    file = ROOT / "benchmarks/pyvrp_peer.py"
    solution = solve("p12", algorithm=file, iterations=300)
    alone = runpy.run_path(file)["solve"](read("p12"), MaxIterations(300), 0)
    assert solution.cost == pytest.approx(check_tours(read("p12"), alone).cost, rel=0.03)
