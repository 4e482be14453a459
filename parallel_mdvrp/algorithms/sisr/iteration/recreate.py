"""Putting the removed customers into the drafts, one at a time, each where it costs least."""

import math

from parallel_mdvrp.algorithms.sisr.drafts import editing, table
from parallel_mdvrp.algorithms.sisr.drafts.mending import drop_deliveries, insert_delivery
from parallel_mdvrp.algorithms.sisr.drafts.scan import (
    NEW_ROUTE,
    NOWHERE,
    RELOAD_FIRST,
    RELOAD_LAST,
    Insertion,
    insertion_of,
)
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_LEG, NO_PRICE, Drafts, head_of
from parallel_mdvrp.algorithms.sisr.iteration import insertions
from parallel_mdvrp.algorithms.sisr.iteration.insertions import in_routes
from parallel_mdvrp.algorithms.sisr.iteration.keeping import keep_if_below, lay_down
from parallel_mdvrp.algorithms.sisr.iteration.offers import ask_all
from parallel_mdvrp.algorithms.sisr.iteration.optional import draw_eagerness, note_outcome, shed
from parallel_mdvrp.algorithms.sisr.iteration.state import MOST_SORTED, State
from parallel_mdvrp.algorithms.sisr.iteration.values import draft_of, rework
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.rng import below, shuffle, uniform

GIVEN_UP = -math.inf
_RESERVE = 0.4
"""Each customer that still waits is expected to cost at least this share of its present detour."""


@inlined
def recreate(drafts: Drafts, state: State, allowance: float) -> float:
    """Gives what is left of the allowance, or `GIVEN_UP` once the insertions are set to pass it.

    The first is sometimes made to open a route, which greed alone seldom does. An optional
    customer goes in if its prize pays for that. Those that do not stay `removed`.
    """
    drop_deliveries(drafts, signed(0))
    count, opens = drafts.counts.removed, uniform(state.rng) < state.settings.open_rate
    eagerness = draw_eagerness(state) if drafts.has.optional else 1.0
    allowance -= _RESERVE * _line_up(drafts, state)
    for index in range(count):
        customer, is_opener = unsigned(state.queue[index]), opens and index == 0
        stop = drafts.stops[customer]
        bound = allowance = allowance + _RESERVE * stop.detour
        if drafts.has.optional and not is_opener:
            bound = min(bound, eagerness * stop.prize)
        best = _choose(drafts, state, customer, bound, is_opener)
        is_out = best.route == NOWHERE
        if (is_out and stop.prize >= allowance) or drafts.counts.drafted == table.SPARE_SLOTS:
            return GIVEN_UP
        allowance -= stop.prize if is_out else _put(drafts, state, customer, best)
        if drafts.has.optional:
            note_outcome(drafts, state, customer, is_out)
    if drafts.has.optional and (opens or eagerness > 1):
        allowance = shed(drafts, state, allowance)
    return allowance


@routine
def place_all(drafts: Drafts, state: State) -> None:
    """Whatever it costs. Each is kept at once, so that its neighbours find its route."""
    drop_deliveries(drafts, signed(0))
    count = drafts.counts.removed
    _line_up(drafts, state)
    for index in range(count):
        customer = unsigned(state.queue[index])
        stop = drafts.stops[customer]
        stop.offer_uses = 0
        for anywhere in (False, True):
            best = in_routes(drafts, state, customer, stop.prize)
            best = insertions.or_alone(drafts, state, customer, anywhere, best)
            if best.route != NOWHERE or stop.prize < math.inf:
                break
            ask_all(drafts, state, customer)
        if best.route != NOWHERE:
            _put(drafts, state, customer, best)
            keep_if_below(drafts, state, math.inf)
            lay_down(drafts, state)


@inlined
def _choose(drafts: Drafts, state: State, customer: int, bound: float, opens: bool) -> Insertion:
    best = insertion_of(bound, NOWHERE, 0, 0)
    if not opens:
        best = in_routes(drafts, state, customer, bound)
    if uniform(state.rng) < state.settings.blink_rate and best.route != NOWHERE:
        # It overlooks the best position. To overlook any other would change nothing.
        cell = wide(head_of(drafts, best.route).first + best.at)
        leg, drafts.leg[cell] = drafts.leg[cell], NO_LEG
        best = in_routes(drafts, state, customer, bound)
        drafts.leg[cell] = leg
    if drafts.stops[customer].alone < best.price:
        best = insertions.or_alone(drafts, state, customer, False, best)
    return best


@routine
def _line_up(drafts: Drafts, state: State) -> float:
    """Move the removed customers to the queue, in one of the orders. Gives their detours' sum."""
    keep_loops_rolled()
    removed, keys, count, detours = drafts.removed, state.keys, drafts.counts.removed, 0.0
    levels, drafts.counts.removed = state.levels[unsigned(below(state.rng, len(state.levels)))], 0
    for index in range(count):
        customer = state.queue[index] = unsigned(removed[index])
        detours += drafts.stops[customer].detour
        # Level, chance and index fill the 24 bits of a single, so no two keys are equal.
        key = (levels[customer] * 32 + below(state.rng, 32)) * MOST_SORTED + index
        keys[wide(min(index, MOST_SORTED))] = key
    if count > MOST_SORTED:
        shuffle(state.rng, state.queue, count)
        return detours
    # Counting ranks needs none of the branches that a sort would guess wrong.
    lanes.store(keys, count, lanes.spread(NO_PRICE))
    for index in range(count):
        own, rank = lanes.spread(keys[index]), 0
        for first in range(0, count, LANES):
            rank += lanes.count_less(lanes.load(keys, first), own)
        state.queue[unsigned(rank)] = removed[index]
    return detours


@routine
def _put(drafts: Drafts, state: State, customer: int, best: Insertion) -> float:
    keep_loops_rolled()
    is_new = best.route == NEW_ROUTE
    head = draft_of(drafts, state, _empty_route(drafts, state) if is_new else best.route)
    if is_new:
        editing.draw(drafts, head, best.vehicle_type, drafts.row[:0])
    elif drafts.has.kin:
        editing.set_type(drafts, head, best.vehicle_type)
    if drafts.has.pairs:
        insert_delivery(drafts, head, max(best.at, best.other), customer)
    editing.insert(drafts, head, best.at, customer)
    if drafts.has.reloads and best.kind in (RELOAD_FIRST, RELOAD_LAST):
        editing.insert(drafts, head, best.at + (best.kind == RELOAD_LAST), unsigned(best.other))
    if drafts.has.fleet or is_new:
        return rework(drafts, state, head)
    # Here the price was no estimate, and nothing more will ask for the draft's value.
    editing.settle(drafts, head)
    return best.price


@inlined
def _empty_route(drafts: Drafts, state: State) -> int:
    """There is one whenever a vehicle is free. The last one used is mostly empty again."""
    scratch = state.scratch
    for index in range(drafts.counts.drafted):
        if not table.spare_head(drafts, index).size:
            return signed(drafts.drafted[index])
    if head_of(drafts, scratch.spare_row).size:
        scratch.spare_row = 0
        while head_of(drafts, scratch.spare_row).size:
            scratch.spare_row += 1
    drafts.counts.rows = max(drafts.counts.rows, scratch.spare_row + 1)
    return scratch.spare_row
