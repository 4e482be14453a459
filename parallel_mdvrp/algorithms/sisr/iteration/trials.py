"""The cheapest insertion under the rules of a `Day`: the best few by a scan are priced exactly."""

from parallel_mdvrp.algorithms.sisr.drafts import scan
from parallel_mdvrp.algorithms.sisr.drafts.estimates import with_move
from parallel_mdvrp.algorithms.sisr.drafts.mending import is_pickup, with_tip
from parallel_mdvrp.algorithms.sisr.drafts.pairs import list_places
from parallel_mdvrp.algorithms.sisr.drafts.scan import ALONE, RELOAD_LAST, TAGS, Insertion
from parallel_mdvrp.algorithms.sisr.drafts.shortlist import add_candidate, begin_list
from parallel_mdvrp.algorithms.sisr.drafts.table import (
    MOST_CANDIDATES,
    NO_PRICE,
    SPARE_SLOTS,
    Drafts,
    Head,
    head_of,
    node_in,
)
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import price_at_depot, price_of_load, set_rates
from parallel_mdvrp.core.day.judging import judge
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import double, inlined, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled
from parallel_mdvrp.core.rng import uniform

_USUAL_TRIALS = 3


@routine
def in_routes(
    drafts: Drafts, state: State, customer: int, best: Insertion
) -> tuple[Insertion, int]:
    """As in `insertions`. It also gives how many of the offers were looked at.

    An estimate can hide a good place, so now and then the places are listed by their costs alone.
    """
    keep_loops_rolled()
    is_bold = bool(drafts.has.trials) and uniform(state.rng) < state.settings.blink_rate
    room = MOST_CANDIDATES if is_bold else _USUAL_TRIALS if drafts.has.trials else 1
    begin_list(drafts, room, best.price)
    for index in range(drafts.counts.drafted):
        _list_route(drafts, state, signed(drafts.drafted[index]), customer, 0.0, is_bold)
    best, offered = _best_listed(drafts, state, customer, best), 0
    for rank in range(LANES):
        offer = double(state.offer_price[wide(customer * LANES + rank)])
        if offer >= (NO_PRICE / 2 if is_bold else best.price):
            break
        route, offered = signed(state.offer_route[wide(customer * LANES + rank)]), rank + 1
        drafts.drafted[wide(SPARE_SLOTS + rank)] = route
        set_rates(state, drafts.heads[unsigned(route)], unsigned(route))
        if drafts.slot_of[unsigned(route)] == route:
            begin_list(drafts, room, best.price)
            _list_route(drafts, state, route, customer, 0.0 if is_bold else offer, is_bold)
            best = _best_listed(drafts, state, customer, best)
    return best, offered


@routine
def _list_route(
    drafts: Drafts, state: State, route: int, customer: int, offer: float, is_bold: bool
) -> None:
    keep_loops_rolled()
    head, shortlist = head_of(drafts, route), drafts.diary.shortlist
    fixed, rates = (
        price_of_load(drafts, state, head, unsigned(customer)),
        (head.time_rate, head.load_rate),
    )
    fixed = with_move(drafts, head.vehicle_type, customer, fixed) if drafts.has.locks else fixed
    if offer + fixed >= shortlist.bound:
        return
    if is_bold:
        head.time_rate = head.load_rate = 0.0
    if is_pickup(drafts, customer, False):
        list_places(drafts, head, route, customer, fixed)
    else:
        _list_stop(drafts, head, route, customer, fixed)
    head.time_rate, head.load_rate = rates


@inlined
def _list_stop(drafts: Drafts, head: Head, route: int, customer: int, fixed: float) -> None:
    """The best position in each lane."""
    request, prices = scan.request_of(drafts, customer), drafts.diary.ends[0]
    found = scan.scan(drafts, head, head.vehicle_type, request, fixed, 0, scan.nothing_found())
    lanes.store(prices, 0, found.prices)
    lanes.store(prices, LANES, found.marks)
    for lane in range(LANES if lanes.least(found.prices) < drafts.diary.shortlist.bound else 0):
        if prices[lane] < drafts.diary.shortlist.bound:
            add_candidate(drafts, double(prices[lane]), route, int(prices[LANES + lane]) // TAGS, 0)


@routine
def _best_listed(drafts: Drafts, state: State, customer: int, best: Insertion) -> Insertion:
    keep_loops_rolled()
    for own in drafts.diary.candidates[: drafts.diary.shortlist.count]:
        if own.price >= best.price:
            break
        route, at, second = signed(own.route), signed(own.at), signed(own.second)
        vehicle_type = signed(head_of(drafts, route).vehicle_type)
        found = Insertion(own.price, route, at, vehicle_type, signed(ALONE), second)
        best = better_of(drafts, state, customer, found, best)
    return best


@routine
def better_of(
    drafts: Drafts, state: State, customer: int, found: Insertion, best: Insertion
) -> Insertion:
    """`found` has an estimate below the other's price."""
    keep_loops_rolled()
    if not drafts.has.trials:
        return found
    head = head_of(drafts, found.route)
    size = _write_row(drafts, head, customer, found)
    size = with_tip(drafts, found.vehicle_type, size) if drafts.has.tips else size
    outcome = judge(drafts.problem, found.vehicle_type, drafts.row[:size])
    price = outcome.cost - head.cost + head.load_rate * (outcome.overload - head.overload)
    price += head.time_rate * (outcome.overtime - head.overtime)
    if drafts.has.depot_limits:
        price += price_at_depot(drafts, state, found.vehicle_type, drafts.stops[customer].load)
    if price >= best.price or size > drafts.most_stops:
        return best
    return Insertion(price, found.route, found.at, found.vehicle_type, found.kind, found.other)


@inlined
def _write_row(drafts: Drafts, head: Head, customer: int, found: Insertion) -> int:
    """The route's stops with the request among them. Gives their number."""
    row, size, partner = drafts.row, 0, drafts.problem.day.sites[unsigned(customer)].partner
    for at in range(1, head.size + 2):
        if at == found.at:
            row[unsigned(size)] = row[unsigned(size + 1)] = customer
            if found.kind != ALONE:
                row[unsigned(size + (found.kind == RELOAD_LAST))] = found.other
            size += 1 + (found.kind != ALONE)
        if partner >= 0 and at == found.other:
            row[unsigned(size)], size = partner, size + 1
        row[unsigned(size)], size = node_in(drafts, head.first + at), size + 1
    return size - 1
