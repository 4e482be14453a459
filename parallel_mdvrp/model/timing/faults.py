"""The rules on times that a tour's timetable breaks. They are tested on the times themselves."""

import math
from collections.abc import Iterator
from itertools import islice, pairwise

from parallel_mdvrp.model.fleet.breaks import Break, load_limits_of, rest_of, windows_of_break
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.stops import windows_at
from parallel_mdvrp.model.parts.travel import length_on, roads_of
from parallel_mdvrp.model.parts.windows import Spans
from parallel_mdvrp.model.support.limits import exceeds, is_late, over
from parallel_mdvrp.model.support.roads import NO_ROAD
from parallel_mdvrp.model.support.words import time_text
from parallel_mdvrp.model.timing.timetable import Timetable, has_choices, timetable
from parallel_mdvrp.model.tours import (
    Tour,
    loads_on_board,
    path_of,
    rides_on,
    stays_on,
    vehicle_of,
)
from parallel_mdvrp.model.vehicles import (
    breaks_left,
    has_hours,
    last_end,
    lock_of,
    longest_route,
    overtime_limit,
    work_began,
)


def time_faults(instance: Instance, tour: Tour) -> Iterator[str]:
    vehicle = vehicle_of(instance, tour)
    is_limited = instance.windows is not None or vehicle.max_duration < math.inf
    if not (is_limited or has_hours(vehicle) or has_choices(instance, tour)):
        return
    if exceeds((times := timetable(instance, tour)).duration, longest_route(vehicle)):
        fault = over("duration", times.duration, "the limit", longest_route(vehicle))
        too_long = [_missing_road(instance, tour) or fault]
    else:
        too_long = []
    for faults in (_window_faults, _end_faults, _ride_faults, _break_faults, _rest_faults):
        yield from faults(instance, tour, times)
    yield from too_long


def _window_faults(instance: Instance, tour: Tour, times: Timetable) -> Iterator[str]:
    if instance.windows is None:
        return
    calls = zip(path_of(instance, tour), times.starts, strict=True)
    for node, start in islice(calls, _first_ahead(instance, tour), None):
        if instance.closed and instance.closed[node]:
            closes = _missed(instance, windows_at(instance, node), start)
        else:
            closes = (
                last if is_late(instance, start, last := instance.windows.item(node, 1)) else None
            )
        if closes is not None:
            when = _late(instance, closes, start, ",")
            yield f"misses the time window of {instance.ids[node]!r}, which closes {when}"


def _end_faults(instance: Instance, tour: Tour, times: Timetable) -> Iterator[str]:
    vehicle = vehicle_of(instance, tour)
    ends = max([times.ends, *(each.end for each in times.pauses)])
    if is_late(instance, ends, last := last_end(vehicle)):
        what = "overtime" if overtime_limit(vehicle) else "work"
        yield f"passes the end of {what} {_late(instance, last, ends)}"


def _ride_faults(instance: Instance, tour: Tour, times: Timetable) -> Iterator[str]:
    stays = stays_on(instance, tour) if instance.shipments else []
    for first, last, own in rides_on(instance, tour):
        loaded = times.starts[first] + stays[first]
        is_ahead = last >= _first_ahead(instance, tour)
        if is_ahead and is_late(instance, times.starts[last], loaded + own.max_time):
            fault = over("time on board", times.starts[last] - loaded, "the limit", own.max_time)
            yield f"from {instance.ids[own.pickup]!r} to {instance.ids[own.delivery]!r}, {fault}"


def _break_faults(instance: Instance, tour: Tour, times: Timetable) -> Iterator[str]:
    if not (breaks := breaks_left(vehicle_of(instance, tour))):
        return
    loads = loads_on_board(instance, tour).tolist()
    for own, taken in zip(breaks, times.pauses[-len(breaks) :], strict=True):
        if (last := _missed(instance, windows_of_break(own), taken.start)) is not None:
            when = _late(instance, last, taken.start, ",")
            yield f"misses {_called(own)}, which must start {when}"
        on_board = loads[min(max(0, taken.before - 1), len(loads) - 1)]
        for load, limit in zip(on_board, load_limits_of(own), strict=True):
            if exceeds(load, limit):
                yield f"during {_called(own)}, {over('the load', load, 'the limit', limit)}"


def _rest_faults(instance: Instance, tour: Tour, times: Timetable) -> Iterator[str]:
    if rest := rest_of((vehicle := vehicle_of(instance, tour)).breaks):
        past = lock_of(vehicle).past
        pauses = times.pauses[len(past.breaks) :] if past else times.pauses
        starts = [work_began(vehicle) if past else times.starts[0], *(p.end for p in pauses)]
        ends = [*(each.start for each in pauses), times.ends]
        for start, end in zip(starts, ends, strict=True):
            if is_late(instance, end, start + rest.after):
                yield over("work without a break", end - start, "the limit", rest.after)


def _first_ahead(instance: Instance, tour: Tour) -> int:
    """The first place of the path that is not past."""
    past = lock_of(vehicle_of(instance, tour)).past
    return len(past.starts) if past else 0


def _missed(instance: Instance, windows: Spans, time: float) -> float | None:
    """When the last window closed, if the time lies in none."""
    begun = [closes for opens, closes in windows if not is_late(instance, opens, time)]
    return begun[-1] if begun and is_late(instance, time, begun[-1]) else None


def _late(instance: Instance, deadline: float, time: float, comma: str = "") -> str:
    unit = " minutes" * instance.clock_times
    return f"at {time_text(deadline, instance.clock_times)}{comma} by {time - deadline:g}{unit}"


def _called(own: Break) -> str:
    return f"the break {own.name!r}" if own.name else "its break"


def _missing_road(instance: Instance, tour: Tour) -> str | None:
    roads = roads_of(instance, vehicle_of(instance, tour))
    for here, there in pairwise(path_of(instance, tour)):
        if length_on(instance, roads, here, there) == NO_ROAD:
            return f"there is no road from {instance.ids[here]!r} to {instance.ids[there]!r}"
    return None
