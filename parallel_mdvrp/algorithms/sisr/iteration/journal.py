"""Keeping or undoing an iteration, in time that depends only on the routes that it touched."""

from parallel_mdvrp.algorithms.sisr.iteration.state import State, route_value
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes, close, route_cost

_OVERLOADED, _LATE, _PLACE = range(3)


@routine
def touch(problem: Problem, routes: Routes, state: State, route: int) -> None:
    """Call this before changing a route."""
    if state.is_touched[route]:
        return
    gauges, size = state.gauges[0], routes.size[route]
    state.is_touched[route] = True
    state.touched[gauges.touched] = route
    gauges.touched += 1
    gauges.cost_before += route_cost(problem, routes, route)
    gauges.value_before += route_value(problem, routes, gauges, route)
    start = gauges.saved
    state.saved[start] = size
    for at in range(size + 1):
        state.saved[unsigned(start + 1 + at)] = routes.nodes[route, at]
    gauges.saved = start + size + 2


@routine
def change(problem: Problem, routes: Routes, state: State) -> float:
    """What the iteration has added so far to the cost with its penalties."""
    gauges = state.gauges[0]
    value = gauges.load_penalty * (depot_excess(problem, routes) - gauges.depot_excess)
    for index in range(gauges.touched):
        value += route_value(problem, routes, gauges, unsigned(state.touched[index]))
    return value - gauges.value_before


@inlined
def depot_excess(problem: Problem, routes: Routes) -> float:
    excess = 0.0
    if problem.has_depot_limits:
        for depot in range(problem.num_depots):
            if routes.used[depot]:
                excess += max(0.0, routes.depot_load[depot] - problem.depot_capacity[depot])
    return excess


@routine
def undo(problem: Problem, routes: Routes, state: State) -> None:
    start = 0
    for index in range(state.gauges[0].touched):
        route, size = unsigned(state.touched[index]), state.saved[start]
        for at in range(size + 1):
            routes.nodes[route, at] = state.saved[unsigned(start + 1 + at)]
        close(problem, routes, route, size)
        start += size + 2


@routine
def keep(problem: Problem, routes: Routes, state: State) -> None:
    """Make the changed routes current, and the best solution if they make it so."""
    gauges, start = state.gauges[0], 0
    added = -gauges.cost_before
    for index in range(gauges.touched):
        route, former_size = state.touched[index], state.saved[start]
        added += route_cost(problem, routes, route)
        gauges.driven += int(routes.size[route] > 0) - int(former_size > 0)
        start += former_size + 2
        note_route(routes, state, route)
    gauges.cost += added
    gauges.depot_excess = depot_excess(problem, routes)
    # The margin keeps rounding error from passing for an improvement.
    if is_sound(state) and gauges.cost < gauges.best_cost * (1 - 1e-10):
        _save_best(routes, state)


@inlined
def forget(state: State) -> None:
    """End the iteration."""
    gauges = state.gauges[0]
    for index in range(gauges.touched):
        state.is_touched[unsigned(state.touched[index])] = False
    gauges.touched = gauges.saved = gauges.removed = 0
    gauges.cost_before = gauges.value_before = 0.0


@inlined
def is_sound(state: State) -> bool:
    return state.gauges[0].faulty == 0 and state.gauges[0].depot_excess == 0.0


@inlined
def note_route(routes: Routes, state: State, route: int) -> None:
    """Bring the lists of stale and of faulty routes up to date with one route."""
    gauges, faults = state.gauges[0], state.faults[route]
    if not state.is_stale[route]:
        state.is_stale[route] = True
        state.stale[gauges.stale] = route
        gauges.stale += 1
    overloaded, late = int(routes.overload[route] > 0), int(routes.overtime[route] > 0)
    was_faulty = faults[_OVERLOADED] + faults[_LATE] > 0
    gauges.overloaded += overloaded - faults[_OVERLOADED]
    gauges.late += late - faults[_LATE]
    faults[_OVERLOADED], faults[_LATE] = overloaded, late
    if overloaded + late and not was_faulty:
        state.faulty[gauges.faulty], faults[_PLACE] = route, gauges.faulty
        gauges.faulty += 1
    elif was_faulty and not overloaded + late:
        gauges.faulty -= 1
        last = state.faulty[gauges.faulty]
        state.faulty[faults[_PLACE]], state.faults[last, _PLACE] = last, faults[_PLACE]


@inlined
def _save_best(routes: Routes, state: State) -> None:
    gauges = state.gauges[0]
    for index in range(gauges.stale):
        route = state.stale[index]
        state.is_stale[route] = False
        state.best_size[route] = routes.size[route]
        for at in range(routes.size[route] + 1):
            state.best_nodes[route, at] = routes.nodes[route, at]
    gauges.stale, gauges.best_cost = 0, gauges.cost
