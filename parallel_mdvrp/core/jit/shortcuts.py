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

    trait: str | None = None

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # A constant argument is no reason for another copy either.
        args = tuple(map(numba.types.unliteral, args))
        if stand_in := self._stand_in(args):
            return stand_in.get_call_template(args, kws)
        return super().get_call_template(args, kws)

    def get_overload(self, args: Any) -> Any:
        if stand_in := self._stand_in(args):
            return stand_in.get_overload(args)
        return super().get_overload(args)

    def _stand_in(self, args: Any) -> Any:
        traits = self.trait and (args[0].field("has") or args[0])
        is_absent = traits and traits.field(self.trait) == numba.types.none
        return is_absent and vars(_STAND_INS[len(args)])["_dispatcher"]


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


def cache_accesses(kernel: Any) -> list[tuple[Any, str]]:
    if not isinstance(kernel, CPUDispatcher):  # The JIT is off.
        return []
    return [(kernel._cache._cache_file, method) for method in ("load", "save")]


def skip_without(guarded: Any, function: Any, trait: str) -> None:
    """The two share their dispatcher."""
    vars(function)["_dispatcher"].trait = trait


_STAND_INS = {
    function.__code__.co_argcount: offered_to_kernels(function, forceinline=True)
    for function in (
        lambda a, last: last,
        lambda a, b, last: last,
        lambda a, b, c, last: last,
        lambda a, b, c, d, last: last,
        lambda a, b, c, d, e, last: last,
    )
}
