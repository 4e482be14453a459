"""The machines of a run: a private Ray, the calling program's, or a cluster that is joined."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.runner.cluster import remote
from parallel_mdvrp.runner.cluster.local_ray import (
    QUIETLY,
    first_line,
    private_ray,
    usable_cores,
    without_uv_hook,
)
from parallel_mdvrp.runner.config.options import check_machines

ANSWER_S, JOIN_S, CHECK_S = 5.0, 20.0, 15.0
"""How long to wait for the head's port, for the head itself, and for the nodes' versions."""

ray.cloudpickle.register_pickle_by_value(remote)

_TRIAL = """
import ray, sys
try:
    ray.init(address=sys.argv[1], logging_level="ERROR", _skip_env_hook=True)
except Exception as error:
    print(" ".join(str(error).split()), flush=True)
else:
    print("joined", flush=True)
    ray.shutdown()
"""


class Cluster:
    """The nodes that a run may use, and their cores."""

    def __init__(self, most_cores: int | None, notify: Notify, *, private: bool = False) -> None:
        self.private, self.most_cores, self._notify = private, most_cores, notify
        self.machines: dict[str, dict[str, Any]] = {}
        """Those that have been checked, by node id."""
        self._versions = remote.describe_machine()["versions"]
        self.cores = self._capped(ray.cluster_resources())
        """At the start. Nodes may come and go."""

    def free_cores(self) -> int:
        return self.cores if self.private else self._capped(ray.available_resources())

    def admit(self, node_id: str, machine: dict[str, Any]) -> str:
        """Record a node and give its address, or refuse it with a `RunError`."""
        if node_id not in self.machines:
            node = next(node for node in ray.nodes() if node["NodeID"] == node_id)
            address, cores = node["NodeManagerAddress"], int(node["Resources"].get("CPU", 0))
            versions = machine.pop("versions")
            if not self.private:
                self._compare(address, versions)
            self.machines[node_id] = {"node": address, "cores": cores, **machine}
        return self.machines[node_id]["node"]

    def check_nodes(self) -> None:
        """One that does not answer in time is checked when it is first used, as late ones are."""
        describe, asked = ray.remote(num_cpus=0, max_retries=0)(remote.describe_machine), {}
        for node in ray.nodes():
            if node["Alive"] and node["Resources"].get("CPU"):
                there = NodeAffinitySchedulingStrategy(node["NodeID"], soft=False)
                asked[describe.options(scheduling_strategy=there).remote()] = node["NodeID"]
        for answer in ray.wait(list(asked), num_returns=len(asked), timeout=CHECK_S)[0]:
            try:
                self.admit(asked[answer], ray.get(answer))
            except ray.exceptions.RayError as error:
                self._notify(f"a node did not answer: {first_line(error)}")

    def _compare(self, address: str, theirs: dict[str, str | None]) -> None:
        ours, remedy = self._versions, "install the same pmdvrp on every node"
        if lacking := [name for name in ours if ours[name] and not theirs[name]]:
            missing = "pmdvrp" if lacking[0] == "code" else lacking[0]
            raise RunError(f"node {address} has no {missing}; {remedy}")
        for name in ("pmdvrp", "code", "numba", "numpy", "highspy"):
            if theirs[name] != ours[name]:
                what = "pmdvrp sources with the hash" if name == "code" else name
                difference = f"node {address} has {what} {theirs[name]}, the driver {ours[name]}"
                if name in ("pmdvrp", "code"):
                    raise RunError(f"{difference}; {remedy}")
                self._notify(f"{difference}, so seeded results may differ between them")

    def _capped(self, resources: dict[str, float]) -> int:
        return max(1, min(int(resources.get("CPU", 0)), self.most_cores or sys.maxsize))


@contextmanager
def connected(cores: int | None, address: str | None, notify: Notify) -> Iterator[Cluster]:
    """A Ray that the calling program has started is used, and left running."""
    if ray.is_initialized():
        if address:
            notify(f"this program is connected to Ray already, so the address {address} is unused")
        yield _checked(cores, notify)
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    check_machines(cores, address)
    if address != "local":
        with _joined(address):
            yield _checked(cores, notify)
        return
    usable = usable_cores()
    if cores and cores > usable:
        notify(f"--cores is {cores}, but this machine has {usable}")
    with private_ray(count := min(cores or usable, usable)):
        yield Cluster(count, notify, private=True)


def _checked(cores: int | None, notify: Notify) -> Cluster:
    cluster = Cluster(cores, notify)
    cluster.check_nodes()
    return cluster


@contextmanager
def _joined(address: str) -> Iterator[None]:
    if cause := _port_fault(address) or _trial_fault(address):
        raise RunError(
            f"cannot join the Ray cluster at {address}: {cause.rstrip('.')}. "
            "Check the address and the token, and run this on one of the cluster's nodes"
        )
    try:
        with without_uv_hook():
            ray.init(address=address, **QUIETLY)
        yield
    finally:
        ray.shutdown()


def _port_fault(address: str) -> str | None:
    host, _, port = address.rpartition(":")
    try:
        if host:
            socket.create_connection((host.strip("[]"), int(port)), ANSWER_S).close()
    except (OSError, UnicodeError) as error:
        return getattr(error, "strerror", None) or str(error)
    return None


def _trial_fault(address: str) -> str | None:
    """Join once from another process: when Ray cannot, it may retry for minutes, or abort."""
    command = [sys.executable, "-c", _TRIAL, address]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=JOIN_S)
    except subprocess.TimeoutExpired:
        return f"no answer in {JOIN_S:.0f} s"
    lines = (done.stdout or done.stderr).strip().splitlines() or ["Ray ended without a word"]
    return None if "joined" in lines else lines[-1][:400]
