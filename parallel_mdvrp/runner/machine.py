"""What differs between operating systems. Linux is the one that has it all."""

import os
import sys

from parallel_mdvrp.model.errors import InputError


def allowed_cores() -> int:
    """Those that this process may run on, which a batch system or a container may restrict."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def peak_memory_mb() -> float | None:
    """Of this process; None where the system does not say."""
    try:
        import resource
    except ImportError:
        return None
    units_per_mb = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / units_per_mb


def require_ray_support() -> None:
    """On Windows, Ray cannot be kept from calling outside addresses, since it ignores `HOME`."""
    if sys.platform == "win32" or not hasattr(os, "sysconf"):
        raise InputError(
            "this command needs Ray, which pmdvrp cannot use on Windows; "
            f"use pmdvrp solve --cores {allowed_cores()}, or run it under WSL"
        )
