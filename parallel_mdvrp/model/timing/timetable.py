"""The timetable of a tour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from operator import add
from weakref import WeakKeyDictionary

from parallel_mdvrp.model.fleet import breaks
from parallel_mdvrp.model.fleet.breaks import RouteBreak
from parallel_mdvrp.model.fleet.locks import Past
from parallel_mdvrp.model.instance import Instance, time_origin
from parallel_mdvrp.model.locking.ties import ride_deadlines, windows_until
from parallel_mdvrp.model.parts.windows import Spans
from parallel_mdvrp.model.support.times import morning
from parallel_mdvrp.model.timing.choices import Call, Duty
from parallel_mdvrp.model.timing.times import Pause, best_times
from parallel_mdvrp.model.tours import (
    Tour,
    leg_times,
    loadings_of,
    loads_on_board,
    path_of,
    rides_on,
    stays_on,
    vehicle_of,
)
from parallel_mdvrp.model.vehicles import (
    VehicleType,
    breaks_left,
    has_hours,
    last_end,
    lock_of,
    overtime_limit,
    overtime_premium,
    work_began,
)

_MOST_KNOWN = 4096


@dataclass(frozen=True)
class Timetable:
    """When a vehicle is where. The lists follow `path_of`, so they begin at the depot."""

    arrivals: list[float]
    """One that takes a break at a place counts as arriving after it."""
    starts: list[float]
    ends: float
    duration: float
    pauses: Sequence[Pause] = ()


_KNOWN: WeakKeyDictionary[Instance, dict[Tour, Timetable]] = WeakKeyDictionary()
"""Those with choices take long, and most of a plan's tours are in the next plan too."""


def timetable(instance: Instance, tour: Tour) -> Timetable:
    """The cheapest and shortest. The vehicle leaves as early as that allows."""
    if not has_choices(instance, tour):
        return _direct(instance, tour)
    known = _KNOWN.setdefault(instance, {})
    if (found := known.get(tour)) is None:
        if len(known) > _MOST_KNOWN:
            known.clear()
        found = known[tour] = _chosen(instance, tour)
    return found


def has_choices(instance: Instance, tour: Tour) -> bool:
    """Whether there is more to decide than when to leave."""
    closed, vehicle = instance.closed, vehicle_of(instance, tour)
    return (
        bool(vehicle.breaks or lock_of(vehicle).not_before or lock_of(vehicle).past)
        or (closed is not None and any(closed[node] for node in path_of(instance, tour)))
        or any(own.max_time < math.inf for _, _, own in rides_on(instance, tour))
    )


def overtime_of(vehicle: VehicleType, times: Timetable) -> float:
    return max(0.0, times.ends - vehicle.hours[1], times.duration - vehicle.max_duration)


def duty_of(instance: Instance, vehicle: VehicleType) -> Duty:
    origin, rest = time_origin(instance), breaks.rest_of(vehicle.breaks)
    fixed = breaks_left(vehicle)
    return Duty(
        breaks=[
            replace(b, windows=from_origin(instance, breaks.windows_of_break(b))) for b in fixed
        ],
        rest=rest,
        starts=[time - origin for time in breaks.earliest_starts(fixed, vehicle.hours[0])],
        returns=[time - origin for time in breaks.latest_returns(fixed, last_end(vehicle))],
        shift_end=vehicle.hours[1] - origin,
        shift_length=vehicle.max_duration,
        max_overtime=overtime_limit(vehicle),
        time_cost=vehicle.time_cost,
        premium=overtime_premium(vehicle),
        morning=morning(instance),
    )


def from_origin(instance: Instance, windows: Spans, ready: float = 0.0) -> Spans:
    """Those that are left once the goods are `ready`. The last stays, even if it is over."""
    origin, left = time_origin(instance), [each for each in windows if each[1] >= ready]
    return tuple((max(a, ready) - origin, b - origin) for a, b in left or windows[-1:])


def _chosen(instance: Instance, tour: Tour) -> Timetable:
    vehicle, calls = vehicle_of(instance, tour), _calls(instance, tour)
    duty, past = duty_of(instance, vehicle), lock_of(vehicle).past
    if past and past.begun < len(tour):
        return _from_anchor(instance, tour, calls, duty, past)
    return _best(instance, calls, duty, len(path_of(instance, tour)))


def _best(instance: Instance, calls: list[Call], duty: Duty, places: int) -> Timetable:
    found, origin = best_times(calls, duty), time_origin(instance)
    arrivals, starts = (
        [origin + time for time in times[:places]] for times in (found.arrivals, found.starts)
    )
    own = [duty.rest] if duty.rest else duty.breaks
    pauses = [
        each._replace(start=origin + each.start, end=origin + each.end, name=own[each.index].name)
        for each in found.pauses
    ]
    duration = found.starts[-1] - found.starts[0]
    return Timetable(arrivals, starts, origin + found.starts[-1], duration, pauses)


