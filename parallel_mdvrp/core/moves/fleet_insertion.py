"""Putting a customer into a route of a real fleet: the route's figures after that.

`at` is the position after which the customer goes. The vehicle type may be one of the route's kin,
if the route has no reloads and that type may serve all its stops.
"""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.problem import Problem, distance, travel_time
from parallel_mdvrp.core.routes import fleet_pricing as pricing
from parallel_mdvrp.core.routes.segments import Segment, join, stored, visit
from parallel_mdvrp.core.routes.state import Routes, leg_time, type_of_route
from parallel_mdvrp.model.arrays import Ints


class Figures(NamedTuple):
    """Of a whole route. Its cost leaves out the prizes."""

    cost: float
    overload: float
    overtime: float


class Times(NamedTuple):
    """Of a whole route."""

    duration: float
    lateness: float


@inlined
def is_in_order(problem: Problem, routes: Routes, route: int, at: int, customer: int) -> bool:
    """Whether the customer would be no delivery after a pickup, and no pickup before a delivery."""
    fleet, tally = problem.fleet, routes.sums.tally
    if not fleet.deliveries_first:
        return True
    too_late = fleet.delivers[customer] & (tally[route, at, 1] > 0)
    return not (too_late | (fleet.picks_up[customer] & (tally[route, at, 0] < tally[route, at, 2])))


@inlined
def overload_with(
    problem: Problem, routes: Routes, route: int, vehicle_type: int, at: int, customer: int
) -> float:
    """The customer must be one that the type may serve, in a place that `is_in_order`."""
    fleet, sums = problem.fleet, routes.sums
    excess = sums.excess[route] if routes.reloads[route] else 0.0
    for load in range(fleet.capacity.shape[1]):
        peak = sums.peak[route, load] + fleet.delivery[customer, load]
        if fleet.loads_by_leg:
            ahead, behind = sums.ahead[route, at, load], sums.behind[route, at, load]
            peak = max(
                ahead + fleet.delivery[customer, load], behind + fleet.pickup[customer, load]
            )
            if routes.reloads[route]:
                excess -= pricing.above_capacity(problem, vehicle_type, load, max(ahead, behind))
        excess += pricing.above_capacity(problem, vehicle_type, load, peak)
    misplaced = signed(sums.disorder[route])
    if vehicle_type == type_of_route(routes, route):
        misplaced += sums.barred[route]
    if fleet.needs_delivery and sums.tally[route, at, 2] == 0:
        misplaced += (
            -sums.tally[route, at, 3] if fleet.delivers[customer] else fleet.picks_up[customer]
        )
    return excess + pricing.stops_overload(
        problem, vehicle_type, sums.customers[route] + 1, misplaced
    )


@inlined
def least_overload_with(
    problem: Problem, routes: Routes, route: int, vehicle_type: int, customer: int
) -> float:
    """On a route without reloads, no leg gives less."""
    fleet, sums, last = problem.fleet, routes.sums, routes.size[route]
    overload = pricing.stops_overload(problem, vehicle_type, sums.customers[route] + 1, 0)
    for load in range(fleet.capacity.shape[1]):
        outward = sums.ahead[route, 0, load] + fleet.delivery[customer, load]
        homeward = sums.behind[route, last, load] + fleet.pickup[customer, load]
        peak = max(sums.peak[route, load], outward, homeward)
        overload += pricing.above_capacity(problem, vehicle_type, load, peak)
    return overload


@inlined
def times_with(
    problem: Problem, routes: Routes, route: int, at: int, customer: int, added: float
) -> Times:
    """`added` is the detour."""
    if not (problem.has_windows or problem.has_durations):
        return Times(routes.duration[route] + added + problem.service[customer], 0.0)
    head = stored(routes.before, route, at)
    if problem.fleet.has_releases:
        start, release = signed(routes.sums.trip_start[route, at]), problem.fleet.release[customer]
        if release > routes.sums.trip_release[route, start]:
            head = _head_held_back(problem, routes, route, start, signed(at), release)
    there = travel_time(problem, routes.nodes[route, at], customer)
    onward = travel_time(problem, customer, routes.nodes[route, at + 1])
    whole = join(
        join(head, there, visit(problem, customer)), onward, stored(routes.after, route, at + 1)
    )
    return Times(whole.duration, whole.lateness)


