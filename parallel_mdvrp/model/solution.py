"""A solution in the user's own ids, and its JSON form."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any, Self

from parallel_mdvrp.model.bounds import Bound, bound_for
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.breaks import RouteBreak
from parallel_mdvrp.model.instance import Instance, has_locks, members_of, who_may_serve
from parallel_mdvrp.model.locking.record import Replanning
from parallel_mdvrp.model.locking.ties import own_customers
from parallel_mdvrp.model.support.balance import Balance
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.timing.timetable import overtime_of, timetable
from parallel_mdvrp.model.tours import (
    Tour,
    Tours,
    canonical,
    depot_of,
    driven,
    leg_lengths,
    new_tour,
    stops_of,
    trip_loads,
    type_of,
    vehicle_of,
)
from parallel_mdvrp.model.unserved import has_optional, lost_prizes, reasons
from parallel_mdvrp.model.vehicles import capacities_of, lock_of, overtime_limit


@dataclass(frozen=True)
class Route:
    """One vehicle's day. A depot's id among `stops` is a reload."""

    depot: str
    stops: tuple[str, ...]
    distance: float | None = None
    load: float | None = None
    departure: float | None = None
    duration: float | None = None
    arrivals: tuple[float, ...] | None = None
    """At each stop."""
    starts: tuple[float, ...] | None = None
    """Of the service at each stop, after any wait."""
    vehicle: str | None = None
    """The name of its vehicle type, where the instance lists a fleet."""
    end: str | None = None
    """Where it ends, if that is another depot."""
    breaks: tuple[RouteBreak, ...] | None = None
    """None if its vehicle has no rule for any."""
    overtime: float | None = None
    """None if its vehicle may work none."""
    locks: Mapping[str, str] | None = field(default=None, compare=False)
    """As a route sheet gives them: "vehicle", "sequence" or "route", by stop."""


@dataclass(frozen=True)
class Solution:
    """The routes for an instance, with their total cost."""

    instance: str
    cost: float
    routes: tuple[Route, ...]
    feasible: bool = True
    unserved: tuple[str, ...] | None = None
    """The customers that are left out; None if the instance has no optional ones."""
    reasons: tuple[str, ...] = ()
    """Why, for each of them."""
    bound: Bound | None = field(default=None, compare=False)
    """Like the next, only if it was asked for."""
    balance: Balance | None = field(default=None, compare=False)
    replanning: Replanning | None = field(default=None, compare=False)
    """If `replan` has made it."""

    def __repr__(self) -> str:
        unserved = f", {len(self.unserved):,} unserved" if self.unserved else ""
        routes = plural(len(self.routes), "route")
        return f"<Solution of {self.instance!r}: cost {self.cost:.2f}, {routes}{unserved}>"

    @classmethod
    def from_tours(cls, instance: Instance, tours: Tours) -> Self:
        """Spell out tours that have passed the checker, in a fixed order and without empty ones."""
        return cls._of(instance, canonical(tours))

    @classmethod
    def _of(cls, instance: Instance, used: Tours) -> Self:
        names = vehicle_names(instance, used)
        routes = tuple(_route(instance, *named) for named in zip(used, names, strict=True))
        if not has_optional(instance):
            return cls(instance.name, plan_cost(instance, used), routes)
        why = reasons(instance, used)
        unserved = tuple(instance.ids[node] for node in why)
        return cls(
            instance.name, plan_cost(instance, used), routes, True, unserved, (*why.values(),)
        )

    def tours(self, instance: Instance) -> Tours:
        """The routes by index. Unknown stops are left out; a route with no depot comes empty.

        A route that names no vehicle of its depot is given one that suits it.
        """
        index, named, tours = instance.index, types_by_name(instance), []
        used = Counter(named.get((route.depot, route.vehicle)) for route in self.routes)
        taken = Counter[int]()
        for route in self.routes:
            stops = [index[stop] for stop in route.stops if stop in index]
            if (depot := index.get(route.depot, len(index))) >= instance.num_depots:
                tours.append(new_tour(0))
                continue
            if has_locks(instance) and (own := _same_name(instance, depot, route.vehicle)):
                vehicle_type = min(own, key=partial(_unlike_lock, instance, route, taken))
                taken[vehicle_type] += bool(stops)
            elif (route.depot, route.vehicle) in named:
                vehicle_type = named[route.depot, route.vehicle]
            else:
                vehicle_type = _suitable_type(instance, depot, stops, used)
                used[vehicle_type] += 1
            tours.append(new_tour(vehicle_type, stops))
        return tuple(tours)

    def to_dict(self) -> dict[str, Any]:
        routes = list(map(_route_to_dict, self.routes))
        head = {"instance": self.instance, "cost": self.cost, "feasible": self.feasible}
        head |= remarks_on(self)
        if self.unserved is None:
            return head | {"routes": routes}
        why = dict(zip(self.unserved, self.reasons, strict=False))
        return head | {"routes": routes, "unserved": list(self.unserved), "reasons": why}

    @classmethod
    def from_dict(cls, document: Any) -> Self:
        """Read the vehicles, the stops and the cost, and the times that `replan` needs."""
        routes = document.get("routes") if isinstance(document, dict) else None
        if not isinstance(routes, list):
            raise InputError('a solution must be a JSON object with a list of "routes"')
        cost = document.get("cost")
        if isinstance(cost, bool) or not isinstance(cost, int | float) or abs(cost) > 1e300:
            raise InputError('a solution must state its "cost" as a number')
        if not isinstance(unserved := document.get("unserved"), list | None):
            raise InputError('a solution\'s "unserved" must be a list of ids')
        return cls(
            instance=str(document.get("instance", "")),
            cost=float(cost),
            routes=tuple(_read_route(route, number) for number, route in enumerate(routes, 1)),
            feasible=bool(document.get("feasible", True)),
            unserved=None if unserved is None else tuple(map(str, unserved)),
            balance=Balance.from_dict(stored) if (stored := document.get("balance")) else None,
            replanning=Replanning.from_dict(document) if document.get("replanned") else None,
        )


def remarks_on(solution: Solution) -> dict[str, Any]:
    """The keys of a JSON document for its bound, its balance and its changes."""
    remarks: dict[str, Any] = {"balance": solution.balance.to_dict()} if solution.balance else {}
    if bound := solution.bound:
        remarks |= {"bound": bound.cost, "optimality": bound.verdict(solution.cost)}
    return remarks | (solution.replanning.to_dict() if solution.replanning else {})


def with_bound(instance: Instance, solution: Solution, bound: Bound | None) -> Solution:
    return replace(solution, bound=bound and bound_for(instance, solution.unserved, bound))


def plan_cost(instance: Instance, tours: Tours) -> float:
    """That of the routes, and the prizes of the stops that they leave out."""
    return math.fsum(tour_cost(instance, tour) for tour in tours) + lost_prizes(instance, tours)


def types_by_name(instance: Instance) -> dict[tuple[str, str | None], int]:
    """The vehicle type that a depot's id and the name of a listed type stand for."""
    return {
        (instance.ids[member.depot], member.name): vehicle_type
        for vehicle_type in range(len(instance.vehicle_types) if instance.fleet else 0)
        for member in members_of(instance, vehicle_type)
    }


