"""Changing a draft that has been taken up."""

import math
from typing import Any

import numpy as np

from parallel_mdvrp.algorithms.sisr.drafts.table import NO_LEG, NO_LIMIT, ROUNDING, Drafts, node_in
from parallel_mdvrp.algorithms.sisr.drafts.timing import single, time_route
from parallel_mdvrp.algorithms.sisr.drafts.values import note_room, value_of
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes

_LOADS = (1e-100, 1e100)
"""A capacity is kept within these, so that it can be squared and divided by."""


@inlined
def set_type(problem: Problem, head: Any, vehicle_type: int) -> None:
    """The head of an empty route on such a vehicle."""
    capacity = min(max(problem.capacity[vehicle_type], _LOADS[0]), _LOADS[1])
    head.vehicle_type, head.excess, head.capacity = vehicle_type, -capacity, capacity
    head.cost, head.overtime = problem.fixed_cost[vehicle_type], 0.0
    head.limit = min(problem.max_duration[vehicle_type] * (1 + ROUNDING), NO_LIMIT)


@routine
def begin(problem: Problem, drafts: Drafts, head: Any, vehicle_type: int) -> None:
    """Make an empty draft ready for its first `insert`."""
    set_type(problem, head, vehicle_type)
    depot = unsigned(problem.type_depot[vehicle_type])
    write(drafts, head.first, depot)
    write(drafts, head.first + 1, depot)
    drafts.leg[head.first], drafts.leg[head.first + 1] = NO_LEG, 0.0
    head.busy = problem.service[depot]


@inlined
def insert(problem: Problem, drafts: Drafts, head: Any, at: int, customer: int) -> None:
    """Make the customer the stop at this position."""
    cell, place = head.first + at, drafts.places[customer]
    there = _way(problem, drafts, cell - 1, place.x, place.y)
    onward = _way(problem, drafts, cell, place.x, place.y)
    added = float(there) + onward - drafts.leg[wide(cell)]
    for source in range(cell + ((head.size + 1 - at) & -LANES), cell - 1, -LANES):
        move(drafts, source, source + 1)
    write(drafts, cell, customer)
    drafts.leg[wide(cell)], drafts.leg[wide(cell + 1)] = there, onward
    head.size += 1
    head.cost, head.busy = head.cost + added, head.busy + added + place.service
    head.excess += place.demand


@routine
def remove(
    problem: Problem, state: State, drafts: Drafts, head: Any, first: int, past: int
) -> None:
    """Take out the stops from position `first` up to `past`, and list them as removed."""
    keep_loops_rolled()
    scalars, start, stop = state.scalars[0], head.first + first, head.first + past
    bridge, count = way_between(problem, drafts, start - 1, stop), scalars.removed
    saved, load, service = float(drafts.leg[wide(stop)]) - bridge, 0.0, 0.0
    for cell in range(start, stop):
        node = state.removed[wide(count + cell - start)] = node_in(drafts, cell)
        saved += drafts.leg[wide(cell)]
        load += drafts.places[node].demand
        service += drafts.places[node].service
    scalars.removed = count + past - first
    for cell in range(stop, head.first + head.size + 2, LANES):
        move(drafts, cell, cell - (past - first))
    drafts.leg[wide(start)] = bridge
    head.size -= past - first
    head.cost, head.busy = head.cost - saved, head.busy - saved - service
    head.excess -= load


@inlined
def settle(problem: Problem, routes: Routes, drafts: Drafts, head: Any) -> None:
    """Call this after changing a draft."""
    pad(drafts, head)
    note_room(routes, head)
    if problem.has_windows:
        time_route(drafts, head)
    else:
        head.overtime = max(0.0, head.busy - head.limit)


@inlined
def revalue(head: Any) -> float:
    """Gives what was added to a settled draft's value since this was last called."""
    former, head.value = head.value, value_of(head)
    return head.value - former


@inlined
def write(drafts: Drafts, cell: int, node: int) -> None:
    place, at = drafts.places[node], wide(cell)
    drafts.node[at], drafts.x[at], drafts.y[at] = node, place.x, place.y


@inlined
def pad(drafts: Drafts, head: Any) -> None:
    """A scan runs on to the end of its last lanes."""
    lanes.store(drafts.leg, head.first + head.size + 2, lanes.spread(NO_LEG))


@inlined
def move(drafts: Drafts, source: int, target: int) -> None:
    """Copy `LANES` positions."""
    node, x = lanes.load(drafts.node, source), lanes.load(drafts.x, source)
    y, leg = lanes.load(drafts.y, source), lanes.load(drafts.leg, source)
    lanes.store(drafts.node, target, node)
    lanes.store(drafts.x, target, x)
    lanes.store(drafts.y, target, y)
    lanes.store(drafts.leg, target, leg)


@inlined
def way_between(problem: Problem, drafts: Drafts, cell: int, other: int) -> float:
    return _way(problem, drafts, cell, drafts.x[wide(other)], drafts.y[wide(other)])


@inlined
def _way(problem: Problem, drafts: Drafts, cell: int, x: float, y: float) -> float:
    dx, dy = drafts.x[wide(cell)] - x, drafts.y[wide(cell)] - y
    straight = math.sqrt(dx * dx + dy * dy)
    return np.floor(straight + single(0.5)) if problem.rounded else straight
