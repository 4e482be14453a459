"""Published solutions state their costs in several units, and some before rounding."""

import math
from dataclasses import replace
from typing import NamedTuple

from parallel_mdvrp.formats.benchmarks.truncation import (
    THOUSANDTHS,
    distances_in_thousandths,
    follows,
)
from parallel_mdvrp.formats.benchmarks.vrplib.problem_type import HUNDREDTHS
from parallel_mdvrp.model.checker import STATED_COST_TOLERANCE
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution, plan_cost
from parallel_mdvrp.model.tours import Tours, driven, leg_lengths, vehicle_of
from parallel_mdvrp.model.unserved import lost_prizes

_UNITS = {10: "tenths", THOUSANDTHS: "thousandths", THOUSANDTHS * HUNDREDTHS: "hundred-thousandths"}


class Restated(NamedTuple):
    """What a stated cost amounts to, and words on it that go on from "is"."""

    cost: float
    how: str


def restated(solution: Solution, instance: Instance) -> Restated | None:
    """None if the cost is to be taken as it stands."""
    if not (stated := solution.cost) > 0:
        return None
    tours = driven(solution.tours(instance))
    cost = plan_cost(instance, tours)
    if stated == _sum_of_thousandths(instance, tours):
        return Restated(stated / THOUSANDTHS, "in thousandths")
    # Only a matrix has a fixed number of decimals.
    for scale, unit in _UNITS.items() if instance.distances is not None else ():
        if not stated % 1 and math.isclose(stated, scale * cost, rel_tol=1e-12):
            return Restated(stated / scale, f"in {unit}")
    if stated != cost and follows(instance, distances_in_thousandths):
        unrounded = plan_cost(replace(instance, distances=None), tours)
        if min(abs(stated - cost), abs(stated - unrounded)) <= STATED_COST_TOLERANCE:
            return Restated(cost, f"{cost:.10g} when each distance has three decimals")
    return None


def _sum_of_thousandths(instance: Instance, tours: Tours) -> float:
    """PyVRP rounds each distance and each fixed cost."""
    total = float(round(THOUSANDTHS * lost_prizes(instance, tours)))
    for tour in tours:
        vehicle = vehicle_of(instance, tour)
        length = sum(round(THOUSANDTHS * leg) for leg in leg_lengths(instance, tour))
        total += vehicle.distance_cost * length + round(THOUSANDTHS * vehicle.fixed_cost)
    return total
