"""The time segments of a draft: for each leg, those of the route before it and after it.

Take away from each stop's window the time that the route needs to get there without waiting.
What is left is the window in which the route should start for that stop's sake. One pass in each
direction combines these, and an insertion moves all later ones by the time that it takes.
Lateness is that of `core.routes.segments`: the clock is turned back to the window's end.
"""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, is_customer, node_in
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, single, wide
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled


class _Call(NamedTuple):
    """A stop's times."""

    opens: float
    closes: float
    service: float


@needs("windows")
@routine
def time_route(drafts: Drafts, head: Head, lateness: float) -> float:
    """Fill in the fields for windows, and the head's times. Adds to the lateness."""
    keep_loops_rolled()
    times, first = drafts.times, head.first
    if drafts.has.releases:
        _note_releases(drafts, head)
    start = _call_in(drafts, first)
    clock, earliest, latest, late = start.service, start.opens, start.closes, single(0)
    arrival, closes = single(0), start.closes
    for cell in range(first + 1, first + head.size + 2):
        stop = _call_in(drafts, cell)
        times.departure[wide(cell)] = clock
        times.earliest_before[wide(cell)] = earliest
        times.latest_before[wide(cell)] = latest
        times.lateness[wide(cell)] = late
        if drafts.has.releases:
            held = _hold_trip(drafts, cell, arrival, closes)
            late += _larger(held - closes, single(0))
            earliest = _larger(earliest, _smaller(held, closes))
        arrival = clock + drafts.leg_time[wide(cell)]
        opens, closes = stop.opens - arrival, stop.closes - arrival
        times.earliest_after[wide(cell)] = opens
        times.latest_after[wide(cell)] = closes
        if drafts.has.pairs:
            _note_own(drafts, cell, opens, closes, late)
        late += _larger(earliest - closes, single(0))
        earliest, latest = _smaller(_larger(earliest, opens), closes), _smaller(latest, closes)
        clock = arrival + stop.service
    leaves = _larger(_smaller(_time_backwards(drafts, head), start.closes), start.opens)
    if drafts.has.releases:
        leaves = _larger(leaves, times.release_after[wide(first + 1)])
    head.busy, head.duration = arrival, arrival + _larger(earliest - leaves + late, single(0))
    return lateness + late


@inlined
def _call_in(drafts: Drafts, cell: int) -> _Call:
    stop = drafts.stops[node_in(drafts, cell)]
    call = _Call(stop.opens, stop.closes, stop.service)
    return _as_noted(drafts, cell, call) if drafts.has.trials else call


@needs("trials")
@inlined
def _as_noted(drafts: Drafts, cell: int, _: _Call) -> _Call:
    diary, at = drafts.diary, wide(cell)
    return _Call(diary.opens[at], diary.closes[at], diary.stay[at])


@needs("pairs")
@inlined
def _note_own(drafts: Drafts, cell: int, opens: float, closes: float, late: float) -> None:
    """For the stops between the two ends of a shipment."""
    diary, at = drafts.diary, wide(cell)
    diary.opens[at], diary.closes[at], diary.late_before[at] = opens, closes, late


@inlined
def _time_backwards(drafts: Drafts, head: Head) -> float:
    """Turn each stop's own window into that of it and all later ones. Gives the latest start."""
    times, first = drafts.times, head.first
    earliest, latest, late = single(-1e30), single(1e30), single(0)
    for cell in range(first + head.size + 1, first, -1):
        opens, closes = times.earliest_after[wide(cell)], times.latest_after[wide(cell)]
        late += _larger(opens - latest, single(0))
        earliest, latest = _larger(earliest, opens), _larger(_smaller(latest, closes), opens)
        times.earliest_after[wide(cell)] = earliest
        times.latest_after[wide(cell)] = latest
        times.lateness[wide(cell)] += late
    return latest


@needs("releases")
@routine
def _note_releases(drafts: Drafts, head: Head) -> None:
    ready = single(-1e30)
    for cell in range(head.first + head.size + 1, head.first, -1):
        node = node_in(drafts, cell)
        ready = _larger(ready, drafts.stops[node].release)
        ready = ready if is_customer(drafts, node) else single(-1e30)
        drafts.times.release_after[wide(cell)] = ready


@needs("releases")
@inlined
def _hold_trip(drafts: Drafts, cell: int, arrival: float, closes: float) -> float:
    """Note how the trip bears a later start. Where it begins, gives when its goods are ready.

    The numbers are those of the node before the cell.
    """
    times, at, before = drafts.times, wide(cell), wide(cell - 1)
    if is_customer(drafts, node_in(drafts, cell - 1)):
        times.trip_start[at] = times.trip_start[before]
        times.trip_latest[at] = _smaller(times.trip_latest[before], closes)
        return single(-1e30)
    held = times.release_after[at] - arrival
    times.trip_start[at], times.trip_latest[at] = arrival, closes
    times.earliest_after[before] = _larger(times.earliest_after[before], _smaller(held, closes))
    return held


@inlined
def _smaller(one: float, other: float) -> float:
    return one if one < other else other


@inlined
def _larger(one: float, other: float) -> float:
    return one if one > other else other
