"""What a route costs on a type of vehicle, and by how much it passes that type's limits.

Every shared move, and `refresh`, works out a route's sums and has them priced here.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.segments import Segment


class Penalties(NamedTuple):
    """What one unit of excess costs."""

    load: float
    time: float


@inlined
def cost_of(problem: Problem, vehicle_type: int, length: float) -> float:
    """Of a route that has stops."""
    return length + problem.fixed_cost[vehicle_type]


@inlined
def overload_of(problem: Problem, vehicle_type: int, load: float) -> float:
    """Of one trip."""
    return max(0.0, load - problem.capacity[vehicle_type])


@inlined
def overload_added(problem: Problem, vehicle_type: int, load: float, demand: float) -> float:
    """What one more demand adds to the overload of a trip."""
    excess = load - problem.capacity[vehicle_type]
    return max(0.0, excess + demand) - max(0.0, excess)


@inlined
def overtime_of(problem: Problem, vehicle_type: int, duration: float) -> float:
    """Of a route without windows."""
    return max(0.0, duration - problem.max_duration[vehicle_type])


@inlined
def overtime_in_windows(problem: Problem, vehicle_type: int, whole: Segment) -> float:
    """The lateness at windows, plus the time above the duration limit."""
    return whole.lateness + overtime_of(problem, vehicle_type, whole.duration - whole.lateness)
