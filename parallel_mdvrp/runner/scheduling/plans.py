"""Which strategies search an instance, and for which part of the budget."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from parallel_mdvrp.algorithms.portfolio import STRONGEST, Agent, Algorithm, AlgorithmMix
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.constraints import named, unhandled
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.recording.pool_file import PoolFile
from parallel_mdvrp.runner.recording.recorder import Recorder
from parallel_mdvrp.runner.recording.team_file import TeamFile
from parallel_mdvrp.runner.scheduling.side_tasks import SideTaskTimes
from parallel_mdvrp.runner.scheduling.stages import Stage, Stages
from parallel_mdvrp.runner.strategies.balancing import BALANCE_SHARE, Balancing, Plans, balancer
from parallel_mdvrp.runner.strategies.independent import IndependentAgents
from parallel_mdvrp.runner.strategies.recombination import (
    POOL_SHARE,
    Recombination,
    recombiner,
    rounds_in,
)
from parallel_mdvrp.runner.strategies.team.opening import EarlierAgents
from parallel_mdvrp.runner.strategies.team.phase import TeamSetup
from parallel_mdvrp.runner.strategies.team.team import Team, team_algorithm

_TEAM_SHARES = (0.3, 0.9)
_TEAM_SIZES = (100, 900)
"""The customers up to which the team has the first share, and from which it has the second."""


def team_share(customers: int) -> float:
    """Of the default portfolio's time. The larger the instance, the less a restart is worth."""
    return float(np.interp(customers, _TEAM_SIZES, _TEAM_SHARES))


@dataclass(frozen=True)
class InstancePlan(ABC):
    """How an instance is to be searched, decided before the run begins."""

    config: Config

    @property
    def width(self) -> int:
        """The most cores that it uses at once."""
        return self.config.agents or 1

    @property
    @abstractmethod
    def algorithms(self) -> set[Algorithm]: ...

    @property
    def agents_until(self) -> float:
        """When the run's agents must end, on the instance's clock."""
        return self.config.time or math.inf

    def agent_seconds(self, cores: int) -> float | None:
        if not self.config.time:
            return self.config.agent_time
        return self.agents_until / math.ceil((self.config.agents or 1) / cores)

    def described(self, cores: int) -> str:
        """What the run says first."""
        config, seconds = self.config, self.agent_seconds(cores)
        if seconds is None:
            each = f"{config.iterations:,} iterations"
        else:
            each = f"{seconds:{'.1f' if seconds >= 1 else '.2g'}} {'s' if config.time else 'CPU s'}"
        return f"{plural(config.agents or 1, 'agent')} on {plural(cores, 'core')}: {each} each"

    def on(self, cores: int) -> "InstancePlan":
        """The plan now that more cores have come."""
        return self

    @abstractmethod
    def stages(self, recorder: Recorder) -> Stages:
        """They take up where the run folder stands."""


@dataclass(frozen=True)
class AgentsAlone(InstancePlan):
    """Independent agents, and nothing else."""

    agents: Sequence[Agent]

    @property
    def algorithms(self) -> set[Algorithm]:
        return {agent.algorithm for agent in self.agents}

    def stages(self, recorder: Recorder) -> Stages:
        return Stages([self._opening(recorder, None)])

    def _opening(self, recorder: Recorder, file: PoolFile | None) -> Stage:
        config, done, pool = self.config, set(recorder.agents_done), file.pool if file else None
        agents = IndependentAgents(self.agents, done, config.seed, config.budget, pool)
        return Stage(agents, self.agents_until)

    def _pool_file(self, recorder: Recorder) -> PoolFile:
        return PoolFile(recorder.writer, recorder.record.name, exact=bool(self.config.iterations))


@dataclass(frozen=True)
class AgentsThenPool(AgentsAlone):
    """Independent agents, and then a few rounds of recombination."""

    @property
    def algorithms(self) -> set[Algorithm]:
        return super().algorithms | {recombiner()}

    @property
    def agents_until(self) -> float:
        return super().agents_until * (1 - POOL_SHARE)

    def described(self, cores: int) -> str:
        seconds = f"{POOL_SHARE * self.config.time:.3g} s of " if self.config.time else ""
        return f"{super().described(cores)}, then {seconds}recombination"

    def stages(self, recorder: Recorder) -> Stages:
        config, best, file = self.config, recorder.best, self._pool_file(recorder)
        opening, earlier = self._opening(recorder, file), recorder.attempts.total()
        closing = Recombination(file.pool, len(self.agents), config.seed, config.budget, earlier)
        # Under iterations only the user's start may enter: a resumed run's best is a chance one.
        if best.tours and not (config.iterations and earlier):
            closing.offer(best.tours, best.cost)
        if not config.time:
            return Stages([opening, Stage(closing)], [file])
        longest = POOL_SHARE * config.time / rounds_in(config.budget)
        times = SideTaskTimes(config.time, self.agents_until, longest)
        return Stages([opening, Stage(closing, config.time)], [file], times)


