"""Cutting a solution into regions: groups of nearby routes that can be improved apart.

Each region is given its own share of all that ties routes together, which is the spare vehicles,
the room at the depots and the customers that are left out. So if every region is feasible, the
whole solution is.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.core.plane import rough_points
from parallel_mdvrp.core.problem import depot_limits
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.arrays import Floats, Ints, Longs
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.model.unserved import has_optional, left_out

_SPARE_VEHICLES = 4
"""The most that a region gets of one type. It seldom opens more routes in a round."""
_UNEVEN = 0.15
"""How far a cut may lie from the middle, so that no route is always at the edge."""


class Region(NamedTuple):
    """Some routes of a solution, and the limits within which they may be changed."""

    tours: Tours
    vehicles: Ints
    """Per vehicle type, those in use included."""
    depot_capacity: Floats
    unserved: Longs
    """The optional customers that it may take on."""


class RegionCutter:
    """Cuts the solutions of one instance, each time along other lines."""

    def __init__(self, instance: Instance) -> None:
        types = instance.vehicle_types
        self._instance = instance
        self._points, self._demand = rough_points(instance), instance.demand
        self._type_depot = np.array([each.depot for each in types])
        self._fleet = np.array([min(each.count, instance.num_customers) for each in types], int)
        self._depot_limits = depot_limits(instance)

    def cut(self, tours: Tours, count: int, rng: np.random.Generator) -> list[Region]:
        """`count` regions with about as many stops each. There must be a route for each."""
        unserved = left_out(self._instance, tours) if has_optional(self._instance) else np.arange(0)
        if not tours:
            return [Region((), self._fleet.astype(np.int32), self._depot_limits, unserved)]
        packed = PackedTours.of(tours)
        centres = packed.sums(self._points) / packed.sizes[:, None]
        groups = list(_halved(np.arange(len(tours)), count, centres, packed.sizes, rng))
        region_of = np.zeros(len(tours), int)
        for region, routes in enumerate(groups):
            region_of[routes] = region
        middles = np.array([centres[routes].mean(axis=0) for routes in groups])
        vehicles = self._vehicles(packed, region_of, middles, rng)
        room = self._depot_room(packed, region_of, count, rng)
        owners = self._nearest_regions(unserved, packed, region_of)
        return [
            Region(
                tuple(tours[k] for k in routes.tolist()),
                vehicles[at],
                room[at],
                unserved[owners == at],
            )
            for at, routes in enumerate(groups)
        ]

    def _nearest_regions(self, customers: Longs, packed: PackedTours, region_of: Longs) -> Longs:
        if not len(customers):
            return customers
        nearest = KDTree(self._points[packed.stops]).query(self._points[customers])[1]
        return np.repeat(region_of, packed.sizes)[nearest]

    def _vehicles(
        self, packed: PackedTours, region_of: Longs, middles: Floats, rng: np.random.Generator
    ) -> Ints:
        """[region, type]. Spare ones are dealt round, mostly to the nearest regions first."""
        used = np.zeros((len(middles), len(self._fleet)), int)
        np.add.at(used, (region_of, packed.types), 1)
        away = np.linalg.norm(middles[:, None] - self._points[self._type_depot], axis=2)
        keys = (away * rng.exponential(size=away.shape), used == 0)
        rank = np.lexsort(keys, axis=0).argsort(axis=0)
        each, extra = np.divmod(self._fleet - used.sum(axis=0), len(middles))
        return (used + np.minimum(each + (rank < extra), _SPARE_VEHICLES)).astype(np.int32)

    def _depot_room(
        self, packed: PackedTours, region_of: Longs, count: int, rng: np.random.Generator
    ) -> Floats:
        """[region, depot]. One region gets all that is spare, lest no share fit a customer."""
        limits = self._depot_limits
        room = np.tile(limits, (count, 1))
        if not (limited := np.flatnonzero(np.isfinite(limits))).size:
            return room
        loads = np.zeros(room.shape)
        np.add.at(loads, (region_of, self._type_depot[packed.types]), packed.sums(self._demand))
        for depot in limited:
            own, total = loads[:, depot], loads[:, depot].sum()
            if total > limits[depot]:
                room[:, depot] = own * (limits[depot] / total)
                continue
            # Each keeps a hair of the spare room, as a kernel adds the same loads in another order.
            room[:, depot] = own * min(1 + 1e-12, limits[depot] / total) if total else 0.0
            lucky = rng.choice(count, p=own / total if total else None)
            room[lucky, depot] += limits[depot] - room[:, depot].sum()
        return room


def _halved(
    routes: Longs, count: int, centres: Floats, sizes: Longs, rng: np.random.Generator
) -> Iterator[Longs]:
    """Cut in two again and again, across a random direction that leans to the longest."""
    if count == 1:
        yield routes
        return
    offsets = centres[routes] - centres[routes].mean(axis=0)
    along = (offsets * rng.normal(size=offsets.shape[1])).sum(axis=1)
    along = (offsets * (offsets * along[:, None]).sum(axis=0)).sum(axis=1)
    routes = routes[np.argsort(along, kind="stable")]
    first = round(count * rng.uniform(1 / 3, 2 / 3))
    share = (first + rng.uniform(-_UNEVEN, _UNEVEN)) / count
    stops = sizes[routes].cumsum()
    cut = int(np.abs(stops - share * stops[-1]).argmin()) + 1
    cut = min(max(cut, first), len(routes) - (count - first))
    yield from _halved(routes[:cut], first, centres, sizes, rng)
    yield from _halved(routes[cut:], count - first, centres, sizes, rng)
