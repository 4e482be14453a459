"""Agents that share a population: they found it by whole anneals, and then they breed it."""

import math
from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np

from parallel_mdvrp.algorithms.budget import Stretch
from parallel_mdvrp.algorithms.sisr.evolution import OFFERED_STOPS, partitions_in
from parallel_mdvrp.algorithms.sisr.population import Member, Population, least_apart, new_member
from parallel_mdvrp.algorithms.sisr.team.assignments import Breeder, Founder, Priced, Report
from parallel_mdvrp.algorithms.sisr.team.combining import with_better_parts
from parallel_mdvrp.model.tours import Tour
from parallel_mdvrp.runner.strategies.team.phase import Phase, TeamSetup, mean_penalties
from parallel_mdvrp.runner.strategies.team.state import Candidate, TeamState

_ROUNDS = (12, 60)
_ROUNDS_PER_AGENT = 4
"""The more agents, the sooner each works on members that the others have already bettered."""
_ROUND_ITERATIONS = 6000
"""Enough for a child."""
_PARENTS = 8
"""That each agent gets, unless so few agents work that the population can be sent whole."""
_MOST_PARTITIONS = 6
_PARTITIONERS = 8
"""One agent in so many partitions, in a round that does so."""
_AKIN = 0.3
"""The share of the customers within which a child counts as a changed copy of a member."""


class Founding(Phase):
    """In each round every agent anneals a whole solution."""

    @property
    def span(self) -> Stretch:
        return Stretch(0.0, self.shape.annealing)

    def rounds(self, agents: int) -> float:
        return math.ceil(self.shape.solutions / agents)

    def plan(self, stretch: Stretch, agents: int, rng: np.random.Generator) -> list[Founder]:
        candidate = self.state.candidates[0]
        founder = Founder(
            start=candidate.tours,
            to_beat=self.to_beat,
            penalties=candidate.penalties,
            routes_wanted=self.routes_wanted(agents),
            hot=self.shape.hot,
        )
        return [founder] * agents

    def merge(self, reports: Sequence[Report | None]) -> None:
        for report in _absorbed(self.state, reports):
            admit(self, report.best)


class Breeding(Phase):
    """In each round every agent breeds some of the members, and a few partition first."""

    def __init__(self, setup: TeamSetup, state: TeamState) -> None:
        super().__init__(setup, state)
        self._progress, self._partitions = 0.0, 0
        """Both as they will be after the round that is under way."""

    @property
    def span(self) -> Stretch:
        return Stretch(self.shape.annealing, 1.0)

    def rounds(self, agents: int) -> float:
        fewest, most = _ROUNDS
        affordable = self.shape.iterations * self.span.length / _ROUND_ITERATIONS
        return max(1, min(max(_ROUNDS_PER_AGENT * agents, fewest), most, affordable))

    def plan(self, stretch: Stretch, agents: int, rng: np.random.Generator) -> list[Breeder]:
        self._admit_candidates()
        self._progress, self._partitions = stretch.end, self._partitions_by(stretch.end, agents)
        offered = self._offered() if self._partitions > self.state.partitions else None
        candidate, breeders = self.state.candidates[0], []
        for slot in range(agents):
            partitions = bool(offered) and slot % _PARTITIONERS == 0
            breeder = Breeder(
                start=candidate.tours,
                to_beat=self.to_beat,
                penalties=candidate.penalties,
                routes_wanted=self.routes_wanted(agents),
                parents=self._parents(agents, rng, with_best=partitions),
                stretch=stretch,
                offered=offered if partitions else None,
            )
            breeders.append(breeder)
        return breeders

    def merge(self, reports: Sequence[Report | None]) -> None:
        self.state.partitions = self._partitions
        for report in _absorbed(self.state, reports):
            for child in report.children:
                _admit_member(self, self._joined(child), self._progress)

    def _admit_candidates(self) -> None:
        state = self.state
        for candidate in state.candidates:
            admit(self, candidate.best)
        state.candidates = [state.candidates[0]._replace(best=None)]
        if not state.members:
            admit(self, state.best)

    def _partitions_by(self, progress: float, agents: int) -> int:
        """One at the start, then evenly, the last a little before the end."""
        iterations = agents * self.shape.iterations * self.span.length
        return 1 + int(progress * (min(partitions_in(iterations), _MOST_PARTITIONS) + 0.4))

    def _offered(self) -> Mapping[Tour, float]:
        if not (members := self.state.members):
            return {}
        pool, customers = self.state.pool, self.setup.instance.num_customers
        pool.trim()
        most = int(1.5 * OFFERED_STOPS * len(members[0].tours) / customers)
        return dict(islice(pool.routes.items(), most))

    def _parents(self, agents: int, rng: np.random.Generator, with_best: bool) -> list[Member]:
        members = self.state.members
        count = min(len(members), max(_PARENTS, 2 * len(members) // agents))
        chosen = np.sort(rng.choice(len(members), count, replace=False))
        if with_best:
            chosen[0] = 0
        return [members[rank] for rank in chosen]

    def _joined(self, child: Member) -> Member:
        """Another agent may have bettered the child's host elsewhere. Keep both gains."""
        instance = self.setup.instance
        for member in self.state.members:
            if child.distance_to(member) <= _AKIN * instance.num_customers:
                tours, gain = with_better_parts(instance, member.tours, child.tours)
                if gain > 0 and (cost := member.cost - gain) < child.cost * (1 - 1e-10):
                    return new_member(instance, tours, cost)
                break
        return child


def admit(phase: Phase, found: Priced | None) -> None:
    """Offer a solution to the population before it is bred."""
    if found:
        _admit_member(phase, new_member(phase.setup.instance, found.tours, found.cost), 0.0)


def _admit_member(phase: Phase, member: Member, progress: float) -> None:
    state, setup = phase.state, phase.setup
    population = Population(min(phase.shape.solutions, 2 * max(1, setup.params.population)))
    population.members = state.members
    population.offer(member, least_apart(setup.instance.num_customers, progress))
    state.members = population.members
    state.offer(Priced(member.cost, member.tours))
    if setup.pooled:
        state.pool.add_routes((tour, member.cost) for tour in member.tours)


def _absorbed(state: TeamState, reports: Sequence[Report | None]) -> list[Report]:
    """Those that have come, after their routes and penalties have been taken."""
    if came := list(filter(None, reports)):
        state.candidates = [Candidate(came[0].current, mean_penalties(came))]
    for report in came:
        state.pool.add_routes(report.routes.items())
    return came
