"""Counters by which kernels on several threads wait for one another.

Whoever reads a count also sees all that was written before the count was raised.
"""

import sys
import time
from threading import Lock
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from parallel_mdvrp.core.jit.intrinsics import compiled_as
from parallel_mdvrp.model.arrays import Longs

_RAISING = Lock()
_YIELD = "SwitchToThread" if sys.platform == "win32" else "sched_yield"


def _first(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, values[0]).data


def _emit_raise(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    counter = _first(context, builder, signature, values)
    return builder.atomic_rmw("add", counter, ir.IntType(64)(1), "acq_rel")


def _emit_read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load_atomic(_first(context, builder, signature, values), "acquire", 8)


def _emit_give_way(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = ir.FunctionType(ir.IntType(32), [])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, _YIELD), [])
    return context.get_dummy_value()


@compiled_as(types.int64, _emit_raise, types.Array)
def count_up(counter: Longs) -> int:
    """Raise its first number by one. Gives what that was before."""
    with _RAISING:
        counter[0] += 1
        return int(counter[0]) - 1


@compiled_as(types.int64, _emit_read, types.Array)
def count_of(counter: Longs) -> int:
    return int(counter[0])


@compiled_as(types.none, _emit_give_way)
def give_way() -> None:
    """Let any thread run that waits for this core."""
    time.sleep(0)
