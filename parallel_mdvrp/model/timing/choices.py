"""Chooses the window in which each stop is served, and the legs on which the breaks are taken.

All ways to choose are followed along the route, and one that is nowhere better than another is
dropped. A way has a clock for each span that is limited or paid: the route, the work since the last
break, and the ride of each shipment on board. Times count from the instance's `time_origin`.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from parallel_mdvrp.model.fleet.breaks import Break
from parallel_mdvrp.model.parts.windows import Span, Spans
from parallel_mdvrp.model.support.limits import TOLERANCE

ROUTE, WORK = -2, -1
"""The keys of those clocks. That of a ride is the index of the call at which it ends."""
MOST_RESTS = 64
"""On one leg."""
_MOST_WAYS = 256
_SLACK = 0.75 * TOLERANCE
"""More than the searches allow themselves, and less than the checker does."""


class Call(NamedTuple):
    """A place on a route."""

    drive: float
    """To get there."""
    windows: Spans
    stay: float
    load: Sequence[float] = ()
    """On the way there."""
    ride: tuple[int, float] | None = None
    """The call at which what is picked up here is delivered, and the most time until then."""


class Duty(NamedTuple):
    """What a vehicle's driver must keep to."""

    breaks: Sequence[Break]
    """Those with windows."""
    rest: Break | None
    starts: Sequence[float]
    """Like the next, by the breaks that have been taken; see `fleet.breaks`."""
    returns: Sequence[float]
    shift_end: float
    shift_length: float
    max_overtime: float
    time_cost: float
    premium: float
    morning: float


class Clock(NamedTuple):
    """A span that has begun."""

    busy: float = 0.0
    """Its time without waiting."""
    latest: float = math.inf
    """At which it can begin."""
    limit: float = math.inf


class Choice(NamedTuple):
    """One step of a way, and the step before it."""

    former: "Choice | None"
    call: int
    """The one at which it is served, or on the way to which it takes a break."""
    window: Span
    taken: int | None = None
    """Which break that is."""
    driven: float = 0.0
    """Of the leg, before a break that comes after so much work."""


class Way(NamedTuple):
    """Where one way to choose stands."""

    ready: float
    """The earliest that it can be now."""
    late: float
    """By how much it has broken the rules. The time goes back to each deadline that it misses."""
    taken: int
    clocks: dict[int, Clock]
    last: Choice | None
    free: float = -math.inf
    """The earliest end of the breaks on the leg at hand."""
    driven: float = 0.0
    """Of that leg."""
    early: int = 0
    """The breaks that it took before leaving."""
    put_off: int = 0
    """The sum of the calls before which it took the others. Among equals, later breaks win."""

    def elapsed(self, key: int) -> float:
        return max(self.clocks[key].busy, self.ready - self.clocks[key].latest)


def best_way(calls: Sequence[Call], duty: Duty) -> Way:
    """The least late, and of those the cheapest, the shortest and the earliest."""
    clocks = {ROUTE: Clock()} | ({WORK: Clock(limit=duty.rest.after)} if duty.rest else {})
    starts = [(k, start) for k, start in enumerate(duty.starts) if start < math.inf]
    ways = [Way(start, 0.0, k, clocks, None, early=k) for k, start in starts]
    for at, call in enumerate(calls):
        arrived = (new for way in ways for new in _travelled(way, at, call, duty)) if at else ways
        ways = _undominated([new for way in arrived for new in _served(way, at, call, duty)])
    return min((_ended(way, duty) for way in ways), key=lambda way: _rank(way, duty))


def _travelled(way: Way, at: int, call: Call, duty: Duty) -> Iterator[Way]:
    way = way._replace(free=-math.inf, driven=0.0)
    for each in _rested(way, at, call, duty) if duty.rest else _paused(way, at, call, duty):
        moved = _after(each, call.drive - each.driven)
        yield moved._replace(ready=max(moved.ready, moved.free))


def _paused(way: Way, at: int, call: Call, duty: Duty) -> Iterator[Way]:
    """With none of its next breaks, or with some. The drive goes on until a window opens."""
    if way.taken == len(duty.breaks):
        yield way
        return
    own = duty.breaks[way.taken]
    if not _excess(way.ready, own.windows[-1][1], duty):
        yield way
    is_heavy = any(a > b * (1 + _SLACK) for a, b in zip(call.load, own.max_load, strict=False))  # type: ignore[arg-type]
    for window in _worth_trying(own.windows, max(way.ready, way.free), duty):
        new = _after(_by(way, window[1], duty), own.length)
        late = _excess(way.free, window[1], duty) * (way.free > way.ready)
        new = new._replace(
            late=new.late + late + is_heavy * (own.length + 1),
            taken=way.taken + 1,
            put_off=way.put_off + at,
            free=min(max(way.free, window[0]), window[1]) + own.length,
            last=Choice(way.last, at, window, way.taken),
        )
        yield from _paused(new, at, call, duty)


