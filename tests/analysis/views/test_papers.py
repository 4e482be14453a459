"""From runs to a paper: grids, the journal's table, references and the look of pictures."""

import csv
import io
import re
import struct

import numpy as np
import pytest

from parallel_mdvrp import InputError, analyse, read, report
from parallel_mdvrp.analysis.data.statistics import mean_interval
from parallel_mdvrp.analysis.library import ask
from parallel_mdvrp.analysis.views.trials import points as points_view
from parallel_mdvrp.formats.solutions.files import write_solution
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.runner.recording.summary import stored_result
from parallel_mdvrp.store.reader import open_run
from tests.analysis.folders import agent, figures, tiny, write_run
from tests.command_line import pmdvrp


def grid_run(folder, costs):
    """`costs[point][seed]`."""
    agents = [
        agent(cost, seed=seed, trials=[("point", {"x": point}, cost)])
        for point, own in enumerate(costs)
        for seed, cost in enumerate(own)
    ]
    return write_run(folder, agents, grid=["sisr:x=0,1"])


@pytest.fixture
def rivals(tmp_path):
    costs = {
        "a": {"sisr": (100, 102), "lar": (104, 104)},
        "b": {"sisr": (210, 230), "lar": (205, 245)},
    }
    agents = [
        agent(cost, instance=name, algorithm=method)
        for name, methods in costs.items()
        for method, own in methods.items()
        for cost in own
    ]
    instances = [tiny(), tiny("b", 200.0, capacity=9)]
    return write_run(tmp_path / "run", agents, instances, algorithm=["sisr", "lar"])


def test_points_with_the_same_results_are_called_the_same(tmp_path):
    answer = ask(grid_run(tmp_path, [[101, 104, 102]] * 3), ["points", "settings"], ())
    assert "cannot be told apart: they gave the same result" in answer.findings[0]
    assert answer.views[1].table["setting"].to_pylist() == ["any: all tie"]


def test_a_small_steady_difference_shows_through_the_luck_of_the_seeds(tmp_path):
    luck = np.random.default_rng(0).uniform(101, 110, 12)
    run = grid_run(tmp_path, [luck + 0.1, luck, luck + 0.01 * (-1) ** np.arange(12) + 0.001])
    assert figures(run, "points", "setting", "behind", "verdict") == [
        ("x=1", None, "first"),
        ("x=2", 0.001, "not apart"),
        ("x=0", 0.1, "differs"),
    ]
    [(low, mean, high), *_] = figures(run, "points", "low", "mean_gap", "high")
    assert low < mean < high


@pytest.mark.parametrize(("points", "seeds"), [(2, 20), (5, 20)])
def test_equal_points_are_seldom_called_different(points, seeds):
    def calls_them_different(rng):
        gaps = rng.exponential(size=(points, seeds))
        by_point = {
            str(k): {("a", seed): gap for seed, gap in enumerate(own)} for k, own in enumerate(gaps)
        }
        return any(row.verdict == "differs" for row in points_view.tested_points("sisr", by_point))

    rng = np.random.default_rng(1)
    assert np.mean([calls_them_different(rng) for _ in range(600)]) <= 0.05


@pytest.mark.parametrize("hits", [0.0, 0.5, 0.7, 0.9])
def test_the_interval_of_three_seeds_covers_the_mean_or_is_withheld(hits):
    rng = np.random.default_rng(0)
    samples = rng.uniform(0.2, 1, (3000, 3)) * (rng.random((3000, 3)) > hits)
    low, high = np.array([mean_interval(gaps) for gaps in samples]).T
    shown, mean = ~np.isnan(low), 0.6 * (1 - hits)
    assert shown.any() and np.mean((low[shown] <= mean) & (mean <= high[shown])) > 0.88


def test_the_journals_table(rivals, tmp_path):
    pmdvrp("compare", rivals, "--name", "sisr=Ours & co", "-o", path := tmp_path / "table.tex")
    lines = path.read_text(encoding="utf-8").splitlines()
    assert r"\multicolumn{4}{c}{Ours \& co} & \multicolumn{4}{c}{lar}" in lines[3]
    rows = [re.sub(r"\\textbf\{(.*?)\}", r"*\1", line).replace(" &", "") for line in lines]
    assert [row.removesuffix(r" \\") for row in rows if re.match("a|b|mean", row)] == [
        "a 100.00 *100.00 *101.00 1.41 1.000 104.00 104.00 0.00 4.000",
        "b 200.00 210.00 *220.00 14.14 10.000 *205.00 225.00 28.28 12.500",
        "mean 150.00 155.00 *160.50 7.78 5.500 *154.50 164.50 14.14 8.250",
    ]


def test_the_papers_costs_can_stand_in_it(tmp_path):
    run = write_run(tmp_path, [agent(1400.0, instance="p12")], [read("p12")], tours=())
    assert not any("paper" in name for name in analyse(run, "journal").column_names)
    [row] = analyse(run, "journal", papers=True).to_pylist()
    assert row["brils, best (paper) best"] == pytest.approx(1318.95, abs=0.02)


