"""The cheapest position for a request in one draft, eight positions at a time.

Each candidate is the route's prefix, the request, and the suffix, joined by their segments. Prices
are exact to single precision for a feasible route, and estimates for one that is late.
"""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.atlas import NO_LIMIT, ROUNDING
from parallel_mdvrp.algorithms.sisr.drafts.estimates import (
    Added,
    open_positions,
    past_gaps,
    seen_overtime,
    with_day_rates,
    with_stay,
)
from parallel_mdvrp.algorithms.sisr.drafts.loading import NO_RELOAD, price_goods
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, Drafts, Head
from parallel_mdvrp.algorithms.sisr.drafts.ways import Spot, Ways, spot_of, way, ways
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import double, inlined, needs, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import Lanes, larger, least, load, smaller, spread, where_less
from parallel_mdvrp.core.loads import load_at
from parallel_mdvrp.core.routes.segments import Segment, held_until, join

TAGS = 64
"""A mark is a position times this, plus a tag that tells the route."""
ALONE, RELOAD_FIRST, RELOAD_LAST = range(3)
NOWHERE, NEW_ROUTE = -1, -2


class Request(NamedTuple):
    """One stop, or two that go in side by side."""

    customer: int
    kind: int
    """Whether a reload comes with the customer, and on which side."""
    depot: int
    """Of that reload."""
    first: Spot
    last: Spot
    length: float
    """From the first to the last."""
    times: Segment


class Found(NamedTuple):
    """In each lane, the cheapest insertion so far."""

    prices: Lanes
    marks: Lanes


class Insertion(NamedTuple):
    """Where a customer could go, and what that would add to the solution's value."""

    price: float
    route: int
    at: int
    """The position that it gets."""
    vehicle_type: int
    """That of the route afterwards."""
    kind: int
    """Of the `Request`."""
    other: int
    """The depot of its reload; or for a shipment, as `Candidate.second`."""


@inlined
def insertion_of(price: float, route: int, at: int, vehicle_type: int) -> Insertion:
    return Insertion(price, signed(route), signed(at), signed(vehicle_type), signed(ALONE), 0)


@inlined
def request_of(drafts: Drafts, customer: int) -> Request:
    stop, spot = drafts.stops[customer], spot_of(drafts, customer)
    times = Segment(double(stop.service), 0.0, double(stop.opens), double(stop.closes))
    return Request(signed(customer), signed(ALONE), signed(NO_RELOAD), spot, spot, 0.0, times)


@inlined
def with_reload(drafts: Drafts, profile: int, customer: int, depot: int, kind: int) -> Request:
    first, last = request_of(drafts, customer), request_of(drafts, depot)
    if kind == RELOAD_FIRST:
        first, last = last, first
    inner = way(drafts, profile, first.last, last.first, False)
    times = first.times
    if kind == RELOAD_FIRST:
        times = held_until(times, double(drafts.stops[customer].release))
    times = join(times, inner.time, last.times)
    length = double(inner.distance)
    return Request(signed(customer), kind, signed(depot), first.first, last.last, length, times)


@inlined
def nothing_found() -> Found:
    return Found(spread(NO_PRICE), spread(0))


