"""The cheapest ng-routes (Baldacci, Mingozzi and Roberti, 2011), by labelling.

The labels of one size at one stop make a bucket, and buckets are filled in the order of their
sizes. A label is kept only if the rest of its route might bring its cost below 0. Walks bound that
rest, and past the middle of a route so do the labels of the other direction.
"""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.bound import fronts
from parallel_mdvrp.algorithms.bound.fronts import Rivalry, Step, can_end, step_of, visit
from parallel_mdvrp.algorithms.bound.legs import Legs, Prices, least_leg_cost, leg_cost
from parallel_mdvrp.algorithms.bound.memory import Memory, memory_at, remembers
from parallel_mdvrp.algorithms.bound.relaxation import Relaxation, way_between
from parallel_mdvrp.algorithms.bound.walks import DEPOT, Walks
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, signed, unsigned
from parallel_mdvrp.core.jit.records import Records, Short
from parallel_mdvrp.model.arrays import Floats, Ints


class Bucket:
    """Its labels lie side by side, the cheapest first."""

    least: float
    least_so_far: float
    """Of this bucket and the smaller ones of its stop."""
    rest: float
    """No way home from here costs less."""
    first: Short
    past: Short


class Tally:
    """Of one pass."""

    labels: int
    sizes: int
    """It fills the buckets below this size."""
    known: int
    """Below this size, the buckets of the other direction are filled."""
    width: int
    """The most labels that a front may hold."""
    proves: bool
    is_rough: bool
    rate: float
    """The least reduced cost per size of the routes found."""
    lost: float
    """The least that the labels which found no room could have led to."""


@by_reference
class Labelling(NamedTuple):
    """All that a pass reads and writes, for one kind of vehicle and one direction."""

    relaxed: Relaxation
    legs: Legs
    prices: Prices
    memory: Memory
    labels: Records
    buckets: Records
    """[stop, size]."""
    other_labels: Records
    """Like the next, those of the other direction. They may be its own."""
    other_buckets: Records
    fronts: Records
    """[stop, place]."""
    front_counts: Ints
    least: Floats
    """[size, stop]."""
    least_in_block: Floats
    time_home: Floats
    """[kind, stop]: the least, by any way."""
    route_costs: Floats
    """For each stop, the cheapest route that ends there, if that is below 0."""
    route_ends: Ints
    tally: Tally


@kernel
def note_rests(work: Labelling, backward: Walks) -> None:
    room, visits = work.relaxed.kinds[work.prices.kind].room, work.prices.visits
    for stop in range(len(visits)):
        rest, own = math.inf, work.relaxed.stops[stop].size
        for size in range(room, -1, -1):
            is_open = size >= own and visits[stop] < math.inf
            if is_open:
                rest = min(rest, backward.table[room - size + own, stop].cost - visits[stop])
            work.buckets[stop, size].rest = rest if is_open else math.inf


@kernel
def extend(work: Labelling, size: int, effort: int) -> int:
    blocks = work.legs.blocks
    while effort > 0 and size < work.tally.sizes:
        for block in range(len(blocks) - 1):
            least = math.inf
            for stop in range(blocks[block], blocks[block + 1]):
                _fill(work, signed(size), signed(stop))
                least = min(least, work.least[size, stop])
                effort -= 20 + 10 * work.front_counts[stop] ** 2
            work.least_in_block[size, block] = least
        size += 1
    return size


@inlined
def _fill(work: Labelling, size: int, stop: int) -> None:
    bucket, prices = work.buckets[stop, size], work.prices
    bucket.first = bucket.past = work.tally.labels
    bucket.least = math.inf
    if bucket.rest < math.inf:
        back = _other_size(work, size, stop)
        if back:
            least_back = work.other_buckets[stop, back].least_so_far - prices.opening
            bucket.rest = max(bucket.rest, least_back - prices.visits[stop])
        if size == work.relaxed.stops[stop].size:
            _set_out(work, size, stop)
        elif work.tally.proves:
            _come_by_all(work, size, stop)
        else:
            _come_by_listed(work, size, stop)
        _store(work, size, stop)
    smaller = work.buckets[stop, size - 1].least_so_far if size else math.inf
    bucket.least_so_far, work.least[size, stop] = min(bucket.least, smaller), bucket.least