def test_an_analysis_narrows_to_a_method(rivals):
    assert figures(rivals, "results", "cost", methods=["LAR"]) == [104, 205]
    assert set(figures(rivals, "curve", "method", methods="lar")) == {"lar"}
    with pytest.raises(InputError, match="no method 'cgl'; they have lar"):
        analyse(rivals, methods=["cgl"])


def test_rivals_reach_a_target_each_by_itself(rivals):
    for view in ("target", "speed-up"):
        assert set(figures(rivals, view, "method", target=5)) == {"sisr", "lar"}


def test_the_report_opens_with_the_leader(rivals):
    page = report(rivals).read_text(encoding="utf-8")
    assert "The method sisr leads with a mean gap of 5.50%" in re.search("<li>(.*)</li>", page)[1]
    assert re.findall('<section id="(.*?)"', page)[:3] == ["results", "methods", "method-tests"]


def test_without_a_best_known_no_form_shows_a_gap(tmp_path):
    run = write_run(tmp_path / "run", [agent(105.0), agent(126.0)], [tiny(best_known=None)])
    done = pmdvrp("compare", run, "-o", tmp_path / "out", "--format", "tex", "--format", "csv")
    assert "gap %" not in done.stdout and "No best-known cost applies to a" in done.stdout
    for path in (tmp_path / "out").glob("*.tex"):
        words = path.read_text(encoding="utf-8")
        assert "gap" not in words and "No best-known cost applies" in words
    rows = csv.DictReader(io.StringIO((tmp_path / "out/methods.csv").read_text(encoding="utf-8")))
    assert [(row["best_gap"], row["gap_to"]) for row in rows] == [("0.0", "best at hand")]


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ("Our costs\n\ninstance,cost\na,52.5\nother,3\n", "utf-8"),
        ("Source;Best known;NAME\r\nMüller;52,5;A\r\n", "cp1252"),
        ("a\t52.5\n", "utf-16"),
    ],
)
def test_the_users_own_references(tmp_path, content, encoding):
    run = write_run(tmp_path / "run", [agent(105.0)], [tiny(best_known=None)])
    (path := tmp_path / "costs.csv").write_bytes(content.encode(encoding))
    assert figures(run, "methods", "best_gap", reference=path) == [100]
    assert ask(run, ["methods"], (), reference=path).views[0].title.endswith("above the reference")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("instance,cost\nb,5\n", "has a cost for none of a"),
        ("instance,cost\na,5\nA,6\n", "lists 'a' twice"),
        ("instance,cost\na,-5\n", "line 2, column 'cost': the cost is -5"),
        ("instance,cost\na,cheap\n", "line 2, column 'cost'"),
        ("instance,size\na,5\n", "needs the columns instance and cost"),
    ],
)
def test_bad_references_are_refused(tmp_path, content, cause):
    (path := tmp_path / "costs.csv").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        analyse(write_run(tmp_path / "run", [agent(105.0)]), reference=path)


def test_a_run_and_an_analysis_agree_on_each_figure(tmp_path):
    agents = [agent(99.996), agent(103.0), agent(algorithm="lar"), agent(102.0, algorithm="lar")]
    result = stored_result(open_run(write_run(tmp_path, agents)))
    own = [(each.algorithm, round(each.best_gap, 6), each.mean_gap) for each in result.methods]
    assert own == [("sisr", 0, pytest.approx(1.5)), ("lar", 2, None)]
    assert figures(result, "methods", "method", "best_gap", "mean_gap") == [
        ("sisr", 0, 1.5),
        ("lar", 2, None),
    ]
    assert figures(result, "methods", "hits") == figures(result, "instances", "hits") == [1, 0]
    assert len(repr(result) + repr(result.results) + repr(result.results[0].solution)) < 250


def test_pictures_take_a_title_a_size_and_names(rivals, tmp_path):
    look = "--title", "Mine <1>", "--size", "4x3", "--name", "lar=Theirs"
    pmdvrp("report", rivals, "--view", "time", "-o", tmp_path / "time.svg", *look)
    picture = (tmp_path / "time.svg").read_text(encoding="utf-8")
    assert 'width="288pt" height="216pt"' in picture and ">Theirs<" in picture
    assert "Mine &lt;1&gt;" in picture and "Gap against" not in picture
    assert "--size" in pmdvrp("report", rivals, "--size", "big", status=2).stderr


def test_two_solutions_side_by_side(tmp_path):
    instance = read("p12", fleet_limit=False)
    for depot in (0, 1):
        lone = Solution.from_tours(instance, tuple((depot, node) for node in range(2, 82)))
        write_solution(tmp_path / f"{depot}.json", lone, instance)
    plans = tmp_path / "0.json", tmp_path / "1.json"
    pmdvrp("plot", "p12", *plans, "--no-fleet-limit", "-o", tmp_path / "both.png")
    assert struct.unpack(">I", (tmp_path / "both.png").read_bytes()[16:20]) == (2 * 6 * 200,)
