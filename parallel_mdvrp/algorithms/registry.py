"""The methods by name. Each module holds a `METHOD`, and is imported only when it is needed."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.model.errors import InputError

MODULES = {
    "sisr": "parallel_mdvrp.algorithms.sisr.search",
    "brils": "parallel_mdvrp.algorithms.brils.search",
    "lar": "parallel_mdvrp.algorithms.lar.search",
    "lar-grid": "parallel_mdvrp.algorithms.lar.grid",
    "find": "parallel_mdvrp.algorithms.find.search",
    "cgl": "parallel_mdvrp.algorithms.cgl.search",
    "crevier": "parallel_mdvrp.algorithms.crevier.search",
}


def method_named(name: str, own: Mapping[str, Method[Any]] | None = None) -> Method[Any]:
    """`own` are the methods that the user has brought."""
    if own and name in own:
        return own[name]
    if name not in MODULES:
        raise InputError(
            f"unknown algorithm {name!r}; choose from portfolio, {', '.join(MODULES)}, or a FILE.py"
        )
    return import_module(MODULES[name]).METHOD
