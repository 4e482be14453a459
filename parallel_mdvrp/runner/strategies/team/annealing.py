"""Agents that share solutions: each round cuts them into regions, and puts them together again."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, islice

import numpy as np

from parallel_mdvrp.algorithms.budget import Stretch
from parallel_mdvrp.algorithms.sisr.team.assignments import Priced, RegionAnneal, Report
from parallel_mdvrp.algorithms.sisr.team.regions import Region, RegionCutter
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.model.unserved import least_forfeit
from parallel_mdvrp.runner.strategies.team.phase import Phase, TeamSetup, mean_penalties
from parallel_mdvrp.runner.strategies.team.state import Candidate, TeamState, cheaper

_ROUNDS = (20, 500)
_ROUNDS_PER_REGION = 50
"""The more regions, the more cuts it takes until all neighbouring routes have met."""
_ROUND_ITERATIONS = 1000
"""With fewer per agent, setting up a region would take a large part of the round."""
_SETTLING = 0.9
"""From here on a region goes on from its best feasible routes, not from its current ones."""
_LEAST_ROUTES = 2
"""Per region, where more cores have come than the shape was chosen for."""


class Annealing(Phase):
    """All the candidates follow one cooling schedule, each with its own penalties."""

    def __init__(self, setup: TeamSetup, state: TeamState) -> None:
        super().__init__(setup, state)
        self._regions: list[list[Region]] = []
        """Of each candidate, in the round that is under way."""
        self._settling = False

    @property
    def span(self) -> Stretch:
        return Stretch(0.0, self.shape.annealing)

    def rounds(self, agents: int) -> float:
        fewest, most = _ROUNDS
        affordable = self.shape.iterations * self.span.length / _ROUND_ITERATIONS
        useful = _ROUNDS_PER_REGION * agents / len(self.state.candidates)
        return min(max(min(affordable, useful), fewest), most)

    def plan(self, stretch: Stretch, agents: int, rng: np.random.Generator) -> list[RegionAnneal]:
        candidates, self._settling = self.state.candidates, stretch.end > _SETTLING
        self._regions = [
            self._cutter.cut(candidate.tours, self._count(number, agents), rng)
            for number, candidate in enumerate(candidates)
        ]
        instance = self.setup.instance
        is_sized = instance.fewest_vehicles and self.to_beat < least_forfeit(instance)
        return [
            RegionAnneal(
                region, len(regions) == 1, self.shape.hot, stretch, candidate.penalties, is_sized
            )
            for candidate, regions in zip(candidates, self._regions, strict=True)
            for region in regions
        ]

    def merge(self, reports: Sequence[Report | None]) -> None:
        state, left = self.state, iter(reports)
        for number, regions in enumerate(self._regions):
            own = list(islice(left, len(regions)))
            state.candidates[number] = candidate = self._merged(
                state.candidates[number], regions, own
            )
            state.offer(candidate.best)

    @cached_property
    def _cutter(self) -> RegionCutter:
        return RegionCutter(self.setup.instance)

    def _count(self, number: int, agents: int) -> int:
        """Agents that are left over go to each candidate in turn."""
        state = self.state
        each, extra = divmod(agents, len(state.candidates))
        count = each + ((number + state.rounds * extra) % len(state.candidates) < extra)
        return max(1, min(count, len(state.candidates[number].tours) // _LEAST_ROUTES))

    def _merged(
        self, candidate: Candidate, regions: list[Region], reports: list[Report | None]
    ) -> Candidate:
        """A region whose report has not come stays as it was."""
        if not (came := list(filter(None, reports))):
            return candidate
        parts = [
            region.tours if not report else self._kept(report)
            for region, report in zip(regions, reports, strict=True)
        ]
        bests, found = [report.best for report in came if report.best], None
        if len(bests) == len(regions):
            tours = tuple(chain.from_iterable(best.tours for best in bests))
            found = Priced(math.fsum(best.cost for best in bests), tours)
        tours = tuple(chain.from_iterable(parts))
        return Candidate(tours, mean_penalties(came), cheaper(candidate.best, found))

    def _kept(self, report: Report) -> Tours:
        return report.best.tours if self._settling and report.best else report.current
