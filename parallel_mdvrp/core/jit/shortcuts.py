"""Routines by way of Numba's internals, which compile several times faster, and run faster."""

from typing import Any

import numba
from numba.core.registry import CPUDispatcher

from parallel_mdvrp.core.jit import reference
from parallel_mdvrp.core.jit.linking import LinkOnlyCompiler

KERNEL_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
pass_by_reference = reference.pass_by_reference


class _Routine(CPUDispatcher):
    """Compiles once, where `register_jitable` does so for each kind of caller."""

    variant: "_Routine | None" = None

    def get_call_template(self, args: Any, kws: Any) -> Any:
        if self.variant and args[0].has("fleet"):
            return self.variant.get_call_template(args, kws)
        # A constant argument is no reason for another copy either.
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), kws)

    def get_overload(self, args: Any) -> Any:
        if self.variant and args[0].has("fleet"):
            return self.variant.get_overload(args)
        return super().get_overload(args)


def offered_to_kernels(function: Any, forceinline: bool) -> Any:
    options = KERNEL_OPTIONS | {
        "nopython": True,
        "no_cpython_wrapper": True,
        "forceinline": forceinline,
    }
    compiled = _Routine(function, targetoptions=options, pipeline_class=LinkOnlyCompiler)
    # The type refers to the dispatcher only weakly.
    vars(function).update(_numba_type_=numba.typeof(compiled), _dispatcher=compiled)
    return function


def choose_by_fleet(either: Any, plain: Any, variant: Any) -> None:
    """`either` has the dispatcher of `plain` among the attributes that it has taken over."""
    vars(either)["_dispatcher"].variant = vars(variant)["_dispatcher"]
