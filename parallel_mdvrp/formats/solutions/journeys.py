"""A plan call by call, which the route sheet, the map layer and the page all show."""

from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import accumulate

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.timing.costs import CostParts, cost_parts
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import (
    Tour,
    leg_lengths,
    loads_on_board,
    path_of,
    stops_of,
    vehicle_of,
)
from parallel_mdvrp.model.vehicles import VehicleType


class Action(StrEnum):
    """What happens at a place, in the words of the route sheet."""

    START = "start"
    DELIVER = "deliver"
    PICK_UP = "pick up"
    BOTH = "deliver and pick up"
    RELOAD = "reload"
    RETURN = "return"
    END = "end"
    """At another place than the start."""
    UNSERVED = "unserved"


FINAL = (Action.RETURN, Action.END)


@dataclass(frozen=True)
class Call:
    """A vehicle at one place."""

    node: int
    action: Action
    loads: tuple[float, ...]
    """On board on leaving."""
    distance: float
    """Driven since the start."""
    arrival: float
    start: float
    """Of the service, after any wait."""
    departure: float


@dataclass(frozen=True)
class Journey:
    """One route, with all its calls from the depot to its end."""

    number: int
    """Counted from 1 through the whole plan."""
    route: Route
    vehicle: VehicleType
    calls: tuple[Call, ...]
    costs: CostParts


def spelled_out(instance: Instance, solution: Solution) -> Solution:
    """A valid plan with all its figures, in the fixed order of routes.

    Tours do not tell vehicles that are alike apart, so the plan's own choice of them is put back.
    """
    tours = solution.tours(instance)
    plan = replace(Solution.from_tours(instance, tours), bound=solution.bound)
    given = {route.stops: route.vehicle for route in solution.routes if route.stops}
    if not instance.fleet or None in given.values() or len(given) < len(plan.routes):
        return plan
    return replace(plan, routes=tuple(replace(r, vehicle=given[r.stops]) for r in plan.routes))


def journeys(instance: Instance, plan: Solution) -> list[Journey]:
    """Of a plan that is spelled out."""
    pairs = enumerate(zip(plan.routes, plan.tours(instance), strict=True), 1)
    return [
        Journey(
            number,
            route,
            vehicle_of(instance, tour),
            _calls(instance, tour),
            cost_parts(instance, tour),
        )
        for number, (route, tour) in pairs
    ]


def unserved_nodes(instance: Instance, plan: Solution) -> dict[int, str]:
    """The reason for each stop that a spelled-out plan leaves out, in words that follow "it"."""
    stops = zip(plan.unserved or (), plan.reasons, strict=True)
    return {instance.index[stop]: reason for stop, reason in stops}


def load_titles(instance: Instance) -> list[str]:
    """A different name for each load."""
    names, count = list(instance.load_names or ()), instance.deliveries.shape[1]
    if len(set(filter(None, names))) == count:
        return names
    return [f"load {number}" for number in range(1, count + 1)]


def _calls(instance: Instance, tour: Tour) -> tuple[Call, ...]:
    path, times = path_of(instance, tour), timetable(instance, tour)
    driven = list(accumulate(leg_lengths(instance, tour), initial=0.0))
    loads = [*loads_on_board(instance, tour).tolist(), [0.0] * instance.deliveries.shape[1]]
    actions = [Action.START, *(_action_at(instance, node) for node in stops_of(tour))]
    actions.append(Action.RETURN if path[-1] == path[0] else Action.END)
    return tuple(
        Call(
            node,
            action,
            # Twelve digits hide that 0.1 + 0.2 is not quite 0.3.
            tuple(float(f"{load:.12g}") for load in loads[at]),
            driven[at],
            times.arrivals[at],
            times.starts[at],
            times.starts[at] + (0.0 if action in FINAL else instance.stop_time.item(node)),
        )
        for at, (node, action) in enumerate(zip(path, actions, strict=False))
    )


def _action_at(instance: Instance, node: int) -> Action:
    if node < instance.num_depots:
        return Action.RELOAD
    if instance.pickup is None or not instance.pickup[node].any():
        return Action.DELIVER
    return Action.BOTH if instance.deliveries[node].any() else Action.PICK_UP
