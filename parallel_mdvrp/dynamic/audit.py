"""The check of a driven day, in plain Python: its routes, and when they were driven."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from parallel_mdvrp.dynamic.plan import Itinerary
from parallel_mdvrp.dynamic.requests import Day
from parallel_mdvrp.dynamic.settings import windows_of
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.support.limits import exceeds


def restricted(instance: Instance, customers: Collection[str]) -> Instance:
    """The instance with its depots and only these customers."""
    nodes = [*range(instance.num_depots), *sorted(instance.index[name] for name in customers)]
    changes = {
        name: values[np.ix_(nodes, nodes) if name in ("distances", "durations") else nodes]
        for name in ("coords", "demand", "service", "windows", "distances", "durations")
        if (values := getattr(instance, name)) is not None
    }
    ids = tuple(instance.ids[node] for node in nodes)
    return replace(instance, ids=ids, labels=None, published=None, **changes)


def as_solution(instance: Instance, itineraries: Sequence[Itinerary]) -> Solution:
    routes = tuple(
        Route(itinerary.depot, tuple(stop.customer for stop in itinerary.stops))
        for itinerary in itineraries
    )
    cost = math.fsum(itinerary.distance + instance.vehicle_cost for itinerary in itineraries)
    return Solution(instance.name, cost, routes)


def day_faults(
    instance: Instance, day: Day, itineraries: Sequence[Itinerary], rejected: Collection[str]
) -> list[str]:
    """Every customer who ordered and was not rejected must be served, and nobody else."""
    accepted = restricted(instance, set(day.customers).difference(rejected))
    faults = list(check(accepted, as_solution(instance, itineraries)).violations)
    called = {customer: time for time, customer in day.calls}
    for number, itinerary in enumerate(itineraries, 1):
        faults += [
            f"route {number}: {fault}" for fault in _time_faults(instance, itinerary, called)
        ]
    return faults


def _time_faults(
    instance: Instance, itinerary: Itinerary, called: Mapping[str, float]
) -> Iterator[str]:
    windows, depot = windows_of(instance), instance.index[itinerary.depot]
    legs = itinerary.legs()
    departure = legs[0].leave
    if exceeds(departure, windows[depot, 1]):
        yield "leaves its depot after closing time"
    here, free, loading = depot, windows[depot, 0], instance.service[depot]
    for name, leave, start in legs:
        node = instance.index[name]
        if exceeds(called.get(name, 0.0), leave):
            yield f"sets out for {name!r} before the call"
        if exceeds(free, leave):
            yield f"sets out for {name!r} before it is free"
        if exceeds(leave + loading + instance.travel_time(here, node), start):
            yield f"is at {name!r} sooner than it can get there"
        if exceeds(windows[node, 0], start) or exceeds(start, windows[node, 1]):
            yield f"is at {name!r} at {start:g}, outside its window"
        here, free, loading = node, start + (instance.service[node] if node != depot else 0.0), 0.0
    if exceeds(free, departure + instance.max_duration[depot]):
        yield f"takes {free - departure:g}, which is over the duration limit"
