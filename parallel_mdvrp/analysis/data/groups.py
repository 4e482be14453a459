"""Agents that belong together, and the cost that their gaps refer to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from parallel_mdvrp.analysis.data.traces import Clock, Trace, one_each
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.checker import STATED_COST_TOLERANCE
from parallel_mdvrp.model.support.limits import TOLERANCE
from parallel_mdvrp.store.gaps import gaps_to
from parallel_mdvrp.store.manifest import InstanceRecord
from parallel_mdvrp.store.reader import Run

BEST_KNOWN, GIVEN, AT_HAND = "best known", "reference", "best at hand"
_MOST_DECADES = 4
_MOST_INSTANCES_SHOWN = 4


@dataclass(eq=False)
class InstanceCase:
    """One instance, with the traces of all runs that solved it under that name and content."""

    label: str
    record: InstanceRecord
    runs: list[Run] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    """Every attempt, in every role."""
    shortfall: float = 0.0
    """The forfeits of the best plan, which have been taken off the traces' costs."""
    best_at_hand: float = math.inf
    is_given: bool = False
    """Whether its record's best known is the user's own cost."""

    @cached_property
    def agents(self) -> list[Trace]:
        """One attempt for each agent of each run."""
        attempts = [trace for trace in self.traces if trace.is_agent]
        return one_each(attempts, lambda trace: (trace.run, trace.number))

    @property
    def has_best_known(self) -> bool:
        return self.record.best_known is not None

    @property
    def reference(self) -> float:
        """The best-known cost, or else the best at hand."""
        return self.best_at_hand if self.record.best_known is None else self.record.best_known

    @property
    def reference_name(self) -> str:
        return GIVEN if self.is_given else BEST_KNOWN if self.has_best_known else AT_HAND

    def gap(self, costs: ArrayLike) -> Floats:
        return gaps_to(costs, self.reference, self.has_best_known)

    def cost_of(self, gap: float) -> float:
        """The most that counts as within `gap`. A published cost has been rounded."""
        if self.reference == math.inf:
            return -math.inf
        slack = STATED_COST_TOLERANCE if self.has_best_known else TOLERANCE * self.reference
        return self.reference * (1 + gap / 100) + slack


@dataclass(eq=False)
class AgentGroup:
    """The distinct agents of one method, setup or run on one instance."""

    case: InstanceCase
    label: str
    agents: list[Trace]

    @cached_property
    def costs(self) -> Floats:
        return np.array([agent.cost for agent in self.agents])

    @property
    def gaps(self) -> Floats:
        return self.case.gap(self.costs)

    @property
    def independent(self) -> bool:
        return all(agent.run.manifest.independent for agent in self.agents)

    def gaps_at(self, times: Floats, clock: Clock) -> Floats:
        """[agent, time]. An agent that has stopped keeps its best."""
        return self.case.gap([agent.costs_at(times, clock) for agent in self.agents])

    def hit_times(self, gap: float) -> Floats:
        cost = self.case.cost_of(gap)
        return np.array([agent.time_to(cost) for agent in self.agents])

    def end(self, clock: Clock) -> float:
        return max(agent.ends[clock] for agent in self.agents)

    @property
    def settled(self) -> bool:
        """Whether all its agents ended by themselves, so that more time would change nothing."""
        return all(agent.done and agent.is_a("constructive") for agent in self.agents)


@dataclass(eq=False)
class Series:
    """One line of a chart: a group, or the mean over instances of the groups with one label."""

    groups: list[AgentGroup]
    colour: int
    headline: bool
    """Whether it covers all the instances that its label has."""

    @property
    def label(self) -> str:
        return self.groups[0].label

    @property
    def instance(self) -> str | None:
        return self.groups[0].case.label if len(self.groups) == 1 else None

    @property
    def scope(self) -> str:
        return self.instance or f"mean of {len(self.groups)}"

    @property
    def size(self) -> int:
        """The agents that it has on every instance."""
        return min(len(group.agents) for group in self.groups)

    @property
    def independent(self) -> bool:
        return all(group.independent for group in self.groups)

    @property
    def agents(self) -> list[Trace]:
        return [agent for group in self.groups for agent in group.agents]

    def end(self, clock: Clock) -> float:
        """The last time at which every instance's answer is known."""
        cut_short = [group.end(clock) for group in self.groups if not group.settled]
        return min(cut_short, default=max(group.end(clock) for group in self.groups))

    def times(self, clock: Clock, steps: int) -> Floats:
        """Even on a log scale, from the first solution to the end."""
        end = self.end(clock)
        if end <= 0:
            return np.zeros(1)
        first = min(agent.times[clock].min(initial=end) for agent in self.agents)
        return np.geomspace(min(max(first, end / 10**_MOST_DECADES), end / 2), end, steps)


def series_of(groups: Sequence[AgentGroup]) -> list[Series]:
    """For each label, the mean over its instances if it has several, then each of them."""
    series = []
    for colour, label in enumerate(dict.fromkeys(group.label for group in groups)):
        own = [group for group in groups if group.label == label]
        series.append(Series(own, colour, headline=True))
        if len(own) > 1:
            series += [Series([group], colour, headline=False) for group in own]
    return series


def for_digest(series: Sequence[Series]) -> list[Series]:
    """The series that a table has room for: with many instances, only their means."""
    few = len({line.instance for line in series} - {None}) <= _MOST_INSTANCES_SHOWN
    return [line for line in series if line.headline or few]


def reference_name(cases: Sequence[InstanceCase]) -> str:
    names = {case.reference_name for case in cases}
    known = " or ".join(sorted(names - {AT_HAND}, reverse=True))
    if AT_HAND not in names:
        return known or BEST_KNOWN
    return f"{known} or, without one, {AT_HAND}" if known else AT_HAND