@inlined
def _other_size(work: Labelling, size: int, stop: int) -> int:
    """The most that the rest of a route can have, this stop included; 0 unless those are known."""
    room = work.relaxed.kinds[unsigned(work.prices.kind)].room
    back = room - size + work.relaxed.stops[unsigned(stop)].size
    return back if back < min(size, work.tally.known) else 0


@inlined
def _set_out(work: Labelling, size: int, stop: int) -> None:
    relaxed, prices = work.relaxed, work.prices
    kind, here, at = relaxed.kinds[prices.kind], relaxed.stops[stop], (prices.kind, stop)
    start = Step(0.0, 0.0, kind.leave_from + kind.setup, kind.setup, kind.leave_by, signed(0))
    cost = prices.opening + relaxed.outward.cost[at] + prices.visits[stop]
    step = visit(start, here, relaxed.outward.time[at], cost)
    if can_end(kind, here, step, work.time_home[at]):
        _offer(work, size, stop, step, signed(DEPOT))


@inlined
def _come_by_listed(work: Labelling, size: int, stop: int) -> None:
    least, legs = work.least[size - work.relaxed.stops[stop].size], work.legs
    limit = -work.buckets[stop, size].rest - work.prices.visits[stop]
    for slot in range(legs.counts[stop]):
        before, leg = legs.listed[stop, slot], legs.costs[stop, slot]
        if least[unsigned(before)] + leg < limit:
            _come_from(work, size, stop, signed(before), leg)


@inlined
def _come_by_all(work: Labelling, size: int, stop: int) -> None:
    smaller, blocks = unsigned(size - work.relaxed.stops[stop].size), work.legs.blocks
    limit = -work.buckets[stop, size].rest - work.prices.visits[stop]
    for block in range(len(blocks) - 1):
        least_leg = least_leg_cost(work.prices, work.legs, stop, block)
        if work.least_in_block[smaller, unsigned(block)] + least_leg >= limit:
            continue
        for before in range(blocks[block], blocks[block + 1]):
            cheapest = work.least[smaller, unsigned(before)]
            if cheapest + least_leg < limit:
                leg = leg_cost(work.relaxed, work.prices, before, stop)
                if cheapest + leg < limit:
                    _come_from(work, size, stop, signed(before), leg)


@routine
def _come_from(work: Labelling, size: int, stop: int, before: int, leg: float) -> None:
    relaxed, prices, rest = work.relaxed, work.prices, work.buckets[stop, size].rest
    kind, here = relaxed.kinds[unsigned(prices.kind)], relaxed.stops[unsigned(stop)]
    source = work.buckets[unsigned(before), unsigned(size - here.size)]
    drive, time_home = way_between(relaxed, before, stop).time, work.time_home[prices.kind, stop]
    for parent in range(source.first, source.past):
        label, count = work.labels[unsigned(parent)], work.front_counts[unsigned(stop)]
        cost = label.cost + leg + prices.visits[unsigned(stop)]
        if cost + rest >= 0:
            break
        if count >= work.tally.width and cost >= work.fronts[stop, count - 1].cost:
            _give_up(work, cost + rest, size)
            break
        step = visit(step_of(label), here, drive, cost)
        is_new = not remembers(work.memory, before, step.memory, stop)
        if is_new & can_end(kind, here, step, time_home):
            memory = memory_at(work.memory, before, step.memory, stop)
            _offer(work, size, stop, fronts.with_memory(step, memory), signed(parent))


