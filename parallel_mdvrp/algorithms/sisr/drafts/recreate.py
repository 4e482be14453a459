"""Putting the removed customers into the drafts, one at a time, each where it costs least."""

from parallel_mdvrp.algorithms.sisr.drafts import editing, mirror
from parallel_mdvrp.algorithms.sisr.drafts.offers import ask_all
from parallel_mdvrp.algorithms.sisr.drafts.places import in_routes, or_alone
from parallel_mdvrp.algorithms.sisr.drafts.table import (
    MOST_SORTED,
    NO_LEG,
    NO_PRICE,
    SPARE_SLOTS,
    Drafts,
    head_of,
)
from parallel_mdvrp.algorithms.sisr.drafts.values import set_rates
from parallel_mdvrp.algorithms.sisr.iteration.places import NEW_ROUTE, NOWHERE, Place, plain_place
from parallel_mdvrp.algorithms.sisr.iteration.recreate import ANY_PRICE
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import below, shuffle, uniform
from parallel_mdvrp.core.routes.state import Routes

_RESERVE = 0.4
"""Each customer that still waits is expected to cost at least this share of its present detour."""


@inlined
def recreate(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, allowance: float
) -> bool:
    """Gives up once the insertions are set to cost more than `allowance`. The first is sometimes
    made to open a route, which greed alone seldom does."""
    scalars = state.scalars[0]
    opens = uniform(state.rng) < scalars.open_rate
    allowance -= _RESERVE * _line_up(state, drafts)
    for index in range(scalars.removed):
        customer = unsigned(drafts.queue[index])
        allowance += _RESERVE * drafts.places[customer].detour
        place = plain_place(allowance, NOWHERE, 0)
        if index or not opens:
            place = in_routes(problem, routes, state, drafts, customer, allowance)
        if uniform(state.rng) < scalars.blink_rate and place.route != NOWHERE:
            place = _second_place(problem, routes, state, drafts, customer, allowance, place)
        if drafts.places[customer].alone < place.price:
            place = or_alone(problem, routes, state, drafts, customer, place, False)
        if place.route == NOWHERE or scalars.drafted == SPARE_SLOTS:
            return False
        _put(problem, routes, state, drafts, customer, place)
        allowance -= place.price
    return True


@routine
def place_all(problem: Problem, routes: Routes, state: State, drafts: Drafts) -> None:
    """Whatever it costs. Each is written back at once, so that its neighbours find its route."""
    _line_up(state, drafts)
    for index in range(state.scalars[0].removed):
        customer = unsigned(drafts.queue[index])
        drafts.places[customer].offer_uses = 0
        for anywhere in (False, True):
            place = in_routes(problem, routes, state, drafts, customer, NO_PRICE)
            place = place if place.route != NOWHERE else plain_place(ANY_PRICE, NOWHERE, 0)
            place = or_alone(problem, routes, state, drafts, customer, place, anywhere)
            if place.route != NOWHERE:
                break
            ask_all(problem, routes, state, drafts, customer)
        _put(problem, routes, state, drafts, customer, place)
        mirror.write_back(problem, routes, state, drafts)
        mirror.lay_down(state, drafts)
        mirror.draw(problem, routes, drafts, unsigned(drafts.drafted[0]))


@routine
def _line_up(state: State, drafts: Drafts) -> float:
    """Queue the removed customers in one of the orders, and give the sum of their detours."""
    keep_loops_rolled()
    removed, keys, count, detours = state.removed, drafts.keys, state.scalars[0].removed, 0.0
    levels = drafts.levels[unsigned(below(state.rng, len(drafts.levels)))]
    for index in range(count):
        customer = drafts.queue[index] = unsigned(removed[index])
        detours += drafts.places[customer].detour
        # Level, chance and index fill the 24 bits of a single, so no two keys are equal.
        key = (levels[customer] * 32 + below(state.rng, 32)) * MOST_SORTED + index
        keys[wide(min(index, MOST_SORTED))] = key
    if count > MOST_SORTED:
        shuffle(state.rng, drafts.queue, count)
        return detours
    # Counting ranks needs none of the branches that a sort would guess wrong.
    lanes.store(keys, count, lanes.spread(NO_PRICE))
    for index in range(count):
        own, rank = lanes.spread(keys[index]), 0
        for first in range(0, count, LANES):
            rank += lanes.count_less(lanes.load(keys, first), own)
        drafts.queue[unsigned(rank)] = removed[index]
    return detours


@routine
def _second_place(
    problem: Problem,
    routes: Routes,
    state: State,
    drafts: Drafts,
    customer: int,
    bound: float,
    best: Place,
) -> Place:
    """Overlook the best one. To overlook any other would change nothing."""
    cell = wide(head_of(drafts, best.route).first + best.at)
    leg, drafts.leg[cell] = drafts.leg[cell], NO_LEG
    place = in_routes(problem, routes, state, drafts, customer, bound)
    drafts.leg[cell] = leg
    return place


@routine
def _put(
    problem: Problem, routes: Routes, state: State, drafts: Drafts, customer: int, place: Place
) -> None:
    keep_loops_rolled()
    is_new = place.route == NEW_ROUTE
    route = unsigned(_empty_route(state, drafts) if is_new else place.route)
    if drafts.slot_of[route] == route:
        mirror.take_up(routes, state, drafts, route)
    head = head_of(drafts, route)
    if is_new:
        editing.begin(problem, drafts, head, unsigned(place.at))
        set_rates(routes, state, drafts, head, route)
    editing.insert(problem, drafts, head, 1 if is_new else signed(place.at), customer)
    editing.settle(problem, routes, drafts, head)


@inlined
def _empty_route(state: State, drafts: Drafts) -> int:
    """There is one whenever a vehicle is free. The last one used is mostly empty again."""
    scalars = state.scalars[0]
    for index in range(scalars.drafted):
        if not head_of(drafts, drafts.drafted[index]).size:
            return signed(drafts.drafted[index])
    while head_of(drafts, scalars.spare_row).size:
        scalars.spare_row = (scalars.spare_row + 1) % len(drafts.slot_of)
    return scalars.spare_row
