"""Keeping or undoing an iteration, in time that depends only on the routes that it touched."""

from parallel_mdvrp.algorithms.sisr.iteration.state import State, route_value
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.pricing import depot_overload_of
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, assign, route_cost

_OVERLOADED, _LATE, _PLACE = range(3)


@routine
def touch(problem: Problem, routes: Routes, state: State, route: int) -> None:
    """Call this before changing a route."""
    if state.is_touched[route]:
        return
    scalars, size = state.scalars[0], routes.size[route]
    state.is_touched[route] = True
    state.touched[scalars.touched] = route
    scalars.touched += 1
    scalars.cost_before += route_cost(problem, routes, route)
    scalars.value_before += route_value(problem, routes, scalars, route)
    start = scalars.saved
    state.saved[start], state.saved[start + 1] = size, routes.vehicle_type[route]
    for at in range(1, size + 1):
        state.saved[unsigned(start + 1 + at)] = routes.nodes[route, at]
    scalars.saved = start + size + 2


@routine
def change(problem: Problem, routes: Routes, state: State) -> float:
    """What the iteration has added so far to the cost with its penalties."""
    scalars = state.scalars[0]
    value = scalars.load_penalty * (depot_excess(problem, routes) - scalars.depot_excess)
    for index in range(scalars.touched):
        value += route_value(problem, routes, scalars, unsigned(state.touched[index]))
    return value - scalars.value_before


@inlined
def depot_excess(problem: Problem, routes: Routes) -> float:
    excess = 0.0
    if problem.has_depot_limits:
        for depot in range(problem.num_depots):
            if routes.depot_routes[depot]:  # Else its load is rounding error.
                excess += depot_overload_of(problem, depot, routes.depot_load[depot])
    return excess


@routine
def undo(problem: Problem, routes: Routes, state: State) -> None:
    start = 0
    for index in range(state.scalars[0].touched):
        route, size = unsigned(state.touched[index]), state.saved[start]
        assign(problem, routes, route, unsigned(state.saved[start + 1]))
        for at in range(1, size + 1):
            routes.nodes[route, at] = state.saved[unsigned(start + 1 + at)]
        close(problem, routes, route, size)
        start += size + 2


@routine
def keep(problem: Problem, routes: Routes, state: State) -> None:
    """Make the changed routes current, and the best solution if they make it so."""
    scalars, start = state.scalars[0], 0
    added = -scalars.cost_before
    for index in range(scalars.touched):
        route, former_size = state.touched[index], state.saved[start]
        added += route_cost(problem, routes, route)
        scalars.driven += int(routes.size[route] > 0) - int(former_size > 0)
        start += former_size + 2
        note_route(routes, state, route)
    scalars.cost += added
    scalars.depot_excess = depot_excess(problem, routes)
    # The margin keeps rounding error from passing for an improvement.
    if is_sound(state) and scalars.cost < scalars.best_cost * (1 - 1e-10):
        _save_best(routes, state)


@inlined
def forget(state: State) -> None:
    """End the iteration."""
    scalars = state.scalars[0]
    for index in range(scalars.touched):
        state.is_touched[unsigned(state.touched[index])] = False
    scalars.touched = scalars.saved = scalars.removed = 0
    scalars.cost_before = scalars.value_before = 0.0


@inlined
def is_sound(state: State) -> bool:
    return state.scalars[0].faulty == 0 and state.scalars[0].depot_excess == 0.0


@inlined
def note_route(routes: Routes, state: State, route: int) -> None:
    """Bring the lists of stale and of faulty routes up to date with one route."""
    scalars, faults = state.scalars[0], state.faults[route]
    if not state.is_stale[route]:
        state.is_stale[route] = True
        state.stale[scalars.stale] = route
        scalars.stale += 1
    overloaded, late = int(routes.overload[route] > 0), int(routes.overtime[route] > 0)
    was_faulty = faults[_OVERLOADED] + faults[_LATE] > 0
    scalars.overloaded += overloaded - faults[_OVERLOADED]
    scalars.late += late - faults[_LATE]
    faults[_OVERLOADED], faults[_LATE] = overloaded, late
    if overloaded + late and not was_faulty:
        state.faulty[scalars.faulty], faults[_PLACE] = route, scalars.faulty
        scalars.faulty += 1
    elif was_faulty and not overloaded + late:
        scalars.faulty -= 1
        last = state.faulty[scalars.faulty]
        state.faulty[faults[_PLACE]], state.faults[last, _PLACE] = last, faults[_PLACE]


@inlined
def _save_best(routes: Routes, state: State) -> None:
    scalars = state.scalars[0]
    for index in range(scalars.stale):
        route = state.stale[index]
        state.is_stale[route] = False
        state.best_size[route] = routes.size[route]
        state.best_type[route] = routes.vehicle_type[route]
        for at in range(1, routes.size[route] + 1):
            state.best_nodes[route, at] = routes.nodes[route, at]
    scalars.stale, scalars.best_cost = 0, scalars.cost
