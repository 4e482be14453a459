"""Column generation: the linear program and the pricing in turn, with cuts in between."""

from collections.abc import Generator, Iterator

import numpy as np

from parallel_mdvrp.algorithms.bound.cuts import broken_cuts
from parallel_mdvrp.algorithms.bound.legs import Graph
from parallel_mdvrp.algorithms.bound.master import Master, Mix
from parallel_mdvrp.algorithms.bound.memory import forbid_circles, is_allowed
from parallel_mdvrp.algorithms.bound.pace import Pace
from parallel_mdvrp.algorithms.bound.pricing import Effort, Priced, Pricer
from parallel_mdvrp.model.arrays import Floats

_NARROWEST = 0.1
"""Of the box, in the problem's `scale`. It grows while it holds back many duals."""
_GROWTH, _MANY_HELD = 1.5, 0.2
_LOOSE, _TIGHT = 0.5, 0.1
"""A round ends when the routes found could take back no more than this share of its rise."""
_LEAST_RISE, _LONGEST_STRIDE = 1e-3, 0.02
"""Shares of the value. Proofs grow dearer as it rises, so none is put off for longer."""
_MANY_CUTS = 5
"""While there are more, memories do not grow, as those slow every pass."""


class Generation:
    """Each round solves the program within a box around the last duals, and then tightens it."""

    def __init__(self, graph: Graph, pace: Pace, proven: float) -> None:
        self._relaxed, self._pace = graph.forward.relaxed, pace
        self._pricer, self._master = Pricer(graph, pace), Master(self._relaxed, pace)
        self._proven, self._level, self._next_proof = proven, proven, 0.0

    def climb(self, gains: Floats) -> Iterator[float]:
        """Gives each better bound, until there is none to be had."""
        narrowest = width = _NARROWEST * self._relaxed.problem.scale
        while True:
            self._master.set_box(gains, width)
            mix, is_final = self._solve(Effort.ROUGH, _LOOSE, self._level), False
            is_far = mix.value > self._proven * (1 + _LONGEST_STRIDE)
            if is_far or self._pace.budget.elapsed >= self._next_proof:
                mix, is_final = yield from self._prove()
            is_tighter = self._tighten(mix)
            if is_final and not (is_tighter or mix.held):
                return
            self._next_proof *= is_tighter
            grows = mix.held > (_MANY_HELD if is_tighter else 0)
            width = width * _GROWTH if grows else max(narrowest, width / _GROWTH)
            gains, self._level = mix.duals[: len(gains)], mix.value

    def _solve(self, most: Effort, tolerance: float, since: float) -> Mix:
        """Until a pass with the most effort finds little."""
        effort = Effort.ROUGH
        while True:
            mix = self._master.solve()
            duals = self._master.offer(mix).duals
            priced = self._pricer.price(duals, effort)
            while effort < most and _is_little(priced, mix, tolerance, since):
                effort = Effort(effort + 1)
                priced = self._pricer.price(duals, effort)
            if _is_little(priced, mix, tolerance, since):
                return mix
            self._master.add_routes(priced.routes, mix)

    def _prove(self) -> Generator[float, None, tuple[Mix, bool]]:
        """Returns the last mix, and whether no route can improve it."""
        clock, since = self._pace.budget, self._proven
        began = clock.elapsed
        while True:
            mix = self._solve(Effort.CAREFUL, _TIGHT, since)
            duals, worth = self._master.offer(mix)
            priced = self._pricer.price(duals, Effort.PROOF)
            if worth + priced.loss > self._proven:
                self._proven = worth + priced.loss
                yield self._proven
            if _is_little(priced, mix, _LOOSE, since):
                break
            self._master.add_routes(priced.routes, mix)
        took = clock.elapsed - began
        self._next_proof = clock.elapsed + min(took, (clock.seconds_left or 0.0) - 2 * took)
        if not len(priced.routes.kinds):
            return mix, True
        self._master.add_routes(priced.routes, mix)
        return self._master.solve(), False

    def _tighten(self, mix: Mix) -> bool:
        """By cuts, or by forbidding circles. Tells whether it could."""
        master, memory, is_used = self._master, self._pricer.memory, mix.weights > 1e-6
        used = master.routes.only(is_used)
        cuts = broken_cuts(self._relaxed, used, mix.weights[is_used], self._pace)
        master.renew_cuts(cuts)
        if len(cuts.trips) > _MANY_CUTS:
            return True
        if not sum(forbid_circles(memory, route) for route in used.as_lists()):
            return len(cuts.trips) > 0
        master.drop_routes(~np.array([is_allowed(memory, r) for r in master.routes.as_lists()]))
        return True


def _is_little(priced: Priced, mix: Mix, tolerance: float, since: float) -> bool:
    rise = max(abs(mix.value - since), _LEAST_RISE * abs(mix.value))
    return -priced.found_loss <= tolerance * rise or not len(priced.routes.kinds)
