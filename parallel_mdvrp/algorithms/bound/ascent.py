"""Raising the bound of `shares` by steps along averaged subgradients, with no linear program."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.bound.legs import Duals, Graph, prices_for
from parallel_mdvrp.algorithms.bound.pace import Pace
from parallel_mdvrp.algorithms.bound.relaxation import Relaxation
from parallel_mdvrp.algorithms.bound.shares import count_use, leave_out, lower_shares, new_shares
from parallel_mdvrp.algorithms.bound.walks import Walker
from parallel_mdvrp.model.arrays import Floats

_FIRST_STEP = 0.12
"""In the problem's `scale`."""
_NO_WAY = 1e6
"""In the same. A dearer trip is taken to stand for a missing road."""
_MOMENTUM = 0.7
_MOST_UNPROVEN = 20
"""Steps over the listed legs, after which the mean of their duals is tried over all legs."""


class Plan(NamedTuple):
    """The steps shrink to `last_step` by the end of the steps or of the seconds."""

    steps: int
    seconds: float
    last_step: float

    def progress(self, steps: int, seconds: float) -> float:
        return max(steps / self.steps, seconds / self.seconds)


class _Point(NamedTuple):
    """What a pass made of some duals."""

    value: float
    slope: Floats
    gains: Floats
    """With the shares added, so that no route is worth more than it costs."""


class Ascent:
    """Its duals are in one array, the gains before the fees."""

    def __init__(self, graph: Graph, pace: Pace) -> None:
        self._relaxed, self._graph, self._clock = graph.forward.relaxed, graph, pace.budget
        self._walker, self._shares = Walker(graph, pace), new_shares(self._relaxed)
        self._duals = _first_duals(self._relaxed)
        self.best = self._evaluate(self._duals, True)
        self._direction = self.best.slope

    def climb(self, plan: Plan) -> Iterator[float]:
        """Gives the best proven value, now and then."""
        began, made, count = self._clock.elapsed, 0, 5
        yield self.best.value
        while (progress := plan.progress(made, self._clock.elapsed - began)) < 1:
            length = _FIRST_STEP * (plan.last_step / _FIRST_STEP) ** progress
            mean = np.mean([self._step(length) for _ in range(count)], axis=0)
            made, count = made + count, min(count + 5, _MOST_UNPROVEN)
            self.best = max(self.best, self._evaluate(mean, True), key=lambda point: point.value)
            yield self.best.value

    def _step(self, length: float) -> Floats:
        self._duals = self._duals + length * self._relaxed.problem.scale * self._direction
        fees = self._duals[len(self._relaxed.stops) :]
        fees.clip(0.0, out=fees)
        slope = self._evaluate(self._duals, False).slope
        self._direction = _MOMENTUM * self._direction + (1 - _MOMENTUM) * slope
        return self._duals

    def _evaluate(self, point: Floats, proves: bool) -> _Point:
        relaxed, shares, counts = self._relaxed, self._shares, self._relaxed.kinds["vehicles"]
        gains, fees = np.split(point, [len(relaxed.stops)])
        leave_out(relaxed, shares, gains)
        for kind in range(len(counts)):
            prices = prices_for(relaxed, kind, Duals(gains, fees, np.zeros((0, 0))))
            lower_shares(relaxed, prices, *self._walker.both_ways(prices, proves), shares)
        self._graph.learn(shares.routes, shares.lengths)
        visits, vehicles = np.zeros(len(gains)), np.zeros(len(fees))
        count_use(relaxed, shares, visits, vehicles)
        gains = gains + shares.rates * relaxed.stops["size"]
        slope = np.append(1 - visits, (vehicles - counts).clip(-1))
        return _Point(float(gains.sum() - (fees * counts).sum()), slope, gains)


def _first_duals(relaxed: Relaxation) -> Floats:
    """Each stop pays its part of a full vehicle's way there and back."""
    kinds = relaxed.kinds
    trips = relaxed.outward.cost + relaxed.homeward.cost + kinds["fixed_cost"][:, None]
    # A stop that only others lead to would get a price far beyond what steps can take back.
    trips = trips.clip(max=trips.max(initial=0.0, where=trips < _NO_WAY * relaxed.problem.scale))
    parts = trips * relaxed.stops["size"] / np.maximum(kinds["room"], 1)[:, None]
    gains = np.minimum((parts + relaxed.visit_cost).min(axis=0), relaxed.stops["prize"])
    return np.append(np.where(np.isfinite(gains), gains, 0.0), np.zeros(len(kinds)))
