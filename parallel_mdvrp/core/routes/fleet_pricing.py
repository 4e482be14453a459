"""What a route or a trip costs on a vehicle of a real fleet, and which limits it passes.

A trip is given as a row of nodes, the position of its depot, and the position past its last stop.
"""

from parallel_mdvrp.core.jit.compile import inlined, unsigned
from parallel_mdvrp.core.problem import NEVER, Problem
from parallel_mdvrp.core.routes.pricing import overtime_of
from parallel_mdvrp.core.routes.segments import Segment, arrival, join, visit
from parallel_mdvrp.model.arrays import Ints


@inlined
def driving_cost(problem: Problem, vehicle_type: int, length: float, duration: float) -> float:
    fleet = problem.fleet
    by_use = fleet.distance_cost[vehicle_type] * length + fleet.time_cost[vehicle_type] * duration
    return problem.fixed_cost[vehicle_type] + by_use


@inlined
def above_capacity(problem: Problem, vehicle_type: int, load: int, amount: float) -> float:
    return max(0.0, amount - problem.fleet.capacity[vehicle_type, load])


@inlined
def stops_overload(problem: Problem, vehicle_type: int, customers: int, misplaced: int) -> float:
    """Each stop that is one too many, or out of place, counts as a typical load."""
    fleet = problem.fleet
    return fleet.typical_load * (max(0.0, customers - fleet.max_stops[vehicle_type]) + misplaced)


@inlined
def above_limits(problem: Problem, vehicle_type: int, length: float, duration: float) -> float:
    too_far = max(0.0, length - problem.fleet.max_distance[vehicle_type])
    return too_far + overtime_of(problem, vehicle_type, duration)


@inlined
def may_serve(problem: Problem, vehicle_type: int, customer: int) -> bool:
    return not problem.fleet.has_access or problem.fleet.serves[vehicle_type, customer]


@inlined
def is_ordered(problem: Problem) -> bool:
    """Whether there are rules for backhauls."""
    return problem.fleet.deliveries_first or problem.fleet.needs_delivery


@inlined
def trip_end(problem: Problem, nodes: Ints, at: int) -> int:
    """The position of the first depot, or of the sink, after `at`."""
    past = at + 1
    while problem.num_depots <= nodes[past] < problem.num_nodes:
        past += 1
    return past


@inlined
def trip_peak(problem: Problem, nodes: Ints, start: int, past: int, load: int) -> float:
    """The most of one load that is on board."""
    fleet, peak, picked = problem.fleet, 0.0, 0.0
    for at in range(start + 1, past):
        node = unsigned(nodes[at])
        picked += fleet.pickup[node, load]
        peak = max(peak + fleet.delivery[node, load], picked)
    return peak


@inlined
def trip_disorder(problem: Problem, nodes: Ints, start: int, past: int) -> int:
    """The deliveries that come after a pickup, or the pickups that lack a delivery."""
    fleet, drops, picks, late = problem.fleet, 0, 0, 0
    for at in range(start + 1, past if is_ordered(problem) else 0):
        node = unsigned(nodes[at])
        late += fleet.deliveries_first and fleet.delivers[node] and picks > 0
        drops += fleet.delivers[node]
        picks += fleet.picks_up[node]
    return picks if fleet.needs_delivery and drops == 0 else late


@inlined
def trip_overload(problem: Problem, vehicle_type: int, nodes: Ints, start: int, past: int) -> float:
    overload = problem.fleet.typical_load * trip_disorder(problem, nodes, start, past)
    for load in range(problem.fleet.capacity.shape[1]):
        peak = trip_peak(problem, nodes, start, past, load)
        overload += above_capacity(problem, vehicle_type, load, peak)
    return overload


@inlined
def latest_release(problem: Problem, nodes: Ints, start: int, past: int) -> float:
    release = 0.0
    for at in range(start + 1, past if problem.fleet.has_releases else 0):
        release = max(release, problem.fleet.release[unsigned(nodes[at])])
    return release


@inlined
def setting_out(problem: Problem, vehicle_type: int, depot: int, release: float) -> Segment:
    """The start of a trip, once the goods are ready and work has begun."""
    ready = max(release, problem.fleet.opens[vehicle_type])
    return join(Segment(0.0, 0.0, ready, NEVER), 0.0, visit(problem, depot))


@inlined
def coming_home(problem: Problem, vehicle_type: int) -> Segment:
    by_the_end_of_work = Segment(0.0, 0.0, 0.0, problem.fleet.closes[vehicle_type])
    return join(arrival(problem, problem.type_end[vehicle_type]), 0.0, by_the_end_of_work)