@inlined
def scan(
    drafts: Drafts,
    head: Head,
    vehicle_type: int,
    request: Request,
    fixed: float,
    tag: int,
    found: Found,
) -> Found:
    """Try all positions, on the draft's type or one of its kin.

    `fixed` is what any of them adds to the draft's value besides the detour and its effects.
    """
    has, zero, vehicle = drafts.has, spread(0), drafts.problem.types[unsigned(vehicle_type)]
    profile, limit = vehicle.profile if has.day else 0, head.limit
    fixed -= head.time_rate * seen_overtime(drafts, head, head.overtime)
    if has.fleet:
        limit = min(vehicle.max_duration * (1 + ROUNDING), NO_LIMIT)
        fixed += vehicle.distance_cost * request.length + head.time_rate * request.times.lateness
    prices, marks = found
    mark, earlier = lanes.numbered(zero) * spread(TAGS) + spread(tag), Ways(zero, zero)
    for cell in range(head.first, head.first + head.size + 2, lanes.LANES):
        inward = onward = ways(drafts, profile, request.last, cell, False)
        if has.one_way or request.kind != ALONE:
            inward = ways(drafts, profile, request.first, cell, True)
        drive, leg = lanes.preceding(earlier.distance, inward.distance), load(drafts.leg, cell)
        price = detour = delay = drive + onward.distance - leg
        if has.durations:
            drive = lanes.preceding(earlier.time, inward.time)
            delay = drive + onward.time - load(drafts.leg_time, cell)
        earlier, driving = inward, delay
        if has.trials:
            delay = with_stay(
                drafts, vehicle_type, request.customer, smaller(drive, onward.time), delay
            )
        duration, late = delay + spread(head.busy + _busy(request)), zero
        overtime = larger(delay + spread(head.busy + _busy(request) - limit), zero)
        if has.windows:
            duration, late = in_windows(drafts, head, cell, request, drive, delay)
            overtime = late + larger(duration - spread(limit), zero)
        if has.fleet:
            price = detour * spread(vehicle.distance_cost)
            if has.rates:
                longer = duration + late - spread(head.duration)
                price = price + spread(vehicle.time_cost) * longer
                room = vehicle.max_distance * (1 + ROUNDING) - head.length - request.length
                overtime = overtime + larger(detour - spread(room), zero)
                if has.trials:
                    added = Added(request.customer, detour, driving, delay - driving, longer)
                    price = with_day_rates(drafts, head, vehicle_type, added, price)
            price = _with_trip_rules(drafts, head, vehicle_type, request, cell, price)
            price = where_less(leg, zero, spread(NO_PRICE), price)
            price = _with_locks(drafts, head, request, mark, price) if has.locks else price
        price = price + (spread(fixed) + spread(head.time_rate) * overtime)
        marks = where_less(price, prices, mark, marks)
        prices, mark = smaller(price, prices), mark + spread(lanes.LANES * TAGS)
    return Found(prices, marks)


@routine
def cheapest(
    drafts: Drafts, head: Head, vehicle_type: int, request: Request, fixed: float
) -> tuple[float, int]:
    """The price and the position."""
    lanes.keep_loops_rolled()
    found = scan(drafts, head, vehicle_type, request, fixed, 0, nothing_found())
    price = least(found.prices)
    return double(price), mark_of(found, price) // TAGS


@inlined
def mark_of(found: Found, price: float) -> int:
    """`price` is the least one found."""
    return int(least(where_less(spread(price), found.prices, spread(NO_PRICE), found.marks)))


@inlined
def _busy(request: Request) -> float:
    return request.times.duration - request.times.lateness


@inlined
def in_windows(
    drafts: Drafts, head: Head, cell: int, request: Request, drive: Lanes, delay: Lanes
) -> tuple[Lanes, Lanes]:
    """The route's duration less its lateness, and that lateness."""
    times, zero = drafts.times, spread(0)
    arrival, delay = load(times.departure, cell) + drive, delay + spread(_busy(request))
    opens, closes = spread(request.times.earliest) - arrival, spread(request.times.latest) - arrival
    before, late = load(times.earliest_before, cell), load(times.lateness, cell)
    if drafts.has.gaps and request.kind == ALONE:
        opens = past_gaps(drafts, request.customer, arrival, before, opens)
    if drafts.has.releases:
        start, rest = load(times.trip_start, cell), load(times.release_after, cell)
        own = -NO_LIMIT if request.kind == RELOAD_FIRST else drafts.stops[request.customer].release
        ready, bearable = spread(own) - start, load(times.trip_latest, cell)
        if request.kind == ALONE:
            ready = larger(ready, rest - start)
        else:  # The rest of the trip now sets out from the reload.
            lead = _busy(request) if request.kind == RELOAD_LAST else 0.0
            opens = larger(opens, rest - arrival - spread(lead))
        late = late + larger(ready - larger(bearable, before), zero) + larger(opens - closes, zero)
        before = larger(before, smaller(ready, bearable))
    earliest = smaller(larger(before, opens), closes)
    latest = load(times.latest_after, cell) - delay
    late = late + (larger(before - closes, zero) + larger(earliest - latest, zero))
    earliest = larger(earliest, load(times.earliest_after, cell) - delay)
    latest = smaller(smaller(load(times.latest_before, cell), closes), latest)
    return spread(head.busy) + delay + larger(earliest - latest - late, zero) - late, late