@routine
def _head_held_back(
    problem: Problem, routes: Routes, route: int, start: int, at: int, release: float
) -> Segment:
    """The route up to a position, if the trip from `start` has to wait for goods."""
    head = _up_to_trip(problem, routes, route, start, release)
    for step in range(start, at):
        stop = visit(problem, unsigned(routes.nodes[route, step + 1]))
        head = join(head, leg_time(problem, routes, route, step), stop)
    return head


@inlined
def _up_to_trip(
    problem: Problem, routes: Routes, route: int, start: int, release: float
) -> Segment:
    vehicle_type, depot = type_of_route(routes, route), unsigned(routes.nodes[route, start])
    call = pricing.setting_out(problem, vehicle_type, depot, release)
    if start == 0:
        return call
    return join(
        stored(routes.before, route, start - 1), leg_time(problem, routes, route, start - 1), call
    )


@inlined
def figures_of(
    problem: Problem, vehicle_type: int, length: float, overload: float, times: Times
) -> Figures:
    over = pricing.above_limits(problem, vehicle_type, length, times.duration - times.lateness)
    cost = pricing.driving_cost(problem, vehicle_type, length, times.duration)
    return Figures(cost, overload, times.lateness + over)


@routine
def figures_alone(problem: Problem, vehicle_type: int, customer: int) -> Figures:
    """Of a new route. The type must be one that may serve the customer."""
    fleet, depot, end = (
        problem.fleet,
        problem.type_depot[vehicle_type],
        problem.type_end[vehicle_type],
    )
    head = pricing.setting_out(problem, vehicle_type, depot, fleet.release[customer])
    head = join(head, travel_time(problem, depot, customer), visit(problem, customer))
    whole = join(
        head, travel_time(problem, customer, end), pricing.coming_home(problem, vehicle_type)
    )
    is_alone = fleet.needs_delivery and fleet.picks_up[customer] and not fleet.delivers[customer]
    overload = pricing.stops_overload(problem, vehicle_type, 1, int(is_alone))
    for load in range(fleet.capacity.shape[1]):
        peak = max(fleet.delivery[customer, load], fleet.pickup[customer, load])
        overload += pricing.above_capacity(problem, vehicle_type, load, peak)
    length = distance(problem, depot, customer) + distance(problem, customer, end)
    return figures_of(
        problem, vehicle_type, length, overload, Times(whole.duration, whole.lateness)
    )


@routine
def figures_with_reload(
    problem: Problem, routes: Routes, route: int, at: int, pair: tuple[int, int], added: float
) -> Figures:
    """A customer and a depot go in together, in the order of `pair`, with a detour of `added`."""
    sums, nodes, trial = routes.sums, routes.nodes[route], routes.sums.trial
    start, past = signed(sums.trip_start[route, at]), pricing.trip_end(problem, nodes, at)
    for step in range(start, past + 1):
        trial[step + 2 * (step > at)] = nodes[step]
    trial[at + 1], trial[at + 2] = pair
    split, vehicle_type = at + 1 + (pair[1] < problem.num_depots), type_of_route(routes, route)
    overload = routes.overload[route] - pricing.trip_overload(
        problem, vehicle_type, nodes, start, past
    )
    for first, last in ((start, split), (split, past + 2)):
        overload += pricing.trip_overload(problem, vehicle_type, trial, first, last)
    overload += pricing.stops_overload(problem, vehicle_type, sums.customers[route] + 1, 0)
    overload -= pricing.stops_overload(problem, vehicle_type, sums.customers[route], 0)
    stops = problem.service[pair[0]] + problem.service[pair[1]]
    times = Times(routes.duration[route] + added + stops, 0.0)
    if problem.has_windows or problem.has_durations:
        times = _times_of_trial(problem, routes, route, trial, (start, split, past + 2))
    return figures_of(problem, vehicle_type, routes.length[route] + added, overload, times)


@inlined
def _times_of_trial(
    problem: Problem, routes: Routes, route: int, trial: Ints, marks: tuple[int, int, int]
) -> Times:
    """The marks are where the two new trips start, and where the second ends."""
    start, split, past = marks
    release = pricing.latest_release(problem, trial, start, split)
    head = _up_to_trip(problem, routes, route, start, release)
    for step in range(start + 1, past):
        call = visit(problem, unsigned(trial[step]))
        if step == split:
            release = pricing.latest_release(problem, trial, split, past)
            call = pricing.setting_out(problem, type_of_route(routes, route), trial[step], release)
        head = join(head, travel_time(problem, trial[step - 1], trial[step]), call)
    onward = travel_time(problem, trial[past - 1], trial[past])
    whole = join(head, onward, stored(routes.after, route, past - 2))
    return Times(whole.duration, whole.lateness)
