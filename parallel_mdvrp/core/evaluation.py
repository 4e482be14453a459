"""The exact evaluation of a route under every constraint, by joining segments from left to right.

A route is given as its vehicle type and its stops, among which a depot is a reload.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.day.judging import judge
from parallel_mdvrp.core.jit.compile import inlined, kernel, needs, routine, signed, unsigned
from parallel_mdvrp.core.loads import BARRED, Loads, LoadSegment, disorder_of, join_loads, load_at
from parallel_mdvrp.core.problem import Problem, travel
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.segments import Segment, held_until, join, visit
from parallel_mdvrp.core.vehicles import Vehicle, above_limits, driving_cost
from parallel_mdvrp.model.arrays import Floats, Ints


class Figures(NamedTuple):
    """Of a whole route. It is feasible if both excesses are 0."""

    cost: float
    overload: float
    """Above the capacities, summed over the trips; and for stops that should not be there."""
    overtime: float
    """Lateness at windows, plus what is above the limits on duration and distance."""


@routine
def evaluate(problem: Problem, vehicle_type: int, stops: Ints) -> Figures:
    if not len(stops):
        return Figures(0.0, 0.0, 0.0)
    if problem.has_day:
        return _judged(problem, vehicle_type, stops, Figures(0.0, 0.0, 0.0))
    vehicle = problem.types[vehicle_type]
    length, whole = _drive(problem, vehicle, stops)
    overtime = whole.lateness + above_limits(vehicle, length, whole.duration - whole.lateness)
    overload = _overload(problem, vehicle_type, stops)
    return Figures(driving_cost(vehicle, length, whole.duration), overload, overtime)


@needs("day")
@inlined
def _judged(problem: Problem, vehicle_type: int, stops: Ints, _: Figures) -> Figures:
    outcome = judge(problem, signed(vehicle_type), stops)
    return Figures(outcome.cost, outcome.overload, outcome.overtime)


def tour_costs(problem: Problem, tours: PackedTours) -> Floats:
    """That of one that is not feasible is infinite."""
    _price(problem, tours, costs := np.zeros(len(tours.types)))
    return costs


@kernel
def _price(problem: Problem, tours: PackedTours, costs: Floats) -> None:
    first = 0
    for tour in range(len(costs)):
        stops = tours.stops[first : first + tours.sizes[tour]]
        cost, overload, overtime = evaluate(problem, signed(tours.types[tour]), stops)
        costs[tour] = math.inf if overload + overtime else cost
        first += len(stops)


@inlined
def _drive(problem: Problem, vehicle: Vehicle, stops: Ints) -> tuple[float, Segment]:
    whole = Segment(vehicle.setup, 0.0, vehicle.leave_from, vehicle.leave_by)
    whole, here, length = _held(problem, whole, stops, 0), unsigned(vehicle.start), 0.0
    for at in range(len(stops)):
        node = unsigned(stops[at])
        way, call = travel(problem, vehicle.profile, here, node), visit(problem, node)
        if node < problem.num_depots:
            call = _held(problem, call, stops, at + 1)
        if problem.has_windows:
            whole = join(whole, way.time, call)
        else:
            whole = Segment(whole.duration + way.time + call.duration, 0.0, 0.0, 0.0)
        length, here = length + way.distance, node
    way = travel(problem, vehicle.profile, here, unsigned(vehicle.end))
    home = Segment(0.0, 0.0, vehicle.arrive_from, vehicle.arrive_by)
    return length + way.distance, join(whole, way.time, home)


@inlined
def _held(problem: Problem, call: Segment, stops: Ints, first: int) -> Segment:
    """A call at a depot, once the goods are ready for the trip whose stops begin at `first`."""
    ready = call.earliest
    for at in range(first, _trip_end(problem, stops, first) if problem.has_releases else 0):
        ready = max(ready, problem.release[unsigned(stops[at])])
    return held_until(call, ready)


@inlined
def _trip_end(problem: Problem, stops: Ints, first: int) -> int:
    past = first if len(problem.reload_depots) else len(stops)
    while past < len(stops) and stops[unsigned(past)] >= problem.num_depots:
        past += 1
    return past


@inlined
def _overload(problem: Problem, vehicle_type: int, stops: Ints) -> float:
    loads, first, reloads, overload, misplaced = problem.loads, 0, -1, 0.0, 0.0
    while first <= len(stops):
        trip = stops[first : _trip_end(problem, stops, first)]
        for load in range(loads.delivered):
            overload += max(0.0, _peak(loads, trip, load) - loads.capacity[vehicle_type, load])
        if loads.deliveries_first or loads.needs_delivery:
            misplaced += disorder_of(loads, trip)
        for at in range(len(trip) if first and len(loads.stocked) else 0):
            misplaced += not loads.stocked[unsigned(stops[first - 1]), unsigned(trip[at])]
        first, reloads = first + len(trip) + 1, reloads + 1
    for at in range(len(stops) if len(problem.serves) else 0):
        misplaced += BARRED * (not problem.serves[vehicle_type, unsigned(stops[at])])
    misplaced += max(0.0, len(stops) - reloads - problem.types[vehicle_type].max_stops)
    return overload + loads.typical * (misplaced + max(0, reloads - problem.max_reloads))


@inlined
def _peak(loads: Loads, trip: Ints, load: int) -> float:
    whole = LoadSegment(0.0, 0.0, 0.0)
    for node in trip:
        whole = join_loads(whole, load_at(loads, unsigned(node), load))
    return whole.peak
