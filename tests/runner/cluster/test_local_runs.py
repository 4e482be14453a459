"""Runs on the Ray that the product starts for itself."""

import json
import os
import signal
import socket
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress

import psutil
import pytest

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.solution import Solution
from tests.runner.processes import TOY, alive, driver, manifest, outcomes, rows, wait_for

SLOW = ("run", *TOY, "--algorithm", "toy:pause=0.02", "--agents", 2)


def test_the_folder_and_the_summary_keep_the_contract(on_one_core):
    folder, stdout = on_one_core
    summary, stored = json.loads(stdout), manifest(folder)
    assert summary["run"] == str(folder)
    assert (stored["status"], stored["format_version"]) == ("done", 3)
    assert stored["startup_s"] > 0 and len(stored["machines"]) == 1
    options = "--agents 5 --iterations 150000 --seed 7 --cores 1"
    assert stored["command"] == f"pmdvrp run p15 p18 {options}"
    assert not (folder / "pools").exists()
    for name, result in zip(("p15", "p18"), summary["results"], strict=True):
        document = json.loads((folder / "solutions" / f"{name}.json").read_text())
        verdict = check(read(name), Solution.from_dict(document))
        least = min(row["cost"] for row in rows(folder, "events") if row["instance"] == name)
        assert verdict.feasible and result["feasible"] and result["instance"] == name
        assert verdict.cost == result["cost"] == least
        assert result["gap"] == pytest.approx(100 * (least / result["best_known"] - 1))


def test_each_agent_improves_strictly_and_ends_at_its_last_event(on_one_core):
    costs = defaultdict(list)
    for row in rows(on_one_core[0], "events"):
        costs[row["instance"], row["agent"]].append(row["cost"])
    attempts = rows(on_one_core[0], "agents")
    assert {row["algorithm"] for row in attempts if row["agent"] < 0} == {"pool"}
    assert len({row["seed"] for row in attempts}) == len(attempts) / 2
    for row in attempts:
        found = costs[row["instance"], row["agent"]]
        assert found == sorted(set(found), reverse=True)
        assert row["cost"] == min(found, default=None)


def test_a_killed_driver_leaves_no_process_and_its_resume_repeats_the_run(
    on_one_core, repeatable, tmp_path
):
    # On one core the run goes on for seconds after its first agent is stored.
    with driver(*repeatable, "--cores", 1, "--out", tmp_path, PYTHONHASHSEED="2") as run:
        run.until(lambda: rows(tmp_path, "agents"))
        family = run.family()
        run.process.kill()
        wait_for(lambda: not alive(family), 30)
    before = {(row["instance"], row["agent"]) for row in rows(tmp_path, "agents")}
    assert manifest(tmp_path)["status"] == "running"
    with driver("resume", tmp_path) as resumed:
        assert "pmdvrp report" in resumed.ends().stdout
    assert outcomes(tmp_path) == outcomes(on_one_core[0])
    assert not [r for r in rows(tmp_path, "agents") if r["attempt"] and _agent(r) in before]
    with driver("resume", tmp_path) as again:
        assert "nothing to resume" in again.ends().stderr


def test_two_runs_at_once_stay_private_and_stop_on_either_signal(tmp_path):
    home, folders = tmp_path / "home", [tmp_path / "a", tmp_path / "b"]
    home.mkdir()
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        url = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        careless = {"HOME": str(home), "http_proxy": url, "https_proxy": url, "no_proxy": ""}
        careless |= {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1"}
        with (
            driver(*SLOW, "--time", 300, "--cores", 1, "--out", folders[0], **careless) as first,
            driver(*SLOW, "--time", 300, "--cores", 1, "--out", folders[1]) as second,
        ):
            first.until(lambda: all(rows(folder, "events") for folder in folders))
            family = first.family() + second.family()
            assert _listening([first.process, *first.family()]) == {"127.0.0.1"}
            scripts = _scripts(family)
            assert "agent.py" in scripts
            assert not scripts & {"dashboard.py", "monitor.py", "log_monitor.py"}
            assert "token" in _stranger_joins(first.family()).lower()
            with driver("resume", folders[0]) as rival:
                assert "another pmdvrp is at work" in rival.ends(2).stderr
            os.killpg(first.process.pid, signal.SIGINT)  # As a terminal does.
            assert "pmdvrp resume" in first.ends(130).stderr
            assert second.process.poll() is None
            second.process.terminate()
            second.ends(130)
        proxy.setblocking(False)
        with pytest.raises(BlockingIOError):
            proxy.accept()
    wait_for(lambda: not alive(family), 10)
    assert not (home / ".ray").exists()
    for folder in folders:
        [attempt] = rows(folder, "agents")
        assert manifest(folder)["status"] == attempt["status"] == "interrupted"
        assert json.loads((folder / "solutions/p12.json").read_text())["cost"] == attempt["cost"]


def _agent(row):
    return row["instance"], row["agent"]


def _scripts(processes):
    """The files that they run. Ray's agents rename themselves, but the raylet names them."""
    words = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            words += " ".join(process.cmdline()).split()
    return {word.rpartition("/")[2] for word in words}


def _sockets(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            yield from (each.laddr for each in process.net_connections() if each.status == "LISTEN")


def _listening(processes):
    return {address.ip.removeprefix("::ffff:") for address in _sockets(processes)}


def _stranger_joins(family):
    """What a program without the token is told by the run's own head."""
    head = next(_sockets(process for process in family if process.name() == "gcs_server"))
    code = f"import ray; ray.init(address='127.0.0.1:{head.port}', _skip_env_hook=True)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert done.returncode
    return done.stderr
