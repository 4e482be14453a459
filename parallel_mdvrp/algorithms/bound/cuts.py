"""Rounded capacity cuts: routes enter a set of stops as often as its load needs vehicles."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.bound.pace import Pace, work_until
from parallel_mdvrp.algorithms.bound.relaxation import Relaxation
from parallel_mdvrp.algorithms.bound.routes import Routes
from parallel_mdvrp.core.jit.compile import by_reference, kernel, routine
from parallel_mdvrp.model.arrays import Flags, Floats, Ints

_LEAST_LACK = 0.03


class Cuts(NamedTuple):
    """Some sets of stops."""

    members: Flags
    """[cut, stop]."""
    trips: Floats
    """How many each set needs."""

    def only(self, rows: Flags | slice) -> "Cuts":
        return Cuts(self.members[rows], self.trips[rows])

    def with_more(self, more: "Cuts") -> "Cuts":
        return Cuts(np.vstack([self.members, more.members]), np.append(self.trips, more.trips))


@by_reference
class _Growth(NamedTuple):
    """From each stop a set grows, by the stop that leaves it with the fewest entries."""

    flows: Floats
    """[stop, stop]: the use of the legs between them, both ways together."""
    visits: Floats
    parts: Floats
    """Of the largest vehicle that each stop fills."""
    ties: Floats
    order: Ints
    """[seed, position]."""
    best_size: Ints
    lack: Floats


def entries(cuts: Cuts, routes: Routes) -> Floats:
    """[cut, route]."""
    inside = np.pad(cuts.members, ((0, 0), (0, 1)))[
        :, routes.stops[:, : routes.lengths.max(initial=1)]
    ]
    return inside[:, :, 0] + (inside[:, :, 1:] > inside[:, :, :-1]).sum(axis=2, dtype=float)


def broken_cuts(relaxed: Relaxation, routes: Routes, weights: Floats, pace: Pace) -> Cuts:
    """Some that this mix of routes breaks, the worst first and none much like another."""
    growth, count = _new_growth(relaxed, routes, weights), len(relaxed.stops)
    work_until(count, pace, _grow_sets, growth)
    members = np.zeros((0, count), bool)
    for seed in np.argsort(-growth.lack, kind="stable")[: (growth.lack > _LEAST_LACK).sum()]:
        inside = np.isin(np.arange(count), growth.order[seed, : growth.best_size[seed]])
        if ((members != inside).sum(axis=1) > inside.sum() // 5).all():
            members = np.vstack([members, inside])
    return Cuts(members, np.ceil((members * growth.parts).sum(axis=1) - 1e-9))


def _new_growth(relaxed: Relaxation, routes: Routes, weights: Floats) -> _Growth:
    count, stops = len(relaxed.stops), relaxed.stops
    flows, visits = np.zeros((count + 1, count + 1)), np.zeros(count + 1)
    np.add.at(flows, (routes.stops[:, :-1], routes.stops[:, 1:]), weights[:, None])
    np.add.at(visits, routes.stops, weights[:, None])
    loads = np.where(stops["prize"] == math.inf, stops["load"], 0.0)
    parts = loads / max(relaxed.kinds["capacity"].max(), math.ulp(1.0))
    ties, lack = np.zeros((2, count))
    order = np.zeros((count, count), np.int32)
    flows = (flows + flows.T)[:-1, :-1].copy()
    return _Growth(flows, visits[:-1], parts, ties, order, np.zeros(count, np.int32), lack)


@kernel
def _grow_sets(growth: _Growth, first: int, work: int) -> int:
    past = min(len(growth.visits), first + 1 + work // growth.flows.size)
    for seed in range(first, past):
        _grow(growth, seed)
    return past


@routine
def _grow(growth: _Growth, seed: int) -> None:
    ties, stop, entered, filled = growth.ties, seed, 0.0, 0.0
    for other in range(len(ties)):
        ties[other] = -growth.visits[other]
    for size in range(1, len(ties) + 1):
        entered, filled = entered - ties[stop], filled + growth.parts[stop]
        growth.order[seed, size - 1], ties[stop] = stop, -math.inf
        lack = math.ceil(filled - 1e-9) - entered
        if lack > growth.lack[seed] + 0.01:
            growth.lack[seed], growth.best_size[seed] = lack, size
        flows, most = growth.flows[stop], -math.inf
        for other in range(len(ties)):
            ties[other] += flows[other]
            if ties[other] > most:
                most, stop = ties[other], other
