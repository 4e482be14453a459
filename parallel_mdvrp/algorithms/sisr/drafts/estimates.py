"""What the rules of a `Day` add to a scan's prices. It is a guess, as the timetable may change."""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.atlas import NO_LIMIT
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, spare_head
from parallel_mdvrp.core.day.judging import imbalance
from parallel_mdvrp.core.jit.compile import inlined, needs, unsigned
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
