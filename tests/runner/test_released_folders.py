"""Runs that were cut off under each format open, export and resume."""

import json
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from parallel_mdvrp import analyse, check, read, resume
from tests.command_line import pmdvrp
from tests.runner.processes import manifest, outcomes, rows

RELEASED = Path(__file__).parents[1] / "released"


@pytest.mark.parametrize("name", ["killed-1", "killed-timed-1", "killed-team-2"])
def test_a_killed_run_opens_and_exports(tmp_path, name):
    folder = shutil.copytree(RELEASED / name, tmp_path / "run")
    [result] = analyse([folder], "results").to_pylist()
    assert result["cost"] == json.loads((folder / "solutions/p12.json").read_text())["cost"]
    pmdvrp("export", folder, "-o", tmp_path / "routes.csv")
    assert len((tmp_path / "routes.csv").read_text(encoding="utf-8").splitlines()) > 80


@pytest.mark.parametrize(("name", "agents"), [("killed-1", 4), ("killed-timed-1", 6)])
def test_a_killed_run_resumes_and_keeps_its_rows(tmp_path, name, agents):
    folder = shutil.copytree(RELEASED / name, tmp_path / "run")
    before = {table: rows(folder, table) for table in ("events", "agents")}
    [result] = resume(folder).results
    assert check(read("p12"), result.solution).feasible
    assert result.cost <= min(row["cost"] for row in before["events"])
    assert (manifest(folder)["status"], manifest(folder)["format_version"]) == ("done", 1)
    assert [agent for _, agent, *_ in outcomes(folder)[0]] == list(range(agents))
    assert "pool" in {row["algorithm"] for row in rows(folder, "agents")}
    for table, former in before.items():
        kept = [{key: row[key] for key in former[0]} for row in rows(folder, table)]
        assert kept[: len(former)] == former


def test_a_killed_team_goes_on_from_its_stored_round(tmp_path):
    folder = shutil.copytree(RELEASED / "killed-team-2", tmp_path / "run")
    before, iterations = rows(folder, "events"), manifest(folder)["config"]["iterations"]
    progress = json.loads((folder / "teams/p12.json").read_text())["progress"]
    [result] = resume(folder).results
    assert result.cost <= min(row["cost"] for row in before)
    made = {row["iterations"] for row in rows(folder, "agents") if row["status"] == "done"}
    assert 0 < progress < 1 and made == {iterations - round(progress * iterations)}


def test_a_scale_run_opens_whole():
    curve = analyse(RELEASED / "scale-2", "scale").to_pylist()
    ways = ("independent", "team", "serial")
    assert [(p["strategy"], p["agents"]) for p in curve] == [(w, k) for w in ways for k in (1, 2)]
    assert all(point["gap"] > -0.01 and point["seeds"] == 2 for point in curve)


def test_the_library_resumes_simulated_days(tmp_path):
    folder = shutil.copytree(RELEASED / "days-1", tmp_path / "days")
    whole, part = rows(folder, "days"), folder / "days/part-00000.parquet"
    pq.write_table(pq.read_table(part).slice(0, 4), part)
    (folder / "run.json").write_text(json.dumps(manifest(folder) | {"status": "running"}))
    assert resume(folder).folder == folder
    assert manifest(folder)["status"] == "done" and rows(folder, "days")[:4] == whole[:4]
    calls = [
        sorted((row["setup"], row["day"], row["seed"], row["served"]) for row in days)
        for days in (rows(folder, "days"), whole)
    ]
    assert calls[0] == calls[1]
