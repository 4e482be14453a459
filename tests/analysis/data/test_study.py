"""What is pooled, what is kept apart, and what is left out."""

import json

import pytest

from parallel_mdvrp.analysis.data.study import open_study
from parallel_mdvrp.analysis.library import analyse, report
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.store.reader import find_run
from parallel_mdvrp.store.schema import Role, Searcher
from tests.analysis.folders import agent, figures, tiny, write_run


def test_a_retried_agent_counts_once_and_not_with_its_luckier_try(tmp_path):
    tries = [agent(101, status="lost"), agent(103, agent=0, attempt=1)]
    run = write_run(tmp_path, [*tries, agent(105)])
    assert figures(run, "curve", "agents", "gap") == [(1, 4), (2, 3)]
    assert figures(run, "results", "cost") == [101]


def test_an_unfinished_run_counts_agents_that_have_only_events(tmp_path):
    run = write_run(tmp_path, [agent(102), agent(104, status=None)], status="running")
    with pytest.warns(UserWarning, match="not finished|1 of 2 agents did not finish"):
        assert figures(run, "curve", "gap") == [3, 2]


def test_agents_with_no_recorded_parameters_take_those_of_their_run(tmp_path):
    agents = [agent(102, params='{"blink": 0.5}'), agent(103, params=None, status="lost")]
    run = write_run(tmp_path, [*agents, agent(104, status=None)], algorithm=["sisr:blink=0.5"])
    with pytest.warns(UserWarning, match="did not finish"):
        assert figures(run, "methods", "method", "agents") == [("sisr:blink=0.5", 3)]


def test_runs_are_pooled_but_a_seed_counts_once(tmp_path):
    for name, cost, seed in (("first", 102, 0), ("again", 102, 0), ("other", 104, 1)):
        write_run(tmp_path / name, [agent(cost)], seed=seed)
    with pytest.warns(UserWarning, match="Counted once: 1 agent"):
        assert figures(tmp_path, "curve", "gap") == [3, 2]
    assert find_run(tmp_path / "latest").name == "other"


def test_other_budgets_are_kept_apart(tmp_path):
    write_run(tmp_path / "long", [agent(102)])
    write_run(tmp_path / "short", [agent(104)], agent_time=1.0, seed=1)
    with pytest.warns(UserWarning, match="budgets differ"):
        assert figures(tmp_path, "methods", "method") == ["sisr (10 CPU s)", "sisr (1 CPU s)"]


def test_other_content_is_kept_apart(tmp_path):
    write_run(tmp_path / "plain", [agent(102)])
    write_run(tmp_path / "edited", [agent(50), agent(51)], [tiny(best_known=None, capacity=2)])
    with pytest.warns(UserWarning, match="differs in content|different instances"):
        assert figures(tmp_path, "instances", "agents", "mean_gap") == [(1, 2), (2, 1)]


def test_agents_that_shared_solutions_are_not_resampled(tmp_path):
    run = write_run(tmp_path, [agent(102), agent(104)], independent=False)
    with pytest.warns(UserWarning, match="not resampled"):
        assert figures(run, "curve", "agents", "gap", "low") == [(2, 2, None)]


@pytest.mark.parametrize("role", [role for role in Role if role is not Role.AGENT])
def test_other_roles_count_towards_the_best_but_never_as_agents(tmp_path, role):
    other = agent(101, algorithm="other", **Searcher(role, 0).columns())
    run = write_run(tmp_path, [agent(102), agent(104), other])
    [case] = open_study(run).cases
    found = {(trace.role, trace.number): trace.cost for trace in case.traces}
    assert found == {(Role.AGENT, 0): 102, (Role.AGENT, 1): 104, (role, 0): 101}
    assert figures(run, "curve", "agents", "gap") == [(1, 3), (2, 2)]
    assert figures(run, "results", "cost", "found_by") == [(101, "other")]
    assert figures(run, "pool", "gain") == [1]


def test_damage_is_named_and_the_rest_is_reported(tmp_path):
    sound, later = (write_run(tmp_path / name, [agent(102)]) for name in ("sound", "later"))
    (sound / "events" / "part-00007.parquet").write_bytes(b"PAR1 cut short")
    manifest = json.loads((later / "run.json").read_text())
    (later / "run.json").write_text(json.dumps(manifest | {"format_version": 99}))
    (tmp_path / "empty").mkdir()
    with pytest.warns(UserWarning) as caught:
        assert figures([later, sound, tmp_path / "empty"], "curve", "gap") == [2]
    told = " ".join(str(warning.message) for warning in caught)
    for words in ("part-00007.parquet is damaged", "has format 99", "empty is not a run"):
        assert words in told


def test_a_solution_that_fails_the_checker_is_not_drawn(tmp_path):
    run = write_run(tmp_path, [agent(102)], tours=[(0, 2, 3)])
    with pytest.warns(UserWarning, match="a.json is not a valid solution"):
        assert not figures(run, "routes", "routes")


@pytest.mark.parametrize(
    "agents",
    [
        [],
        [agent(), agent()],
        [agent(), agent(101), agent(algorithm="lar")],
        [agent((0.0, 0.0), cpu_s=0.0), agent((0.0, 0.0), cpu_s=0.0)],
        [agent(101, agent=-1, algorithm="pool")],
    ],
    ids=["no agent", "no solution", "some infeasible", "no time and no cost", "only the pool"],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_odd_runs_have_a_report(tmp_path, agents):
    page = report(write_run(tmp_path, agents, [tiny(best_known=None)])).read_text()
    assert "Best solutions" in page
    assert ">nan<" not in page and "inf%" not in page


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"view": "speed"}, "choose from results"),
        ({"instances": ["b"]}, "they have a"),
        ({"clock": "sun"}, "cpu or wall"),
        ({"probability": 90}, "at most 1"),
        ({"target": float("nan")}, "gap in percent"),
    ],
)
def test_bad_questions(tmp_path, question, words):
    with pytest.raises(InputError, match=words):
        analyse(write_run(tmp_path, [agent(102)]), **question)
