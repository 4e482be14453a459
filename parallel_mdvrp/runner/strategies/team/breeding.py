"""Agents that share a population: they found it by whole anneals, and then they breed it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from parallel_mdvrp.algorithms.budget import Stretch
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.evolution import OFFERED_STOPS, partitions_in
from parallel_mdvrp.algorithms.sisr.schedule import packing_of
from parallel_mdvrp.algorithms.sisr.team.assignments import Breeder, Founder, Report
from parallel_mdvrp.algorithms.sisr.team.combining import joined
from parallel_mdvrp.model.tours import Tour
from parallel_mdvrp.runner.strategies.team.crews import Staff
from parallel_mdvrp.runner.strategies.team.phase import Duty, Phase, TeamSetup, penalties_of
from parallel_mdvrp.runner.strategies.team.state import Candidate, TeamState

_ROUND_S, _SHARED_ROUND_S = 0.8, 0.2
"""For one crew, and for several, which hear of each other's children only between rounds."""
_FEWEST_ROUNDS, _MOST_SHARED_ROUNDS = 4, 60
_MOST_PARTITIONS = 6
_PARTITIONERS, _MOST_PARTITIONERS = 8, 4
"""One agent in so many partitions, in a round that does so."""


class Founding(Phase):
    """In each round every agent anneals a whole solution."""

    @property
    def span(self) -> Stretch:
        return Stretch(0.0, self.shape.annealing)

    def rounds(self, staff: Staff) -> float:
        return math.ceil(self.shape.solutions / staff.agents)

    def plan(self, stretch: Stretch, staff: Staff, rng: np.random.Generator) -> list[Duty]:
        candidate, first = self.state.candidates[0], (self.state.rounds - 1) * staff.agents
        founder = Founder(
            start=candidate.tours,
            to_beat=self.to_beat,
            penalties=candidate.penalties,
            routes_wanted=self.routes_wanted(staff.agents),
            hot=self.shape.hot,
            packing=1.0,
        )
        packings = map(packing_of, range(first, first + staff.agents))
        return [Duty(replace(founder, packing=packing)) for packing in packings]

    def merge(self, reports: Sequence[Report | None]) -> None:
        for report in _absorbed(self.state, reports):
            admit(self, report.best)


class Breeding(Phase):
    """In each round every crew breeds the whole population, and a few agents partition first."""

    def __init__(self, setup: TeamSetup, state: TeamState) -> None:
        super().__init__(setup, state)
        self._partitions = 0
        """After the round that is under way."""

    @property
    def span(self) -> Stretch:
        return Stretch(self.shape.annealing, 1.0)

    def rounds(self, staff: Staff) -> float:
        is_shared = len(staff.crews()[0]) > 1
        shared = min(self.rounds_of(_SHARED_ROUND_S), _MOST_SHARED_ROUNDS) * is_shared
        return max(self.rounds_of(_ROUND_S), _FEWEST_ROUNDS, shared)

    def plan(self, stretch: Stretch, staff: Staff, rng: np.random.Generator) -> list[Duty]:
        self._admit_candidates()
        iterations = staff.agents * self.shape.iterations * self.span.length
        # One at the start, then evenly, the last a little before the end.
        most = min(partitions_in(iterations), _MOST_PARTITIONS)
        self._partitions = 1 + int(stretch.end * (most + 0.4))
        offered = self._offered() if self._partitions > self.state.partitions else None
        partitioners = min(math.ceil(staff.agents / _PARTITIONERS), _MOST_PARTITIONERS)
        crews = _without(staff.crews()[0], partitioners * bool(offered))
        breeder = self._breeder(stretch, iterations, len(crews))
        alone = [Duty(replace(breeder, offered=offered))] * (staff.agents - sum(crews))
        return [Duty(breeder, agents) for agents in crews] + alone

    def merge(self, reports: Sequence[Report | None]) -> None:
        """The first crew's population goes on, and is offered what the others have added."""
        state, self.state.partitions = self.state, self._partitions
        if not (came := _absorbed(state, reports)):
            return
        known = {member.cost for member in (*state.members, *state.newcomers, *came[0].members)}
        state.members, state.newcomers = list(came[0].members), []
        state.offer(came[0].best)
        for report in came[1:]:
            children = [member for member in report.members if member.cost not in known]
            children[:1] = [joined(self.setup.instance, state.members, c) for c in children[:1]]
            for child in children:
                admit(self, child)

    def _breeder(self, stretch: Stretch, iterations: float, crews: int) -> Breeder:
        state, candidate = self.state, self.state.candidates[0]
        return Breeder(
            start=() if state.members or state.newcomers else candidate.tours,
            to_beat=self.to_beat,
            penalties=candidate.penalties,
            routes_wanted=self.routes_wanted(crews + _MOST_PARTITIONERS // 2),
            members=tuple(state.members),
            newcomers=tuple(state.newcomers),
            size=_size(self),
            stretch=stretch,
            iterations=iterations,
        )

    def _admit_candidates(self) -> None:
        state = self.state
        for candidate in state.candidates:
            admit(self, candidate.best)
        state.candidates = [state.candidates[0]._replace(best=None)]
        if not (state.members or state.newcomers):
            admit(self, state.best)

    def _offered(self) -> Mapping[Tour, float]:
        if not (best := self.state.best):
            return {}
        pool, customers = self.state.pool, self.setup.instance.num_customers
        pool.trim()
        most = int(1.5 * OFFERED_STOPS * len(best.tours) / customers)
        return dict(islice(pool.routes.items(), most))


def admit(phase: Phase, found: Priced | None) -> None:
    """Have a solution offered to the population, unless many better ones are."""
    if found:
        state = phase.state
        state.newcomers = sorted([*state.newcomers, found])[: _size(phase)]
        state.offer(found)
        if phase.setup.pooled:
            state.pool.add_routes((tour, found.cost) for tour in found.tours)


def _size(phase: Phase) -> int:
    return min(phase.shape.solutions, 2 * phase.setup.params.population)


def _without(crews: list[int], agents: int) -> list[int]:
    """They are taken from the last."""
    crews = list(crews)
    for _ in range(agents):
        crews[-1:] = [crews[-1] - 1] * (crews[-1] > 1)
    return crews


def _absorbed(state: TeamState, reports: Sequence[Report | None]) -> list[Report]:
    """Those that have come, after their routes and penalties have been taken."""
    if came := list(filter(None, reports)):
        state.candidates = [Candidate(came[0].current, penalties_of(came))]
    for report in came:
        state.pool.add_routes(report.routes.items())
    return came
