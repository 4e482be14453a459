"""A solution in the user's own ids, and its JSON form."""

import math
from dataclasses import dataclass
from typing import Any, Self

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import (
    Tour,
    Tours,
    canonical,
    depot_of,
    leg_lengths,
    new_tour,
    stops_of,
    timetable,
    tour_cost,
    trip_loads,
)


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


@dataclass(frozen=True)
class Solution:
    """The routes for an instance, with their total cost."""

    instance: str
    cost: float
    routes: tuple[Route, ...]
    feasible: bool = True

    @classmethod
    def from_tours(cls, instance: Instance, tours: Tours) -> Self:
        """Spell out tours that have passed the checker, in a fixed order and without empty ones."""
        used = canonical(tours)
        cost = math.fsum(tour_cost(instance, tour) for tour in used)
        return cls(instance.name, cost, tuple(_route(instance, tour) for tour in used))

    def tours(self, instance: Instance) -> Tours:
        """The routes by index. Unknown stops are left out; a route with no depot comes empty."""
        index = instance.index
        types = {instance.ids[each.depot]: k for k, each in enumerate(instance.vehicle_types)}
        return tuple(
            new_tour(types[route.depot], (index[stop] for stop in route.stops if stop in index))
            if route.depot in types
            else new_tour(0)
            for route in self.routes
        )

    def to_dict(self) -> dict[str, Any]:
        routes = [
            {
                key: list(value) if isinstance(value, tuple) else value
                for key, value in vars(route).items()
                if value is not None
            }
            for route in self.routes
        ]
        head = {"instance": self.instance, "cost": self.cost, "feasible": self.feasible}
        return head | {"routes": routes}

    @classmethod
    def from_dict(cls, document: Any) -> Self:
        """Read the depots, the stops and the cost; all else follows from the instance."""
        routes = document.get("routes") if isinstance(document, dict) else None
        if not isinstance(routes, list):
            raise InputError('a solution must be a JSON object with a list of "routes"')
        cost = document.get("cost")
        if isinstance(cost, bool) or not isinstance(cost, int | float) or abs(cost) > 1e300:
            raise InputError('a solution must state its "cost" as a number')
        return cls(
            instance=str(document.get("instance", "")),
            cost=float(cost),
            routes=tuple(_read_route(route, number) for number, route in enumerate(routes, 1)),
            feasible=bool(document.get("feasible", True)),
        )


def _route(instance: Instance, tour: Tour) -> Route:
    times, stops = timetable(instance, tour), stops_of(tour)
    return Route(
        depot=instance.ids[depot_of(instance, tour)],
        stops=tuple(instance.ids[node] for node in stops),
        distance=math.fsum(leg_lengths(instance, tour)),
        load=sum(trip_loads(instance, tour)),
        departure=times.starts[0],
        duration=times.duration,
        arrivals=tuple(times.arrivals[1 : len(stops) + 1]),
        starts=tuple(times.starts[1 : len(stops) + 1]),
    )


def _read_route(route: Any, number: int) -> Route:
    if not isinstance(route, dict) or "depot" not in route or type(route.get("stops")) is not list:
        raise InputError(f'route {number} must have a "depot" and a list of "stops"')
    return Route(str(route["depot"]), tuple(map(str, route["stops"])))