@needs("locks")
@inlined
def _with_locks(drafts: Drafts, head: Head, request: Request, mark: Lanes, price: Lanes) -> Lanes:
    whole = signed(1), signed(head.size + 1)
    first, last = open_positions(
        drafts, head, request.customer, request.kind == RELOAD_FIRST, whole
    )
    price = where_less(mark, spread(first * TAGS), spread(NO_PRICE), price)
    return where_less(mark, spread((last + 1) * TAGS), price, spread(NO_PRICE))


@needs("fleet")
@inlined
def _with_trip_rules(
    drafts: Drafts, head: Head, vehicle_type: int, request: Request, cell: int, price: Lanes
) -> Lanes:
    if drafts.has.leg_loads:
        price = _with_overload(drafts, head, vehicle_type, request, cell, price)
    return _with_disorder(drafts, head, request, cell, price) if drafts.has.order else price


@needs("leg_loads")
@inlined
def _with_overload(
    drafts: Drafts, head: Head, vehicle_type: int, request: Request, cell: int, price: Lanes
) -> Lanes:
    loads, trips, zero = drafts.problem.loads, drafts.trips, spread(0)
    for which in range(loads.delivered):
        at, own = which * len(drafts.node) + cell, load_at(loads, request.customer, which)
        capacity = spread(loads.capacity[unsigned(vehicle_type), which] * (1 + ROUNDING))
        before, picked = load(trips.peak_before, at) - capacity, load(trips.pickup_before, at)
        after, left = load(trips.peak_after, at) - capacity, load(trips.delivery_after, at)
        delivery, pickup = spread(own.delivery), spread(own.pickup)
        if request.kind == ALONE:
            excess = larger(larger(before + left + delivery, picked + after + pickup), zero)
        elif request.kind == RELOAD_FIRST:
            second = larger(delivery + left - capacity, pickup + after)
            excess = larger(before, zero) + larger(second, zero)
        else:
            first = larger(before + delivery, picked + pickup - capacity)
            excess = larger(first, zero) + larger(after, zero)
        former = larger(larger(before + left, picked + after), zero)
        price = price + spread(head.load_rate) * (excess - former)
    return price


@needs("order")
@inlined
def _with_disorder(drafts: Drafts, head: Head, request: Request, cell: int, price: Lanes) -> Lanes:
    """A reload is taken to leave the order as it was, unless a trip may then lack a delivery."""
    loads, added = drafts.problem.loads, spread(0)
    delivers, picks_up = loads.delivers[request.customer], loads.picks_up[request.customer]
    if request.kind != ALONE:
        added = spread(int(loads.needs_delivery and picks_up and not delivers))
    else:
        added = added + load(drafts.trips.if_delivers, cell) * spread(int(delivers))
        added = added + load(drafts.trips.if_picks_up, cell) * spread(int(picks_up))
    if len(loads.stocked):
        if cell == head.first:
            own = request.depot if request.kind == RELOAD_FIRST else signed(NO_RELOAD)
            price_goods(drafts, head, request.customer, own, request.depot)
        added = added + load(drafts.trips.if_assigned, cell)
    return price + spread(head.load_rate * loads.typical) * added