def _rested(way: Way, at: int, call: Call, duty: Duty) -> Iterator[Way]:
    """With the breaks that the leg forces, each as late as it may be; and with one on arriving."""
    limit = way.clocks[WORK].limit
    for _ in range(MOST_RESTS):
        if way.elapsed(WORK) + call.drive - way.driven <= limit * (1 + _SLACK):
            break
        way = _rest(way, at, max(0.0, limit - way.elapsed(WORK)), duty)
    yield way
    yield _rest(way, at, call.drive - way.driven, duty)


def _rest(way: Way, at: int, drive: float, duty: Duty) -> Way:
    assert duty.rest
    way = _after(_stopped(_after(way, drive), WORK, duty), duty.rest.length)
    last = Choice(way.last, at, (-math.inf, math.inf), 0, way.driven + drive)
    clocks = way.clocks | {WORK: Clock(limit=duty.rest.after)}
    return way._replace(clocks=clocks, last=last, driven=last.driven, put_off=way.put_off + at)


def _served(way: Way, at: int, call: Call, duty: Duty) -> Iterator[Way]:
    if call.ride:
        way = way._replace(
            clocks=way.clocks | {call.ride[0]: Clock(limit=call.ride[1] + call.stay)}
        )
    for window in _worth_trying(call.windows, way.ready, duty):
        new = _by(way._replace(ready=max(way.ready, window[0])), window[1], duty)
        new = _stopped(new, at, duty) if at in new.clocks else new
        yield _after(new, call.stay)._replace(last=Choice(way.last, at, window))


def _worth_trying(windows: Sequence[Span], ready: float, duty: Duty) -> Sequence[Span]:
    """Those that are not over, and the last that is."""
    over = sum(bool(_excess(ready, closes, duty)) for _, closes in windows)
    return windows[max(0, over - 1) :]


def _after(way: Way, time: float) -> Way:
    clocks = {key: Clock(busy + time, *rest) for key, (busy, *rest) in way.clocks.items()}
    return way._replace(ready=way.ready + time, clocks=clocks)


def _by(way: Way, deadline: float, duty: Duty) -> Way:
    if deadline == math.inf:
        return way
    late = _excess(way.ready, deadline, duty)
    clocks = {
        key: Clock(busy, min(latest, deadline - busy), limit)
        for key, (busy, latest, limit) in way.clocks.items()
    }
    return way._replace(ready=way.ready - late, late=way.late + late, clocks=clocks)


def _stopped(way: Way, key: int, duty: Duty) -> Way:
    """A span that cannot begin later cannot end later either, which the other clocks must know."""
    elapsed, (_, latest, limit) = way.elapsed(key), way.clocks[key]
    late = _excess(way.ready, way.ready - elapsed + limit, duty)
    clocks = {other: clock for other, clock in way.clocks.items() if other != key}
    return _by(
        way._replace(late=way.late + late, clocks=clocks), latest + max(limit, elapsed), duty
    )


def _excess(time: float, deadline: float, duty: Duty) -> float:
    return time - deadline if time - deadline > _SLACK * (abs(time) + duty.morning) else 0.0


def _undominated(ways: list[Way]) -> list[Way]:
    kept: list[Way] = []
    for way in sorted(
        ways, key=lambda way: (way.late, _rounded(way.ready), way.early, -way.put_off)
    ):
        if len(kept) < _MOST_WAYS and not any(_dominates(other, way) for other in kept):
            kept.append(way)
    return kept


def _dominates(way: Way, other: Way) -> bool:
    """One that is late is compared only by how late it can yet become."""
    if way.taken != other.taken or way.late + max(0.0, way.ready - other.ready) > other.late:
        return False
    pairs = ((own, other.clocks[key]) for key, own in way.clocks.items())
    return other.late > 0 or all(a.busy <= b.busy and a.latest >= b.latest for a, b in pairs)


def _ended(way: Way, duty: Duty) -> Way:
    way = _stopped(way, WORK, duty) if duty.rest else way
    longest = duty.shift_length + duty.max_overtime
    late = _excess(way.ready, duty.returns[way.taken], duty)
    late += (way.elapsed(ROUTE) > longest * (1 + _SLACK)) and way.elapsed(ROUTE) - longest
    return way._replace(late=way.late + late)


def _rank(way: Way, duty: Duty) -> tuple[float, ...]:
    """A break before leaving counts as time too, or every day would begin with lunch."""
    duration = way.elapsed(ROUTE)
    overtime = max(0.0, way.ready - duty.shift_end, duration - duty.shift_length)
    cost = duty.time_cost * duration + duty.premium * overtime
    present = duration + sum(each.length for each in duty.breaks[: way.early])
    figures = cost, present, way.ready, way.clocks[ROUTE].busy
    return way.late, *map(_rounded, figures), -way.put_off


def _rounded(value: float) -> float:
    """Or the order of a sum would decide between equals, and `replan` would move breaks."""
    return float(f"{value:.12g}")
