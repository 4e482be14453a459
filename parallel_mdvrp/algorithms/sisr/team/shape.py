"""How a team divides its work, from the instance's size and routes, its agents and its budget."""

import math
from dataclasses import dataclass

from parallel_mdvrp.algorithms.sisr import schedule
from parallel_mdvrp.algorithms.sisr.params import SisrParameters

_REGION_ROUTES, _REGION_CUSTOMERS = 5, 90
"""A region with fewer cannot pass spare capacity along."""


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
    customers: int, routes: int, agents: int, iterations: float, params: SisrParameters
) -> Shape:
    """As one agent would with all their iterations, but with enough solutions to busy them all."""
    total = agents * iterations
    regions = max(1, min(routes // _REGION_ROUTES, customers // _REGION_CUSTOMERS))
    solutions = max(schedule.founders(total, customers, params), math.ceil(agents / regions))
    if solutions == 1:
        return Shape(1, 1.0, True, schedule.heat(total, customers, params), iterations)
    in_regions = 2 * solutions <= agents
    if not in_regions:
        solutions = agents * math.ceil(solutions / agents)
    annealing = schedule.founding_share(solutions, total, customers, params)
    hot = schedule.heat(annealing * total / solutions, customers, params)
    return Shape(solutions, annealing, in_regions, hot, iterations)
