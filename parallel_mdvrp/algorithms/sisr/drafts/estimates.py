"""What the rules of a `Day` add to a scan's prices. It is a guess, as the timetable may change."""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.atlas import NO_LIMIT
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, spare_head
from parallel_mdvrp.core.day.judging import imbalance
from parallel_mdvrp.core.day.locking import ABOARD, ON_PRESENT_TRIP, PLANNED
from parallel_mdvrp.core.jit.compile import inlined, needs, signed, unsigned
from parallel_mdvrp.core.jit.lanes import Lanes, larger, spread, where_less


class Added(NamedTuple):
    """By a stop, on each leg."""

    customer: int
    distance: Lanes
    drive: Lanes
    stay: Lanes
    """Beyond its usual service."""
    duration: Lanes


@needs("trials")
@inlined
def seen_overtime(drafts: Drafts, head: Head, overtime: float) -> float:
    return overtime - drafts.diary.sums[unsigned(head.slot)].unseen


@needs("trials")
@inlined
def with_stay(
    drafts: Drafts, vehicle_type: int, customer: int, nearer: Lanes, delay: Lanes
) -> Lanes:
    """A stop that is no way from the `nearer` of its neighbours is taken to share their setup."""
    day, zero = drafts.problem.day, spread(0)
    stays = day.stays[unsigned(day.duties[unsigned(vehicle_type)].stays), unsigned(customer)]
    setup = where_less(zero, nearer, spread(stays[1]), zero)
    return delay + setup + spread(stays[0] - drafts.stops[customer].service)


@needs("trials")
@inlined
def with_shortness(drafts: Drafts, allowance: float) -> float:
    """Adds what the drafts pay for being too short, as the insertions may win that back."""
    balance = drafts.problem.day.balance
    for index in range(drafts.counts.drafted if balance.rate else 0):
        duration = drafts.diary.sums[unsigned(spare_head(drafts, index).slot)].duration
        allowance += imbalance(balance, min(duration, balance.low))
    return allowance


@needs("gaps")
@inlined
def past_gaps(drafts: Drafts, customer: int, arrival: Lanes, start: Lanes, opens: Lanes) -> Lanes:
    """Of the first window that a route can reach if it starts at the earliest."""
    day = drafts.problem.day
    site = day.sites[unsigned(customer)]
    for window in range(site.first_window, site.past_window - 1):
        later = spread(day.windows[window + 1, 0]) - arrival
        opens = where_less(spread(day.windows[window, 1]), start + arrival, later, opens)
    return opens


@needs("trials")
@inlined
def with_day_rates(
    drafts: Drafts, head: Head, vehicle_type: int, added: Added, price: Lanes
) -> Lanes:
    day, sums, zero = drafts.problem.day, drafts.diary.sums[unsigned(head.slot)], spread(0)
    duty, blended = (
        day.duties[unsigned(vehicle_type)],
        drafts.problem.types[unsigned(vehicle_type)].distance_cost,
    )
    price = price + spread(duty.distance_cost - blended) * added.distance
    price = price + spread(duty.drive_cost) * added.drive
    price = price + spread(duty.task_cost) * (
        added.stay + spread(drafts.stops[added.customer].service)
    )
    overtime = added.duration - spread(min(max(sums.spare, 0.0), NO_LIMIT))
    price = price + spread(duty.premium) * larger(overtime, zero)
    excess = added.drive - spread(min(max(duty.max_drive - sums.drive, 0.0), NO_LIMIT))
    price = price + spread(head.time_rate) * larger(excess, zero)
    if day.balance.rate:
        duration = added.duration + spread(sums.duration)
        below, above = spread(day.balance.low) - duration, duration - spread(day.balance.high)
        outside = larger(larger(below, above), zero)
        price = price + spread(day.balance.rate) * outside * outside
        price = price - spread(imbalance(day.balance, sums.duration))
    return price


@needs("locks")
@inlined
def open_positions(
    drafts: Drafts, head: Head, customer: int, follows_reload: bool, whole: tuple[int, int]
) -> tuple[int, int]:
    """The first and the last that the vehicle's lock and the goods on board leave a customer."""
    day, sums = drafts.problem.day, drafts.diary.sums[unsigned(head.slot)]
    duty, ties = (
        day.duties[unsigned(head.vehicle_type)],
        day.ties[unsigned(head.vehicle_type), customer],
    )
    first, last = signed(duty.first_open), whole[1]
    if duty.has_past and ties >= ABOARD:
        last = 0 if follows_reload else signed(sums.present_end)
    elif duty.has_past and follows_reload:
        first = max(first, signed(sums.last_aboard) + 1)
    elif duty.has_past and not ties & ON_PRESENT_TRIP:
        first = max(first, signed(sums.present_end) + 1)
    return first, last


@needs("locks")
@inlined
def with_move(drafts: Drafts, vehicle_type: int, customer: int, price: float) -> float:
    day = drafts.problem.day
    site, is_planned = day.sites[unsigned(customer)], day.ties[vehicle_type, customer] & PLANNED
    return price + site.move_price * (1 + site.is_pickup) * (not is_planned)
