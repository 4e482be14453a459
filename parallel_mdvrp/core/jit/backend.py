"""Chooses between the shortcuts through Numba's internals, and Numba's documented ways."""

import os
from importlib import import_module
from typing import Any

import numba

_KNOWN_NUMBA = "0.68."
"""The release whose internals the shortcuts were written for."""


def _chosen() -> Any:
    if numba.__version__.startswith(_KNOWN_NUMBA) and not os.environ.get("PMDVRP_PLAIN_NUMBA"):
        try:
            return import_module("parallel_mdvrp.core.jit.shortcuts")
        except (ImportError, AttributeError):
            pass
    return import_module("parallel_mdvrp.core.jit.plain")


BACKEND = _chosen()