@inlined
def _offer(work: Labelling, size: int, stop: int, step: Step, parent: int) -> None:
    front, count = work.fronts[unsigned(stop)], signed(work.front_counts[unsigned(stop)])
    is_limited = work.relaxed.kinds[unsigned(work.prices.kind)].max_duration < math.inf
    rivalry = Rivalry(work.relaxed.problem.has_windows, is_limited, not work.tally.is_rough)
    if fronts.is_beaten(rivalry, front, count, step) or not _has_ending(work, size, stop, step):
        return
    place, count = fronts.admit(rivalry, front, count, step, size)
    front[place].stop, front[place].parent = stop, parent
    if count > work.tally.width:
        count -= 1
        if front[count].size == size:
            _give_up(work, front[count].cost + work.buckets[stop, size].rest, size)
    work.front_counts[stop] = count


@inlined
def _has_ending(work: Labelling, size: int, stop: int, step: Step) -> bool:
    """Whether a label of the other direction may complete it to a route that costs below 0."""
    back, prices = _other_size(work, size, stop), work.prices
    kind, here = work.relaxed.kinds[unsigned(prices.kind)], work.relaxed.stops[unsigned(stop)]
    limit = prices.opening + prices.visits[unsigned(stop)] - step.cost
    busy = kind.max_duration + kind.setup + here.service - step.busy
    clock = here.service - step.clock if work.relaxed.problem.has_windows else math.inf
    leave_by = -(kind.max_duration + kind.setup + step.leave_by)
    for smaller in range(back, 0, -1):
        bucket = work.other_buckets[unsigned(stop), unsigned(smaller)]
        if bucket.least_so_far >= limit:
            break
        for at in range(bucket.first, bucket.past if bucket.least < limit else 0):
            end = work.other_labels[unsigned(at)]
            if end.cost >= limit:
                break
            is_in_time = (end.busy <= busy) & (end.clock <= clock) & (end.leave_by >= leave_by)
            if is_in_time & (end.memory & step.memory == 0):
                return True
    return not back


@inlined
def _give_up(work: Labelling, least_cost: float, size: int) -> None:
    """A label that finds no room still counts for the bound, with the best that it could do."""
    work.tally.lost = min(work.tally.lost, least_cost / size)


@inlined
def _store(work: Labelling, size: int, stop: int) -> None:
    """Put the front's new labels in their bucket. Those that are too dear by now leave it."""
    bucket, front = work.buckets[stop, size], work.fronts[stop]
    while work.front_counts[stop] and front[work.front_counts[stop] - 1].cost + bucket.rest >= 0:
        work.front_counts[stop] -= 1
    for at in range(work.front_counts[stop]):
        if front[at].size < size:
            continue
        if bucket.past == len(work.labels):
            _give_up(work, front[at].cost + bucket.rest, size)
            break
        work.labels[bucket.past], bucket.least = front[at], min(bucket.least, front[at].cost)
        _go_home(work, size, stop, signed(bucket.past))
        bucket.past += 1
    work.tally.labels = bucket.past


@inlined
def _go_home(work: Labelling, size: int, stop: int, end: int) -> None:
    relaxed, at, step = work.relaxed, (work.prices.kind, stop), step_of(work.labels[end])
    cost = step.cost + relaxed.homeward.cost[at]
    if can_end(relaxed.kinds[at[0]], relaxed.stops[stop], step, relaxed.homeward.time[at]):
        work.tally.rate = min(work.tally.rate, cost / size)
        if cost < work.route_costs[stop]:
            work.route_costs[stop], work.route_ends[stop] = cost, end


@kernel
def trace(labels: Records, ends: Ints, routes: Ints, lengths: Ints) -> None:
    for row in range(len(ends)):
        at, length = ends[row], 0
        while at != DEPOT:
            at, length = labels[at].parent, length + 1
        at, lengths[row] = ends[row], length
        for position in range(length - 1, -1, -1):
            routes[row, position], at = labels[at].stop, labels[at].parent
