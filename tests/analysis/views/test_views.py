"""Each view on a run that is small enough to work out on paper."""

import json
from itertools import combinations

import numpy as np
import pytest

from parallel_mdvrp.analysis.catalog import REPORT, Question, telling_views
from parallel_mdvrp.analysis.data.study import open_study
from parallel_mdvrp.analysis.library import analyse
from parallel_mdvrp.analysis.views.significance import method_tests_view
from parallel_mdvrp.formats.reading import read
from tests.analysis.folders import agent, figures, tiny, write_run

PROGRESS = [[(1.0, 108), (2.0, 100)], [(1.0, 106), (4.0, 101)], [(5.0, 104)]]


@pytest.fixture
def run(tmp_path):
    pool = agent((9.0, 99.5), agent=-1, algorithm="pool")
    return write_run(tmp_path / "run", [*(agent(*steps) for steps in PROGRESS), pool])


def test_curve_leaves_out_the_pool_which_is_shown_apart(run):
    assert figures(run, "curve", "agents", "gap") == [(1, 1.666667), (2, 0.333333), (3, 0)]
    assert figures(run, "pool", "agents_gap", "pool_gap", "gain") == [(0, -0.5, 0.5)]
    assert figures(run, "results", "cost", "gap", "found_by") == [(99.5, -0.5, "pool")]


def test_interval_of_the_mean_holds_the_binomial_one(tmp_path):
    run = write_run(tmp_path, [agent(100 + number % 2) for number in range(100)])
    low, high = figures(run, "curve", "low", "high")[0]
    assert low == pytest.approx(0.40, abs=0.02) and 0.60 < high < 0.67


def test_interval_of_a_mean_over_instances_holds_its_estimate(tmp_path):
    names = [f"i{number}" for number in range(30)]
    agents = [agent(cost, instance=name) for name in names for cost in (101, 102, 103, 104, 105)]
    run = write_run(tmp_path, agents, [tiny(name) for name in names])
    assert all(
        low < gap < high for low, gap, high in figures(run, "curve", "low", "gap", "high")[:3]
    )


def test_time_counts_agents_with_no_solution_and_ends_with_the_run(run):
    rows = figures(run, "time", "seconds", "best", "median", "mean", "feasible")
    assert rows[0] == (1, 6, 8, None, 0.666667)
    assert {row[1:] for row in rows if 2 < row[0] < 4} == {(0, 6, None, 0.666667)}
    assert rows[-1] == (10, 0, 1, 1.666667, 1)
    assert figures(run, "time", "q10", "q90")[-1] == (0.2, 3.4)
    assert figures(run, "time", "seconds", clock="wall")[::79] == [2, 20]


def test_mean_over_instances_ends_with_the_shorter(tmp_path):
    agents = [agent(102), agent(104, instance="b", cpu_s=3.0)]
    run = write_run(tmp_path, agents, [tiny(), tiny("b")])
    rows = figures(run, "time", "instance", "seconds", "median")
    assert [row for row in rows if row[0] is None][-1] == (None, 3, 3)


def test_surface_agrees_with_all_subsets(run):
    for row in analyse(run, "surface").to_pylist():
        so_far = [
            min((cost - 100 for time, cost in steps if time <= row["seconds"]), default=np.inf)
            for steps in PROGRESS
        ]
        expected = np.mean([min(part) for part in combinations(so_far, row["agents"])])
        assert row["gap"] == (pytest.approx(expected) if expected < np.inf else None)


def test_time_to_target_speed_up_and_what_it_takes(run):
    assert figures(run, "time-to-target", "seconds", "share", target=1) == [
        (2, 0.333333),
        (4, 0.666667),
    ]
    # One agent: (2 + 4 + 10) / 2 hits. Pairs take 2, 2 and 4.
    speed_up = figures(run, "speed-up", "seconds", "speed_up", target=1)
    assert speed_up == [(8, 1), (2.666667, 3), (2, 4)]
    # With 2 hits in 3 the rate is at least 0.135, and 0.865^16 is the first below 0.1.
    assert figures(run, "target", "agents", "seconds", target=1) == [(16, 10)]
    assert figures(run, "target", "agents", "seconds", target=-0.2) == [(None, None)]


def test_methods_share_the_horizon_of_the_primal_integral(tmp_path):
    agents = [agent((2.0, 105), (6.0, 100)), agent((5.0, 102))]
    run = write_run(tmp_path, [*agents, agent(103, algorithm="lar", cpu_s=1.0)])
    columns = "method", "best_gap", "mean_gap", "hits", "primal_integral"
    # sisr: (20 + 20) / 10 and (50 + 10) / 10. lar: (10 + 27) / 10.
    assert figures(run, "methods", *columns) == [("sisr", 0, 1, 1, 5), ("lar", 3, 3, 0, 3.7)]
    assert figures(run, "instances", "best", "mean", "hits") == [(100, 101, 1), (103, 103, 0)]


