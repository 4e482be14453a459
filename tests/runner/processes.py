"""Real runs and real Ray nodes in the background, each ended by its own id."""

import json
import os
import secrets
import socket
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pyarrow.parquet as pq

ROOT = Path(__file__).parents[2]
TOY = ("p12", "--no-fleet-limit", "--no-pool")
"""An instance that the toy method can solve."""

_RAY_AT = """
from ray._private import ray_constants, services
from ray.scripts.scripts import main
ray_constants.ENABLE_RAY_CLUSTER = True
services.get_node_ip_address = lambda *_: "{ip}"
main()
"""
"""The `ray` command, told its address: else it asks for a route to a public one to learn it."""


def environment(**settings):
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return os.environ | {"PYTHONPATH": path} | settings


def wait_for(condition, seconds=240):
    until = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < until, "it did not happen"
        time.sleep(0.1)
    return value


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def rows(folder, table):
    return pq.read_table(folder / table).to_pylist() if (folder / "run.json").exists() else []


def manifest(folder):
    return json.loads((folder / "run.json").read_text())


def outcomes(folder):
    """What a run with --iterations must repeat."""
    done = [row for row in rows(folder, "agents") if row["status"] == "done" and row["agent"] >= 0]
    keys = ("instance", "agent", "algorithm", "seed", "iterations", "cost")
    solutions = {path.name: path.read_text() for path in (folder / "solutions").iterdir()}
    return sorted(tuple(row[key] for key in keys) for row in done), solutions


class Background:
    def __init__(self, command, env):
        self._files = [tempfile.TemporaryFile("w+") for _ in range(2)]  # noqa: SIM115
        out, err = self._files
        self.process = psutil.Popen(
            list(map(str, command)), stdout=out, stderr=err, env=env, start_new_session=True
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        for file in self._files:
            file.close()

    @property
    def stdout(self):
        return os.pread(self._files[0].fileno(), 2**20, 0).decode()

    @property
    def stderr(self):
        return os.pread(self._files[1].fileno(), 2**20, 0).decode()

    def family(self):
        return self.process.children(recursive=True) if self.process.poll() is None else []

    def kill(self):
        for process in [self.process, *self.family()]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    def until(self, condition):
        """Wait for something that must happen while the process lives."""

        def happened():
            assert self.process.poll() is None, self.stdout + self.stderr
            return condition()

        return wait_for(happened)

    def ends(self, status=0):
        assert self.process.wait(400) == status, self.stdout + self.stderr
        assert "Traceback" not in self.stderr, self.stderr
        return self


def driver(*arguments, **settings):
    command = [sys.executable, "-m", "tests.runner.toy", *arguments]
    return Background(command, environment(**settings))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class LoopbackCluster:
    """Nodes of one core at 127.0.0.2, .3 and so on, which tell nothing to the outside."""

    def __init__(self, home):
        (home / "ray_bootstrap_config.yaml").write_text("{}")
        self.address, self.nodes, self._home = f"127.0.0.2:{free_port()}", {}, home
        self.settings = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(16)}
        self.settings |= {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}

    def add(self, **settings):
        ip = self._new_host()
        command = [*self._inside(ip), sys.executable, "-c", _RAY_AT.format(ip=ip)]
        command += ["start", "--block", "--num-cpus=1"]
        command += [f"--node-ip-address={ip}", "--object-store-memory=100000000"]
        command += ["--min-worker-port=0", "--max-worker-port=0", "--dashboard-agent-listen-port=0"]
        quiet = {"HOME": str(self._home), "RAY_USAGE_STATS_ENABLED": "0", "PYTHONUNBUFFERED": "1"}
        quiet |= {"RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/", "RAY_worker_niceness": "0"}
        quiet |= {"RAY_enable_metrics_collection": "false", "RAY_health_check_period_ms": "1000"}
        role = [f"--address={self.address}"] if self.nodes else self._head_options()
        self.nodes[ip] = Background(command + role, environment(**self.settings | quiet | settings))
        self.nodes[ip].until(lambda: "block forever" in self.nodes[ip].stdout)
        return ip

    def workers(self, ip):
        named = []
        for process in self.nodes[ip].family():
            with suppress(psutil.NoSuchProcess):
                if "ray::WorkerActor" in " ".join(process.cmdline()):
                    named.append(process)
        return named

    def driver(self, *arguments, **settings):
        return driver(*arguments, "--address", self.address, **self.settings | settings)

    def stop(self):
        for node in reversed(self.nodes.values()):
            node.__exit__()

    def _new_host(self):
        return f"127.0.0.{len(self.nodes) + 2}"

    def _inside(self, ip):
        """What goes before a command that is to run on that host."""
        return []

    def _head_options(self):
        return [
            *("--head", "--include-dashboard=false", f"--port={self.address.split(':')[1]}"),
            f"--ray-client-server-port={free_port()}",
            f"--temp-dir={self._home}",
        ]
