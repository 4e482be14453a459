"""Pricing the drafts exactly, and making them the current solution and perhaps the best."""

import math

from parallel_mdvrp.algorithms.sisr.drafts import editing, table
from parallel_mdvrp.algorithms.sisr.drafts.roster import clear, is_member, set_member
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, copy_to_row, head_of, node_in
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import load_penalty, value_of
from parallel_mdvrp.core.evaluation import evaluate
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.recombination.harvest import Harvest, collect
from parallel_mdvrp.core.routes.state import UNROUTED

MARGIN = 1e-10
"""A smaller share of a cost is rounding error, and no improvement."""
_HARVEST_MARGIN = 0.006
"""Routes are collected from solutions within this share of the anneal's best."""


@routine
def keep_if_below(drafts: Drafts, state: State, allowed: float) -> bool:
    """Keep the drafts if they differ, and add less than this to the solution's exact value."""
    keep_loops_rolled()
    added, differ, excess = state.scratch.prizes_lost, False, 0.0
    for index in range(drafts.counts.drafted):
        head = table.spare_head(drafts, index)
        state.differs[index] = _differs(drafts, head, drafts.heads[unsigned(drafts.drafted[index])])
        if state.differs[index]:
            stops = drafts.row[: copy_to_row(drafts, head)]
            figures = evaluate(drafts.problem, signed(head.vehicle_type), stops)
            head.cost, head.overload, head.overtime = figures
            added, differ = added + value_of(head) - head.former_value, True
    if drafts.has.depot_limits and differ:
        excess = _depot_excess(drafts, excess)
        added += load_penalty(state) * (excess - state.tally.depot_excess)
    if not differ or added >= allowed:
        return False
    state.tally.depot_excess = excess
    for index in range(drafts.counts.drafted):
        if state.differs[index]:
            _keep_route(drafts, state, index)
    for index in range(drafts.counts.removed):
        set_absent(drafts, state, drafts.removed[index], True)
    return True


@inlined
def lay_down(drafts: Drafts, state: State) -> None:
    """End an iteration, whether it was kept or not."""
    for index in range(drafts.counts.drafted if state.scratch.is_shaken else 0):
        route = unsigned(drafts.drafted[index])
        locate(drafts, drafts.heads[route], route)
    editing.lay_down(drafts)
    state.scratch.is_shaken, state.scratch.prizes_lost = False, 0.0
    state.scratch.depot_excess = drafts.counts.depot_excess


@routine
def locate(drafts: Drafts, head: Head, route: int) -> None:
    keep_loops_rolled()
    for at in range(1, head.size + 1):
        node = node_in(drafts, head.first + at)
        drafts.route_of[node], drafts.position[node] = route, at


@inlined
def set_absent(drafts: Drafts, state: State, customer: int, is_absent: bool) -> None:
    if is_member(state.absent, customer) == is_absent:
        return
    set_member(state.absent, customer, is_absent)
    forfeit, sign = drafts.problem.forfeit[customer], 1 if is_absent else -1
    if forfeit == math.inf:
        state.tally.lacking += sign
    elif forfeit >= drafts.problem.least_forfeit:
        state.tally.forfeits += sign * int(forfeit / drafts.problem.least_forfeit + 0.5)
    else:
        state.tally.cost += sign * forfeit
    if is_absent:
        drafts.route_of[customer], drafts.stops[customer].detour = UNROUTED, 0.0


@inlined
def is_feasible(state: State) -> bool:
    return not (state.faulty.size[0] or state.tally.depot_excess or state.tally.lacking)