def test_runs_are_judged_by_all_that_they_found(run, tmp_path):
    other = write_run(tmp_path / "other", [agent(102)], seed=1)
    # On the wall clock: 10% for 2 s, 6% for 2 s, 0% for 14 s and -0.5% for 2 s.
    assert figures([run, other], "runs", "run", "best_gap", "primal_integral") == [
        ("run", -0.5, 1.55),
        ("other", 2, 2.8),
    ]


def test_methods_are_paired_by_instance_and_corrected(tmp_path):
    agents = [
        agent(100 + place + lag * (place + 1) / 100, instance=name, algorithm=method)
        for place, name in enumerate("abcdefg")
        for method, lag in (("find", 2), ("sisr", 0), ("cgl", 1))
    ]
    run = write_run(tmp_path, agents, [tiny(name) for name in "abcdefg"])
    assert set(figures(run, "method-tests", "ahead", "behind", "p", "holm")) == {
        (*pair, 2 / 128, 6 / 128) for pair in combinations(("sisr", "cgl", "find"), 2)
    }


def test_published_figures_go_by_content_and_not_by_name(tmp_path):
    agents = [agent(cost, instance="p16", algorithm="brils") for cost in (2580, 2590)]
    run = write_run(tmp_path / "real", agents, [read("p16")])
    rows = figures(run, "published", "paper", "paper_cost", "best", "mean")
    assert ("brils, best", 2573.78, 2580, 2585) in rows
    assert not figures(write_run(tmp_path / "namesake", agents, [tiny("p16")]), "published", "best")


def test_grid_shows_each_parameter_and_the_best_setting(tmp_path):
    costs = {(10, 1): 101, (10, 2): None, (5, 1): 104, (5, 2): 102}
    trials = [("point", {"a1": a1, "m": m}, cost) for (a1, m), cost in costs.items()]
    trials += [("unfinished point", {"a1": 7, "m": 1}, 100), ("phase", {"phase": "start"}, 107)]
    lost = agent(104, algorithm="lar", trials=trials[2:3], status="lost")
    run = write_run(
        tmp_path, [lost, agent(101, agent=0, attempt=1, algorithm="lar", trials=trials)]
    )
    assert figures(run, "grid", "parameter", "value", "feasible", "mean_gap", "best_gap") == [
        ("a1", "5", 2, 3, 2),
        ("a1", "10", 1, 1, 1),
        ("m", "1", 2, 2.5, 1),
        ("m", "2", 1, 2, 2),
    ]
    assert figures(run, "settings", "trials", "setting", "gap") == [(4, "a1=10, m=1", 1)]
    assert figures(run, "phases", "phase", "mean_gap") == [("start", 7)]


def test_phases_show_the_first_run_beside_the_papers_table(tmp_path):
    runs = {1: 1340, 2: 1320}
    trials = [("phase", {"run": n, "phase": "diversification"}, cost) for n, cost in runs.items()]
    run = write_run(tmp_path, [agent(1320, algorithm="find", trials=trials)])
    assert figures(run, "phases", "trials", "cost", "paper_cost") == [(1, 1340, None)]
    manifest = json.loads((tmp_path / "run.json").read_bytes())
    manifest["instances"][0]["fingerprint"] = read("p12", fleet_limit=False).fingerprint
    (tmp_path / "run.json").write_text(json.dumps(manifest))
    assert figures(run, "phases", "cost", "paper_cost") == [(1340, 1318.95)]


def test_iohanalyzer_gets_every_agent_at_the_same_distinct_times(run):
    table = analyse(run, "iohanalyzer").to_pandas()
    costs = table.pivot(index="cpu_ms", columns="run", values="cost")
    assert costs.index[[0, -1]].tolist() == [5000, 10000]
    assert (costs == [100, 101, 104]).all(axis=None)


def test_findings_and_the_warning_about_schedules(run):
    answer = telling_views(open_study(run), REPORT, Question(target=1))
    findings = " ".join(answer.findings)
    assert "below the best known" in findings
    assert "from 1.67% to 0.00%" in findings
    assert "takes at most 16 agents of 10 CPU seconds" in findings
    assert "not what a shorter run would give" in {v.name: v for v in answer.views}["time"].note


@pytest.mark.parametrize(
    ("sizes", "finding"),
    [
        ((9, 1), "too few agents"),
        ((3, 3), "too few agents"),
        ((9, 9), "No difference between the methods is significant"),
        ((9, 9, 1), "For 2 of the 3 pairs of methods there are too few agents"),
    ],
)
def test_no_difference_is_reported_only_where_a_test_could_find_one(tmp_path, sizes, finding):
    agents = [
        agent(100 + number, algorithm=name)
        for name, size in zip(("sisr", "cgl", "find"), sizes, strict=False)
        for number in range(size)
    ]
    study = open_study(write_run(tmp_path, agents))
    assert finding in method_tests_view(study).finding


def test_iohanalyzer_gets_two_times_even_from_agents_that_end_at_once(tmp_path):
    run = write_run(tmp_path, [agent((10.0, 101)), agent((10.0, 102))])
    assert len(set(figures(run, "iohanalyzer", "cpu_ms"))) == 2
