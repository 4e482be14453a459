"""Serving all customers with fewer vehicles, after the fleet minimisation of SISR.

No limit may be broken, and those that do not fit stay absent. Each one's prize grows for as long as
it is absent, so that in the end it pushes out others that are easier to place.
"""

import math
from collections.abc import Iterator

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.algorithms.sisr.tuning import fewest_routes
from parallel_mdvrp.core.jit.records import assign
from parallel_mdvrp.core.problem import leaders_of
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.tours import Tours, type_of
from parallel_mdvrp.model.vehicles import lock_of

_STRETCH = 500
"""The iterations between two looks at who is still absent."""
_FIRST_PRIZE, _GUIDANCE = 20.0, 0.05
"""In `Problem.scale`."""
_HEAT, _IMPATIENCE = 0.5, 0.6
_SETTINGS = {"mean_removed": 15.0, "string_share": 1.0, "repair_rate": 0.5, "packing": 0.0}
"""Larger ruins, and most of them where someone is missed."""
_MANY_ROUTES = 100
_TIGHT_STRETCH, _PATIENCE = 2000, 0.12
"""Its iterations, and the share of the budget that may pass without a feasible solution."""
_TIGHT_HEAT = 4.0
"""Times the usual heat."""
_FIRST_PART, _LAST_PART = 0.5, 0.07
"""Shares of the budget: for the rise of the penalties, and for a plain anneal from the best."""
_RISE = (0.1, 20.0)
"""From and to so many times the first penalties."""


def squeeze(
    series: AnnealSeries, budget: Budget, tours: Tours, most_routes: int | None
) -> Iterator[Step]:
    """Search until the tours lack no one. The more they lack, the sooner it loses hope."""
    annealer, problem, fewest, since = series.annealer, series.problem, math.inf, budget.used
    settings, prizes = annealer.state.settings, annealer.drafts.stops["prize"]
    changes = _SETTINGS | {"guidance": _GUIDANCE * problem.scale}
    changes["mean_removed"] *= leaders_of(problem)[annealer.customers].mean()
    former = {name: getattr(settings, name) for name in changes}
    annealer.start(tours, most_routes)
    assign(settings, changes)
    prizes[prizes >= problem.least_forfeit] = _FIRST_PRIZE * problem.scale
    annealer.insert(annealer.absent, strict=True)
    while (lacking := annealer.lacking) and not budget.spent:
        if lacking < fewest:
            fewest, since = lacking, budget.used
        elif (budget.used - since) * fewest**_IMPATIENCE > 1:
            break
        yield from (series.report() for _ in annealer.cool(budget, _HEAT, _HEAT, _STRETCH))
    assign(settings, former)
    prizes[:] = annealer.drafts.atlas.stops["prize"]
    yield series.report()


def shrink_fleet(series: AnnealSeries, budget: Budget) -> Iterator[Step]:
    """Give up the shortest route while that succeeds, and more at once if it is easy."""
    locked = [bool(lock_of(each).stops) for each in series.instance.vehicle_types]
    fewest, dropped = (
        max(1, sum(locked), fewest_routes(series.problem, series.annealer.customers)),
        1,
    )
    while len(series.best) > fewest and not budget.spent:
        kept, began = max(fewest, len(series.best) - dropped), budget.done
        tours = tuple(
            sorted(series.best, key=lambda t: (locked[type_of(t)], len(t)), reverse=True)[:kept]
        )
        yield from squeeze(series, budget, tours, kept)
        if len(series.best) > kept and dropped == 1:
            break
        is_easy = len(series.best) <= kept and budget.done - began <= (1 + dropped) * _STRETCH
        dropped = dropped + 1 if is_easy and kept > _MANY_ROUTES else 1
    yield series.start(series.best)


def anneal_tightly(series: AnnealSeries, budget: Budget, hot: float) -> Iterator[Step]:
    """Squeezing leaves the routes tangled. They come free under low penalties, which then rise.

    With no vehicle to spare, the search may never find its way back to a feasible solution. So
    after a while it returns to the latest one, under higher penalties.
    """
    annealer, feasible_at, best = series.annealer, 0.0, (math.inf, series.best)
    first, last = math.sqrt(_TIGHT_HEAT * hot), math.sqrt(series.params.cold)
    annealer.state.settings.saves_latest = True
    while (used := budget.used) < 1 - _LAST_PART:
        heat, latest = (first + used * (last - first)) ** 2, annealer.best_cost
        if used < _FIRST_PART:
            factor = _RISE[0] * (_RISE[1] / _RISE[0]) ** (used / _FIRST_PART)
            annealer.penalties, feasible_at = _times(annealer.first_penalties, factor), used
        yield from (Step() for _ in annealer.cool(budget, heat, heat, _TIGHT_STRETCH, swing=1.0))
        yield series.report()
        if annealer.best_cost < best[0]:
            best = annealer.best_cost, annealer.best()
        if annealer.best_cost != latest or not annealer.excess:
            feasible_at = used
        elif used - feasible_at > _PATIENCE:
            yield series.start(annealer.best() or best[1])
            annealer.penalties = _times(annealer.penalties, 2)
            feasible_at = used
    annealer.state.settings.saves_latest = False
    yield series.start(best[1])
    yield from series.anneal(budget, (first + budget.used * (last - first)) ** 2)


def _times(penalties: Penalties, factor: float) -> Penalties:
    return Penalties(*(factor * each for each in penalties))
