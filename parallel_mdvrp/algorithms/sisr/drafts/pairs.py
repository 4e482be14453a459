"""The cheapest places in one draft for the two ends of a shipment.

Each end is first priced by itself on all legs, eight at a time. Only from those legs on which the
pickup is cheap enough is the route then walked, to price the two together.
"""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.atlas import ROUNDING
from parallel_mdvrp.algorithms.sisr.drafts.editing import profile_of
from parallel_mdvrp.algorithms.sisr.drafts.estimates import (
    Added,
    open_positions,
    seen_overtime,
    with_day_rates,
    with_stay,
)
from parallel_mdvrp.algorithms.sisr.drafts.scan import in_windows, request_of
from parallel_mdvrp.algorithms.sisr.drafts.shortlist import add_candidate, begin_list
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, Drafts, Head, vehicle_of
from parallel_mdvrp.algorithms.sisr.drafts.ways import Ways, spot_of, way, ways
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import double, inlined, needs, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, keep_loops_rolled, larger, load, spread, store
from parallel_mdvrp.core.loads import load_at

_LENGTH, _DRIVE, _DELAY, _COST, _PRICE = range(5)
"""Rows of `Diary.ends`: the way there, the time and the cost that the end adds, and its price."""
_DELIVERY = 5
"""Where the same rows for the second end begin."""
_OVERLOAD, _LEAST = 10, 11
"""The price of the load on each leg, and the least price of the delivery from there on."""
_DEAR = NO_PRICE / 16


class _Start(NamedTuple):
    """When the route may start for the sake of its stops so far, as in `timing`."""

    earliest: float
    latest: float
    late: float


@needs("pairs")
@inlined
def least_for_pair(drafts: Drafts, head: Head, pickup: int, fixed: float) -> float:
    begin_list(drafts, 1, _DEAR)
    list_places(drafts, head, 0, pickup, fixed)
    return drafts.diary.shortlist.bound


@routine
def list_places(drafts: Drafts, head: Head, route: int, pickup: int, fixed: float) -> None:
    """Add them to the shortlist. `fixed` is what any of them costs besides."""
    keep_loops_rolled()
    ends, shortlist = drafts.diary.ends, drafts.diary.shortlist
    delivery = signed(drafts.problem.day.sites[unsigned(pickup)].partner)
    if head.size + 2 > drafts.most_stops:
        return
    if fixed + _price_end(drafts, head, pickup, 0) >= shortlist.bound:
        return
    if fixed + _price_end(drafts, head, delivery, _DELIVERY) >= shortlist.bound:
        return
    _price_load(drafts, head, pickup)
    least = ends[_LEAST, head.size + 2] = _DEAR
    for at in range(head.size + 1, 0, -1):
        least = ends[_LEAST, unsigned(at)] = min(least, ends[_DELIVERY + _PRICE, unsigned(at)])
    whole = signed(1), signed(head.size + 1)
    first, _ = open_positions(drafts, head, pickup, False, whole) if drafts.has.locks else whole
    for at in range(first, head.size + 2):
        if fixed + ends[_PRICE, unsigned(at)] + ends[_OVERLOAD, unsigned(at)] < shortlist.bound:
            _side_by_side(drafts, head, route, pickup, at, fixed)
            _apart(drafts, head, route, pickup, at, fixed)


@routine
def _price_end(drafts: Drafts, head: Head, node: int, row: int) -> float:
    """Gives the least price."""
    keep_loops_rolled()
    has, ends, vehicle, zero = drafts.has, drafts.diary.ends, vehicle_of(drafts, head), spread(0)
    request, profile = request_of(drafts, node), profile_of(drafts, head)
    overtime = spread(seen_overtime(drafts, head, head.overtime) if has.trials else head.overtime)
    earlier, least = Ways(zero, zero), spread(_DEAR)
    for at in range(0, head.size + 2, LANES):
        cell = head.first + at
        inward = onward = ways(drafts, profile, request.last, cell, False)
        if has.one_way:
            inward = ways(drafts, profile, request.first, cell, True)
        length, leg = lanes.preceding(earlier.distance, inward.distance), load(drafts.leg, cell)
        drive, earlier = lanes.preceding(earlier.time, inward.time), inward
        detour = length + onward.distance - leg
        delay = driving = drive + onward.time - load(drafts.leg_time, cell)
        if has.trials:
            delay = with_stay(
                drafts, head.vehicle_type, node, lanes.smaller(drive, onward.time), delay
            )
        duration, late = in_windows(drafts, head, cell, request, drive, delay)
        cost = detour * spread(vehicle.distance_cost)
        if has.trials:
            added = Added(
                node, detour, driving, delay - driving, duration + late - spread(head.duration)
            )
            room = spread(max(0.0, vehicle.max_distance * (1 + ROUNDING) - head.length))
            cost = cost + spread(head.time_rate) * larger(detour - room, zero)
            cost = cost + spread(vehicle.time_cost) * added.duration
            cost = with_day_rates(drafts, head, head.vehicle_type, added, cost)
        late = late + larger(duration - spread(head.limit), zero) - overtime
        price = lanes.where_less(leg, zero, spread(_DEAR), cost + spread(head.time_rate) * late)
        store(ends[row + _LENGTH], at, length)
        store(ends[row + _DRIVE], at, drive)
        store(ends[row + _DELAY], at, delay + spread(request.times.duration))
        store(ends[row + _COST], at, cost)
        store(ends[row + _PRICE], at, price)
        least = lanes.smaller(price, least)
    return double(lanes.least(least))


