"""A rotation is all that one vehicle drives: runs of customers, with a reload between two."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.tours import Tour, new_tour

Run = tuple[int, ...]
"""The customers of one trip."""

_MOST_ENUMERATED = 9
"""The order of more runs than this is improved by reversals, and not proved the best."""


class Rotation(NamedTuple):
    """All that one vehicle drives: its depot, and the customers of each of its trips."""

    home: int
    runs: tuple[Run, ...]


def rotation_of(home: int, trips: Sequence[Path]) -> Rotation:
    """Empty trips are dropped, and so are the legs to and from depots."""
    return Rotation(home, tuple(trip[1:-1] for trip in trips if len(trip) > 2))


def trips_of(problem: Problem, rotation: Rotation) -> list[Path]:
    """Each reload is at the depot of the least detour. An idle vehicle has one empty trip."""
    (home, runs), matrix, depots = rotation, problem.matrix, problem.reload_depots
    reloads = (
        int(depots[(matrix[one[-1], depots] + matrix[other[0], depots]).argmin()])
        for one, other in pairwise(runs)
    )
    ends = pairwise([home, *reloads, home])
    return [(start, *run, end) for (start, end), run in zip(ends, runs or [()], strict=True)]


def tour_of(problem: Problem, rotation: Rotation) -> Tour:
    *stops, _ = (node for trip in trips_of(problem, rotation) for node in trip[1:])
    return new_tour(rotation.home, stops)


def without_needless_reloads(problem: Problem, rotation: Rotation) -> Rotation:
    """Runs in a row become one as long as the vehicle can carry both."""
    runs = list(rotation.runs[:1])
    for run in rotation.runs[1:]:
        fits = problem.demand[[*runs[-1], *run]].sum() <= problem.capacity[rotation.home]
        runs.append(runs.pop() + run if fits else run)
    return Rotation(rotation.home, tuple(runs))


def via_depot(problem: Problem, origins: Sequence[int], targets: Sequence[int]) -> Floats:
    """[origin, target]: the shortest way by a reload; infinite if there is no such depot."""
    to, fro = (
        problem.matrix[:, problem.reload_depots][list(nodes)] for nodes in (origins, targets)
    )
    return (to[:, None] + fro).min(axis=2, initial=np.inf)


def cheapest_rotation(problem: Problem, rotation: Rotation) -> Rotation:
    """The same runs, in the order and the directions that cost least."""
    home, runs = rotation
    if len(runs) < 2:
        return rotation
    # Way 2k is run k and way 2k + 1 its reverse, so that way w ends where way w ^ 1 begins.
    ways = [way for run in runs for way in (run, run[::-1])]
    heads = [way[0] for way in ways]
    links, outward = via_depot(problem, heads, heads), problem.matrix[home, heads]
    arrange = _enumerate if len(runs) <= _MOST_ENUMERATED else _reverse_stretches
    return Rotation(home, tuple(ways[way] for way in arrange(links, outward)))


def _enumerate(links: Floats, outward: Floats) -> list[int]:
    """By dynamic programming over the set of runs driven and the way that came last."""
    ways = np.arange(len(outward))
    bits, onward = 1 << ways // 2, links[ways ^ 1]
    best = np.full((2 * bits[-1], len(ways)), np.inf)
    best[bits, ways] = outward
    for driven in range(1, len(best) - 1):
        free = ways[driven & bits == 0]
        best[driven | bits[free], free] = (best[driven, :, None] + onward[:, free]).min(axis=0)
    order, driven, to_next = list[int](), len(best) - 1, outward[ways ^ 1]
    while driven:
        order.insert(0, int((best[driven] + to_next).argmin()))
        driven, to_next = driven ^ bits[order[0]], onward[:, order[0]]
    return order


def _reverse_stretches(links: Floats, outward: Floats) -> list[int]:
    home = len(outward)
    apart = np.block([[links, outward[:, None]], [outward, np.zeros(1)]]).tolist()
    order, improved = list(range(0, home, 2)), True
    while improved:
        improved = False
        for first, stop in combinations(range(len(order) + 1), 2):
            before = order[first - 1] ^ 1 if first else home
            after = order[stop] if stop < len(order) else home
            head, tail = order[first], order[stop - 1] ^ 1
            removed = apart[before][head] + apart[tail][after]
            if apart[before][tail] + apart[head][after] < removed * (1 - ROUNDING):
                order[first:stop] = [way ^ 1 for way in reversed(order[first:stop])]
                improved = True
    return order
