"""Which strategies search an instance, and for which part of the budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from parallel_mdvrp.algorithms.portfolio import Agent, Algorithm, AlgorithmMix
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.constraints import named, unhandled
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.recording.pool_file import PoolFile
from parallel_mdvrp.runner.recording.recorder import Recorder
from parallel_mdvrp.runner.scheduling.side_tasks import SideTaskTimes
from parallel_mdvrp.runner.strategies.independent import IndependentAgents
from parallel_mdvrp.runner.strategies.recombination import (
    POOL_SHARE,
    Recombination,
    recombiner,
    rounds_in,
)
from parallel_mdvrp.runner.strategies.strategy import Strategy


class Stage(NamedTuple):
    """A strategy, and when it must end on the instance's clock."""

    strategy: Strategy
    until: float = math.inf


@dataclass
class Stages:
    """The stages of one instance in order, with the files that hold their state."""

    all: Sequence[Stage]
    files: Sequence[PoolFile] = ()
    side_task_times: SideTaskTimes | None = None

    def save(self, *, urgent: bool) -> None:
        for file in self.files:
            file.save(urgent=urgent)

    def discard(self) -> None:
        for file in self.files:
            file.discard()


@dataclass(frozen=True)
class InstancePlan:
    """How an instance is to be searched, decided before the run begins."""

    config: Config
    agents: Sequence[Agent]
    pooled: bool

    @classmethod
    def of(
        cls, config: Config, mix: AlgorithmMix, instance: Instance, notify: Notify
    ) -> "InstancePlan":
        agents = mix.deal(instance, config.agents or 1, notify)
        pooled = config.pool and instance.num_customers > 0
        if pooled and (lacking := unhandled(instance, recombiner().method.handles)):
            notify(f"routes are not recombined with {named(lacking)}")
            pooled = False
        return cls(config, agents, pooled)

    @property
    def algorithms(self) -> set[Algorithm]:
        closing = {recombiner()} if self.pooled else set()
        return {agent.algorithm for agent in self.agents} | closing

    @property
    def agents_until(self) -> float:
        return (self.config.time or math.inf) * (1 - POOL_SHARE * self.pooled)

    def agent_seconds(self, cores: int) -> float | None:
        if not self.config.time:
            return self.config.agent_time
        return self.agents_until / math.ceil(len(self.agents) / cores)

    def described(self, cores: int) -> str:
        """What the run says first."""
        config, seconds = self.config, self.agent_seconds(cores)
        if seconds is None:
            each = f"{config.iterations:,} iterations"
        else:
            each = f"{seconds:{'.1f' if seconds >= 1 else '.2g'}} {'s' if config.time else 'CPU s'}"
        who = f"{plural(len(self.agents), 'agent')} on {plural(cores, 'core')}"
        closing = f"{POOL_SHARE * config.time:.3g} s of " if config.time else ""
        return f"{who}: {each} each" + (f", then {closing}recombination" if self.pooled else "")

    def stages(self, recorder: Recorder) -> Stages:
        """They take up where the run folder stands."""
        config, budget, best = self.config, self.config.budget, recorder.best
        file = PoolFile(recorder.writer, recorder.record.name) if self.pooled else None
        done, pool = set(recorder.agents_done), file.pool if file else None
        agents = IndependentAgents(self.agents, done, config.seed, budget, pool)
        if not file:
            return Stages([Stage(agents, self.agents_until)])
        earlier = recorder.attempts.total()
        closing = Recombination(file.pool, len(self.agents), config.seed, budget, earlier)
        # Under iterations only the user's start may enter: a resumed run's best is a chance one.
        if best.tours and not (config.iterations and earlier):
            closing.offer(best.tours, best.cost)
        if not config.time:
            return Stages([Stage(agents), Stage(closing)], [file])
        longest = POOL_SHARE * config.time / rounds_in(budget)
        times = SideTaskTimes(config.time, self.agents_until, longest)
        return Stages(
            [Stage(agents, self.agents_until), Stage(closing, config.time)], [file], times
        )
