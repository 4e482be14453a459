"""A private Ray on this machine: on loopback, behind a token, and silent to the outside."""

import logging
import math
import os
import secrets
import shutil
import site
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ray

from parallel_mdvrp.core.jit.compile import cache_root
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.runner.cluster import ray_internals
from parallel_mdvrp.runner.cluster.janitor import janitor
from parallel_mdvrp.runner.machine import allowed_cores

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
QUIETLY = {"logging_level": logging.ERROR, "log_to_driver": False}

_UNMEASURED = {"RAY_enable_metrics_collection": "false", "no_grpc_proxy": "127.0.0.1,localhost"}
"""Ray's processes would send each other their metrics through the user's HTTP proxy."""
_OBJECT_STORE_BYTES = 512 * 2**20
"""What does not fit spills to the disk."""
_LONGEST_TEMP_PATH = 20
"""Ray's sockets lie deep below it, and their paths may have 107 bytes."""


def usable_cores() -> int:
    """Ray knows of a container's quota, but not of taskset or SLURM's affinity."""
    with _environment({"RAY_DISABLE_DOCKER_CPU_WARNING": "1"}):
        return max(1, int(min(allowed_cores(), ray_internals.cores_in_quota())))


@contextmanager
def private_ray(cores: int) -> Iterator[None]:
    ray_internals.require_known_ray()
    with ExitStack() as stack:
        try:
            _start(stack, cores)
        except Exception as error:
            raise RunError(f"Ray did not start: {first_line(error)}") from None
        yield


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__


def _start(stack: ExitStack, cores: int) -> None:
    short = len(tempfile.gettempdir()) <= _LONGEST_TEMP_PATH
    folder = Path(tempfile.mkdtemp(prefix="pm-", dir=None if short else "/tmp"))
    stack.callback(shutil.rmtree, folder, ignore_errors=True)
    stack.callback(ray_internals.reread_settings)
    token = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(32)}
    stack.enter_context(_environment(token | _UNMEASURED))
    stack.enter_context(ray_internals.on_loopback_only())
    after_shutdown = stack.enter_context(ExitStack())
    stack.callback(ray.shutdown)
    with (
        _environment(_inherited(folder)),
        ray_internals.without_uv_hook(),
        ray_internals.without_helpers(),
    ):
        ray_internals.reread_settings()
        ray.init(
            address="local",
            num_cpus=cores,
            num_gpus=0,
            include_dashboard=False,
            object_store_memory=_object_store_bytes(),
            _temp_dir=str(folder),
            **QUIETLY,
        )
    after_shutdown.enter_context(janitor(folder))


def _inherited(folder: Path) -> dict[str, str]:
    """The environment of Ray's processes."""
    (folder / ray_internals.BOOTSTRAP_FILE).write_text("{}")
    return ONE_THREAD | {
        "HOME": str(folder),
        "PYTHONUSERBASE": site.getuserbase(),
        "PMDVRP_CACHE": str(cache_root().resolve()),
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_worker_niceness": "0",  # Else any other program would take the agents' time.
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "",
    }


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value


def _object_store_bytes() -> int:
    shared_memory = Path("/dev/shm")
    room = shutil.disk_usage(shared_memory).free // 2 if shared_memory.is_dir() else math.inf
    return int(max(80 * 2**20, min(_OBJECT_STORE_BYTES, room)))
