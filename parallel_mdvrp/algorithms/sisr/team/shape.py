"""How a team divides its work, from the instance's size and routes, its agents and its budget."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr import schedule
from parallel_mdvrp.algorithms.sisr.crew.lending import can_lend
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.model.instance import Instance


class _Size(NamedTuple):
    """Of a region."""

    routes: float
    customers: int


_SMALLEST, _SMALLEST_OF_PIECES = _Size(4, 90), _Size(1 / 32, 100)
"""Where routes stay whole, and where regions may hold pieces of them."""
_ROOMY = _Size(12, 200)
"""A smaller region is slow to pass spare capacity along, and so seldom saves a vehicle."""


@dataclass(frozen=True)
class Shape:
    """A team first anneals some solutions, and if they are several it then breeds them."""

    solutions: int
    annealing: float
    """The share of the budget for that."""
    in_regions: bool
    """Whether agents share the solutions. If not, each anneals whole ones."""
    hot: float
    iterations: float
    """That one agent makes in the whole budget; an estimate, unless they are counted."""


def choose_shape(
    instance: Instance, routes: int, agents: int, iterations: float, params: SisrParameters
) -> Shape:
    """As one agent would with all their iterations, but with enough solutions to busy them all."""
    total, customers = agents * iterations, instance.num_customers
    fewest, roomy = (
        math.ceil(agents / max(1, min(routes // size.routes, customers // size.customers)))
        for size in (_SMALLEST_OF_PIECES if can_lend(instance) else _SMALLEST, _ROOMY)
    )
    # More solutions make for larger regions, but each must still get a long enough anneal.
    affordable = schedule.most_founders(total, instance, params)
    solutions = max(schedule.founders(total, instance, params), fewest, min(roomy, affordable))
    if solutions == 1:
        return Shape(1, 1.0, True, schedule.heat(total, instance, routes, params), iterations)
    in_regions = 2 * solutions <= agents
    if not in_regions:
        solutions = agents * math.ceil(solutions / agents)
    annealing = schedule.founding_share(solutions, total, instance, params)
    hot = schedule.heat(annealing * total / solutions, instance, routes, params)
    return Shape(solutions, annealing, in_regions, hot, iterations)
