"""Crews that anneal solutions. Where several share one, each round draws new borders."""

import math
from collections.abc import Sequence
from itertools import chain, islice

import numpy as np

from parallel_mdvrp.algorithms.budget import Stretch
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.schedule import packing_of
from parallel_mdvrp.algorithms.sisr.team.assignments import Report
from parallel_mdvrp.algorithms.sisr.team.sharing import RegionAnneal
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.unserved import least_forfeit
from parallel_mdvrp.runner.strategies.team.crews import Staff
from parallel_mdvrp.runner.strategies.team.phase import Duty, Phase, TeamSetup, penalties_of
from parallel_mdvrp.runner.strategies.team.state import Candidate, TeamState, cheaper

_ROUND_S, _SHARED_ROUND_S = 0.5, 0.05
"""A crew that has its solution to itself reports only so that little can be lost. Several crews
need new borders often."""
_FEWEST_ROUNDS, _FEWEST_SHARED_ROUNDS, _MOST_ROUNDS_PER_CREW = 4, 20, 50


class Annealing(Phase):
    """All the candidates follow one cooling schedule, each with its own penalties."""

    def __init__(self, setup: TeamSetup, state: TeamState) -> None:
        super().__init__(setup, state)
        self._crews: list[list[int]] = []
        """Of each candidate, in the round that is under way."""

    @property
    def span(self) -> Stretch:
        return Stretch(0.0, self.shape.annealing)

    def rounds(self, staff: Staff) -> float:
        crews = max(map(len, staff.crews(len(self.state.candidates))))
        rounds = max(self.rounds_of(_ROUND_S), _FEWEST_ROUNDS)
        if crews == 1:
            return rounds
        shared = max(self.rounds_of(_SHARED_ROUND_S), _FEWEST_SHARED_ROUNDS)
        return max(rounds, min(shared, _MOST_ROUNDS_PER_CREW * crews))

    def plan(self, stretch: Stretch, staff: Staff, rng: np.random.Generator) -> list[Duty]:
        state, instance, duties = self.state, self.setup.instance, []
        self._crews = staff.crews(len(state.candidates), state.rounds * staff.agents)
        for number, (candidate, crews) in enumerate(
            zip(state.candidates, self._crews, strict=True)
        ):
            tours, seed = PackedTours.of(candidate.tours), int(rng.integers(2**63))
            for place, agents in enumerate(crews):
                work = RegionAnneal(
                    tours=tours,
                    crews=crews,
                    place=place,
                    borders_seed=seed,
                    hot=self.shape.hot,
                    stretch=stretch,
                    iterations=self.shape.iterations * self.span.length,
                    penalties=candidate.penalties,
                    packing=packing_of(number),
                    is_proven=state.best is not None,
                    is_sized=instance.fewest_vehicles and self.to_beat < least_forfeit(instance),
                )
                duties.append(Duty(work, agents))
        return duties

    def merge(self, reports: Sequence[Report | None]) -> None:
        candidates, left = self.state.candidates, iter(reports)
        for number, crews in enumerate(self._crews):
            candidates[number] = _merged(candidates[number], list(islice(left, len(crews))))
            self.state.offer(candidates[number].best)


def _merged(candidate: Candidate, reports: list[Report | None]) -> Candidate:
    """A region whose report has not come stays as it was."""
    if not (came := list(filter(None, reports))):
        return candidate
    taken = set().union(*(report.taken for report in came))
    kept = (tour for route, tour in enumerate(candidate.tours) if route not in taken)
    tours = tuple(chain(kept, *(report.current for report in came)))
    costs = [report.best.cost for report in came if report.best]
    found = Priced(math.fsum(costs), tours) if len(costs) == len(reports) else None
    return Candidate(tours, penalties_of(came), cheaper(candidate.best, found))
