"""Which routes the steps bring together. A route lies at its customers' centre of gravity."""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.find.state import ALL_PAIRS, INTER_DEPOT, Pairing
from parallel_mdvrp.core.jit.compile import inlined, routine
from parallel_mdvrp.core.routes.state import Routes, depot_of
from parallel_mdvrp.model.arrays import Floats, Ints


class Trio(NamedTuple):
    """The three routes of a 3-route move. One that does not exist is -1."""

    first: int
    second: int
    third: int


@inlined
def locate(centre: Floats, points: Floats, nodes: Ints, size: int) -> None:
    for axis in range(len(centre)):
        total = 0.0
        for at in range(min(1, size), size + 1):  # An empty one lies at its depot.
            total += points[nodes[at], axis]
        centre[axis] = total / max(1, size)


@inlined
def _apart(these: Floats, one: int, those: Floats, other: int) -> float:
    squared = 0.0
    for axis in range(3):
        gap = these[one, axis] - those[other, axis]
        squared += gap * gap
    return squared


@routine
def select(pairing: Pairing, size: Ints, points: Floats, step: int) -> None:
    """Bring `offered` up to date, and `facing` too if the step needs it."""
    for depot in range(len(pairing.partners)):
        rows, idle = (pairing.first_row[depot], pairing.first_row[depot + 1]), 0
        for route in range(rows[0], rows[1]):
            idle += size[route] == 0
            pairing.offered[route] = size[route] > 0 or idle == 1
        for partner in range(len(pairing.partners) if step == INTER_DEPOT else 0):
            for route in range(rows[0], rows[1] if pairing.partners[depot, partner] else 0):
                away, nearer = _apart(pairing.centres, route, points, partner), 0
                for rival in range(rows[0], rows[1]):
                    theirs = _apart(pairing.centres, rival, points, partner)
                    nearer += (size[rival] > 0) & (theirs < away)
                in_half = 2 * nearer < rows[1] - rows[0] - idle
                pairing.facing[route, partner] = in_half or size[route] == 0


@inlined
def is_paired(pairing: Pairing, routes: Routes, step: int, one: int, other: int) -> bool:
    if not (pairing.offered[one] and pairing.offered[other]):
        return False
    ours, theirs = depot_of(routes, one), depot_of(routes, other)
    if step == INTER_DEPOT:
        return pairing.facing[one, theirs] and pairing.facing[other, ours]
    return step == ALL_PAIRS or ours == theirs


@routine
def trio_of(centres: Floats, size: Ints, first: int) -> Trio:
    """The route, the one closest to it, and the other closest to that; the last may be -1."""
    second = _closest(centres, size, first, first) if size[first] else -1
    return Trio(first, second, _closest(centres, size, second, first) if second >= 0 else -1)


@routine
def _closest(centres: Floats, size: Ints, route: int, excluded: int) -> int:
    """The nearest other route with stops; -1 if there is none."""
    best, closest = math.inf, -1
    for other in range(len(size)):
        away = _apart(centres, route, centres, other)
        if away < best and size[other] > 0 and other != route and other != excluded:
            best, closest = away, other
    return closest
