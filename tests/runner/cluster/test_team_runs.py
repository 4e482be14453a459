"""Teams on a real Ray."""

import json
import math
import os
import shutil
import signal
import tempfile
from pathlib import Path

import pytest

from parallel_mdvrp import Solution, analyse, check, read, report, solve
from parallel_mdvrp.formats.writing import write_instance
from parallel_mdvrp.model.generators.synthetic import generate
from tests.command_line import pmdvrp
from tests.runner.namespaces import NamespaceCluster, can_make_namespaces
from tests.runner.processes import alive, driver, manifest, rows, wait_for

AGENTS, ITERATIONS, SEED = 6, 400_000, 5
"""On the instance below, enough for several solutions in regions that are then bred."""
TEAM = ("--cooperate", "--agents", AGENTS, "--iterations", ITERATIONS, "--seed", SEED)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.txt"
    write_instance(path, generate(customers=300, depots=3, seed=4, tightness=0.9))
    return path


@pytest.fixture(scope="module")
def on_threads(town):
    return solve(town, cores=AGENTS, iterations=ITERATIONS, seed=SEED).to_dict()


def stored(folder):
    return json.loads((folder / "solutions/town.json").read_text())


def stored_rounds(folder):
    path = folder / "teams/town.json"
    return json.loads(path.read_text())["rounds"] if path.exists() else 0


def best_of(agents, role):
    """Infinite if their time ran out before a first plan."""
    return min(row["cost"] or math.inf for row in agents if row["role"] == role)


def test_a_team_on_ray_finds_what_it_does_on_threads_and_its_rows_are_marked(
    town, on_threads, tmp_path
):
    with driver("run", town, *TEAM, "--out", tmp_path, "--json") as run:
        assert f"a team of {AGENTS} agents on" in run.ends().stderr
        assert json.loads(run.stdout)["results"][0]["found_by"] == "team"
    assert stored(tmp_path) == on_threads
    assert "--cooperate" in manifest(tmp_path)["command"] and not (tmp_path / "teams").exists()
    agents, events = rows(tmp_path, "agents"), rows(tmp_path, "events")
    assert sorted(row["agent"] for row in agents) == list(range(-AGENTS, 0))
    assert {(row["status"], row["iterations"]) for row in agents} == {("done", ITERATIONS)}
    assert {(row["role"], row["algorithm"]) for row in agents + events} == {("team", "team")}
    assert min(row["cost"] for row in events) == on_threads["cost"]
    with pytest.warns(UserWarning, match="not resampled"):
        assert analyse(tmp_path, "curve").num_rows == 0
        gaps = [gap for gap in analyse(tmp_path, "team")["gap"].to_pylist() if gap is not None]
    assert gaps == sorted(gaps, reverse=True) and gaps[0] > gaps[-1] == 0
    assert "gap against time" in report(tmp_path).read_text(encoding="utf-8")


def test_a_team_ends_the_same_after_ctrl_c_and_after_a_kill(town, on_threads, tmp_path):
    with driver("run", town, *TEAM, "--cores", 1, "--out", tmp_path) as run:
        run.until(lambda: stored_rounds(tmp_path))
        os.killpg(run.process.pid, signal.SIGINT)
        assert "pmdvrp resume" in run.ends(130).stderr
    first = stored_rounds(tmp_path)
    assert {row["status"] for row in rows(tmp_path, "agents")} == {"interrupted"}
    assert stored(tmp_path)["cost"] == min(row["cost"] for row in rows(tmp_path, "events"))
    with driver("resume", tmp_path, "--cores", 1) as run:
        run.until(lambda: stored_rounds(tmp_path) > first)
        family = run.family()
        run.process.kill()
        wait_for(lambda: not alive(family), 30)
    assert manifest(tmp_path)["status"] == "running"
    with driver("resume", tmp_path) as run:
        assert "going on with a team" in run.ends().stderr
    assert stored(tmp_path) == on_threads
    last = [row["iterations"] for row in rows(tmp_path, "agents") if row["status"] == "done"]
    assert len(last) == AGENTS and max(last) < ITERATIONS


def test_the_default_run_opens_with_agents_whose_analyses_still_work(tmp_path):
    """So large that the agents end far from the optimum. On a small one, luck can beat a team."""
    town, folder = tmp_path / "town.txt", tmp_path / "run"
    write_instance(town, generate(customers=2000, depots=4, seed=4))
    done = pmdvrp("run", town, "--agents", 2, "--cores", 2, "--time", 5, "--out", folder)
    assert "as a team" in done.stderr.splitlines()[0]
    agents = rows(folder, "agents")
    assert {row["role"] for row in agents} == {"agent", "team"}
    alone, team = (best_of(agents, role) for role in ("agent", "team"))
    assert team < alone
    assert analyse(folder, "curve")["agents"].to_pylist() == [1, 2]
    [added] = analyse(folder, "pool").to_pylist()
    assert added["gain"] == (pytest.approx(100 * (alone / team - 1)) if alone < math.inf else None)
    assert check(read(town), Solution.from_dict(stored(folder))).feasible


def test_a_team_gives_every_agent_its_cpu_seconds(town, tmp_path):
    pmdvrp("run", town, "--cooperate", "--agents", 3, "--agent-time", 1, "--out", tmp_path)
    assert [row["cpu_s"] > 0.9 for row in rows(tmp_path, "agents")] == [True] * 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--algorithm", "brils"), "all run sisr"),
        (("--algorithm", "sisr", "--algorithm", "sisr:hot=1"), "the same parameters"),
        (("--agents", 5000), "4,096"),
        (("--grid", "sisr:hot=1,2"), "--grid"),
    ],
)
def test_what_a_team_cannot_do_is_refused(tmp_path, options, cause):
    done = pmdvrp("run", "p21", "--cooperate", *options, "--out", tmp_path / "run", status=2)
    assert cause in done.stderr and not (tmp_path / "run").exists()


@pytest.fixture
def namespaces(kernel_cache):
    if not can_make_namespaces():
        pytest.skip("needs the right to make network namespaces")
    home = Path(tempfile.mkdtemp(prefix="pm-", dir="/tmp"))
    cluster = NamespaceCluster(home)
    cluster.settings |= kernel_cache
    try:
        yield cluster
    finally:
        cluster.stop()
        shutil.rmtree(home, ignore_errors=True)


def test_a_team_on_three_nodes_outlives_one_and_ends_the_same(
    namespaces, town, on_threads, tmp_path
):
    *survivors, victim = (namespaces.add() for _ in range(3))
    with namespaces.driver("run", town, *TEAM, "--out", tmp_path) as run:
        run.until(lambda: stored_rounds(tmp_path))
        namespaces.nodes[victim].kill()
        assert f"on {victim} died" in run.ends().stderr
    assert stored(tmp_path) == on_threads
    agents = rows(tmp_path, "agents")
    assert [row["node"] for row in agents if row["status"] != "done"] == [victim]
    assert {row["node"] for row in agents if row["status"] == "done"} <= set(survivors)
    assert len(manifest(tmp_path)["machines"]) == 3