def _from_anchor(
    instance: Instance, tour: Tour, calls: list[Call], duty: Duty, past: Past
) -> Timetable:
    """The past stands as it was. To the rest, it is one call: the work since the last break."""
    began, begun = work_began(vehicle_of(instance, tour)), past.begun
    start, before = began - time_origin(instance), began - past.starts[0]
    further = [
        c._replace(ride=c.ride and (c.ride[0] - begun, c.ride[1])) for c in calls[begun + 1 :]
    ]
    duty = duty._replace(starts=[start], shift_length=duty.shift_length - before)
    anchor, places = Call(0.0, ((start, start),), past.free - began), len(path_of(instance, tour))
    rest = _best(instance, [anchor, *further], duty, places - begun)
    pauses = [each._replace(before=each.before + begun) for each in rest.pauses]
    return Timetable(
        [*past.arrivals, *rest.arrivals[1:]],
        [*past.starts, *rest.starts[1:]],
        rest.ends,
        before + rest.duration,
        [*(_taken(each, calls, past) for each in past.breaks), *pauses],
    )


def _taken(own: RouteBreak, calls: list[Call], past: Past) -> Pause:
    if own.end <= past.starts[0]:
        return Pause(0, 0, own.start, own.end, name=own.name)
    at = min(own.after_stops, past.begun)
    driven = max(0.0, own.start - past.starts[at] - calls[at].stay - 1e-9)
    return Pause(0, at + 1, own.start, own.end, driven, own.name)


def _calls(instance: Instance, tour: Tour) -> list[Call]:
    """An open route ends with a call of its own, so that a break may follow its last stop."""
    path, ready = path_of(instance, tour), _goods_ready(instance, tour)
    drives, stays = [0.0, *leg_times(instance, tour)], stays_on(instance, tour)
    loads: list[list[float]] = [[], *loads_on_board(instance, tour).tolist()]
    rides = {
        a: (b, own.max_time) for a, b, own in rides_on(instance, tour) if own.max_time < math.inf
    }
    lock = lock_of(vehicle_of(instance, tour))
    deadlines = ride_deadlines(instance, lock, stays) if lock.begun < len(tour) else {}
    windows = [
        from_origin(
            instance, windows_until(instance, node, deadlines.get(node, math.inf)), ready[at]
        )
        for at, node in enumerate(path)
    ]
    calls = list(map(Call, drives, windows, stays, loads, map(rides.get, range(len(path)))))
    if vehicle_of(instance, tour).open_route:
        calls.append(Call(0.0, ((-math.inf, math.inf),), 0.0, loads[-1]))
    return calls


def _goods_ready(instance: Instance, tour: Tour) -> list[float]:
    """Per place of the path."""
    ready, release = [0.0] * len(path_of(instance, tour)), instance.release
    if (earliest := lock_of(vehicle_of(instance, tour)).not_before) or release is not None:
        for at, customers in loadings_of(instance, tour).items():
            ready[at] = max([earliest, *(() if release is None else release[customers].tolist())])
    return ready


def _direct(instance: Instance, tour: Tour) -> Timetable:
    *stays, last_stop = stays_on(instance, tour)
    steps, vehicle = list(map(add, stays, leg_times(instance, tour))), vehicle_of(instance, tour)
    offsets = list(accumulate(steps, initial=0.0))
    if instance.windows is None and instance.release is None and not has_hours(vehicle):
        return Timetable(offsets, offsets, offsets[-1] + last_stop, offsets[-1] + last_stop)

    opens, closes = _bounds(instance, tour, last_stop)
    unwaited, latest = (
        pick(time - offset for time, offset in zip(bounds, offsets, strict=True))
        for pick, bounds in ((max, opens), (min, closes))
    )
    leave = max(opens[0], min(unwaited, latest))
    # Sums of large times such as Unix stamps would lose digits, so these count from leaving.
    arrivals, starts = _drive(steps, [time - leave for time in opens])
    duration, origin = starts[-1] + last_stop, time_origin(instance)
    arrivals, starts = ([origin + (leave + time) for time in each] for each in (arrivals, starts))
    return Timetable(arrivals, starts, origin + (leave + duration), duration)


def _bounds(instance: Instance, tour: Tour, last_stop: float) -> tuple[list[float], list[float]]:
    """The earliest and the latest start at each node of the path, from the `time_origin`."""
    path, vehicle = path_of(instance, tour), vehicle_of(instance, tour)
    opens, closes = _goods_ready(instance, tour), [math.inf] * len(path)
    if instance.windows is not None:
        own, closes = instance.windows[list(path)].T.tolist()
        opens = own if instance.release is None else list(map(max, own, opens))
    opens[0], origin = max(opens[0], vehicle.hours[0]), time_origin(instance)
    opens, closes = ([time - origin for time in each] for each in (opens, closes))
    closes[-1] = min(closes[-1], last_end(vehicle) - origin - last_stop)
    return opens, closes


def _drive(steps: list[float], opens: list[float]) -> tuple[list[float], list[float]]:
    arrivals, starts = [0.0], [0.0]
    for step, earliest in zip(steps, opens[1:], strict=True):
        arrivals.append(starts[-1] + step)
        starts.append(max(arrivals[-1], earliest))
    return arrivals, starts
