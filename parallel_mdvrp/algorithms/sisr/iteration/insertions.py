"""The cheapest insertion of a customer into the drafts, or into a route of its own."""

from parallel_mdvrp.algorithms.sisr.drafts import scan, table
from parallel_mdvrp.algorithms.sisr.drafts.editing import profile_of
from parallel_mdvrp.algorithms.sisr.drafts.estimates import with_move
from parallel_mdvrp.algorithms.sisr.drafts.loading import count_barred, least_overload, may_serve
from parallel_mdvrp.algorithms.sisr.drafts.mending import is_pickup, lone_route, next_depot
from parallel_mdvrp.algorithms.sisr.drafts.scan import (
    NEW_ROUTE,
    NOWHERE,
    TAGS,
    Insertion,
    cheapest,
    insertion_of,
    mark_of,
    request_of,
)
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, SPARE_SLOTS, Drafts, head_of
from parallel_mdvrp.algorithms.sisr.iteration import trials, values
from parallel_mdvrp.algorithms.sisr.iteration.offers import collect_offers
from parallel_mdvrp.algorithms.sisr.iteration.retyping import kin_to_try, present_value
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import price_at_depot, price_of_load, value_on
from parallel_mdvrp.core.evaluation import evaluate
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.rng import below, uniform
from parallel_mdvrp.core.vehicles import above_limits, driving_cost

_NEAREST_RELOAD = 0.7
"""How often a new reload is at the nearest depot. That may be closed, or out of the way."""


@routine
def in_routes(drafts: Drafts, state: State, customer: int, bound: float) -> Insertion:
    """In those just changed, which have room, and in those that have made a better offer.

    It is `NOWHERE` unless it is below `bound`.
    """
    keep_loops_rolled()
    stop, found, bound = drafts.stops[customer], scan.nothing_found(), min(bound, NO_PRICE / 2)
    if not stop.offer_uses:
        collect_offers(drafts, state, customer)
    stop.offer_uses -= 1
    if drafts.has.day and (drafts.has.trials or is_pickup(drafts, customer, False)):
        return _by_trials(drafts, state, customer, insertion_of(bound, NOWHERE, 0, 0))
    request, offered = request_of(drafts, customer), 0
    for tag in range(drafts.counts.drafted):
        head = table.spare_head(drafts, tag)
        fixed = price_of_load(drafts, state, head, customer)
        if fixed < bound:
            found = scan.scan(drafts, head, head.vehicle_type, request, fixed, tag, found)
    price = min(bound, lanes.least(found.prices))
    for rank in range(LANES):
        offer = state.offer_price[wide(customer * LANES + rank)]
        if offer >= price:
            break
        tag, offered = SPARE_SLOTS + rank, rank + 1
        route = unsigned(state.offer_route[wide(customer * LANES + rank)])
        drafts.drafted[wide(tag)], head = route, drafts.heads[route]
        values.set_rates(state, head, route)
        fixed = price_of_load(drafts, state, head, customer)
        if (offer + fixed < price) & (drafts.slot_of[route] == route):
            found = scan.scan(drafts, head, head.vehicle_type, request, fixed, tag, found)
            price = min(price, lanes.least(found.prices))
    best = insertion_of(bound, NOWHERE, 0, 0)
    if price < bound:
        mark = unsigned(mark_of(found, price))
        route = unsigned(drafts.drafted[mark % unsigned(TAGS)])
        at, vehicle_type = mark // unsigned(TAGS), head_of(drafts, route).vehicle_type
        best = insertion_of(price, route, at, vehicle_type)
    if drafts.has.kin or drafts.has.reloads:
        best = _with_more_room(drafts, state, customer, offered, best)
    return best


@needs("day")
@inlined
def _by_trials(drafts: Drafts, state: State, customer: int, best: Insertion) -> Insertion:
    best, offered = trials.in_routes(drafts, state, signed(customer), best)
    if (drafts.has.kin or drafts.has.reloads) and not is_pickup(drafts, customer, False):
        roomier = _with_more_room(drafts, state, customer, offered, best)
        if roomier.price < best.price:
            best = trials.better_of(drafts, state, signed(customer), roomier, best)
    return best