@inlined
def _price_load(drafts: Drafts, head: Head, pickup: int) -> None:
    loads, trips, zero = drafts.problem.loads, drafts.trips, spread(0)
    for at in range(0, head.size + 2, LANES):
        added = zero
        for which in range(loads.delivered if drafts.has.leg_loads else 0):
            cell = which * len(drafts.node) + head.first + at
            picked, left = load(trips.pickup_before, cell), load(trips.delivery_after, cell)
            peak = larger(
                load(trips.peak_before, cell) + left, picked + load(trips.peak_after, cell)
            )
            most = larger(
                peak, spread(loads.capacity[unsigned(head.vehicle_type), which] * (1 + ROUNDING))
            )
            added = added + larger(
                picked + left + spread(load_at(loads, pickup, which).pickup) - most, zero
            )
        store(drafts.diary.ends[_OVERLOAD], at, added * spread(head.load_rate))


@inlined
def _side_by_side(
    drafts: Drafts, head: Head, route: int, pickup: int, at: int, fixed: float
) -> None:
    ends, here, vehicle = drafts.diary.ends, unsigned(at), vehicle_of(drafts, head)
    day, delivery = drafts.problem.day, signed(drafts.problem.day.sites[unsigned(pickup)].partner)
    inner = way(
        drafts, profile_of(drafts, head), spot_of(drafts, pickup), spot_of(drafts, delivery), False
    )
    further = ends[_LENGTH, here] + inner.distance - ends[_DELIVERY + _LENGTH, here]
    cost = (
        fixed
        + ends[_DELIVERY + _COST, here]
        + vehicle.distance_cost * further
        + ends[_OVERLOAD, here]
    )
    if cost + ends[_PRICE, here] - ends[_COST, here] < drafts.diary.shortlist.bound:
        duty = day.duties[unsigned(head.vehicle_type)]
        stays = day.stays[unsigned(duty.stays), unsigned(pickup)]
        stay = stays[0] + stays[1] * (ends[_DRIVE, here] > 0)
        delay = ends[_DRIVE, here] + stay + inner.time - ends[_DELIVERY + _DRIVE, here]
        cost += duty.task_cost * stay + vehicle.time_cost * delay
        start = _after_pickup(drafts, head, pickup, at)
        _finish(drafts, head, _Place(route, delivery, at, at), start, delay, cost)


@inlined
def _apart(drafts: Drafts, head: Head, route: int, pickup: int, at: int, fixed: float) -> None:
    diary, ends, shortlist = drafts.diary, drafts.diary.ends, drafts.diary.shortlist
    delivery = signed(drafts.problem.day.sites[unsigned(pickup)].partner)
    start, delay = _after_pickup(drafts, head, pickup, at), double(ends[_DELAY, unsigned(at)])
    cost, overload = fixed + ends[_COST, unsigned(at)], ends[_OVERLOAD, unsigned(at)]
    for second in range(at + 1, head.size + 2):
        there, before = unsigned(second), wide(head.first + second - 1)
        overload = max(overload, ends[_OVERLOAD, there])
        if cost + overload + ends[_LEAST, there] >= shortlist.bound:
            break
        start = _met(start, diary.opens[before] - delay, diary.closes[before] - delay)
        if cost + overload + ends[_DELIVERY + _PRICE, there] < shortlist.bound:
            whole = cost + overload + ends[_DELIVERY + _COST, there]
            _finish(drafts, head, _Place(route, delivery, at, second), start, delay, whole)


class _Place(NamedTuple):
    """For a shipment."""

    route: int
    delivery: int
    at: int
    second: int


@inlined
def _after_pickup(drafts: Drafts, head: Head, pickup: int, at: int) -> _Start:
    times, cell, stop = drafts.times, wide(head.first + at), drafts.stops[unsigned(pickup)]
    arrival = double(times.departure[cell]) + drafts.diary.ends[_DRIVE, unsigned(at)]
    late = double(drafts.diary.late_before[cell])
    start = _Start(double(times.earliest_before[cell]), double(times.latest_before[cell]), late)
    return _met(start, stop.opens - arrival, stop.closes - arrival)


@inlined
def _met(start: _Start, opens: float, closes: float) -> _Start:
    late = start.late + max(0.0, start.earliest - closes)
    return _Start(min(max(start.earliest, opens), closes), min(start.latest, closes), late)


@inlined
def _finish(
    drafts: Drafts, head: Head, place: _Place, start: _Start, delay: float, cost: float
) -> None:
    """`delay` is what the pickup adds to the time until the delivery."""
    times, ends, there = drafts.times, drafts.diary.ends, unsigned(place.second)
    cell, stop = wide(head.first + place.second), drafts.stops[unsigned(place.delivery)]
    arrival = times.departure[cell] + delay + ends[_DELIVERY + _DRIVE, there]
    start, delay = (
        _met(start, stop.opens - arrival, stop.closes - arrival),
        delay + ends[_DELIVERY + _DELAY, there],
    )
    latest = times.latest_after[cell] - delay
    late = start.late + max(0.0, start.earliest - latest)
    late += times.lateness[cell] - drafts.diary.late_before[cell]
    wait = max(start.earliest, times.earliest_after[cell] - delay) - min(start.latest, latest)
    late += max(0.0, head.busy + delay + max(0.0, wait - late) - late - head.limit)
    overtime = seen_overtime(drafts, head, head.overtime) if drafts.has.trials else head.overtime
    price = max(cost + head.time_rate * (late - overtime), -_DEAR)
    if price < drafts.diary.shortlist.bound:
        add_candidate(drafts, price, place.route, place.at, place.second)
