"""What an instance asks of the pricing."""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import issymmetric

from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.core.plane import is_curved
from parallel_mdvrp.core.problem import Problem, leaders_of, problem_of
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import Constraint, day_constraints_of
from parallel_mdvrp.model.instance import Instance

Trait = bool | None
"""None is false too, and is known to be so when a kernel is compiled, which drops the code."""


@by_reference
class Traits(NamedTuple):
    """Each is a reason for some work in the iteration."""

    rounded: bool
    windows: Trait = None
    fleet: Trait = None
    """From `KernelSet.FLEET` on, as are those up to `depot_limits`."""
    matrix: Trait = None
    curved: Trait = None
    one_way: Trait = None
    """Whether the way back may differ from the way there."""
    durations: Trait = None
    open_routes: Trait = None
    rates: Trait = None
    """Whether time has a price, or distance a limit."""
    more_loads: Trait = None
    """Or a limit on the stops, or access: anything else that adds to the overload."""
    access: Trait = None
    kin: Trait = None
    optional: Trait = None
    depot_limits: Trait = None
    reloads: Trait = None
    """From `KernelSet.TRIPS` on, as are the next three."""
    leg_loads: Trait = None
    """Whether the overload that a stop adds depends on its place in the route."""
    order: Trait = None
    releases: Trait = None
    day: Trait = None
    """Only in `KernelSet.DAY`, as are the rest."""
    pairs: Trait = None
    """Whether there are shipments."""
    trials: Trait = None
    """Whether a scan's prices are only estimates, so that the best few must be tried exactly."""
    gaps: Trait = None
    """Whether a stop may have several windows."""
    tips: Trait = None
    locks: Trait = None


def traits_of(instance: Instance, plane: Floats | None) -> Traits:
    problem, kernels = problem_of(instance), KernelSet.of(instance)
    found: dict[str, Any] = {"rounded": problem.rounded}
    if kernels >= KernelSet.WINDOWS:
        found["windows"] = problem.has_windows
    if kernels >= KernelSet.FLEET:
        found |= _of_fleet(problem, plane is None)
        found["curved"] = plane is not None and is_curved(instance, plane)
    if kernels >= KernelSet.TRIPS:
        loads, found["reloads"] = problem.loads, problem.max_reloads
        found["leg_loads"] = problem.max_reloads or loads.has_pickups
        found["order"] = loads.deliveries_first or loads.needs_delivery or len(loads.stocked)
        found["releases"] = problem.has_releases
    if kernels >= KernelSet.DAY:
        found |= _of_day(instance, problem, found)
    return Traits(**{name: bool(value) for name, value in found.items()})


def _of_day(instance: Instance, problem: Problem, others: dict[str, Any]) -> dict[str, Any]:
    rules, day = day_constraints_of(instance), problem.day
    pairs = Constraint.SHIPMENTS in rules
    # The two ends of a shipment are priced together only for their windows, loads and duration.
    is_joint = any(others[name] for name in ("rates", "reloads", "releases")) or day.has_rides
    is_joint |= np.isfinite(problem.types["max_stops"]).any()
    trials = rules - {Constraint.SHIPMENTS, Constraint.OWN_TRAVEL} or (pairs and is_joint)
    trials = bool(trials) or len(day.lengths) > 0
    return {
        "day": True,
        "windows": True,
        "durations": problem.has_durations or (day.duties["pace"] != 1).any(),
        "rates": others["rates"] or trials,
        "pairs": pairs,
        "trials": trials,
        "gaps": Constraint.SEVERAL_WINDOWS in rules,
        "tips": Constraint.TIPS in rules,
        "locks": Constraint.LOCKS in rules,
    }


def _of_fleet(problem: Problem, by_matrix: bool) -> dict[str, Any]:
    types = problem.types
    given = [*problem.distances, *problem.durations] if by_matrix else []
    is_choosy = len(problem.serves) or len(problem.loads.stocked)
    more_limits = is_choosy or np.isfinite(types["max_stops"]).any()
    return {
        "fleet": True,
        "matrix": by_matrix,
        "one_way": not all(map(issymmetric, given)),
        "durations": problem.has_durations,
        "open_routes": (types["end"] == problem.num_nodes).any(),
        "rates": types["time_cost"].any() or np.isfinite(types["max_distance"]).any(),
        "more_loads": problem.loads.amount.shape[1] > 1 or more_limits,
        "access": len(problem.serves),
        "kin": (types["past_kin"] - types["first_kin"]).max() > 1,
        "optional": np.isfinite(problem.forfeit[leaders_of(problem)]).any() or problem.charge,
        "depot_limits": problem.has_depot_limits,
    }
