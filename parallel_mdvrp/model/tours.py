"""Routes by node index, as searches hand them over, and what driving one amounts to."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import add

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance, sites_of, stays_of
from parallel_mdvrp.model.locking.ties import goods_aboard
from parallel_mdvrp.model.parts.shipments import Shipment
from parallel_mdvrp.model.parts.stops import cargo_of, shipment_at
from parallel_mdvrp.model.parts.travel import length_on, roads_of, time_on
from parallel_mdvrp.model.vehicles import VehicleType, empties_at, end_of, loads_at, lock_of

Tour = tuple[int, ...]
"""The index of a vehicle type, then the stops. A depot among the stops is a reload.

It is a plain tuple so that it hashes and sorts quickly. Read it with the functions below.
"""
Tours = tuple[Tour, ...]


def new_tour(vehicle_type: int, stops: Iterable[int] = ()) -> Tour:
    return (vehicle_type, *stops)


def type_of(tour: Tour) -> int:
    """Its place in `Instance.vehicle_types`."""
    return tour[0]


def stops_of(tour: Tour) -> tuple[int, ...]:
    return tour[1:]


def vehicle_of(instance: Instance, tour: Tour) -> VehicleType:
    return instance.vehicle_types[type_of(tour)]


def depot_of(instance: Instance, tour: Tour) -> int:
    return vehicle_of(instance, tour).depot


def driven(tours: Iterable[Tour]) -> Tours:
    """Those with stops, in the order given. The others cost nothing and use no vehicle."""
    return tuple(tour for tour in tours if stops_of(tour))


def canonical(tours: Iterable[Tour]) -> Tours:
    """Those with stops, in a fixed order, so that equal solutions compare as equal."""
    return tuple(sorted(driven(tours)))


def path_of(instance: Instance, tour: Tour) -> tuple[int, ...]:
    """Every node that the vehicle passes, from its depot to its end."""
    vehicle = vehicle_of(instance, tour)
    path = (vehicle.depot, *stops_of(tour))
    return path if (end := end_of(vehicle)) is None else (*path, end)


def leg_lengths(instance: Instance, tour: Tour) -> list[float]:
    roads = roads_of(instance, vehicle_of(instance, tour))
    return [length_on(instance, roads, *leg) for leg in pairwise(path_of(instance, tour))]


def leg_times(instance: Instance, tour: Tour) -> list[float]:
    roads = roads_of(instance, vehicle_of(instance, tour))
    return [time_on(instance, roads, *leg) for leg in pairwise(path_of(instance, tour))]


def setups_on(instance: Instance, tour: Tour) -> list[float]:
    """At each place of the path."""
    path, (_, setup) = path_of(instance, tour), stays_of(instance, vehicle_of(instance, tour))
    if setup is None:
        return [0.0] * len(path)
    sites = sites_of(instance)
    return [0.0, *(setup.item(b) * bool(sites[a] != sites[b]) for a, b in pairwise(path))]


def stays_on(instance: Instance, tour: Tour) -> list[float]:
    """The time at each place of the path, setup included. The depot at its end takes none."""
    vehicle, path = vehicle_of(instance, tour), path_of(instance, tour)
    service, setup = stays_of(instance, vehicle)
    stays = list(map(service.item, path))
    stays[-1] *= vehicle.open_route
    return stays if setup is None else list(map(add, stays, setups_on(instance, tour)))


def trips_of(instance: Instance, tour: Tour) -> list[list[int]]:
    """The customers between one depot and the next."""
    trips: list[list[int]] = [[]]
    for node in stops_of(tour):
        if node < instance.num_depots:
            trips.append([])
        else:
            trips[-1].append(node)
    return trips


def loadings_of(instance: Instance, tour: Tour) -> dict[int, list[int]]:
    """By the place in the path at which goods are loaded: the customers until the next."""
    loadings: dict[int, list[int]] = {0: (customers := [])}
    for at, node in enumerate(stops_of(tour), 1):
        if node >= instance.num_depots:
            customers.append(node)
        elif loads_at(instance.reloads, node):
            loadings[at] = customers = []
    return loadings


def loads_on_board(instance: Instance, tour: Tour) -> Floats:
    """[place, load]: on leaving the depot, and on leaving each stop."""
    nodes, starts = [depot_of(instance, tour), *stops_of(tour)], loadings_of(instance, tour)
    loads = pickups_on_board(instance, tour)
    for first, past in pairwise([*starts, len(nodes)]):
        ahead = instance.deliveries[nodes[first + 1 : past]]
        loads[first : past - 1] += ahead[::-1].cumsum(axis=0)[::-1]
    if instance.shipments:
        carried = cargo_of(instance)[nodes].cumsum(axis=0)
        loads += carried * (np.abs(carried) > 1e-13 * carried.max(axis=0))
    lock = lock_of(vehicle_of(instance, tour))
    if undelivered := sorted(set(goods_aboard(instance, lock)).difference(nodes)):
        loaded_at = max(at for at in starts if at <= lock.begun)
        loads[loaded_at:] += instance.deliveries[undelivered].sum(axis=0)
    return loads


def pickups_on_board(instance: Instance, tour: Tour) -> Floats:
    """The same for what has been picked up and not yet emptied, shipments aside."""
    nodes = [depot_of(instance, tour), *stops_of(tour)]
    if instance.pickup is None:
        return np.zeros((len(nodes), instance.deliveries.shape[1]))
    empties = (node < instance.num_depots and empties_at(instance.reloads, node) for node in nodes)
    parts = np.split(instance.pickup[nodes], np.flatnonzero(list(empties)))
    return np.vstack([part.cumsum(axis=0) for part in parts])


def rides_on(instance: Instance, tour: Tour) -> Iterator[tuple[int, int, Shipment]]:
    """The shipments that it carries, with the places in the path of their pickup and delivery."""
    places = {node: at for at, node in enumerate(stops_of(tour), 1)} if instance.shipments else {}
    for node, at in places.items():
        own = shipment_at(instance, node)
        if own and own.pickup == node and places.get(own.delivery, 0) > at:
            yield at, places[own.delivery], own


def trip_loads(instance: Instance, tour: Tour) -> list[float]:
    """The `demand` with which each trip sets out."""
    loads, num_depots = [0.0], instance.num_depots
    for node in stops_of(tour):
        if node < num_depots:
            loads.append(0.0)
        else:
            loads[-1] += instance.demand.item(node)
    return loads
