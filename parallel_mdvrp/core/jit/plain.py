"""Routines by Numba's documented means. The results are the same, but they come more slowly."""

from typing import Any

from numba import extending, types

KERNEL_OPTIONS: dict[str, Any] = {"error_model": "numpy"}


def offered_to_kernels(function: Any, forceinline: bool) -> Any:
    return extending.register_jitable(forceinline=forceinline, **KERNEL_OPTIONS)(function)


def choose_by_fleet(either: Any, plain: Any, variant: Any) -> None:
    @extending.overload(either, jit_options=KERNEL_OPTIONS)
    def _chosen(problem: Any, *others: Any) -> Any:
        chosen = plain if problem[problem.fields.index("fleet")] == types.none else variant

        def call(problem: Any, *others: Any) -> Any:
            return chosen(problem, *others)

        return call


def pass_by_reference(cls: type) -> None:
    """Numba passes it field by field."""
