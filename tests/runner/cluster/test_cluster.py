"""A head and two more nodes on loopback, with faults."""

import json
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path

import pytest
import yaml

from tests.command_line import pmdvrp
from tests.runner.processes import (
    ROOT,
    TOY,
    Background,
    LoopbackCluster,
    driver,
    environment,
    free_port,
    manifest,
    outcomes,
    rows,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs 127.0.0.2 and up")


@pytest.fixture(scope="module")
def cluster(kernel_cache):
    with loopback_cluster(kernel_cache, 3) as cluster:
        yield cluster


@contextmanager
def loopback_cluster(kernel_cache, nodes):
    home = Path(tempfile.mkdtemp(prefix="pm-", dir="/tmp"))
    cluster = LoopbackCluster(home)
    cluster.settings |= kernel_cache
    try:
        for _ in range(nodes):
            cluster.add()
        yield cluster
    finally:
        cluster.stop()
        shutil.rmtree(home, ignore_errors=True)


def test_three_nodes_give_the_solutions_of_one_core(cluster, on_one_core, repeatable, tmp_path):
    with cluster.driver(*repeatable, "--out", tmp_path) as run:
        assert "5 agents on 3 cores" in run.ends().stderr
    assert outcomes(tmp_path) == outcomes(on_one_core[0])
    nodes = {machine["node"] for machine in manifest(tmp_path)["machines"]}
    assert {row["node"] for row in rows(tmp_path, "agents")} == nodes and len(nodes) == 3


def test_agents_that_raise_cheat_or_hang_are_recorded_and_the_rest_go_on(cluster, tmp_path):
    methods = [f"--algorithm=toy:fault={fault}" for fault in ("raise", "cheat", "hang")]
    methods.append("--algorithm=toy:pause=0.01")
    with cluster.driver("run", *TOY, *methods, "--agents=4", "--time=4", "--out", tmp_path) as run:
        summary = run.ends().stdout
    attempts = sorted(rows(tmp_path, "agents"), key=lambda row: row["agent"])
    assert [row["status"] for row in attempts] == ["failed", "failed", "hung", "done"]
    assert "as asked" in attempts[0]["error"] and "is not visited" in attempts[1]["error"]
    assert attempts[0]["cost"] == attempts[1]["cost"] == attempts[2]["cost"] > attempts[3]["cost"]
    assert "as asked" in summary and "hung" in summary


def test_brief_agents_share_jobs_and_each_has_its_own_record(cluster, tmp_path):
    methods = ["--algorithm=toy"] * 9 + ["--algorithm=toy:fault=raise"]
    brief = ("--agents=100", "--agent-time=0.02")
    with cluster.driver("run", *TOY, *methods, *brief, "--out", tmp_path) as run:
        run.ends()
    attempts = sorted(rows(tmp_path, "agents"), key=lambda row: row["agent"])
    assert [row["status"] for row in attempts] == (["done"] * 9 + ["failed"]) * 10
    last = {row["agent"]: row for row in rows(tmp_path, "events")}
    for row in attempts:
        assert row["node"] and row["cost"] == last[row["agent"]]["cost"]
        assert row["started_s"] <= last[row["agent"]]["wall_s"] <= row["ended_s"]
        assert row["cpu_s"] <= row["ended_s"] - row["started_s"] + 0.005
    assert len({row["started_s"] for row in attempts} & {row["ended_s"] for row in attempts}) > 50


def test_a_run_fails_if_all_its_agents_do(cluster, tmp_path):
    arguments = ("run", *TOY, "--algorithm=toy:fault=raise", "--agents=1", "--out", tmp_path)
    with driver(*arguments, RAY_ADDRESS=cluster.address, **cluster.settings) as run:
        assert "every agent failed" in run.ends(3).stderr
    assert manifest(tmp_path)["status"] == "failed"
    assert len(manifest(tmp_path)["machines"]) == 3


def test_a_disk_that_takes_no_more_ends_the_run_with_its_parts_whole(cluster, tmp_path):
    slow = ("--algorithm=toy:pause=0.05", "--agents=1", "--time=300")
    with cluster.driver("run", *TOY, *slow, "--out", tmp_path) as run:
        before = run.until(lambda: rows(tmp_path, "events"))
        run.process.rlimit(resource.RLIMIT_FSIZE, (2500, 2500))
        assert "cannot write" in run.ends(3).stderr
    assert rows(tmp_path, "events")[: len(before)] == before
    assert manifest(tmp_path)["status"] == "failed"
    assert json.loads((tmp_path / "solutions/p12.json").read_text())["feasible"]


def test_a_run_outlives_a_worker_a_node_and_its_driver_and_takes_up_a_new_node(cluster, tmp_path):
    def attempts(status):
        return [row for row in rows(tmp_path, "agents") if row["status"] == status]

    def busy():
        ended = {(row["agent"], row["attempt"]) for row in rows(tmp_path, "agents")}
        return len({(row["agent"], row["attempt"]) for row in rows(tmp_path, "events")} - ended)

    slow = ("--algorithm=toy:pause=0.05", "--agents=4", "--time=3000")
    with cluster.driver("run", *TOY, *slow, "--out", tmp_path) as run:
        run.until(lambda: busy() == 3)
        assert _pending_demand(cluster) > 0
        cluster.workers("127.0.0.3")[0].kill()
        run.until(lambda: len(attempts("lost")) == 1 and busy() == 3)
        cluster.nodes["127.0.0.4"].kill()
        newcomer = cluster.add()
        run.until(lambda: len(attempts("lost")) == 2 and busy() == 3)
        run.process.kill()
    assert [row["node"] for row in attempts("lost")] == ["127.0.0.3", "127.0.0.4"]
    assert all(row["cost"] for row in attempts("lost"))
    assert {row["error"] for row in attempts("lost")} == {"its worker or its node died"}

    stored = manifest(tmp_path)
    stored["config"]["time"] = stored["instances"][0]["search_s"] + 3  # So that the rest is brief.
    (tmp_path / "run.json").write_text(json.dumps(stored))
    with cluster.driver("resume", tmp_path) as resumed:
        assert "4 of 4 agents left" in resumed.ends().stderr
    assert manifest(tmp_path)["instances"][0]["agent_seconds"] == 3000 / 2
    assert Counter(row["agent"] for row in attempts("done")) == dict.fromkeys(range(4), 1)
    assert len(attempts("lost")) == 5 and busy() == 0
    assert newcomer in {row["node"] for row in attempts("done")}
    assert min(row["started_s"] for row in attempts("done")) >= stored["instances"][0]["search_s"]


def test_a_run_waits_for_its_cores(kernel_cache, tmp_path):
    arguments = ("run", *TOY, "--algorithm=toy", "--iterations=5", "--wait-for-cores=2")
    with loopback_cluster(kernel_cache, 1) as own, own.driver(*arguments, "--out", tmp_path) as run:
        run.until(lambda: "waiting for 2 cores; the cluster has 1" in run.stderr)
        assert not rows(tmp_path, "events")
        own.add()
        assert "2 agents on 2 cores" in run.ends().stderr


def test_a_node_with_another_version_is_refused(cluster, tmp_path):
    (other := tmp_path / "pmdvrp-9.9.dist-info").mkdir()
    (other / "METADATA").write_text("Name: pmdvrp\nVersion: 9.9\n")
    ip = cluster.add(PYTHONPATH=f"{tmp_path}:{environment()['PYTHONPATH']}")
    with cluster.driver("run", *TOY, "--algorithm=toy", "--out", tmp_path / "run") as run:
        assert f"node {ip} has pmdvrp 9.9" in run.ends(3).stderr
    cluster.nodes[ip].kill()


def test_a_wrong_token_is_named(cluster, tmp_path):
    arguments = ("run", *TOY, "--algorithm=toy", "--out", tmp_path)
    with cluster.driver(*arguments, RAY_AUTH_TOKEN="0" * 32) as run:
        assert "authentication" in run.ends(3).stderr.lower()


def test_an_address_where_nothing_listens_is_named(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    with driver("run", *TOY, "--algorithm=toy", "--address", address, "--out", tmp_path) as run:
        assert f"{address}: Connection refused" in run.ends(3).stderr


def test_cluster_yaml_fits_the_launchers_schema_and_asks_for_a_token():
    from ray.autoscaler._private.util import prepare_config, validate_config

    config = yaml.safe_load((ROOT / "cluster.yaml").read_text())
    validate_config(prepare_config(config))
    for role in ("head", "worker"):
        assert "RAY_AUTH_MODE=token ray start" in config[f"{role}_start_ray_commands"][-1]
    # Without either, some workers are never started.
    assert "RAY_enable_autoscaler_v2=0" in config["head_start_ray_commands"][-1]
    assert config["auth"]["ssh_private_key"]


def _pending_demand(cluster):
    """How many requests for a core the autoscaler is shown."""
    code = (
        "import sys; from ray.autoscaler.v2.sdk import get_cluster_status\n"
        "demand = get_cluster_status(sys.argv[1]).resource_demands.ray_task_actor_demand\n"
        "print(sum(each.count for kind in demand for each in kind.bundles_by_count))"
    )
    command, env = [sys.executable, "-c", code, cluster.address], environment(**cluster.settings)
    return int(subprocess.check_output(command, env=env, timeout=120))


def test_a_method_from_a_file_reaches_every_node_and_is_run_only_if_named(cluster, tmp_path):
    file, folder, trace = tmp_path / "mine.py", tmp_path / "run", tmp_path / "imported"
    source = (ROOT / "tests/released/shuffle.py").read_text() + f"open({str(trace)!r}, 'w').close()"
    file.write_text(source)
    options = (f"--grid={file}:stops=8,9,10", "--agents=3", "--iterations=300", "--no-pool")
    with cluster.driver("run", "p12", *options, "--out", folder) as run:
        run.ends()
    agents = rows(folder, "agents")
    assert [(row["algorithm"], row["status"]) for row in agents] == [("mine.py", "done")] * 3
    assert manifest(folder)["own_methods"] == {"mine.py": sha256(source.encode()).hexdigest()}

    trace.unlink()
    shutil.rmtree(folder / "agents")
    unfinished = [each | {"finished": False} for each in manifest(folder)["instances"]]
    changes = {"status": "running", "instances": unfinished}
    (folder / "run.json").write_text(json.dumps(manifest(folder) | changes))
    pmdvrp("report", folder, "--view", "results")
    assert "--algorithm mine.py" in pmdvrp("resume", folder, status=2).stderr
    assert not trace.exists()
    file.write_text(source + "# Edited.")
    assert "has changed" in pmdvrp("resume", folder, "--algorithm", file, status=2).stderr
    with cluster.driver("resume", folder, "--algorithm", folder / "methods/mine.py") as run:
        run.ends()
    done = {row["agent"]: row["cost"] for row in rows(folder, "agents") if row["status"] == "done"}
    assert done == {row["agent"]: row["cost"] for row in agents} and any(done.values())


def test_a_method_of_a_program_reaches_workers_that_cannot_import_it(cluster, tmp_path):
    shutil.copy(ROOT / "tests/released/shuffle.py", tmp_path / "mine.py")
    code = f"""
import sys
sys.path.insert(0, {str(tmp_path)!r})
from mine import METHOD
sys.path.pop(0)
from parallel_mdvrp import scale
options = dict(agents=[1, 2], iterations=50, seeds=1, fleet_limit=False)
options |= dict(out={str(tmp_path / "run")!r}, address={cluster.address!r})
print(scale("p12", algorithm=METHOD, **options).results[0].solution.feasible)
"""
    with Background([sys.executable, "-c", code], environment(**cluster.settings)) as run:
        assert run.ends().stdout.strip() == "True"
    assert manifest(tmp_path / "run")["own_methods"] == {"<random-routes>": None}


@pytest.mark.skipif(not shutil.which("uv"), reason="needs uv")
def test_joining_under_uv_run_uploads_nothing(cluster, tmp_path):
    """Ray would refuse to upload this folder, as the project's file lies above it."""
    command = ["uv", "run", "--no-sync", "python", "-m", "tests.runner.toy", "run", *TOY]
    command += ["--algorithm=toy", "--iterations=5", "--address", cluster.address]
    env = environment(**cluster.settings, RAY_ENABLE_UV_RUN_RUNTIME_ENV="1")
    done = subprocess.run(
        [*command, "--out", tmp_path], cwd=ROOT / "docs", env=env, capture_output=True
    )
    assert done.returncode == 0, done.stderr
