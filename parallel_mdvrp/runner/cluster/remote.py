"""What a node runs first. It travels by value and needs only the standard library, so that a
node whose installation is missing or different can say so."""

import gc
import hashlib
import os
import platform
from contextlib import suppress
from importlib import import_module, metadata, util
from pathlib import Path
from typing import Any

_JOB_RUNNER = "parallel_mdvrp.runner.worker.job_runner"


def describe_machine() -> dict[str, Any]:
    versions: dict[str, str | None] = {"code": _code_digest()}
    for package in ("pmdvrp", "numba", "numpy", "highspy"):
        versions[package] = None
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return {
        "host": platform.node(),
        "cpu": _processor(),
        "memory_gb": round(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30, 1),
        "versions": versions,
    }


class WorkerActor:
    """The Ray actor that holds one core."""

    def __init__(self) -> None:
        gc.set_threshold(50_000)  # At the usual pace, collections slow Numba's import by a third.
        self._runner: Any = None

    def greet(self) -> tuple[str, dict[str, Any]]:
        """The id of its node, and what is there."""
        return import_module("ray").get_runtime_context().get_node_id(), describe_machine()

    def exchange(self, *arguments: Any) -> Any:
        self._runner = self._runner or import_module(_JOB_RUNNER).JobRunner()
        return self._runner.exchange(*arguments)


def _code_digest() -> str | None:
    """Checkouts of one version number may still differ."""
    spec = util.find_spec("parallel_mdvrp")
    if spec is None or spec.origin is None:
        return None
    files = sorted(Path(spec.origin).parent.rglob("*.py"))
    return hashlib.sha256("".join(f.read_text("utf-8") for f in files).encode()).hexdigest()[:12]


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
