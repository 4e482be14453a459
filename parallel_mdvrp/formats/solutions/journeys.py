"""A plan call by call, which the route sheet, the map layer and the page all show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import accumulate

from parallel_mdvrp.formats.streets.shapes import shapes_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.stops import cargo_of, shipment_at
from parallel_mdvrp.model.parts.streets import Line
from parallel_mdvrp.model.solution import Route, Solution, in_given_order
from parallel_mdvrp.model.timing.costs import CostParts, cost_parts
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import (
    Tour,
    leg_lengths,
    leg_times,
    loads_on_board,
    path_of,
    stays_on,
    stops_of,
    vehicle_of,
)
from parallel_mdvrp.model.vehicles import VehicleType, loads_at


class Action(StrEnum):
    """What happens at a place, in the words of the route sheet."""

    START = "start"
    DELIVER = "deliver"
    PICK_UP = "pick up"
    BOTH = "deliver and pick up"
    RELOAD = "reload"
    TIP = "tip"
    BREAK = "break"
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
class Rest:
    """A break."""

    name: str
    before: int
    """As in `Pause`."""
    node: int | None
    """Where it is taken; None on the road."""
    start: float
    end: float


@dataclass(frozen=True)
class Journey:
    """One route, with all its calls from the depot to its end."""

    number: int
    """Counted from 1 through the whole plan."""
    route: Route
    vehicle: VehicleType
    calls: tuple[Call, ...]
    costs: CostParts
    breaks: tuple[Rest, ...] = ()
    streets: tuple[Line | None, ...] = ()
    """Along each leg, where they are known."""

    def in_order(self) -> Iterator[tuple[int, Call | Rest]]:
        """The calls and the breaks, each with the place in `calls` of the last one so far."""
        yield from ((0, each) for each in self.breaks if each.before == 0)
        for at, call in enumerate(self.calls):
            yield at, call
            is_last = at == len(self.calls) - 1
            yield from (
                (at, b) for b in self.breaks if b.before == at + 1 or (is_last and b.before > at)
            )


def spelled_out(instance: Instance, solution: Solution) -> Solution:
    """A valid plan with all its figures, in the fixed order of routes unless it was replanned.

    Tours do not tell vehicles that are alike apart, so the plan's own choice of them is put back.
    """
    whole = in_given_order if solution.replanning else Solution.from_tours
    remarks = {name: getattr(solution, name) for name in ("bound", "balance", "replanning")}
    plan = replace(whole(instance, solution.tours(instance)), **remarks)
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
            tuple(_rests(instance, tour)),
            tuple(shapes_of(instance, tour)),
        )
        for number, (route, tour) in pairs
    ]


def unserved_nodes(instance: Instance, plan: Solution) -> dict[int, str]:
    """The reason for each stop that a spelled-out plan leaves out, in words that follow "it"."""
    stops = zip(plan.unserved or (), plan.reasons, strict=True)
    return {instance.index[stop]: reason for stop, reason in stops}


def amounts_at(instance: Instance, node: int) -> tuple[list[float], list[float] | None]:
    """What is delivered there and what is picked up, shipments included; or None, if none is."""
    delivered, picked = (
        instance.deliveries[node],
        None if instance.pickup is None else instance.pickup[node],
    )
    if instance.shipments:
        cargo = cargo_of(instance)[node]
        delivered, picked = (
            delivered + (-cargo).clip(min=0),
            cargo.clip(min=0) + (0 if picked is None else picked),
        )
    return (delivered + 0.0).tolist(), None if picked is None else (picked + 0.0).tolist()


def other_end(instance: Instance, node: int) -> str:
    """The id of the other end of its shipment, if it has one."""
    own = shipment_at(instance, node)
    return instance.ids[own.pickup + own.delivery - node] if own else ""


def load_titles(instance: Instance) -> list[str]:
    """A different name for each load."""
    names, count = list(instance.load_names or ()), instance.deliveries.shape[1]
    if len(set(filter(None, names))) == count:
        return names
    return [f"load {number}" for number in range(1, count + 1)]


def _calls(instance: Instance, tour: Tour) -> tuple[Call, ...]:
    path, times, stays = (
        path_of(instance, tour),
        timetable(instance, tour),
        stays_on(instance, tour),
    )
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
            times.starts[at] + stays[at],
        )
        for at, (node, action) in enumerate(zip(path, actions, strict=False))
    )


def _rests(instance: Instance, tour: Tour) -> Iterator[Rest]:
    path, drives = path_of(instance, tour), [0.0, *leg_times(instance, tour), 0.0, 0.0]
    for each in timetable(instance, tour).pauses:
        has_arrived = each.driven >= drives[each.before] * (1 - 1e-9)
        at = each.before if has_arrived else None if each.driven else each.before - 1
        yield Rest(
            each.name,
            each.before,
            None if at is None else path[min(at, len(path) - 1)],
            each.start,
            each.end,
        )


def _action_at(instance: Instance, node: int) -> Action:
    if node < instance.num_depots:
        return Action.RELOAD if loads_at(instance.reloads, node) else Action.TIP
    if own := shipment_at(instance, node):
        return Action.PICK_UP if node == own.pickup else Action.DELIVER
    if instance.pickup is None or not instance.pickup[node].any():
        return Action.DELIVER
    return Action.BOTH if instance.deliveries[node].any() else Action.PICK_UP
