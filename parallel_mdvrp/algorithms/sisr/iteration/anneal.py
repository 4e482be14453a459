"""The kernels: setting a solution, and the loop that anneals it."""

import math

from parallel_mdvrp.algorithms.sisr.drafts.editing import draw
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, NO_TYPE, Drafts, spare_head
from parallel_mdvrp.algorithms.sisr.iteration import keeping
from parallel_mdvrp.algorithms.sisr.iteration.optional import recall
from parallel_mdvrp.algorithms.sisr.iteration.pressure import draw_allowance, observe
from parallel_mdvrp.algorithms.sisr.iteration.recreate import GIVEN_UP, place_all, recreate
from parallel_mdvrp.algorithms.sisr.iteration.reloads import tidy_reloads
from parallel_mdvrp.algorithms.sisr.iteration.retyping import retype_drafted
from parallel_mdvrp.algorithms.sisr.iteration.roster import clear, set_member
from parallel_mdvrp.algorithms.sisr.iteration.ruin import pick_centre, ruin
from parallel_mdvrp.algorithms.sisr.iteration.shake import shake, wants_shake
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import draft_of, rework
from parallel_mdvrp.core.jit.compile import inlined, kernel, signed
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.recombination.harvest import Harvest
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Ints

_LATE_GAIN = 1.0
"""What reloads and vehicle types may still win back after the insertions, in `scale`."""


@kernel
def anneal(drafts: Drafts, state: State, harvest: Harvest, count: int) -> None:
    """Make `count` iterations, after placing any customers that wait in `removed`."""
    keep_loops_rolled()
    heat = state.heat
    if drafts.counts.removed:
        place_all(drafts, state)
    keeping.save_if_best(drafts, state)
    for _ in range(count):
        if _iterate(drafts, state):
            keeping.save_if_best(drafts, state)
            if heat.temperature < heat.harvest_below:
                keeping.collect_kept(drafts, state, harvest)
        keeping.lay_down(drafts, state)
        heat.root = max(heat.root - heat.cooling, heat.coldest)
        heat.temperature = heat.root * heat.root
        observe(drafts, state)


@inlined
def _iterate(drafts: Drafts, state: State) -> bool:
    """Tells whether the solution has changed."""
    centre, routes, has = pick_centre(drafts, state), drafts.counts.routes, drafts.has
    allowance = allowed = draw_allowance(drafts, state)
    state.scratch.stamp += 1
    if wants_shake(state) and drafts.route_of[centre] != UNROUTED:
        allowance -= shake(drafts, state, centre)
    allowance -= ruin(drafts, state, centre)
    if has.optional and state.absent.size[0]:
        allowance = recall(drafts, state, centre, allowance)
    if has.kin:
        allowance = retype_drafted(drafts, state, allowance)
    if has.kin or has.reloads:
        allowance += _LATE_GAIN * drafts.problem.scale
    allowance = recreate(drafts, state, allowance)
    if allowance == GIVEN_UP:
        return False
    if has.reloads:
        allowance = tidy_reloads(drafts, state, allowance)
    if has.kin:
        allowance = retype_drafted(drafts, state, allowance)
    if drafts.counts.routes < routes and not _may_spare_a_route(drafts, state):
        return False
    return keeping.keep_if_below(drafts, state, allowed)


@inlined
def _may_spare_a_route(drafts: Drafts, state: State) -> bool:
    """Overload that no route has room for would only wander about, and upset the penalties.

    Where the fewest vehicles come first, a route that is given up may be gone for good.
    """
    if not drafts.problem.charge:
        return drafts.counts.routes >= state.settings.fewest_routes
    excess = state.faulty.size[0] + state.tally.depot_excess + drafts.counts.depot_excess
    for index in range(drafts.counts.drafted):
        head = spare_head(drafts, index)
        excess += head.overload + head.overtime if head.size else 0.0
    return excess <= 0


@kernel
def lay_out(drafts: Drafts, state: State, tours: PackedTours, customers: Ints) -> None:
    """Start from these tours, with no best solution. Those of the customers that they lack are
    absent. The fleet must be all free."""
    keep_loops_rolled()
    _empty_routes(drafts, state)
    for customer in customers:
        drafts.route_of[customer] = UNROUTED
    first = 0
    for route in range(len(tours.sizes)):
        head, past = draft_of(drafts, state, route), first + tours.sizes[route]
        draw(drafts, head, signed(tours.types[route]), tours.stops[first:past])
        rework(drafts, state, head)
        keeping.keep_if_below(drafts, state, math.inf)
        keeping.lay_down(drafts, state)
        first = past
    for customer in customers:
        keeping.set_absent(drafts, state, customer, drafts.route_of[customer] == UNROUTED)


@inlined
def _empty_routes(drafts: Drafts, state: State) -> None:
    tally = state.tally
    tally.cost = tally.depot_excess = 0.0
    tally.forfeits = tally.lacking = tally.overloaded = tally.late = drafts.counts.routes = 0
    tally.best_cost = tally.best_shortfall = math.inf
    clear(state.faulty)
    clear(state.absent)
    for route in range(len(drafts.slot_of)):
        head, state.weight[route] = drafts.heads[route], 1.0
        set_member(state.stale, route, head.size + state.best_size[route] > 0)
        head.size, head.counted_as, head.barrier, head.share = 0, NO_TYPE, NO_PRICE, 0.0
        head.cost = head.overload = head.overtime = 0.0
