"""Routines by Numba's documented means. The results are the same, but they come more slowly."""

from typing import Any

from numba import extending

KERNEL_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
SKIPS = False


def offered_to_kernels(function: Any, forceinline: bool) -> Any:
    return extending.register_jitable(forceinline=forceinline, **KERNEL_OPTIONS)(function)


def skip_without(function: Any, trait: str) -> None:
    """Numba compiles it all the same."""


def cache_accesses(kernel: Any) -> list[tuple[Any, str]]:
    """The methods that read or write its cache. This one compiles as well, so others wait long."""
    return [(kernel, "compile")] if hasattr(kernel, "compile") else []


def pass_by_reference(cls: type) -> None:
    """Numba passes it field by field."""
