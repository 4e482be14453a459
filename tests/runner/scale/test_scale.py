"""`pmdvrp scale`, on a real Ray."""

import json
import shutil
from statistics import fmean

import pyarrow.parquet as pq
import pytest

from parallel_mdvrp import (
    InputError,
    Instance,
    Solution,
    analyse,
    check,
    read,
    report,
    scale,
    solve,
)
from parallel_mdvrp.algorithms.method import Method, Step
from parallel_mdvrp.algorithms.parameters import Parameters
from tests.command_line import pmdvrp
from tests.runner.processes import manifest, rows

ITERATIONS = 4000


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scale") / "run"
    options = ("--agents", "3,1", "--iterations", ITERATIONS, "--seeds", 2, "--seed", 8)
    done = pmdvrp("scale", "p21", *options, "--out", folder, "--json")
    return folder, json.loads(done.stdout)["curve"]


def test_every_point_is_the_mean_of_real_searches(measured):
    folder, curve = measured
    gaps = {(point["strategy"], point["agents"]): point["gap"] for point in curve}
    assert set(gaps) == {(way, k) for way in ("independent", "team", "serial") for k in (1, 3)}
    instance = read("p21")

    def mean_gap(**options):
        costs = [solve(instance, seed=seed, **options).cost for seed in (8, 9)]
        return pytest.approx(100 * (fmean(costs) / instance.best_known - 1))

    assert gaps["team", 3] == mean_gap(cores=3, iterations=ITERATIONS)
    assert gaps["serial", 3] == mean_gap(iterations=3 * ITERATIONS)
    assert gaps["independent", 1] == gaps["serial", 1] == mean_gap(iterations=ITERATIONS)
    assert gaps["independent", 3] < gaps["independent", 1]
    for row in rows(folder, "searches"):
        name = f"p21-{row['strategy']}-{row['agents']}-{row['repeat']}.json"
        plan = Solution.from_dict(json.loads((folder / "plans" / name).read_text()))
        assert check(instance, plan).feasible and plan.cost == row["cost"] == row["costs"][-1]
        size = 1 if row["strategy"] == "independent" else row["agents"]
        assert row["iterations"] == size * ITERATIONS


def test_a_resume_makes_only_the_searches_that_are_missing(measured, tmp_path):
    folder = shutil.copytree(measured[0], tmp_path / "run")
    part, before = folder / "searches/part-00000.parquet", rows(folder, "searches")
    pq.write_table(pq.read_table(part).slice(0, 5), part)
    (folder / "run.json").write_text(json.dumps(manifest(folder) | {"status": "running"}))
    assert "not finished" in pmdvrp("report", folder).stderr
    done = pmdvrp("resume", folder)
    assert f"{len(before) - 5} searches" in done.stderr and "speed-up" in done.stdout
    assert len(rows(folder, "searches")) == len(before)
    assert analyse(folder, "scale").to_pylist() == measured[1]


def test_a_timed_curve_is_simulated_and_says_so(tmp_path):
    options = ("--agents", "1,6", "--node-cores", 3, "--time", 0.3, "--seeds", 1)
    summary = json.loads(pmdvrp("scale", "p21", *options, "--out", tmp_path, "--json").stdout)
    assert summary["simulated"] and len(summary["curve"]) == 6
    teams = {row["agents"]: row for row in rows(tmp_path, "searches") if row["strategy"] == "team"}
    assert teams[6]["iterations"] > teams[1]["iterations"] > 0
    for row in teams.values():
        assert (
            row["costs"] == sorted(row["costs"], reverse=True) and row["costs"][-1] == row["cost"]
        )
    assert "--time 0.3 --node-cores 3" in manifest(tmp_path)["command"]
    assert "team of k, simulated" in report(tmp_path).read_text(encoding="utf-8")


def test_stops_left_out_count_alike_in_every_cost(tmp_path):
    places = [(k % 5, k // 5 + 1) for k in range(12)]
    instance = Instance.from_arrays([(0, 0)], places, capacity=5, vehicles=2, name="short")
    options = {"agents": [1], "seeds": 1, "iterations": 500, "allow_unserved": True}
    best = scale(instance, out=tmp_path, **options).results[0].solution
    assert len(best.unserved) == 2
    assert all(row["cost"] == row["costs"][-1] > best.cost for row in rows(tmp_path, "searches"))
    assert all(0 <= point["gap"] < 50 for point in analyse(tmp_path, "scale").to_pylist())


def test_a_searchs_notice_is_told_once(tmp_path):
    def search(task, params):
        yield Step(notice="it gives up")

    notices, method = [], Method("Idle", Parameters, search, warm_up=lambda: None)
    scale("p12", algorithm=method, agents=[2], iterations=1, out=tmp_path, notify=notices.append)
    assert notices.count("p12: it gives up") == 1


def test_the_folder_is_reported_listed_and_exported(measured, tmp_path):
    page = report(measured[0], tmp_path / "report.html").read_text(encoding="utf-8")
    assert "What agents buy" in page and page.count("data:image/svg") == 2
    assert "scale" in pmdvrp("runs", measured[0].parent).stdout
    pmdvrp("export", measured[0], "-o", tmp_path / "routes.csv")
    assert len((tmp_path / "routes.csv").read_text(encoding="utf-8").splitlines()) > 360


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "--time S, --agent-time S or --iterations N"),
        ({"iterations": 5, "agent_time": 1}, "exclude each other"),
        ({"iterations": 5, "time": 1}, "exclude each other"),
        ({"iterations": 5, "node_cores": 2}, "give --time"),
        ({"time": 1, "node_cores": 0}, "--node-cores"),
        ({"time": 1, "cooperate": True}, "no option cooperate"),
        ({"iterations": 5, "agents": "1,x"}, "--agents"),
        ({"iterations": 5, "agents": ""}, "lists no number"),
        ({"iterations": 5, "agents": [0]}, "--agents"),
        ({"iterations": 5, "agents": 10**6}, "4,096"),
        ({"iterations": 5, "seeds": 0}, "--seeds"),
    ],
)
def test_bad_options_are_refused_before_a_folder_is_made(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        scale("p21", out=tmp_path / "run", **options)
    assert not (tmp_path / "run").exists()