@needs("fleet")
@routine
def _with_more_room(
    drafts: Drafts, state: State, customer: int, offered: int, best: Insertion
) -> Insertion:
    """Try those routes again that have no room, on another vehicle or with another trip."""
    keep_loops_rolled()
    has, drafted = drafts.has, drafts.counts.drafted
    has_trip_rules = bool(has.releases) or bool(has.order) or drafts.problem.loads.has_pickups
    has_trip_rules |= bool(has.locks)
    for rank in range(-drafted, offered):
        route = signed(drafts.drafted[wide(rank + (drafted if rank < 0 else SPARE_SLOTS))])
        offer = 0.0 if rank < 0 else state.offer_price[customer * LANES + rank]
        head = head_of(drafts, route)
        if head.barrier or offer >= best.price or (rank >= 0 and drafts.slot_of[route] != route):
            continue
        is_allowed = may_serve(drafts, head.vehicle_type, customer)
        fits = is_allowed and not least_overload(drafts, head, head.vehicle_type, customer)
        if has.kin and not fits:
            best = _on_kin(drafts, state, route, customer, offer, best)
        if has.reloads and is_allowed and (not fits or head.reloads or has_trip_rules):
            best = _with_reload(drafts, state, route, customer, best)
    return best


@inlined
def _on_kin(
    drafts: Drafts, state: State, route: int, customer: int, offer: float, best: Insertion
) -> Insertion:
    """Try the most promising of the other types that have a vehicle free."""
    head, chosen = head_of(drafts, route), -1
    now = present_value(drafts, state, head)
    least = best.price - offer + now
    for other in drafts.problem.kin[kin_to_try(drafts, state, head)]:
        cost = driving_cost(drafts.problem.types[unsigned(other)], head.length, head.duration)
        if cost < least and drafts.free[unsigned(other)] > 0 and other != head.vehicle_type:
            value = value_on(drafts, state, head, other, customer, 0.0)
            is_better = value < least and may_serve(drafts, other, customer)
            if is_better and not count_barred(drafts, head, other):
                least, chosen = value, signed(other)
    if chosen < 0:
        return best
    if drafts.has.leg_loads:  # The scan adds the customer's.
        least = value_on(drafts, state, head, chosen, drafts.problem.num_nodes, 0.0)
    # It also prices the limits afresh.
    least -= head.time_rate * above_limits(drafts.problem.types[chosen], head.length, head.duration)
    least += head.time_rate * above_limits(
        table.vehicle_of(drafts, head), head.length, head.duration
    )
    if drafts.has.depot_limits:
        least += price_at_depot(drafts, state, chosen, drafts.stops[customer].load)
    price, at = cheapest(drafts, head, chosen, request_of(drafts, customer), least - now)
    return insertion_of(price, route, at, chosen) if price < best.price else best


@needs("reloads")
@inlined
def _with_reload(
    drafts: Drafts, state: State, route: int, customer: int, best: Insertion
) -> Insertion:
    """Let the customer begin a new trip, or end one."""
    head, near = head_of(drafts, route), drafts.atlas.near_reloads[customer]
    if head.reloads >= drafts.problem.max_reloads or head.size + 2 > drafts.most_stops:
        return best
    rank = 0 if uniform(state.rng) < _NEAREST_RELOAD else below(state.rng, len(near))
    depot, vehicle_type = signed(near[rank]), signed(head.vehicle_type)
    fixed = price_of_load(drafts, state, head, customer)
    if drafts.has.locks:
        fixed, depot = (
            with_move(drafts, vehicle_type, customer, fixed),
            next_depot(drafts, head, depot),
        )
    for kind in range(scan.RELOAD_FIRST, scan.RELOAD_LAST + 1):
        request = scan.with_reload(drafts, profile_of(drafts, head), customer, depot, kind)
        price, at = cheapest(drafts, head, vehicle_type, request, fixed)
        if price < best.price:
            best = Insertion(price, route, at, vehicle_type, kind, depot)
    return best


@routine
def or_alone(
    drafts: Drafts, state: State, customer: int, anywhere: bool, best: Insertion
) -> Insertion:
    """The better of `best` and a new route on a vehicle nearby, or on one from `anywhere`."""
    keep_loops_rolled()
    types = drafts.problem.kin if anywhere else drafts.atlas.near_types[customer]
    stop, penalty = drafts.stops[customer], state.pressure.time * state.pressure.factor
    drafts.row[0] = customer
    for rank in range(len(types) if drafts.counts.routes < state.settings.most_routes else 0):
        if not anywhere and drafts.atlas.lone_costs[customer, rank] >= best.price:
            break
        vehicle_type = signed(types[rank])
        if drafts.free[vehicle_type] <= 0:
            continue
        size = lone_route(drafts, vehicle_type, customer, signed(1)) if drafts.has.day else 1
        cost, overload, overtime = evaluate(drafts.problem, vehicle_type, drafts.row[:size])
        price = cost + values.load_penalty(state) * overload + penalty * overtime
        price += values.tax_on(drafts, state, vehicle_type, stop.load)
        if drafts.has.depot_limits:
            price += price_at_depot(drafts, state, vehicle_type, stop.load)
        if price < best.price:
            best = insertion_of(price, NEW_ROUTE, 1, vehicle_type)
    return best