@dataclass(frozen=True)
class AgentsThenTeam(AgentsAlone):
    """Independent agents open a timed run, and a team on all the instance's cores ends it."""

    algorithm: Algorithm
    share: float
    """The team's, of the time."""
    cores: int
    """The instance's part of those that the run has."""

    @property
    def width(self) -> int:
        return max(len(self.agents), self.cores)

    @property
    def algorithms(self) -> set[Algorithm]:
        return super().algorithms | {self.algorithm, team_algorithm(self.algorithm.params)}

    @property
    def agents_until(self) -> float:
        return super().agents_until * (1 - self.share)

    def on(self, cores: int) -> InstancePlan:
        return replace(self, cores=cores)

    def described(self, cores: int) -> str:
        seconds = self.share * (self.config.time or 0.0)
        team = f"{seconds:{'.1f' if seconds >= 1 else '.2g'}} s as a team"
        if self.cores > cores:
            team += f" on {self.cores:,} cores"
        return f"{super().described(cores)}, then {team}"

    def stages(self, recorder: Recorder) -> Stages:
        config, best, pool_file = self.config, recorder.best, self._pool_file(recorder)
        file = TeamFile(recorder.writer, best.instance)
        params, instance = self.algorithm.params, best.instance.anonymous()
        setup = TeamSetup(instance, params, self.width, config.seed, config.budget)
        team = Team(
            setup,
            file.state,
            EarlierAgents(pool_file.pool.routes, recorder.record.agent_seconds or 0.0),
        )
        if best.tours:
            team.offer(best.tours, best.cost)
        stages = [self._opening(recorder, pool_file), Stage(team, config.time or math.inf)]
        return Stages(stages, [pool_file, file])


@dataclass(frozen=True)
class TeamAlone(InstancePlan):
    """The run's agents are one team from the start."""

    algorithm: Algorithm

    @property
    def algorithms(self) -> set[Algorithm]:
        return {self.algorithm, team_algorithm(self.algorithm.params)}

    def agent_seconds(self, cores: int) -> float | None:
        """They take turns round by round, so no core is left over."""
        time = self.config.time
        return time * min(1.0, cores / self.width) if time else self.config.agent_time

    def described(self, cores: int) -> str:
        return f"a team of {super().described(cores)}"

    def stages(self, recorder: Recorder) -> Stages:
        config, instance = self.config, recorder.best.instance
        file, params = TeamFile(recorder.writer, instance), self.algorithm.params
        setup = TeamSetup(
            instance.anonymous(), params, self.width, config.seed, config.budget, config.pool
        )
        return Stages([Stage(Team(setup, file.state), self.agents_until)], [file])


@dataclass(frozen=True)
class ThenBalance(InstancePlan):
    """Another plan in a part of the time, and then the evening out of what it has found."""

    first: InstancePlan

    @property
    def width(self) -> int:
        return self.first.width

    @property
    def algorithms(self) -> set[Algorithm]:
        return self.first.algorithms | {balancer(self.config.balance or 0.0)}

    def agent_seconds(self, cores: int) -> float | None:
        return self.first.agent_seconds(cores)

    def on(self, cores: int) -> InstancePlan:
        return replace(self, first=self.first.on(cores))

    def described(self, cores: int) -> str:
        seconds = f"{BALANCE_SHARE * self.config.time:.3g} s of " if self.config.time else ""
        return f"{self.first.described(cores)}, and last {seconds}balancing"

    def stages(self, recorder: Recorder) -> Stages:
        config, best, stages = self.config, recorder.best, self.first.stages(recorder)
        plans = Plans(lambda: best.tours, best.consider_evened)
        last = Balancing(config.balance or 0.0, plans, self.width, config.seed, config.budget)
        return replace(stages, all=[*stages.all, Stage(last, config.time or math.inf)])


@dataclass(frozen=True)
class Planner:
    """Chooses the plan of each instance of a run."""

    config: Config
    mix: AlgorithmMix
    cores: int
    """Per instance that is searched at the same time."""
    format_version: int
    """Of the run folder. One from before there were teams is finished as it was begun."""

    def plan(self, instance: Instance, notify: Notify) -> InstancePlan:
        config, customers = self.config, instance.num_customers
        if config.balance is not None:
            first = replace(self, config=config.before_balancing(BALANCE_SHARE))
            return ThenBalance(config, first.plan(instance, notify))
        if config.cooperate and customers:
            return TeamAlone(config, self.mix.for_a_team("--cooperate"))
        agents = self.mix.deal(instance, config.agents or 1, notify)
        if config.iterations and self.mix.is_default:
            _warn_of_slow_iterations(agents, notify)
        if not config.pool or not customers:
            return AgentsAlone(config, agents)
        if lacking := unhandled(instance, recombiner().method.handles):
            notify(f"routes are not recombined with {named(lacking)}")
            return AgentsAlone(config, agents)
        if config.time and self.mix.is_default and self.format_version > 1:
            algorithm = self.mix.for_a_team("the portfolio")
            return AgentsThenTeam(config, agents, algorithm, team_share(customers), self.cores)
        return AgentsThenPool(config, agents)


def _warn_of_slow_iterations(agents: Sequence[Agent], notify: Notify) -> None:
    """A count that takes the strongest method a second can take a paper's method hours."""
    if slow := sorted({agent.algorithm.name for agent in agents} - {STRONGEST}):
        notify(
            f"the portfolio includes {', '.join(slow)}, whose iterations can take thousands of "
            f"times as long as those of {STRONGEST}; for a quick run, add --algorithm {STRONGEST}"
        )
