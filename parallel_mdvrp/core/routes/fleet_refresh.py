"""The part of a route's evaluation that only real fleets need."""

from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes import fleet_pricing as pricing
from parallel_mdvrp.core.routes.segments import Segment, join, store, visit
from parallel_mdvrp.core.routes.state import Routes, leg_time, type_of_route


@inlined
def refresh_fleet_sums(problem: Problem, routes: Routes, route: int) -> None:
    """The route's legs, its length and its duration without waiting must be up to date."""
    sums, vehicle_type, size = routes.sums, type_of_route(routes, route), routes.size[route]
    _refresh_trips(problem, routes, route)
    _refresh_stops(problem, routes, route)
    sums.lateness[route] = 0.0
    if not size:
        sums.cost[route] = routes.overload[route] = routes.overtime[route] = 0.0
        return
    if problem.has_windows or problem.has_durations:
        _refresh_times(problem, routes, route)
    length, duration, lateness = routes.length[route], routes.duration[route], sums.lateness[route]
    sums.cost[route] = pricing.driving_cost(problem, vehicle_type, length, duration)
    misplaced = sums.disorder[route] + sums.barred[route]
    for_stops = pricing.stops_overload(problem, vehicle_type, sums.customers[route], misplaced)
    routes.overload[route] = sums.excess[route] + for_stops
    over = pricing.above_limits(problem, vehicle_type, length, duration - lateness)
    routes.overtime[route] = lateness + over


@inlined
def _refresh_trips(problem: Problem, routes: Routes, route: int) -> None:
    sums, nodes, size = routes.sums, routes.nodes[route], signed(routes.size[route])
    vehicle_type, loads = type_of_route(routes, route), problem.fleet.capacity.shape[1]
    start, trips, disorder, excess = 0, 0, 0, 0.0
    while start <= size:
        past = pricing.trip_end(problem, nodes, start) if problem.max_reloads else size + 1
        for load in range(loads):
            peak = pricing.trip_peak(problem, nodes, start, past, load)
            sums.peak[route, load] = max(peak, sums.peak[route, load]) if trips else peak
            excess += pricing.above_capacity(problem, vehicle_type, load, peak)
        disorder += pricing.trip_disorder(problem, nodes, start, past)
        _refresh_legs(problem, routes, route, start, past)
        start, trips = past, trips + 1
    sums.excess[route], sums.disorder[route] = excess, disorder
    routes.reloads[route], sums.customers[route] = trips - 1, size - (trips - 1)


@inlined
def _refresh_legs(problem: Problem, routes: Routes, route: int, start: int, past: int) -> None:
    """The tables that have an entry for each leg of one trip."""
    fleet, sums = problem.fleet, routes.sums
    if fleet.loads_by_leg:
        _refresh_loads(problem, routes, route, start, past)
    if pricing.is_ordered(problem):
        _refresh_tally(problem, routes, route, start, past)
    if fleet.has_releases or problem.max_reloads:
        release = pricing.latest_release(problem, routes.nodes[route], start, past)
        sums.trip_release[route, start] = release
        for at in range(start, past):
            sums.trip_start[route, at] = start


@routine
def _refresh_loads(problem: Problem, routes: Routes, route: int, start: int, past: int) -> None:
    fleet, sums, nodes = problem.fleet, routes.sums, routes.nodes[route]
    for load in range(fleet.capacity.shape[1]):
        on_board = most = 0.0
        for at in range(start, past):
            on_board += fleet.delivery[unsigned(nodes[at]), load]
        for at in range(start, past):
            node = unsigned(nodes[at])
            on_board += fleet.pickup[node, load] - fleet.delivery[node, load]
            most = max(most, on_board)
            sums.ahead[route, at, load], sums.behind[route, at, load] = most, on_board
        for at in range(past - 2, start - 1, -1):
            later = sums.behind[route, at + 1, load]
            sums.behind[route, at, load] = max(sums.behind[route, at, load], later)


@inlined
def _refresh_tally(problem: Problem, routes: Routes, route: int, start: int, past: int) -> None:
    fleet, tally, drops, picks = problem.fleet, routes.sums.tally, 0, 0
    for at in range(start, past):
        node = unsigned(routes.nodes[route, at])
        drops += fleet.delivers[node]
        picks += fleet.picks_up[node]
        tally[route, at, 0], tally[route, at, 1] = drops, picks
    for at in range(start, past):
        tally[route, at, 2], tally[route, at, 3] = drops, picks


@inlined
def _refresh_stops(problem: Problem, routes: Routes, route: int) -> None:
    fleet, vehicle_type, barred, prizes = problem.fleet, type_of_route(routes, route), 0, 0.0
    for at in range(1, routes.size[route] + 1 if fleet.has_access or fleet.has_optional else 0):
        node = unsigned(routes.nodes[route, at])
        barred += not pricing.may_serve(problem, vehicle_type, node)
        prizes += fleet.prize[node]
    routes.sums.barred[route], routes.sums.prizes[route] = barred, prizes


@routine
def _refresh_times(problem: Problem, routes: Routes, route: int) -> None:
    size = routes.size[route]
    head = _call_at(problem, routes, route, 0)
    tail = pricing.coming_home(problem, type_of_route(routes, route))
    for step in range(size + 1):
        # Both directions in one loop, since the two chains of joins then overlap in the CPU.
        back = size - step
        store(routes.before, route, step, head)
        store(routes.after, route, back + 1, tail)
        if step < size:
            onward = _call_at(problem, routes, route, step + 1)
            head = join(head, leg_time(problem, routes, route, step), onward)
        earlier = _call_at(problem, routes, route, back)
        tail = join(earlier, leg_time(problem, routes, route, back), tail)
    routes.duration[route], routes.sums.lateness[route] = tail.duration, tail.lateness


@inlined
def _call_at(problem: Problem, routes: Routes, route: int, at: int) -> Segment:
    node = unsigned(routes.nodes[route, at])
    if node >= problem.num_depots:
        return visit(problem, node)
    release = routes.sums.trip_release[route, at] if problem.fleet.has_releases else 0.0
    return pricing.setting_out(problem, type_of_route(routes, route), node, release)
