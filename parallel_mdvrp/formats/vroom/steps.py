"""A route as the steps of VROOM's answer, in whole seconds and metres."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from parallel_mdvrp.formats.vroom.notes import Notes
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import (
    Tour,
    leg_lengths,
    leg_times,
    loads_on_board,
    path_of,
    setups_on,
    stays_on,
    stops_of,
    vehicle_of,
)

Json = dict[str, Any]


class _Event(NamedTuple):
    """A step, with its times in minutes."""

    keys: Json
    place: int
    """In the path: that of the step, or the last before it."""
    driven: float
    """Since there."""
    start: float
    length: float
    setup: float = 0.0


def steps_of(instance: Instance, notes: Notes, name: str, tour: Tour) -> list[Json]:
    times, loads = [*leg_times(instance, tour), 0.0], loads_on_board(instance, tour)
    metres, steps = [*_metres(instance, notes, tour), 0.0], []
    events = list(_events(instance, notes, name, tour))
    free, former = events[0].start, 0.0
    for keys, place, driven, start, length, setup in events:
        travel = math.fsum(times[:place]) + driven
        arrival = min(start, free + travel - former)
        step = keys | {"setup": _seconds(setup), "service": _seconds(length - setup)}
        step |= {"waiting_time": _seconds(start) - _seconds(arrival), "duration": _seconds(travel)}
        step |= {"arrival": round(notes.midnight) + _seconds(arrival), "violations": []}
        if notes.has_loads:
            step["load"] = as_amounts(loads[min(place, len(loads) - 1)])
        if has_metres(notes):
            step["distance"] = round(
                sum(metres[:place]) + (driven and metres[place] * driven / times[place])
            )
        steps.append(step)
        free, former = start + length, travel
    return steps


def _events(instance: Instance, notes: Notes, name: str, tour: Tour) -> Iterator[_Event]:
    """A break taken before leaving, or once back, lies between the start and the end too."""
    path, times, stops = path_of(instance, tour), timetable(instance, tour), len(stops_of(tour))
    stays, setups, breaks = (
        stays_on(instance, tour),
        setups_on(instance, tour),
        _breaks(instance, notes, name, tour),
    )
    first = min([times.starts[0], *(each.start for each in breaks)])
    yield _Event(
        {"type": "start", **(notes.places[path[0]] or notes.places[path[1]])}, 0, 0.0, first, 0.0
    )
    for place, node in enumerate(path[: stops + 1]):
        if place:
            keys, setup = task_of(instance, notes, node), setups[place] + notes.setups[node] / 60
            keys |= {"job": keys["id"]}
            yield _Event(keys, place, 0.0, times.starts[place], stays[place], setup)
        yield from (each for each in breaks if each.place == place)
    last = max([times.ends, *(each.start + each.length for each in breaks)])
    yield _Event({"type": "end", **notes.places[path[-1]]}, len(path) - 1, 0.0, last, 0.0)


def _breaks(instance: Instance, notes: Notes, name: str, tour: Tour) -> list[_Event]:
    stops, events = len(stops_of(tour)), []
    for each in timetable(instance, tour).pauses:
        own = vehicle_of(instance, tour).breaks[each.index].name
        keys = _described({"type": "break", "id": as_id(own)}, notes.break_descriptions[name][own])
        driven = sum(leg_times(instance, tour)[stops:]) if each.before > stops + 1 else each.driven
        place = min(max(0, each.before - 1), stops)
        events.append(_Event(keys, place, driven, each.start, each.end - each.start))
    return events


def task_of(instance: Instance, notes: Notes, node: int) -> Json:
    kind, own = notes.tasks[node] if notes.tasks else ("job", instance.ids[node])
    keys = {"type": kind, "id": as_id(own), **notes.places[node]}
    return _described(keys, instance.labels[node] if instance.labels else "")


def has_metres(notes: Notes) -> bool:
    return notes.is_km or notes.metres is not None


def as_amounts(values: Any) -> list[float]:
    return [value if value % 1 else int(value) for value in values.tolist()]


def as_id(name: str) -> int | str:
    return int(name) if re.fullmatch(r"0|-?[1-9][0-9]{0,30}", name) else name


def _described(keys: Json, description: str) -> Json:
    return keys | {"description": description} if description else keys


def _seconds(minutes: float) -> int:
    """VROOM rounds down."""
    return math.floor(60 * minutes + 1e-4)


def _metres(instance: Instance, notes: Notes, tour: Tour) -> list[float]:
    if notes.metres is None:
        return [1000 * length for length in leg_lengths(instance, tour)]
    own = (notes.more_metres or {}).get(vehicle_of(instance, tour).profile, notes.metres)
    return [float(own[origin][target]) for origin, target in pairwise(path_of(instance, tour))]
