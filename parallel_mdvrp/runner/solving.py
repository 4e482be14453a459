"""One agent, or a team on threads, in this process, with no Ray and no run folder."""

from contextlib import ExitStack
from functools import cache
from threading import Event
from typing import Any

from parallel_mdvrp.algorithms.budget import Stretch
from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.algorithms.own import OwnMethods, own_methods
from parallel_mdvrp.algorithms.portfolio import Algorithm, AlgorithmMix
from parallel_mdvrp.formats.benchmarks.catalog import DEFAULT_INSTANCE
from parallel_mdvrp.formats.notices import Notify, about, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.errors import InfeasibleError, InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.arguments import whole
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.config.options import MAX_TEAM, Config
from parallel_mdvrp.runner.interrupts import Interrupted, on_signals
from parallel_mdvrp.runner.jobs import Progress, Show, hide
from parallel_mdvrp.runner.local import LocalAgent, LocalSearch, LocalTask, LocalTeam
from parallel_mdvrp.runner.machine import allowed_cores
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.starts import with_start
from parallel_mdvrp.runner.strategies.balancing import BALANCE_SHARE, Balancing, Plans, balancer
from parallel_mdvrp.runner.strategies.strategy import Timing
from parallel_mdvrp.runner.strategies.team.phase import TeamSetup
from parallel_mdvrp.runner.strategies.team.team import team_algorithm
from parallel_mdvrp.runner.worker.agent import Improvement, Notice, Outcome
from parallel_mdvrp.runner.worker.bounds import WARM_UPS, Bounds, proving_beside
from parallel_mdvrp.runner.worker.tasks import SearchInput
from parallel_mdvrp.runner.worker.warming import warm_up, warm_ups_of

DEFAULT_SECONDS = 10.0
_CLOSING = 3.0
"""The last check and the making of the solution take about as long as so many checks."""


def solve(
    instance: Source | Instance = DEFAULT_INSTANCE,
    *,
    time: float | None = None,
    iterations: int | None = None,
    algorithm: Source | Method[Any] | None = None,
    seed: int = 0,
    pool: bool = True,
    cores: int = 1,
    start_from: Source | Solution | None = None,
    bound: bool = False,
    balance: float | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    **instance_options: Any,
) -> Solution:
    """Search for `time` seconds (10 by default) or for `iterations`, and give the best solution.

    The options are those of `pmdvrp solve`. With several `cores`, a team of so many agents
    searches on threads. `notify` hears notices and `show` the progress. Raises `InputError`,
    `InfeasibleError`, or on Ctrl-C a `KeyboardInterrupt` whose `result` is the best solution so
    far, if there is one.
    """
    options = {"time": time, "iterations": iterations, "algorithm": algorithm, "bound": bound}
    options |= {"seed": seed, "pool": pool, "cores": cores, "balance": balance}
    config = Config.of(options, DEFAULT_SECONDS)
    problem = read(instance, notify=notify, **instance_options)
    problem, start = with_start(problem, start_from, notify)
    best, was_stopped = searched(problem, config, algorithm, start, notify, show)
    solution = best.solution()
    if was_stopped:
        raise Interrupted(solution)
    if solution is None:
        raise InfeasibleError(best.excuse())
    return solution


def searched(
    problem: Instance,
    config: Config,
    algorithm: Source | Method[Any] | None,
    start: Tours | None,
    notify: Notify,
    show: Show,
) -> tuple[Best, bool]:
    """Also whether Ctrl-C has stopped it."""
    chosen = _algorithm(config, problem, own_methods(algorithm))
    team = _team_size(config, notify) if problem.num_customers else 1
    _warm_up(problem, chosen, team, config, notify)
    best, stop = Best(problem, percent=config.balance), Event()
    given, share = (
        SearchInput(problem.anonymous(), start),
        1 - BALANCE_SHARE * (config.balance is not None),
    )
    with on_signals(stop.set), ExitStack() as stack:
        # Without a core to spare, the system shares the time between the bound and the search.
        beside = proving_beside(problem, config.bound_seconds, stop, Bounds())
        proof = stack.enter_context(beside) if config.bound else None
        best.consider(start)
        first = _search(given, chosen, config.before_balancing(BALANCE_SHARE), team)
        _follow(first, Stretch(0.0, share), best, stop, notify, show)
        if config.balance is not None and best.tours and not stop.is_set():
            _follow(_balancing(given, best, config), Stretch(share, 1.0), best, stop, notify, show)
    best.bound = proof.result() if proof else None
    return best, stop.is_set()


def _warm_up(
    problem: Instance, chosen: Algorithm, team: int, config: Config, notify: Notify
) -> None:
    needed = [chosen, team_algorithm(chosen.params)] if team > 1 else [chosen]
    needed += [] if config.balance is None else [balancer(config.balance)]
    if problem.num_customers:
        warm_up(warm_ups_of(needed, [problem]), notify)
    warm_up(WARM_UPS if config.bound else {}, notify)


def _balancing(given: SearchInput, best: Best, config: Config) -> LocalSearch:
    plans = Plans(lambda: best.tours, best.consider_evened)
    strategy = Balancing(config.balance or 0.0, plans, 1, config.seed, config.budget)
    timing = Timing(BALANCE_SHARE * config.time, [1]) if config.time else None
    return LocalTask(given, strategy, timing)


def _follow(
    local: LocalSearch, part: Stretch, best: Best, stop: Event, notify: Notify, show: Show
) -> None:
    tell = cache(about(best.instance.name, notify))
    for message in local.messages(stop):
        if isinstance(message, Improvement):
            best.offer(message.cost, message.tours)
        elif isinstance(message, Outcome):
            best.missed(message.violations)
        elif isinstance(message, Notice):
            tell(message.text)
        show(Progress(part.at(local.share_done), 1, 0, 1, lines=(best.standing(),)))


def _search(given: SearchInput, algorithm: Algorithm, config: Config, team: int) -> LocalSearch:
    if team == 1:
        return LocalAgent(
            given, algorithm, config.seed, config.budget, config.pool, closing=_CLOSING
        )
    params = algorithm.params
    setup = TeamSetup(given.instance, params, team, config.seed, config.budget, config.pool)
    return LocalTeam(setup, given.start, min(team, allowed_cores()), _CLOSING)


def _algorithm(config: Config, instance: Instance, own: OwnMethods) -> Algorithm:
    if len(config.algorithm) > 1:
        raise InputError("solve runs one algorithm; for several, use run")
    mix = AlgorithmMix(config.algorithm, (), own)
    mix.require_able(instance)
    require_servable(instance)
    if (config.cores or 1) > 1:
        return mix.for_a_team("--cores")
    [agent] = mix.deal(instance, 1, ignore)
    return agent.algorithm


def _team_size(config: Config, notify: Notify) -> int:
    """Under iterations the result must not depend on the machine, so the team keeps its size."""
    asked, usable = whole("--cores", config.cores or 1, 1, MAX_TEAM), allowed_cores()
    if asked > usable:
        notify(f"--cores is {asked}, but this machine has {usable}")
    return asked if config.iterations else min(asked, usable)