def vehicle_names(instance: Instance, tours: Tours) -> Iterator[str | None]:
    """The listed type of each tour. Of those that are alike, the first listed are used first."""
    used = Counter[int]()
    for tour in tours:
        number, name = float(used[type_of(tour)]), None
        used[type_of(tour)] += 1
        for member in members_of(instance, type_of(tour)):
            if number >= 0:
                name, number = member.name or None, number - member.count
        yield name


def types_at(instance: Instance, depot: int) -> list[int]:
    types = instance.vehicle_types
    return [depot, *(k for k in range(instance.num_depots, len(types)) if types[k].depot == depot)]


def in_given_order(instance: Instance, tours: Tours) -> Solution:
    return Solution._of(instance, driven(tours))


def _same_name(instance: Instance, depot: int, name: str | None) -> list[int]:
    """Locks make several types of one listed one."""
    names = {k: [each.name for each in members_of(instance, k)] for k in types_at(instance, depot)}
    return [kind for kind, own in names.items() if (name or "") in own]


def _unlike_lock(
    instance: Instance, route: Route, taken: Counter[int], kind: int
) -> tuple[float, ...]:
    lock = lock_of(vehicle := instance.vehicle_types[kind])
    own = {instance.ids[node] for node in own_customers(instance, lock)}
    shared = (len(each.intersection(route.stops)) for each in (own, set(lock.planned)))
    is_special = bool(own or lock.planned or lock.is_closed or lock.past)
    return -next(shared), taken[kind] >= vehicle.count, -next(shared), is_special, lock.not_before


