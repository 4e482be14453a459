"""The schedule of a run: instances in order, as many at once as the cores allow."""

import math
from collections import deque
from typing import Any

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.algorithms.portfolio import Lineup, Seat
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.constraints import constraints_of, named
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.recording.recorder import Ledger
from parallel_mdvrp.runner.scheduling.counted import CountedSearch
from parallel_mdvrp.runner.scheduling.jobs import Ending, Progress
from parallel_mdvrp.runner.scheduling.search import Search
from parallel_mdvrp.runner.scheduling.shift import Shift
from parallel_mdvrp.runner.scheduling.timed import TimedSearch
from parallel_mdvrp.runner.strategies.recombination import POOL_SHARE, Recombination, recombiner
from parallel_mdvrp.runner.worker.warming import WarmUps
from parallel_mdvrp.store.pools import pool_path
from parallel_mdvrp.store.writer import RunWriter


class RunSchedule:
    def __init__(
        self,
        config: Config,
        lineup: Lineup,
        writer: RunWriter,
        ledgers: list[Ledger],
        notify: Notify,
    ) -> None:
        self._config, self._lineup, self._writer, self._notify = config, lineup, writer, notify
        self._ledgers = ledgers
        self._waiting: deque[tuple[Ledger, list[Seat], bool]] = deque()
        self._active: list[Search] = []
        self._searches: dict[Shift, Search] = {}
        self._errors: list[str] = []
        self._agents = 0

    def prepare(self, cores: int) -> WarmUps:
        config, manifest = self._config, self._writer.manifest
        self._agents = config.agents = config.agents or cores
        manifest.config, manifest.command = vars(config), config.command()
        begun = any(ledger.attempts for ledger in self._ledgers)
        self._notify(self._rest(cores) if begun else self._plan(cores))
        methods: dict[str, Method[Any]] = {}
        for ledger in self._ledgers:
            if not ledger.record.finished:
                instance = ledger.best.instance
                seats = self._lineup.deal(instance, self._agents, self._notify)
                pooled = self._pooled(instance)
                self._waiting.append((ledger, seats, pooled))
                if not ledger.attempts:  # A resume on other cores changes nothing that has run.
                    ledger.record.agent_seconds = self._agent_seconds(cores, pooled)
                choices = {choice for choice, _ in seats} | ({recombiner()} if pooled else set())
                methods |= {choice.name: choice.method for choice in choices}
        for name, method in methods.items():
            kind = {"scheduled": method.scheduled, "constructive": method.constructive}
            manifest.methods[name] = kind
        # Methods with the same kernels share a warm-up, lest two cores compile it at once.
        names = {method.warm_up or method.compile: name for name, method in sorted(methods.items())}
        return {name: call for call, name in reversed(names.items())}

    def demand(self) -> int:
        widths = {search: search.width() for search in self._active}
        for search, width in widths.items():
            if not width:
                self._finish(search)
        return sum(widths.values()) + self._agents * len(self._waiting)

    def next_job(self, cores: int) -> Shift | None:
        """Under --time an instance starts only with all its cores: all are treated alike."""
        free = cores
        for search in self._active:
            own = min(search.width(), free) if self._config.time else cores
            if shift := self._shift(search, own):
                return shift
            free -= own if self._config.time else 0
        if not self._waiting or free < min(self._agents, cores):
            return None
        self._active.append(search := self._begin(*self._waiting.popleft()))
        return self._shift(search, min(self._agents, free))

    def heard(self, job: Any, message: Any) -> None:
        self._searches[job].heard(job, message)

    def ended(self, job: Any, ending: Ending) -> None:
        self._searches.pop(job).ended(job, ending)
        if ending.status == "failed":
            self._notify(f"{job.attempt.key['algorithm']} failed: {ending.error}")

    def progress(self) -> Progress:
        over = len(self._ledgers) - len(self._waiting) - len(self._active)
        return Progress(
            share=(over + sum(s.share_done() for s in self._active)) / len(self._ledgers),
            running=sum(len(search.agents) for search in self._active),
            done=over * self._agents + sum(search.agents_ended for search in self._active),
            total=len(self._ledgers) * self._agents,
            lines=tuple(
                search.ledger.best.standing() + (", recombining" if search.pool_tasks else "")
                for search in self._active
            ),
        )

    def checkpoint(self) -> None:
        for search in self._active:
            search.checkpoint()

    def failure(self) -> str | None:
        if len(self._errors) < len(self._ledgers):
            return None
        return f"every agent failed, the last with: {self._errors[-1]}"

    def _shift(self, search: Search, cores: int) -> Shift | None:
        if shift := search.next_shift(cores):
            self._searches[shift] = search
        return shift

    def _begin(self, ledger: Ledger, seats: list[Seat], pooled: bool) -> Search:
        config, pool = self._config, None
        if pooled:
            path = pool_path(self._writer.folder, ledger.record.name)
            pool = Recombination(path, config.seed, self._agents)
        kind = TimedSearch if config.time else CountedSearch
        return kind(config, ledger, seats, pool)

    def _finish(self, search: Search) -> None:
        ledger, name = search.ledger, search.ledger.record.name
        self._active.remove(search)
        for shift in list(search.pool_tasks):
            search.ended(shift, Ending("interrupted", "it ran past the time limit"))
        ledger.checkpoint()
        if search.error and not search.succeeded:
            self._errors.append(search.error)  # It stays unfinished, so that a resume tries again.
            return
        ledger.record.finished = True
        self._writer.discard(pool_path(self._writer.folder, name))
        if search.waiting:
            self._notify(f"{name}: the time ran out before {len(search.waiting):,} agents' turn")
        if len(self._ledgers) > 1:
            self._notify(ledger.best.standing())

    def _pooled(self, instance: Instance) -> bool:
        if not self._config.pool or not instance.num_customers:
            return False
        if lacking := constraints_of(instance) - recombiner().method.handles:
            self._notify(f"routes are not recombined with {named(lacking)}")
        return not lacking

    def _agent_seconds(self, cores: int, pooled: bool) -> float | None:
        if not (seconds := self._config.time):
            return self._config.agent_time
        return seconds * (1 - POOL_SHARE * pooled) / math.ceil(self._agents / cores)

    def _rest(self, cores: int) -> str:
        left = sum(
            self._agents - sum(agent >= 0 for agent in ledger.done)
            for ledger in self._ledgers
            if not ledger.record.finished
        )
        total = plural(self._agents * len(self._ledgers), "agent")
        return f"going on with {left:,} of {total} left, on {plural(cores, 'core')}"

    def _plan(self, cores: int) -> str:
        config, agents = self._config, self._agents
        used = min(cores, agents * len(self._ledgers))
        who = f"{plural(agents, 'agent')} on {plural(used, 'core')}"
        seconds = self._agent_seconds(cores, config.pool)
        if seconds is None:
            each = f"{config.iterations:,} iterations"
        else:
            each = f"{seconds:{'.1f' if seconds >= 1 else '.2g'}} {'s' if config.time else 'CPU s'}"
        closing = f"{POOL_SHARE * config.time:.3g} s of " if config.time else ""
        return f"{who}: {each} each" + (f", then {closing}recombination" if config.pool else "")
