"""One agent in this process, with no Ray and no run folder."""

from threading import Event
from typing import Any

from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.portfolio import Algorithm, AlgorithmMix
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.formats.benchmarks.catalog import DEFAULT_INSTANCE
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.errors import InfeasibleError, InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.interrupts import Interrupted, on_signals
from parallel_mdvrp.runner.jobs import Progress, Show, hide
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.runner.starts import read_start
from parallel_mdvrp.runner.worker.agent import Improvement, Outcome, search
from parallel_mdvrp.runner.worker.warming import warm_up

DEFAULT_SECONDS = 10.0


def solve(
    instance: Source | Instance = DEFAULT_INSTANCE,
    *,
    time: float | None = None,
    iterations: int | None = None,
    algorithm: str | None = None,
    seed: int = 0,
    pool: bool = True,
    start_from: Source | Solution | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    **instance_options: Any,
) -> Solution:
    """Search for `time` seconds (10 by default) or for `iterations`, and give the best solution.

    The options are those of `pmdvrp solve`. `notify` hears notices and `show` the progress.
    Raises `InputError`, `InfeasibleError`, or on Ctrl-C a `KeyboardInterrupt` whose `result` is
    the best solution so far, if there is one.
    """
    given = {"time": time, "iterations": iterations, "algorithm": algorithm}
    config = Config.of(given | {"seed": seed, "pool": pool}, DEFAULT_SECONDS)
    problem = read(instance, notify=notify, **instance_options)
    chosen = _algorithm(config, problem)
    start = None if start_from is None else read_start(start_from, problem, notify)
    if problem.num_customers:
        warm_up({chosen.name: chosen.method.compile}, notify)
    best, stop = Best(problem), Event()
    with on_signals(stop.set):
        budget = config.budget.begin()
        best.consider(start)
        routes = RoutePool() if pool else None
        task = Task(problem.anonymous(), seed_of(config.seed, 0), budget, start=start, pool=routes)
        for message in search(chosen, task, stop):
            if isinstance(message, Improvement):
                best.offer(message.cost, message.tours)
            elif isinstance(message, Outcome):
                best.missed(message.violations)
            show(Progress(budget.used, 1, 0, 1, lines=(best.standing(),)))
    solution = best.solution()
    if stop.is_set():
        raise Interrupted(solution)
    if solution is None:
        raise InfeasibleError(best.excuse())
    return solution


def _algorithm(config: Config, instance: Instance) -> Algorithm:
    if len(config.algorithm) > 1:
        raise InputError("solve runs one algorithm; for several, use run")
    mix = AlgorithmMix(config.algorithm, ())
    mix.require_able(instance)
    require_servable(instance)
    [agent] = mix.deal(instance, 1, ignore)
    return agent.algorithm
