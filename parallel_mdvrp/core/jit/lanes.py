"""Eight single-precision numbers that a kernel works on at once.

Numba's own vectoriser gives up on loops as short as a route. In Python, lanes are a small array,
and each function here is the plain twin of the instructions that kernels get in its place. All
are exact IEEE operations, so the results are the same on every processor.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import NDArray

from parallel_mdvrp.core.jit.intrinsics import compiled_as

LANES = 8
Singles = NDArray[np.float32]
Lanes = NDArray[np.float32]

_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    """Numba's type for lanes."""


@extending.register_model(_LanesType)
class _Register(extending.models.PrimitiveModel):
    """How lanes are held in machine code."""

    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType("lanes")


def _on_lanes(count: int, build: Callable[..., Any], result: Any = _LANES) -> Callable[[Any], Any]:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(builder, *values)

    return compiled_as(result, emit, *[_LanesType] * count)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    at = context.cast(builder, values[1], signature.args[1], types.intp)
    for index in (at, builder.add(at, at.type(LANES - 1))) if context.enable_boundscheck else ():
        cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.bitcast(builder.gep(array.data, [at], inbounds=True), _VECTOR.as_pointer())


def _emit_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=4)


def _emit_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _address(context, builder, signature, values), align=4)
    return context.get_dummy_value()


def _emit_gather(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """One load per lane: most processors' own gather is no faster."""
    table, columns = (
        context.make_array(signature.args[k])(context, builder, values[k]) for k in (0, 2)
    )
    row, at = (context.cast(builder, values[k], signature.args[k], types.intp) for k in (1, 3))
    lanes, start = _VECTOR(ir.Undefined), builder.gep(table.data, [row], inbounds=True)
    for lane in range(LANES):
        cell = builder.add(at, at.type(lane))
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, cell, columns.nitems)
        column = builder.zext(builder.load(builder.gep(columns.data, [cell])), at.type)
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, builder.add(row, column), table.nitems)
        number = builder.load(builder.gep(start, [column], inbounds=True))
        lanes = builder.insert_element(lanes, number, _INDEX(lane))
    return lanes


def _emit_spread(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    number = context.cast(builder, values[0], signature.args[0], types.float32)
    first = builder.insert_element(_VECTOR(ir.Undefined), number, _INDEX(0))
    return _shuffled(builder, first, first, [0] * LANES)


def _shuffled(builder: Any, one: Any, other: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.VectorType(_INDEX, LANES)(order))


def _call(builder: Any, name: str, value: Any) -> Any:
    kind = ir.FunctionType(value.type, [value.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [value])


def _select_less(builder: Any, one: Any, other: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), then, otherwise)


def _build_least(builder: Any, lanes: Any) -> Any:
    for step in (LANES >> halvings for halvings in range(1, LANES.bit_length())):
        swapped = _shuffled(builder, lanes, lanes, [lane ^ step for lane in range(LANES)])
        lanes = _select_less(builder, swapped, lanes, swapped, lanes)
    return builder.extract_element(lanes, _INDEX(0))


def _build_count_less(builder: Any, one: Any, other: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered("<", one, other), ir.IntType(LANES))
    return builder.ctpop(builder.zext(bits, ir.IntType(64)))


_on_lanes(2, lambda builder, a, b: builder.fadd(a, b))(operator.add)
_on_lanes(2, lambda builder, a, b: builder.fsub(a, b))(operator.sub)
_on_lanes(2, lambda builder, a, b: builder.fmul(a, b))(operator.mul)
_on_lanes(2, lambda builder, a, b: builder.fdiv(a, b))(operator.truediv)


@compiled_as(_LANES, _emit_load, types.Array, types.Integer)
def load(cells: Singles, at: int) -> Lanes:
    """`cells` must be contiguous."""
    return cells[at + np.arange(LANES)]


@compiled_as(types.none, _emit_store, types.Array, types.Integer, _LanesType)
def store(cells: Singles, at: int, lanes: Lanes) -> None:
    cells[at + np.arange(LANES)] = lanes


@compiled_as(_LANES, _emit_gather, types.Array, types.Integer, types.Array, types.Integer)
def gather(table: Singles, row: int, columns: NDArray[np.int32], at: int) -> Lanes:
    """From the row that begins at `row`, the columns that are listed from `at` on."""
    return table[row + columns[at + np.arange(LANES)]]


@_on_lanes(1, lambda builder, a: builder.extract_element(a, _INDEX(0)), types.float32)
def first_of(lanes: Lanes) -> float:
    return lanes[0]


@compiled_as(_LANES, _emit_spread, types.Number)
def spread(number: Any) -> Lanes:
    """The same number in every lane."""
    return np.full(LANES, number, np.float32)


@_on_lanes(1, lambda builder, a: builder.fadd(a, _VECTOR([*map(float, range(LANES))])))
def numbered(lanes: Lanes) -> Lanes:
    """With 0, 1, 2 and so on added."""
    return (lanes + np.arange(LANES)).astype(np.float32)


@_on_lanes(2, lambda builder, a, b: _shuffled(builder, a, b, [*range(LANES - 1, 2 * LANES - 1)]))
def preceding(earlier: Lanes, lanes: Lanes) -> Lanes:
    """For each lane the one before it, which for the first is the last of `earlier`."""
    return np.append(earlier[-1:], lanes[:-1])


@_on_lanes(1, lambda builder, a: _call(builder, f"llvm.sqrt.v{LANES}f32", a))
def root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


@_on_lanes(1, lambda builder, a: _call(builder, f"llvm.floor.v{LANES}f32", a))
def floor(lanes: Lanes) -> Lanes:
    return np.floor(lanes)


@_on_lanes(4, _select_less)
def where_less(one: Lanes, other: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(one < other, then, otherwise)


@_on_lanes(2, lambda builder, a, b: _select_less(builder, a, b, a, b))
def smaller(one: Lanes, other: Lanes) -> Lanes:
    return np.where(one < other, one, other)


@_on_lanes(2, lambda builder, a, b: _select_less(builder, b, a, a, b))
def larger(one: Lanes, other: Lanes) -> Lanes:
    return np.where(other < one, one, other)


@_on_lanes(1, _build_least, types.float32)
def least(lanes: Lanes) -> float:
    return float(lanes.min())


@_on_lanes(2, _build_count_less, types.int64)
def count_less(one: Lanes, other: Lanes) -> int:
    return int((one < other).sum())


def aligned(cells: int, field: int) -> Singles:
    """Zeros. Each field begins at another cache line of a page, lest they evict one another."""
    memory = np.zeros(cells + 1024, np.float32)
    first = (field * 96 - memory.ctypes.data // 4) % 1024
    return memory[first : first + cells]


def _emit_rolled(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.function.attributes.add("optsize")
    return context.get_dummy_value()


@compiled_as(types.none, _emit_rolled)
def keep_loops_rolled() -> None:
    """For a routine whose loops make a few turns only, where unrolling adds wrong guesses."""
