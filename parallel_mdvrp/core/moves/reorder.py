"""Reordering the stops of one route: 2-opt and 3-opt, for symmetric distances.

They work on a row of nodes (depot, `size` stops, end), and leave `refresh` to the caller.
Leg k runs from position k to position k + 1.
"""

from parallel_mdvrp.core.jit.compile import inlined, routine
from parallel_mdvrp.model.arrays import Floats, Ints

NOISE = 1e-12
"""A change below this share of the legs that it removes may be rounding error."""

_LONGEST_FOR_THREE_OPT = 200
"""Its time grows with the cube of the stops, and a kernel cannot be interrupted."""

# Cutting three legs frees two stretches. These are the ways to put them back that keep no leg.
BOTH_REVERSED, SWAPPED, SWAPPED_FIRST_REVERSED, SWAPPED_SECOND_REVERSED = range(4)


@routine
def shorten(matrix: Floats, nodes: Ints, size: int) -> bool:
    """2-opt, then 3-opt. Returns whether the route has changed."""
    saved = two_opt(matrix, nodes, size)
    if size <= _LONGEST_FOR_THREE_OPT:
        saved += three_opt(matrix, nodes, size)
    return saved > 0.0


@inlined
def reversal_change(matrix: Floats, nodes: Ints, first: int, last: int) -> float:
    """The distance added by reversing the stops from position `first` to `last`."""
    before, head, tail, after = nodes[first - 1], nodes[first], nodes[last], nodes[last + 1]
    added = matrix[before, tail] + matrix[head, after]
    return added - (matrix[before, head] + matrix[tail, after])


@routine
def reverse(nodes: Ints, first: int, last: int) -> None:
    while first < last:
        nodes[first], nodes[last] = nodes[last], nodes[first]
        first, last = first + 1, last - 1


@routine
def two_opt(matrix: Floats, nodes: Ints, size: int) -> float:
    """Reverse stretches until none shortens the route. Returns the distance saved."""
    saved, improved = 0.0, True
    while improved:
        improved = False
        for first in range(1, size):
            for last in range(first + 1, size + 1):
                change = reversal_change(matrix, nodes, first, last)
                if change < 0.0 and -change > NOISE * matrix[nodes[first - 1], nodes[first]]:
                    reverse(nodes, first, last)
                    saved, improved = saved - change, True
    return saved


@inlined
def reconnection_change(
    matrix: Floats, nodes: Ints, cuts: tuple[int, int, int], kind: int
) -> float:
    """The distance added by cutting three legs, in rising order, and reconnecting them."""
    before, head1 = nodes[cuts[0]], nodes[cuts[0] + 1]
    tail1, head2 = nodes[cuts[1]], nodes[cuts[1] + 1]
    tail2, after = nodes[cuts[2]], nodes[cuts[2] + 1]
    if kind == BOTH_REVERSED:
        added = matrix[before, tail1] + matrix[head1, tail2] + matrix[head2, after]
    elif kind == SWAPPED:
        added = matrix[before, head2] + matrix[tail2, head1] + matrix[tail1, after]
    elif kind == SWAPPED_FIRST_REVERSED:
        added = matrix[before, head2] + matrix[tail2, tail1] + matrix[head1, after]
    else:
        added = matrix[before, tail2] + matrix[head2, head1] + matrix[tail1, after]
    return added - (matrix[before, head1] + matrix[tail1, head2] + matrix[tail2, after])


@routine
def reconnect(nodes: Ints, cuts: tuple[int, int, int], kind: int) -> None:
    # Reversing the whole swaps the stretches, and undoes the reversal of each.
    if kind != SWAPPED_FIRST_REVERSED:
        reverse(nodes, cuts[0] + 1, cuts[1])
    if kind != SWAPPED_SECOND_REVERSED:
        reverse(nodes, cuts[1] + 1, cuts[2])
    if kind != BOTH_REVERSED:
        reverse(nodes, cuts[0] + 1, cuts[2])


@routine
def three_opt(matrix: Floats, nodes: Ints, size: int) -> float:
    """Reconnect three legs until no such move shortens the route. Returns the distance saved."""
    saved, before = 0.0, -1.0
    while saved > before:
        before = saved
        for one in range(size):
            for other in range(one + 1, size + 1):
                if _can_shorten(matrix, nodes, one, other):
                    saved += _cut_third_leg(matrix, nodes, size, one, other)
    return saved


@inlined
def _can_shorten(matrix: Floats, nodes: Ints, one: int, other: int) -> bool:
    """Every move that gains links two of its cut legs by a leg shorter than one of them."""
    a, b, c, d = nodes[one], nodes[one + 1], nodes[other], nodes[other + 1]
    shortest = min(min(matrix[a, c], matrix[a, d]), min(matrix[b, c], matrix[b, d]))
    return shortest < max(matrix[a, b], matrix[c, d])


@inlined
def _cut_third_leg(matrix: Floats, nodes: Ints, size: int, one: int, other: int) -> float:
    for third in range(size + 1):
        if third in (one, other):
            continue
        cuts = (min(one, third), max(one, min(other, third)), max(other, third))
        for kind in range(4):
            change = reconnection_change(matrix, nodes, cuts, kind)
            if change < 0.0 and -change > NOISE * _cut_length(matrix, nodes, cuts):
                reconnect(nodes, cuts, kind)
                return -change
    return 0.0


@inlined
def _cut_length(matrix: Floats, nodes: Ints, cuts: tuple[int, int, int]) -> float:
    length = 0.0
    for cut in cuts:
        length += matrix[nodes[cut], nodes[cut + 1]]
    return length
