"""The parts of a plan's cost, and its JSON form with them."""

import math
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.timing.costs import cost_parts
from parallel_mdvrp.model.unserved import lost_prizes


class PlanCosts(NamedTuple):
    """They add up to the plan's cost."""

    distance: float
    time: float
    fixed: float
    lost_prizes: float


def plan_costs(instance: Instance, solution: Solution) -> PlanCosts:
    tours = solution.tours(instance)
    parts = [cost_parts(instance, tour) for tour in tours]
    distance, time, fixed = (math.fsum(part[k] for part in parts) for k in range(3))
    return PlanCosts(distance, time, fixed, lost_prizes(instance, tours))


def has_prizes(instance: Instance) -> bool:
    prizes = instance.prizes
    return prizes is not None and bool(np.isfinite(prizes[instance.num_depots :]).any())


def has_cost_parts(instance: Instance) -> bool:
    """Whether a plan's cost can be anything but its length."""
    types = (each for each in instance.vehicle_types if each.count)
    rates = {(each.distance_cost, each.time_cost, each.fixed_cost) for each in types}
    by_time = (
        t.travel_time_cost or t.task_time_cost or t.overtime_cost for t in instance.vehicle_types
    )
    has_tolls = any(own.costs is not None for own in (instance.profiles or {}).values())
    return bool(rates - {(1.0, 0.0, 0.0)}) or has_prizes(instance) or any(by_time) or has_tolls


def cost_entry(instance: Instance, solution: Solution) -> dict[str, Any]:
    """What a JSON document says of the parts: nothing, if the cost is the length."""
    return {"costs": plan_costs(instance, solution)._asdict()} if has_cost_parts(instance) else {}


def plan_document(instance: Instance, solution: Solution) -> dict[str, Any]:
    return solution.to_dict() | cost_entry(instance, solution) | omission_entry(instance)


def omission_entry(instance: Instance) -> dict[str, Any]:
    """What a JSON document says of the columns and sheets that were not considered."""
    omitted = instance.carried.not_considered if instance.carried else {}
    return {"not_considered": {what: list(own) for what, own in omitted.items()}} if omitted else {}
