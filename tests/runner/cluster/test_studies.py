"""Bounds, grids, races and added agents, by the real commands."""

import json
from collections import Counter
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from parallel_mdvrp import InfeasibleError, Instance, bound, read, solve
from tests.command_line import pmdvrp

SHUFFLE = Path(__file__).parents[2] / "released/shuffle.py"
GRID = ("p12", "p15", "--grid", "sisr:far_routes=1,2,3", "--iterations", 3000, "--no-pool")


def rows(folder, table, *columns):
    return sorted(
        zip(*pq.read_table(folder / table, columns=list(columns)).to_pydict().values(), strict=True)
    )


def test_the_bound_command():
    found = json.loads(pmdvrp("bound", "p12", "--time", 60, "--json").stdout)
    assert found["instance"] == "p12" and 0.98 < found["bound"] / read("p12").best_known < 1
    printed = pmdvrp("bound", "p12", "--reload", "--time", 0.2).stdout
    assert "no plan costs less than" in printed and "relaxed: reloads" in printed


def test_there_is_no_bound_where_stops_must_be_left_out():
    places = [(0, 0)], [(1, 0), (0, 1), (9, 9)]
    instance = Instance.from_arrays(*places, vehicles=1, capacity=2, allow_unserved=True)
    found = bound(instance, time=10)
    assert found.cost is None and "serves every stop" in found.reason
    assert solve(instance, iterations=200, bound=True).to_dict()["bound"] is None
    heavy = Instance.from_arrays(*places, demand=[1, 1, 5], capacity=2, allow_unserved=True)
    assert bound(heavy, time=10).cost == pytest.approx(2 + 2**0.5)


def test_a_bound_can_prove_that_there_is_no_plan():
    instance = Instance.from_arrays(
        [(0, 0)], [(1, 0), (0, 1), (9, 9)], demand=2, vehicles=2, capacity=3
    )
    with pytest.raises(InfeasibleError, match="proven that no plan"):
        bound(instance, time=60)


def test_solve_says_how_near_the_optimum_it_is(tmp_path):
    page = tmp_path / "plan.html"
    done = pmdvrp("solve", "p14", "--iterations", 200_000, "--bound", "--json", "-o", page)
    assert json.loads(done.stdout)["optimality"] == "optimal"
    assert "bound on the cost: optimal." in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("cores", [1, 2])
def test_a_run_keeps_its_bounds_for_the_report_and_the_page(tmp_path, cores):
    run, words = tmp_path / "run", "% above the optimum"
    options = "--agents", 2, "--iterations", 20_000, "--cores", cores, "--no-pool"
    done = pmdvrp("run", "p12", *options, "--bound", "--out", run, "--json")
    [result] = json.loads(done.stdout)["results"]
    assert 1250 < result["bound"] < result["cost"] and result["optimality"].endswith(words)
    assert words in pmdvrp("report", run).stdout
    pmdvrp("export", run, "-o", tmp_path / "plan.html")
    assert words in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_grids_points_share_their_seeds_and_more_agents_add_seeds(tmp_path):
    done = pmdvrp("run", *GRID, "--agents", 6, "--out", tmp_path)
    assert "get the same 2 seeds" in done.stderr and "cannot be told apart" in done.stdout
    assert "new total" in pmdvrp("resume", tmp_path, "--agents", 3, status=2).stderr
    pmdvrp("resume", tmp_path, "--agents", 9)
    results = Counter(rows(tmp_path, "trials", "instance", "seed", "cost"))
    assert list(results.values()) == [3] * 6
    assert len(set(rows(tmp_path, "trials", "instance", "seed", "params"))) == 18
    assert "--agents 9" in json.loads((tmp_path / "run.json").read_bytes())["command"]


def test_a_race_drops_the_worse_and_resumes_to_the_same_end(tmp_path):
    grid = "--grid", f"{SHUFFLE}:stops=1,2,4", "--race", "--iterations", 3, "--no-fleet-limit"
    done = pmdvrp("run", "p12", "p15", *grid, "--agents", 24, "--out", tmp_path)
    verdict = "dropped 2 of 3 points. The first by ranks is stops=4, with"
    assert verdict in " ".join(done.stdout.split())
    whole = rows(tmp_path, "trials", "instance", "agent", "seed", "kind", "params", "cost")
    assert sum(row[3] == "fresh point" for row in whole) == 8
    for table in ("agents", "events", "trials"):
        [path] = (tmp_path / table).iterdir()
        part = pq.read_table(path)
        pq.write_table(part.filter([number < 4 for number in part["agent"].to_pylist()]), path)
    manifest = json.loads((tmp_path / "run.json").read_bytes()) | {"status": "interrupted"}
    (tmp_path / "run.json").write_text(json.dumps(manifest), encoding="utf-8")
    pmdvrp("resume", tmp_path, "--cores", 1, "--algorithm", SHUFFLE)
    assert rows(tmp_path, "trials", "instance", "agent", "seed", "kind", "params", "cost") == whole


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--race"], "--race needs one method with a grid"),
        (["--race", "--bound", "--grid", "lar:a1=1,2"], "exclude each other"),
    ],
)
def test_a_race_without_a_field_is_refused(tmp_path, options, cause):
    assert cause in pmdvrp("run", *options, "--out", tmp_path / "run", status=2).stderr
    assert not (tmp_path / "run").exists()
