"""Distances and times of travel in the drafts, one at a time or eight at once."""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import inlined, needs, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import Lanes, first_of, floor, gather, load, root, spread
from parallel_mdvrp.core.problem import Way
from parallel_mdvrp.model.metric import EARTH_RADIUS_KM

_CURVATURE = 1 / (2 * EARTH_RADIUS_KM) ** 2


class Spot(NamedTuple):
    """Where a node is."""

    x: float
    y: float
    column: int


class Ways(NamedTuple):
    """A `Way` in each lane."""

    distance: Lanes
    time: Lanes


@inlined
def spot_in(drafts: Drafts, cell: int) -> Spot:
    return Spot(drafts.x[wide(cell)], drafts.y[wide(cell)], drafts.column[wide(cell)])


@inlined
def spot_of(drafts: Drafts, node: int) -> Spot:
    stop = drafts.stops[node]
    return Spot(stop.x, stop.y, stop.column)


@inlined
def way(drafts: Drafts, profile: int, spot: Spot, other: Spot, inward: bool) -> Way:
    """From `spot` to the other, or `inward` the other way. It reads the matrix's row of `spot`."""
    if drafts.has.matrix:
        ways, at = drafts.atlas.ways, _row(drafts, profile, spot, inward) + other.column
        timed = drafts.atlas.strides[1] if drafts.has.durations else 0
        return Way(ways[wide(at)], _paced(drafts, profile, ways[wide(at + timed)]))
    length = first_of(_measured(drafts, spot, spread(other.x), spread(other.y)))
    return Way(length, _paced(drafts, profile, length))


@inlined
def distance_between(drafts: Drafts, profile: int, origin: Spot, target: Spot) -> float:
    return way(drafts, profile, origin, target, False).distance


@inlined
def ways(drafts: Drafts, profile: int, spot: Spot, cell: int, inward: bool) -> Ways:
    """The same for the cells from `cell` on."""
    if drafts.has.matrix:
        table, row = drafts.atlas.ways, _row(drafts, profile, spot, inward)
        lengths = gather(table, row, drafts.column, cell)
        if drafts.has.durations:
            times = gather(table, row + drafts.atlas.strides[1], drafts.column, cell)
            return Ways(lengths, _all_paced(drafts, profile, times))
    else:
        lengths = _measured(drafts, spot, load(drafts.x, cell), load(drafts.y, cell))
    return Ways(lengths, _all_paced(drafts, profile, lengths))


@needs("day")
@inlined
def _paced(drafts: Drafts, profile: int, time: float) -> float:
    return time * drafts.diary.pace_of[unsigned(profile)]


@needs("day")
@inlined
def _all_paced(drafts: Drafts, profile: int, times: Lanes) -> Lanes:
    return times * spread(drafts.diary.pace_of[unsigned(profile)])


@needs("day")
@inlined
def _matrix_of(drafts: Drafts, profile: int) -> int:
    return signed(drafts.diary.matrix_of[unsigned(profile)])


@inlined
def _row(drafts: Drafts, profile: int, spot: Spot, inward: bool) -> int:
    strides = drafts.atlas.strides
    matrix = _matrix_of(drafts, signed(profile)) if drafts.has.day else 0
    return matrix * strides[0] + inward * strides[2] + spot.column * strides[3]


@inlined
def _measured(drafts: Drafts, spot: Spot, x: Lanes, y: Lanes) -> Lanes:
    own_x, own_y = spread(spot.x), spread(spot.y)
    squared = (x - own_x) * (x - own_x) + (y - own_y) * (y - own_y)
    if drafts.has.curved:
        length = _arc(squared / (_stretch(x, y) * _stretch(own_x, own_y)))
    else:
        length = floor(root(squared) + spread(0.5)) if drafts.has.rounded else root(squared)
    if drafts.has.open_routes:
        return lanes.where_less(length, spread(math.inf), length, spread(0))
    return length


@inlined
def _stretch(x: Lanes, y: Lanes) -> Lanes:
    """By how much the projection magnifies the globe there."""
    return spread(1) + spread(_CURVATURE) * (x * x + y * y)


@inlined
def _arc(squared_chord: Lanes) -> Lanes:
    """By the series of the arcsine, which is right to five digits up to 5,000 km."""
    sine = squared_chord * spread(_CURVATURE)
    series = spread(1 / 6) + sine * (spread(3 / 40) + sine * spread(15 / 336 + 0.005))
    return root(squared_chord) * (spread(1) + sine * series)
