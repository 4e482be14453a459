"""The earliest times of a route that is as short as can be, once windows and breaks are chosen."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from parallel_mdvrp.model.timing.choices import ROUTE, Call, Choice, Duty, Way, best_way


class Pause(NamedTuple):
    """A break as it is taken."""

    index: int  # type: ignore[assignment]
    """Among its vehicle's breaks."""
    before: int
    """The next place of the path. It is 0 before the vehicle leaves, and past all after its end."""
    start: float
    end: float
    driven: float = 0.0
    """The time on the road since the last place."""
    name: str = ""


class Times(NamedTuple):
    """Of each call, and the breaks."""

    arrivals: list[float]
    starts: list[float]
    pauses: list[Pause]
    is_valid: bool


class _Moment(NamedTuple):
    """The start of a service, or the start or the end of a break that comes after so much work."""

    lag: float
    """The least time since the one before."""
    opens: float = -math.inf
    closes: float = math.inf


class _Span(NamedTuple):
    """Two moments that must not be further apart than the limit."""

    first: int
    last: int
    limit: float


class _Leg(NamedTuple):
    """What was chosen for a call and for the way to it."""

    breaks: list[Choice]
    window: tuple[float, float]


def best_times(calls: Sequence[Call], duty: Duty) -> Times:
    """The first call is the start, and the last the end, which takes no time."""
    way = best_way(calls, duty)
    legs = list(_legs(way))
    moments, served = _moments(calls, legs, duty, duty.starts[way.early])
    spans = [_Span(0, served[-1], way.elapsed(ROUTE)), *_spans(calls, served, duty)]
    times = _least_times(moments, spans)
    arrivals, pauses = [times[0]], list(_off_duty(duty, range(way.early), 0, duty.starts[0]))
    for at in range(1, len(calls)):
        own = times[served[at - 1] + 1 : served[at]]
        left = times[served[at - 1]] + calls[at - 1].stay
        taken = _rests(legs[at], own) if duty.rest else _breaks(legs[at], left, calls[at], duty)
        left, driven = (taken[-1].end, taken[-1].driven) if taken else (left, 0.0)
        arrivals.append(left + (calls[at].drive - driven))
        pauses += taken
    pauses += _off_duty(duty, range(way.taken, len(duty.breaks)), len(calls), times[-1])
    return Times(arrivals, [times[moment] for moment in served], pauses, not way.late)


def _legs(way: Way) -> Iterator[_Leg]:
    choices, choice = [], way.last
    while choice:
        choices.append(choice)
        choice = choice.former
    for _, group in groupby(choices[::-1], lambda choice: choice.call):
        *breaks, service = group
        yield _Leg(breaks, service.window)


def _moments(
    calls: Sequence[Call], legs: list[_Leg], duty: Duty, free: float
) -> tuple[list[_Moment], list[int]]:
    """And which of them is each call's."""
    moments, served = [], []
    for at, (call, (breaks, (opens, closes))) in enumerate(zip(calls, legs, strict=True)):
        lag, driven = calls[at - 1].stay if at else 0.0, 0.0
        for each in breaks:
            if duty.rest:
                moments += [_Moment(lag + each.driven - driven), _Moment(duty.rest.length)]
                lag, driven = 0.0, each.driven
            else:
                length = duty.breaks[each.taken or 0].length
                lag, free = lag + length, max(free, each.window[0]) + length
        served.append(len(moments))
        moments.append(_Moment(lag + call.drive - driven, max(opens, free), closes))
    return moments, served


def _spans(calls: Sequence[Call], served: list[int], duty: Duty) -> Iterator[_Span]:
    for at, call in enumerate(calls):
        if call.ride:
            yield _Span(served[at], served[call.ride[0]], call.ride[1] + call.stay)
    if duty.rest:
        edges = [0, *sorted(set(range(served[-1])).difference(served)), served[-1]]
        yield from (
            _Span(*pair, duty.rest.after) for pair in zip(edges[::2], edges[1::2], strict=True)
        )


def _least_times(moments: list[_Moment], spans: list[_Span]) -> list[float]:
    """Each span that is too long begins later, as far as the windows allow (Bellman and Ford)."""
    lowest, highest, latest = [each.opens for each in moments], [], math.inf
    for moment in moments[::-1]:
        highest.append(latest := min(latest, moment.closes))
        latest -= moment.lag
    for _ in range(len(spans) + 1):
        times, time, former = [], -math.inf, list(lowest)
        for moment, least in zip(moments, lowest, strict=True):
            times.append(time := max(time + moment.lag, least))
        for first, last, limit in spans:
            wanted = min(times[last] - limit, highest[-1 - first])
            if wanted > times[first] and sum(
                m.lag for m in moments[first + 1 : last + 1]
            ) <= limit * (1 + 1e-9):
                lowest[first] = max(lowest[first], wanted)
        if lowest == former:
            break
    return times


def _rests(leg: _Leg, times: list[float]) -> list[Pause]:
    spans = zip(leg.breaks, times[::2], times[1::2], strict=True)
    return [Pause(0, each.call, start, end, each.driven) for each, start, end in spans]


def _breaks(leg: _Leg, time: float, call: Call, duty: Duty) -> list[Pause]:
    """Each as late in the leg as its window allows, since a stop is the best place for it."""
    lengths, latest, limits = [duty.breaks[b.taken or 0].length for b in leg.breaks], math.inf, []
    for each, length in zip(leg.breaks[::-1], lengths[::-1], strict=True):
        limits.append(latest := min(latest - length, each.window[1]))
    pauses, driven = [], 0.0
    for each, length, latest in zip(leg.breaks, lengths, limits[::-1], strict=True):
        drive = min(call.drive - driven, max(0.0, latest - time))
        start, driven = max(time + drive, each.window[0]), driven + drive
        pauses.append(Pause(each.taken or 0, each.call, start, time := start + length, driven))
    return pauses


def _off_duty(duty: Duty, indices: range, before: int, time: float) -> Iterator[Pause]:
    """Each as early as it can be."""
    for index in indices:
        own = duty.breaks[index]
        slack = 1e-10 * (abs(time) + duty.morning)
        start = next((max(a, time) for a, b in own.windows if time <= b + slack), time)
        yield Pause(index, before, start, time := start + own.length)
