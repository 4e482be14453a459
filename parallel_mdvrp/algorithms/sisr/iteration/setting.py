"""The kernels that move a solution from a shelf into the drafts, and back."""

import math

from parallel_mdvrp.algorithms.sisr.drafts.atlas import LOCKED
from parallel_mdvrp.algorithms.sisr.drafts.editing import draw
from parallel_mdvrp.algorithms.sisr.drafts.roster import clear
from parallel_mdvrp.algorithms.sisr.drafts.shelf import Entry, Shelf, add_stops, begin_entry, vacate
from parallel_mdvrp.algorithms.sisr.drafts.table import (
    NO_LEG,
    NO_PRICE,
    NO_TYPE,
    Drafts,
    copy_to_row,
    node_in,
)
from parallel_mdvrp.algorithms.sisr.iteration import keeping
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import draft_of, rework
from parallel_mdvrp.core.jit.compile import inlined, kernel, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Ints


@kernel
def lay_out(drafts: Drafts, state: State, shelf: Shelf, row: int) -> None:
    """Start from this row, with no best solution, and with all its customers in focus."""
    keep_loops_rolled()
    _empty(drafts, state)
    for entry in shelf.entries[row, : shelf.labels[row].entries]:
        stops = shelf.nodes[row, entry.first : entry.first + entry.size]
        if entry.vehicle_type == NO_TYPE:
            keeping.set_absent(drafts, state, stops[0], True)
        elif entry.size:
            _add_route(drafts, state, entry, stops)
    count = 0
    for node in shelf.nodes[row, : shelf.labels[row].cells]:
        fence = drafts.stops[unsigned(node)].fence
        if node >= drafts.problem.num_depots and (not fence or fence <= LOCKED):
            state.focus[unsigned(count)], drafts.stops[unsigned(node)].offer_uses = node, 0
            count += 1
    state.settings.customers = state.settings.in_focus = count


@inlined
def _add_route(drafts: Drafts, state: State, entry: Entry, stops: Ints) -> None:
    route, drafts.counts.rows = drafts.counts.rows, drafts.counts.rows + 1
    state.weight[route], state.is_lent[route] = entry.weight, entry.is_lent
    head = draft_of(drafts, state, route)
    head.is_split = True  # Until `draw` has looked.
    draw(drafts, head, signed(entry.vehicle_type), stops)
    if entry.is_lent:
        drafts.leg[head.first + 1] = drafts.leg[head.first + 1 + head.size] = NO_LEG
    rework(drafts, state, head)
    keeping.keep_if_below(drafts, state, math.inf)
    keeping.lay_down(drafts, state)


@inlined
def _empty(drafts: Drafts, state: State) -> None:
    """Nothing of the last solution may show in what follows."""
    tally, counts = state.tally, drafts.counts
    for route in range(counts.rows):
        head, state.weight[route], state.best_size[route] = drafts.heads[route], 1.0, 0
        for cell in range(head.first + 1, head.first + 1 + head.size):
            drafts.route_of[node_in(drafts, cell)] = UNROUTED
        head.size, head.counted_as, head.barrier, head.share = 0, NO_TYPE, NO_PRICE, 0.0
        head.cost = head.overload = head.overtime = 0.0
        head.is_split = state.is_lent[route] = False
    for kind in range(len(drafts.free)):
        drafts.free[kind] = drafts.problem.vehicles[kind]
    for depot in range(len(drafts.depot_load)):
        drafts.depot_load[depot] = 0.0
    tally.cost = tally.depot_excess = counts.depot_excess = state.scratch.depot_excess = 0.0
    tally.forfeits = tally.lacking = tally.overloaded = tally.late = 0
    counts.routes = counts.rows = state.scratch.spare_row = 0
    tally.best_cost = tally.best_shortfall = math.inf
    state.pressure.factor = 1.0
    clear(state.faulty)
    clear(state.absent)
    clear(state.stale)


@routine
def put_routes(drafts: Drafts, state: State, best: bool, shelf: Shelf, row: int) -> None:
    """Those of the current solution, or of the best. Absent customers are not listed."""
    vacate(shelf, row)
    for route in range(drafts.counts.rows):
        head = drafts.heads[route]
        kind, stops = state.best_type[route], state.best_stops[route, : state.best_size[route]]
        if not best:
            kind, stops = head.vehicle_type, drafts.row[: copy_to_row(drafts, head)]
        if len(stops):
            begin_entry(shelf, row, kind, state.weight[route])
            shelf.entries[row, shelf.labels[row].entries - 1].is_lent = state.is_lent[route]
            add_stops(shelf, row, stops)
    shelf.labels[row].cost = (
        state.tally.best_cost + state.tally.best_shortfall if best else math.inf
    )
