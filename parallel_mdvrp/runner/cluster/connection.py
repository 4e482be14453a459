"""The machines of a run: a private Ray, the calling program's, or a cluster that is joined."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import ray
from ray.util.placement_group import placement_group, remove_placement_group
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.runner.cluster import remote
from parallel_mdvrp.runner.cluster.local_ray import (
    QUIETLY,
    first_line,
    private_ray,
    usable_cores,
)
from parallel_mdvrp.runner.cluster.ray_internals import without_uv_hook
from parallel_mdvrp.runner.config.options import check_machines

ANSWER_S, JOIN_S, CHECK_S = 5.0, 20.0, 15.0
"""How long to wait for the head's port, for the head itself, and for the nodes' versions."""
PATIENCE_S = 1800
"""How long to wait for the cores that were asked for."""

ray.cloudpickle.register_pickle_by_value(remote)

_TRIAL = """
import ray, sys
try:
    ray.init(address=sys.argv[1], logging_level="ERROR")
except Exception as error:
    print(" ".join(str(error).split()), flush=True)
else:
    print("joined", flush=True)
    ray.shutdown()
"""


class Machines(NamedTuple):
    """Where a run is asked to work."""

    most_cores: int | None = None
    address: str | None = None
    awaited_cores: int | None = None


class Cluster:
    """The nodes that a run may use, and their cores."""

    def __init__(self, most_cores: int | None, notify: Notify, *, private: bool = False) -> None:
        self.private, self.most_cores, self._notify = private, most_cores, notify
        self.machines: dict[str, dict[str, Any]] = {}
        """Those that have been checked, by node id."""
        self._versions = remote.describe_machine()["versions"]
        self.cores = self._capped(ray.cluster_resources())
        """The most that it has had. Nodes may come and go."""

    def has_grown(self) -> bool:
        former = self.cores
        if not self.private:
            self.cores = max(former, self._capped(ray.cluster_resources()))
        return self.cores > former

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
def connected(machines: Machines, notify: Notify) -> Iterator[Cluster]:
    """A Ray that the calling program has started is used, and left running."""
    cores, address, awaited = machines
    if ray.is_initialized():
        if address:
            notify(f"this program is connected to Ray already, so the address {address} is unused")
        yield _checked(machines, notify)
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    check_machines(cores, address)
    if address != "local":
        with _joined(address):
            yield _checked(machines, notify)
        return
    usable = usable_cores()
    if awaited and awaited > usable:
        raise InputError(
            f"--wait-for-cores is {awaited}, but this machine has {usable}; "
            "name a cluster with --address"
        )
    if cores and cores > usable:
        notify(f"--cores is {cores}, but this machine has {usable}")
    with private_ray(count := min(cores or usable, usable)):
        yield Cluster(count, notify, private=True)


@contextmanager
def sent_by_value(methods: Iterable[Method[Any]]) -> Iterator[None]:
    """Workers cannot import the modules in which a program has defined its methods."""
    names = {n for m in methods if not m.file for n in (m.own_module, m.params.__module__)}
    names &= sys.modules.keys() - ray.cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as stack:
        for module in (sys.modules[n] for n in names if not n.startswith("parallel_mdvrp.")):
            ray.cloudpickle.register_pickle_by_value(module)
            stack.callback(ray.cloudpickle.unregister_pickle_by_value, module)
        yield


def _await_cores(awaited: int, notify: Notify) -> None:
    """An autoscaler is shown what is wanted as a placement group, which is never used."""
    until = time.monotonic() + PATIENCE_S
    if ray.cluster_resources().get("CPU", 0) >= awaited:
        return
    wish = placement_group([{"CPU": 1}] * awaited)
    try:
        while (present := int(ray.cluster_resources().get("CPU", 0))) < awaited:
            if time.monotonic() > until:
                raise RunError(
                    f"the cluster has {present} of {awaited} cores after {PATIENCE_S // 60} "
                    "minutes; check its nodes, then go on with pmdvrp resume"
                )
            notify(f"waiting for {awaited} cores; the cluster has {present}")
            time.sleep(0.5)
    finally:
        remove_placement_group(wish)


def _checked(machines: Machines, notify: Notify) -> Cluster:
    _await_cores(machines.awaited_cores or 0, notify)
    cluster = Cluster(machines.most_cores, notify)
    cluster.check_nodes()
    return cluster


@contextmanager
def _joined(address: str) -> Iterator[None]:
    try:
        with without_uv_hook():
            if cause := _port_fault(address) or _trial_fault(address):
                raise RunError(
                    f"cannot join the Ray cluster at {address}: {cause.rstrip('.')}. "
                    "Check the address and the token, and run this on one of the cluster's nodes"
                )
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
    env = os.environ | {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=JOIN_S, env=env)
    except subprocess.TimeoutExpired:
        return f"no answer in {JOIN_S:.0f} s"
    lines = (done.stdout or done.stderr).strip().splitlines() or ["Ray ended without a word"]
    return None if "joined" in lines else lines[-1][:400]
