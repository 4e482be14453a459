"""Routines by Numba's documented means. The results are the same, but they come more slowly."""

from typing import Any

import numba
from numba import extending

KERNEL_OPTIONS: dict[str, Any] = {"error_model": "numpy"}


def offered_to_kernels(function: Any, forceinline: bool) -> Any:
    return extending.register_jitable(forceinline=forceinline, **KERNEL_OPTIONS)(function)


def skip_without(guarded: Any, function: Any, trait: str) -> None:
    def chosen(*types: Any) -> Any:
        traits = _fields_of(types[0])
        traits = _fields_of(traits["has"]) if "has" in traits else traits
        if traits[trait] == numba.types.none:
            return lambda *types: types[-1]
        return lambda *types: function(*types)

    extending.overload(guarded, jit_options=KERNEL_OPTIONS, strict=False)(chosen)


def _fields_of(named_tuple: Any) -> dict[str, Any]:
    return dict(zip(named_tuple.fields, named_tuple.types, strict=True))


def cache_accesses(kernel: Any) -> list[tuple[Any, str]]:
    """The methods that read or write its cache. This one compiles as well, so others wait long."""
    return [(kernel, "compile")] if hasattr(kernel, "compile") else []


def pass_by_reference(cls: type) -> None:
    """Numba passes it field by field."""