def _suitable_type(
    instance: Instance, depot: int, stops: list[int], used: Counter[int | None]
) -> int:
    """If there is one: the smallest that is free, may serve the stops and has room for them."""
    if len(candidates := types_at(instance, depot)) == 1:
        return depot
    serves, load = who_may_serve(instance), instance.deliveries[stops].sum(axis=0)

    def rank(vehicle_type: int) -> tuple[Any, ...]:
        vehicle = instance.vehicle_types[vehicle_type]
        barred = serves is not None and not serves[vehicle_type, stops].all()
        excess = (load - capacities_of(vehicle)).clip(min=0).sum()
        return used[vehicle_type] >= vehicle.count, barred, excess, capacities_of(vehicle)

    return min(candidates, key=rank)


def _route(instance: Instance, tour: Tour, vehicle: str | None) -> Route:
    times, stops, own = timetable(instance, tour), stops_of(tour), vehicle_of(instance, tour)
    breaks = (
        RouteBreak(p.start, p.end, min(max(0, p.before - 1), len(stops)), p.name)
        for p in times.pauses
    )
    return Route(
        depot=instance.ids[depot_of(instance, tour)],
        stops=tuple(instance.ids[node] for node in stops),
        distance=math.fsum(leg_lengths(instance, tour)),
        load=sum(trip_loads(instance, tour)),
        departure=times.starts[0],
        duration=times.duration,
        arrivals=tuple(times.arrivals[1 : len(stops) + 1]),
        starts=tuple(times.starts[1 : len(stops) + 1]),
        vehicle=vehicle,
        end=None if own.end is None else instance.ids[own.end],
        breaks=tuple(breaks) if own.breaks or times.pauses else None,
        overtime=overtime_of(own, times) if overtime_limit(own) else None,
    )


def _route_to_dict(route: Route) -> dict[str, Any]:
    given = {
        k: list(v) if isinstance(v, tuple) else v for k, v in vars(route).items() if v is not None
    }
    return given | ({"breaks": list(map(asdict, route.breaks))} if route.breaks else {})


def _read_route(route: Any, number: int) -> Route:
    if not isinstance(route, dict) or "depot" not in route or type(route.get("stops")) is not list:
        raise InputError(f'route {number} must have a "depot" and a list of "stops"')
    vehicle = None if route.get("vehicle") is None else str(route["vehicle"])
    stops = tuple(map(str, route["stops"]))
    return Route(str(route["depot"]), stops, vehicle=vehicle, **_read_times(route))


def _read_times(route: dict[str, Any]) -> dict[str, Any]:
    """None of them, unless they are whole: another program's, or edited ones, may not be."""
    try:
        times: dict[str, Any] = {key: float(route[key]) for key in ("departure", "duration")}
        times |= {key: tuple(map(float, route[key])) for key in ("arrivals", "starts")}
        breaks = [
            RouteBreak(float(b["start"]), float(b["end"]), int(b["after_stops"]), str(b["name"]))
            for b in route.get("breaks", ())
        ]
    except (KeyError, TypeError, ValueError, OverflowError):
        return {}
    is_whole = len(times["arrivals"]) == len(times["starts"]) == len(route["stops"])
    return times | {"breaks": tuple(breaks) if "breaks" in route else None} if is_whole else {}
