"""The private names of Ray that keep it local and small. Without one, Ray is not started."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any
from unittest.mock import patch

import ray

from parallel_mdvrp.model.errors import RunError

BOOTSTRAP_FILE = "ray_bootstrap_config.yaml"
"""Unless its home holds this file, Ray asks three clouds' metadata services where it is."""

_CONSTANTS = "ray._private.ray_constants"
_NODE = "ray._private.node"
_HELPERS = {
    "autoscaler": (_NODE, "Node.start_monitor"),
    "log monitor": (_NODE, "Node.start_log_monitor"),
    "dashboard": (_NODE, "Node.start_api_server"),
}
_NAMES = _HELPERS | {
    "cluster mode": (_CONSTANTS, "ENABLE_RAY_CLUSTER"),
    "uv hook": (_CONSTANTS, "RAY_ENABLE_UV_RUN_RUNTIME_ENV"),
    "settings": ("ray._raylet", "Config.initialize"),
    "token": ("ray._raylet", "AuthenticationTokenLoader.instance"),
}
_IN_SOURCE = {
    "dashboard/modules/usage_stats/usage_stats_head.py": f"~/{BOOTSTRAP_FILE}",
    "_common/usage/usage_lib.py": "RAY_USAGE_STATS_REPORT_URL",
}
"""What Ray's own processes must look at, and the file in which they do."""


def require_known_ray() -> None:
    for role in _NAMES:
        _private(role)
    for file, text in _IN_SOURCE.items():
        path = Path(ray.__file__).parent / file
        if not path.is_file() or text not in path.read_text(encoding="utf-8"):
            raise _unknown(text)


def without_uv_hook() -> AbstractContextManager[None]:
    """Under `uv run`, Ray would upload the working folder and start its workers through uv."""
    return _replaced("uv hook", False)


def on_loopback_only() -> AbstractContextManager[None]:
    return _replaced("cluster mode", False)


@contextmanager
def without_helpers() -> Iterator[None]:
    """A private Ray has no use for these processes, and each takes a second to start."""
    with ExitStack() as stack:
        for role in _HELPERS:
            stack.enter_context(_replaced(role, lambda *_, **__: None))
        yield


def reread_settings() -> None:
    """Ray reads its mode of authentication and its token once, and keeps them."""
    _private("settings")("")
    _private("token")().reset_cache()


def cores_in_quota() -> float:
    """Those that a container may use; all, if Ray no longer says."""
    try:
        return import_module("ray._private.utils").get_num_cpus()
    except (ImportError, AttributeError):
        return float("inf")


def _replaced(role: str, value: object) -> AbstractContextManager[Any]:
    """Ray fixes its constants on import, which the calling program may have done long ago."""
    _private(role)  # For its clear error.
    return patch(".".join(_NAMES[role]), value)


def _private(role: str) -> Any:
    module, name = _NAMES[role]
    try:
        return attrgetter(name)(import_module(module))
    except (ImportError, AttributeError):
        raise _unknown(f"{module}.{name}") from None


def _unknown(name: str) -> RunError:
    return RunError(
        f"Ray {ray.__version__} lacks {name}, which pmdvrp needs to keep Ray from contacting "
        "other machines; install the Ray that pmdvrp asks for, or use pmdvrp solve --cores N"
    )
