"""The cheapest position for a customer in one draft, eight positions at a time."""

from typing import Any, NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.table import NO_PRICE, Drafts
from parallel_mdvrp.core.jit.compile import inlined
from parallel_mdvrp.core.jit.lanes import (
    LANES,
    Lanes,
    floor,
    larger,
    least,
    load,
    numbered,
    preceding,
    root,
    smaller,
    spread,
    where_less,
)
from parallel_mdvrp.core.problem import Problem

TAGS = 64
"""A mark is a position times this, plus a tag that tells the route."""


class Found(NamedTuple):
    """In each lane, the cheapest insertion so far."""

    prices: Lanes
    marks: Lanes


@inlined
def nothing_found() -> Found:
    return Found(spread(NO_PRICE), spread(0))


@inlined
def scan(
    problem: Problem,
    drafts: Drafts,
    head: Any,
    place: Any,
    fixed: float,
    tag: int,
    found: Found,
) -> Found:
    """Try all positions. `fixed` is what any of them adds besides distance and time."""
    zero, penalty = spread(0), spread(head.time_rate)
    base = spread(fixed - head.time_rate * head.overtime)
    prices, marks = found
    mark, earlier = numbered(zero) * spread(TAGS) + spread(tag), zero
    for cell in range(head.first, head.first + head.size + 2, LANES):
        onward = _distances(problem, drafts, cell, place)
        there, earlier = preceding(earlier, onward), onward
        detour = there + onward - load(drafts.leg, cell)
        if problem.has_windows:
            overtime = _overtime_in_windows(drafts, head, cell, place, there, detour)
        else:
            overtime = larger(detour + spread(head.busy + place.service - head.limit), zero)
        price = detour + base + penalty * overtime
        marks = where_less(price, prices, mark, marks)
        prices, mark = smaller(price, prices), mark + spread(LANES * TAGS)
    return Found(prices, marks)


@inlined
def mark_of(found: Found, price: float) -> int:
    """`price` is the least one found."""
    return int(least(where_less(spread(price), found.prices, spread(NO_PRICE), found.marks)))


@inlined
def _distances(problem: Problem, drafts: Drafts, cell: int, place: Any) -> Lanes:
    dx = load(drafts.x, cell) - spread(place.x)
    dy = load(drafts.y, cell) - spread(place.y)
    straight = root(dx * dx + dy * dy)
    return floor(straight + spread(0.5)) if problem.rounded else straight


@inlined
def _overtime_in_windows(
    drafts: Drafts, head: Any, cell: int, place: Any, there: Lanes, detour: Lanes
) -> Lanes:
    """Exact, but that the time above the duration limit is an estimate for a route that is late."""
    zero = spread(0)
    arrival, delay = load(drafts.departure, cell) + there, detour + spread(place.service)
    opens, closes = spread(place.opens) - arrival, spread(place.closes) - arrival
    before = load(drafts.earliest_before, cell)
    earliest = smaller(larger(before, opens), closes)
    latest = load(drafts.latest_after, cell) - delay
    late = larger(before - closes, zero) + larger(earliest - latest, zero)
    late = late + load(drafts.lateness, cell)
    earliest = larger(earliest, load(drafts.earliest_after, cell) - delay)
    latest = smaller(smaller(load(drafts.latest_before, cell), closes), latest)
    duration = spread(head.busy) + delay + larger(earliest - latest - late, zero) - late
    return late + larger(duration - spread(head.limit), zero)
