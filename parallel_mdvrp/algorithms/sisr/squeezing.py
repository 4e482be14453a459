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
from parallel_mdvrp.model.tours import Tours

_STRETCH = 500
"""The iterations between two looks at who is still absent."""
_FIRST_PRIZE, _GUIDANCE = 20.0, 0.05
"""In `Problem.scale`."""
_HEAT, _IMPATIENCE = 1.0, 0.6
_SETTINGS = {"mean_removed": 15.0, "string_share": 1.0, "repair_rate": 0.5, "packing": 0.0}
"""Larger ruins, and most of them where someone is missed."""
_MANY_ROUTES = 100


def squeeze(
    series: AnnealSeries, budget: Budget, tours: Tours, most_routes: int | None
) -> Iterator[Step]:
    """Search until the tours lack no one. The more they lack, the sooner it loses hope."""
    annealer, problem, fewest, since = series.annealer, series.problem, math.inf, budget.used
    settings, prizes = annealer.state.settings, annealer.drafts.stops["prize"]
    changes = _SETTINGS | {"guidance": _GUIDANCE * problem.scale}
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
    fewest, dropped = max(1, fewest_routes(series.problem, series.annealer.customers)), 1
    while len(series.best) > fewest and not budget.spent:
        kept, began = max(fewest, len(series.best) - dropped), budget.done
        tours = tuple(sorted(series.best, key=len, reverse=True)[:kept])
        yield from squeeze(series, budget, tours, kept)
        if len(series.best) > kept and dropped == 1:
            break
        is_easy = len(series.best) <= kept and budget.done - began <= (1 + dropped) * _STRETCH
        dropped = dropped + 1 if is_easy and kept > _MANY_ROUTES else 1
    yield series.start(series.best)
