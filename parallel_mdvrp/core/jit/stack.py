"""Scratch arrays on a kernel's stack, so that threads which share a problem have their own."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import from_dtype, types
from numba.core import cgutils

from parallel_mdvrp.core.jit.intrinsics import compiled_as


def on_stack(dtype: type, *shape: int) -> Callable[[], Any]:
    """A function that gives such an array. It holds anything, and ends with the calling routine."""
    kind, size = types.Array(from_dtype(np.dtype(dtype)), len(shape), "C"), np.dtype(dtype).itemsize

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cell = context.get_data_type(kind.dtype)
        array, numbers = context.make_array(kind)(context, builder), cgutils.intp_t
        context.populate_array(
            array,
            data=cgutils.alloca_once(builder, cell, size=math.prod(shape)),
            shape=list(map(numbers, shape)),
            strides=[numbers(size * math.prod(shape[k + 1 :])) for k in range(len(shape))],
            itemsize=numbers(size),
            meminfo=None,
        )
        return array._getvalue()

    return compiled_as(kind, emit)(lambda: np.zeros(shape, dtype))
