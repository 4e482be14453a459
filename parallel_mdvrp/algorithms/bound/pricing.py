"""The routes that are worth more than they cost at given duals, and what that proves."""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.bound import labels
from parallel_mdvrp.algorithms.bound.fronts import Label
from parallel_mdvrp.algorithms.bound.labels import Labelling
from parallel_mdvrp.algorithms.bound.legs import (
    Duals,
    Graph,
    Prices,
    Side,
    price_listed,
    prices_for,
)
from parallel_mdvrp.algorithms.bound.memory import new_memory
from parallel_mdvrp.algorithms.bound.pace import Pace, work_until
from parallel_mdvrp.algorithms.bound.relaxation import (
    Relaxation,
    is_own_mirror,
    matrices_of,
    most_stops,
)
from parallel_mdvrp.algorithms.bound.routes import Routes, joined
from parallel_mdvrp.algorithms.bound.walks import Walker, Walks
from parallel_mdvrp.core.jit.records import new_record, new_records
from parallel_mdvrp.model.arrays import Floats

_MOST_LABELS = 4_000_000
_MOST_USES = 3
"""A route is not offered if so many better ones pass through its stops, on average."""


class Effort(IntEnum):
    """Only a proof tries all legs."""

    ROUGH = 0
    """Labels compete by their cost and one time alone."""
    CAREFUL = 1
    PROOF = 2


_WIDTHS = {Effort.ROUGH: 24, Effort.CAREFUL: 100, Effort.PROOF: 2000}


class Priced(NamedTuple):
    """The outcome of a pass."""

    routes: Routes
    loss: float
    """The routes of no plan have a lower reduced cost together. A guess, unless it was a proof."""
    found_loss: float
    """The same by the routes found, without the labels that had no room."""


class Pricer:
    """Passes of the labelling, for all kinds of vehicle."""

    def __init__(self, graph: Graph, pace: Pace) -> None:
        self._relaxed, self._graph, self._pace = graph.forward.relaxed, graph, pace
        self._walker, self.memory = Walker(graph, pace), new_memory(graph.forward.legs)
        self._tally = new_record(labels.Tally)
        self._forward, self._backward = map(self._new_tables, graph)

    def price(self, duals: Duals, effort: Effort) -> Priced:
        found, costs, rates = [], [], []
        tally, proves = self._tally, effort is Effort.PROOF
        tally.width, tally.proves, tally.is_rough = _WIDTHS[effort], proves, effort is Effort.ROUGH
        for kind in range(len(self._relaxed.kinds)):
            work = self._label(prices_for(self._relaxed, kind, duals), proves)
            ends = np.flatnonzero(work.route_costs < -1e-6 * self._relaxed.problem.scale)
            found.append(_routes(work, ends))
            costs.append(work.route_costs[ends])
            rates.append((min(tally.rate, tally.lost), tally.rate))
        best = np.argsort(np.concatenate(costs), kind="stable")
        routes = joined(found).only(best)
        self._graph.learn(routes.stops, routes.lengths)
        losses = map(self._loss, np.transpose(rates))
        return Priced(_varied(routes, len(self._relaxed.stops)), *losses)

    def _label(self, prices: Prices, proves: bool) -> Labelling:
        """A proof first labels the second halves of routes, unless they are like the first."""
        tally, sizes = self._tally, int(self._relaxed.kinds[prices.kind].room) + 1
        tally.rate, tally.lost, tally.known = (
            0.0,
            0.0,
            sizes * is_own_mirror(self._relaxed, prices.kind),
        )
        if tally.known or not proves:
            rests = self._walker.backward(prices, proves)
            return self._extend(self._forward, self._forward, prices, rests, sizes)
        forward, backward = self._walker.both_ways(prices, proves)
        self._extend(self._backward, self._backward, prices, forward, half := 1 + sizes // 2)
        tally.known = half
        return self._extend(self._forward, self._backward, prices, backward, sizes)

    def _extend(
        self, own: dict[str, Any], other: dict[str, Any], prices: Prices, rests: Walks, sizes: int
    ) -> Labelling:
        others = {f"other_{name}": other[name] for name in ("labels", "buckets")}
        work = Labelling(**own, **others, prices=prices, memory=self.memory, tally=self._tally)
        labels.note_rests(work, rests)
        price_listed(work.relaxed, work.legs, prices)
        work.tally.labels, work.tally.sizes = 0, sizes
        work.route_costs[:] = work.front_counts[:] = 0
        work_until(sizes, self._pace, labels.extend, work)
        return work

    def _new_tables(self, side: Side) -> dict[str, Any]:
        """The fields of a `Labelling` that are kept from one pass to the next."""
        sizes, count = int(side.relaxed.kinds["room"].max()) + 1, len(side.relaxed.stops)
        return side._asdict() | {
            "labels": new_records(Label, _MOST_LABELS),
            "buckets": new_records(labels.Bucket, count * sizes).reshape(count, sizes),
            "fronts": new_records(Label, count * (_WIDTHS[Effort.PROOF] + 1)).reshape(count, -1),
            "front_counts": np.zeros(count, np.int32),
            "least": np.zeros((sizes, count)),
            "least_in_block": np.zeros((sizes, len(side.legs.blocks) - 1)),
            "time_home": _times_home(side.relaxed, self._pace),
            "route_costs": np.zeros(count),
            "route_ends": np.zeros(count, np.int32),
        }

    def _loss(self, rates: Floats) -> float:
        """All that is to be carried goes on the vehicles with the lowest rates."""
        kinds, order = self._relaxed.kinds, np.argsort(rates)
        carried = (kinds["vehicles"] * kinds["room"])[order].cumsum()
        carried = np.minimum(carried, self._relaxed.stops["size"].sum())
        return float((np.diff(carried, prepend=0.0) * rates[order]).sum())


def _routes(work: Labelling, last_stops: np.ndarray) -> Routes:
    kinds, lengths = np.full((2, len(last_stops)), work.prices.kind, np.int32)
    shape = len(last_stops), most_stops(work.relaxed)
    stops = np.full(shape, len(work.relaxed.stops), np.int32)
    labels.trace(work.labels, work.route_ends[last_stops], stops, lengths)
    return Routes(kinds, lengths, stops)


def _varied(routes: Routes, count: int) -> Routes:
    """The first ones, but not many through the same stops."""
    uses, rows = np.zeros(count, int), []
    for row, route in enumerate(routes.as_lists()):
        if uses[route].sum() < _MOST_USES * len(route):
            uses[route] += 1
            rows.append(row)
    return routes.only(np.array(rows, int))


def _times_home(relaxed: Relaxation, pace: Pace) -> Floats:
    """A detour can be the quicker way, with rounded distances or on roads."""
    problem, nodes, times = relaxed.problem, relaxed.stops["node"], relaxed.homeward.time.copy()
    _, drives = matrices_of(problem)
    drives = drives.T if relaxed.is_mirrored else drives
    steps = drives[np.ix_(nodes, nodes)] + relaxed.stops["service"]
    for kind, row in zip(relaxed.kinds, times, strict=True):
        while problem.has_windows or kind.max_duration < math.inf:
            pace.check()
            if not ((quicker := (steps + row).min(axis=1)) < row).any():
                break
            np.minimum(row, quicker, out=row)
    return times
