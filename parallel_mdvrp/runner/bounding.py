"""A lower bound by itself, in this process."""

import math
from threading import Event
from typing import Any

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.formats.benchmarks.catalog import DEFAULT_INSTANCE
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.bounds import Bound, bound_for
from parallel_mdvrp.model.errors import InfeasibleError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import SERVE_THE_MOST, require_servable
from parallel_mdvrp.runner.config.options import BOUND_SECONDS, Config
from parallel_mdvrp.runner.interrupts import Interrupted, on_signals
from parallel_mdvrp.runner.jobs import Progress, Show, hide
from parallel_mdvrp.runner.solving import solve
from parallel_mdvrp.runner.worker.bounds import WARM_UPS, bounding_work
from parallel_mdvrp.runner.worker.warming import warm_up

_SEARCH_SHARE = 0.1
"""Of the time, under `allow_unserved`, to look for a plan that serves all."""


def bound(
    instance: Source | Instance = DEFAULT_INSTANCE,
    *,
    time: float | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    **instance_options: Any,
) -> Bound:
    """Prove a lower bound on the cost of any plan, in at most `time` seconds (10 by default).

    Raises `InputError`, `InfeasibleError` if it proves that there is no plan, or on Ctrl-C a
    `KeyboardInterrupt` whose `result` is the bound so far.
    """
    seconds = Config.of({"time": time}, BOUND_SECONDS).time or 0.0
    problem, stop = read(instance, notify=notify, **instance_options), Event()
    require_servable(problem)
    warm_up(WARM_UPS, notify)
    unserved = None
    if problem.allow_unserved:
        unserved = solve(problem, time=_SEARCH_SHARE * seconds, notify=notify).unserved
        seconds *= 1 - _SEARCH_SHARE
    with on_signals(stop.set):
        best = bound_for(problem, unserved, _best_bound(problem, seconds, stop, show))
    if stop.is_set():
        raise Interrupted(best)
    if best.cost == math.inf:
        raise InfeasibleError(
            f"{problem.name}: it is proven that no plan meets all the constraints. Add vehicles "
            f"or ease the limits; {SERVE_THE_MOST}"
        )
    return best


def _best_bound(instance: Instance, seconds: float, stop: Event, show: Show) -> Bound:
    found: list[Bound] = []
    clock = Budget(seconds)
    for news in bounding_work(seconds, instance, stop):
        found += [news] if news else []
        lines = tuple(f"{instance.name}: at least {each.cost:.2f}" for each in found[-1:])
        show(Progress(clock.used, 1, 0, 1, lines=lines))
    return found[-1]