@routine
def save_if_best(drafts: Drafts, state: State, or_latest: bool) -> None:
    """With `or_latest`, any feasible solution takes the best one's place."""
    keep_loops_rolled()
    tally, shortfall = state.tally, shortfall_of(drafts, state)
    is_best = (shortfall, tally.cost) < (tally.best_shortfall, tally.best_cost * (1 - MARGIN))
    if not (is_feasible(state) and (is_best or or_latest)):
        return
    for route in state.stale.members[: state.stale.size[0]]:
        head = drafts.heads[route]
        state.best_size[route], state.best_type[route] = head.size, head.vehicle_type
        for at in range(head.size):
            state.best_stops[route, at] = node_in(drafts, head.first + 1 + at)
    clear(state.stale)
    tally.best_cost, tally.best_shortfall = tally.cost, shortfall
    if drafts.problem.charge and not tally.forfeits:
        state.settings.most_routes = drafts.counts.routes


@routine
def collect_kept(drafts: Drafts, state: State, harvest: Harvest) -> None:
    keep_loops_rolled()
    tally, pressure = state.tally, state.pressure
    merit = tally.cost + (shortfall_of(drafts, state) - tally.best_shortfall)
    for route in state.faulty.members[: state.faulty.size[0]]:
        head = drafts.heads[route]
        merit += pressure.load * head.overload + pressure.time * head.overtime
        merit += state.heat.temperature
    if tally.lacking or not merit < tally.best_cost * (1 + _HARVEST_MARGIN) < math.inf:
        return
    for index in range(drafts.counts.drafted):
        head = drafts.heads[unsigned(drafts.drafted[index])]
        if state.differs[index] and head.size and not head.overload + head.overtime:
            stops, rated = drafts.row[: copy_to_row(drafts, head)], merit + tally.best_shortfall
            collect(drafts.problem, head.vehicle_type, stops, head.cost, rated, harvest)


@inlined
def shortfall_of(drafts: Drafts, state: State) -> float:
    forfeits = state.tally.forfeits * drafts.problem.least_forfeit if state.tally.forfeits else 0.0
    return forfeits + state.tally.lost + drafts.problem.charge * drafts.counts.routes


@inlined
def _differs(drafts: Drafts, head: Head, own: Head) -> bool:
    if head.size != own.size or (head.vehicle_type != own.vehicle_type and head.size):
        return True
    at, cells = 1, drafts.node
    while at <= head.size and cells[wide(head.first + at)] == cells[wide(own.first + at)]:
        at += 1
    return at <= head.size


@inlined
def _keep_route(drafts: Drafts, state: State, index: int) -> None:
    route, head, tally = (
        unsigned(drafts.drafted[index]),
        table.spare_head(drafts, index),
        state.tally,
    )
    own = drafts.heads[route]
    tally.cost += head.cost - own.cost
    tally.overloaded += int(head.overload > 0) - int(own.overload > 0)
    tally.late += int(head.overtime > 0) - int(own.overtime > 0)
    set_member(state.faulty, route, head.overload + head.overtime > 0)
    set_member(state.stale, route, True)
    editing.adopt(drafts, index)
    rate = table.vehicle_of(drafts, own).distance_cost if drafts.has.fleet else 1.0
    for at in range(1, own.size + 1):
        node = node_in(drafts, own.first + at)
        stop = drafts.stops[node]
        if drafts.route_of[node] != route:
            stop.offer_uses = 0  # Its offers lack the route that it has left.
            set_absent(drafts, state, node, False)
        drafts.route_of[node], drafts.position[node] = route, at
        detour = rate * editing.detour_at(drafts, own, own.first + at)
        stop.detour = min(drafts.problem.scale, detour, stop.prize)


@needs("depot_limits")
@routine
def _depot_excess(drafts: Drafts, excess: float) -> float:
    """The loads are summed afresh, as their running sums drift."""
    problem, loads = drafts.problem, drafts.depot_load
    for depot in range(len(loads)):
        loads[depot] = 0.0
    for route in range(drafts.counts.rows):
        head = head_of(drafts, route)
        loads[problem.type_depot[head.vehicle_type]] += head.load if head.size else 0.0
    for depot in range(len(loads)):
        excess += max(0.0, loads[depot] - problem.depot_capacity[depot])
    return excess
