"""Deals out the searches of a scale run: one job each, seed by seed, the longest first."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from parallel_mdvrp.algorithms.own import OwnMethods
from parallel_mdvrp.algorithms.portfolio import STRONGEST, Algorithm, AlgorithmMix
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.model.checker import objective_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.jobs import MAX_LOSSES, Broadcast, Ending, Job, Progress
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.recording.summary import solutions_of
from parallel_mdvrp.runner.results import RunResult
from parallel_mdvrp.runner.scale.config import ScaleConfig
from parallel_mdvrp.runner.scale.job import News, ScaleWork, Searched, SimulatedWork
from parallel_mdvrp.runner.strategies.team.team import team_algorithm
from parallel_mdvrp.runner.worker.agent import Notice
from parallel_mdvrp.runner.worker.tasks import SearchInput
from parallel_mdvrp.runner.worker.warming import WarmUps, warm_ups_of
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.searches import SearchKey, Way, key_of, plan_path
from parallel_mdvrp.store.writer import RunWriter, save_solution


@dataclass
class _Running:
    """A search that is on a core."""

    key: SearchKey
    share: float = 0.0
    searched: Searched | None = None


class ScaleSchedule:
    """Takes up where the writer's folder stands, so it serves a new run and a resumed one."""

    def __init__(
        self,
        writer: RunWriter,
        instances: list[Instance],
        notify: Notify,
        own: OwnMethods | None = None,
    ) -> None:
        self._writer, self._notify, self._notify_once = writer, notify, cache(notify)
        self._config = config = ScaleConfig.stored(writer.manifest.config)
        mix = AlgorithmMix(config.algorithm, (), own)
        self._algorithm = mix.deal(instances[0], 1, ignore)[0].algorithm
        run = Run(writer.folder, writer.manifest)
        self._bests = {each.name: Best.stored(run, each) for each in instances}
        self._broadcasts = {i.name: Broadcast(SearchInput(i.anonymous(), None)) for i in instances}
        self._keys = list(_keys(config, list(self._bests), self._algorithm))
        self._done = {key_of(row) for row in writer.stored("searches").to_pylist()}
        self._waiting = deque(key for key in self._keys if key not in self._done)
        self._size = sum(self._work(key).size for key in self._keys)
        self._size_done = self._size - sum(self._work(key).size for key in self._waiting)
        self._running: dict[Job, _Running] = {}
        self._losses = Counter[SearchKey]()
        self._failure: str | None = None

    def prepare(self, cores: int) -> WarmUps:
        budget = self._config.budget.times(self._size - self._size_done)
        work = (
            f"{budget.seconds:,.0f} CPU s"
            if budget.seconds
            else f"{budget.iterations:,} iterations"
        )
        self._notify(f"{len(self._waiting):,} searches on {plural(cores, 'core')}: {work} in all")
        algorithms = [self._algorithm]
        if self._algorithm.name == STRONGEST:
            algorithms.append(team_algorithm(self._algorithm.params))
        else:
            self._notify(f"only {STRONGEST} works as a team, so no team is measured")
        return warm_ups_of(algorithms, (best.instance for best in self._bests.values()))

    def demand(self) -> int:
        return len(self._running) + (0 if self._failure else len(self._waiting))

    def widen(self, cores: int) -> None:
        """Its demand does not depend on the cores."""

    def next_job(self, cores: int, nodes: Sequence[int] = ()) -> Job | None:
        if self._failure or not self._waiting:
            return None
        key = self._waiting.popleft()
        self._running[job := Job(self._work(key), self._broadcasts[key.instance])] = _Running(key)
        return job

    def heard(self, job: Job, message: News) -> None:
        if isinstance(message, Searched):
            self._running[job].searched = message
        elif isinstance(message, Notice):
            self._notify_once(f"{self._running[job].key.instance}: {message.text}")
        else:
            self._running[job].share = message

    def ended(self, job: Job, ending: Ending) -> None:
        running = self._running.pop(job)
        key = running.key
        if running.searched:
            self._record(key, running.searched, ending, job.node)
            return
        self._losses[key] += ending.status != "interrupted"
        if ending.status in ("lost", "interrupted") and self._losses[key] < MAX_LOSSES:
            self._waiting.appendleft(key)
        else:
            self._failure = f"a {key.strategy} search of {key.instance} failed: {ending.error}"

    def progress(self) -> Progress:
        running = self._running.values()
        done = self._size_done + sum(self._work(each.key).size * each.share for each in running)
        lines = tuple(f"{_described(each.key)}: {each.share:.0%}" for each in running)
        counts = len(running), len(self._done), len(self._keys)
        return Progress(done / self._size, *counts, "searches", lines)

    def checkpoint(self) -> None:
        unfinished = {key.instance for key in self._keys if key not in self._done}
        for record in self._writer.manifest.instances:
            record.finished = record.name not in unfinished

    def close(self) -> None:
        """It holds nothing back."""

    def failure(self) -> str | None:
        return self._failure

    def result(self) -> RunResult:
        return solutions_of(self._writer.folder, self._bests.values())

    def _work(self, key: SearchKey) -> ScaleWork | SimulatedWork:
        config, seed = self._config, self._config.seed + key.repeat
        if not (config.time and key.strategy is Way.TEAM):
            return ScaleWork(key.strategy, key.agents, self._algorithm, seed, config.budget)
        run = Config(
            agents=key.agents,
            time=config.time,
            algorithm=config.algorithm,
            cooperate=True,
            seed=seed,
        )
        return SimulatedWork(run, config.node_cores or key.agents)

    def _record(self, key: SearchKey, searched: Searched, ending: Ending, node: str | None) -> None:
        best, (tours, costs, outcome) = self._bests[key.instance], searched
        row = key._asdict() | {"cpu_s": ending.cpu_s, "iterations": outcome.iterations}
        row |= {"node": node, "shares": list(costs), "costs": list(costs.values())}
        best.missed(outcome.violations)
        if tours is not None:
            solution = Solution.from_tours(best.instance, tours)
            row["cost"] = objective = objective_of(best.instance, tours)
            save_solution(plan_path(self._writer.folder, key), solution)
            if best.offer(objective, tours):
                self._writer.put_solution(solution)
        self._writer.add("searches", [row])
        self._done.add(key)
        self._size_done += self._work(key).size


def _keys(config: ScaleConfig, names: list[str], algorithm: Algorithm) -> Iterator[SearchKey]:
    ways = [Way.TEAM, Way.SERIAL] if algorithm.name == STRONGEST else [Way.SERIAL]
    for repeat in range(config.seeds):
        for name in names:
            for agents in reversed(config.agents):
                yield from (SearchKey(name, way, agents, repeat) for way in ways)
            for agent in range(1, config.agents[-1] + 1):
                yield SearchKey(name, Way.INDEPENDENT, agent, repeat)


def _described(key: SearchKey) -> str:
    ways = {
        Way.INDEPENDENT: f"agent {key.agents:,}",
        Way.TEAM: f"a team of {key.agents:,}",
        Way.SERIAL: f"one agent with {key.agents:,} times the budget",
    }
    return f"{key.instance}, {ways[key.strategy]}"
