"""What a vehicle has done by now, and what it has on board."""

from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from parallel_mdvrp.model.fleet.breaks import RouteBreak
from parallel_mdvrp.model.fleet.locks import Lock, Past
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.stops import windows_at
from parallel_mdvrp.model.tours import leg_times, stays_on, vehicle_of
from parallel_mdvrp.model.vehicles import end_of, loads_at
from parallel_mdvrp.runner.replanning.former import Driver


class _Call(NamedTuple):
    """Of the former route, from its depot on."""

    stop: str
    node: int | None
    """None if the instance has lost it."""
    arrival: float
    start: float
    leave: float
    loads: bool


def lock_by_now(instance: Instance, driver: Driver, now: float) -> Lock:
    """A vehicle that is late stands where its plan had it so much earlier."""
    route, former, seen = driver.route, driver.former, now - driver.delay
    if former.past and (former.past.is_broken or not route.stops):
        return _still_known(instance, former, now)
    if route.departure is None or (route.departure > seen and not former.past):
        due = (route.departure or max(now, former.not_before)) + driver.delay
        earliest = max(now, former.not_before, due if driver.delay else 0.0)
        return Lock(not_before=earliest, is_whole=driver.is_broken)
    calls = _calls(instance, driver)
    calls, past = (_broken if driver.is_broken else _under_way)(instance, driver, calls, now)
    known = [at for at, call in enumerate(calls) if call.node is not None]
    breaks = (
        replace(b, after_stops=sum(at <= b.after_stops for at in known) - 1) for b in past.breaks
    )
    past = replace(
        past,
        arrivals=tuple(calls[at].arrival for at in known),
        starts=tuple(calls[at].start for at in known),
        breaks=tuple(breaks),
    )
    return Lock(stops=tuple(calls[at].stop for at in known[1:]), not_before=now, past=past)


def _still_known(instance: Instance, lock: Lock, now: float) -> Lock:
    assert lock.past
    known = [at for at, stop in enumerate(lock.stops[: lock.begun], 1) if stop in instance.index]
    past = replace(
        lock.past,
        arrivals=tuple(lock.past.arrivals[at] for at in (0, *known)),
        starts=tuple(lock.past.starts[at] for at in (0, *known)),
        aboard=tuple(filter(instance.index.__contains__, lock.past.aboard)),
        free=lock.past.free if lock.past.is_over else max(now, lock.past.free),
    )
    return Lock(stops=tuple(lock.stops[at - 1] for at in known), not_before=now, past=past)


def _calls(instance: Instance, driver: Driver) -> list[_Call]:
    route, stays, calls = driver.route, iter(stays_on(instance, driver.tour)), list[_Call]()
    assert route.departure is not None
    times = zip(
        (route.departure, *(route.arrivals or ())),
        (route.departure, *(route.starts or ())),
        strict=True,
    )
    for stop, (arrival, start) in zip((route.depot, *route.stops), times, strict=True):
        node = instance.index.get(stop)
        is_depot = node is not None and node < instance.num_depots
        loads = is_depot and (not calls or loads_at(instance.reloads, node or 0))
        leave = start + (0.0 if node is None else next(stays))
        calls.append(_Call(stop, node, arrival, start, leave, loads))
    if (past := driver.former.past) and not past.is_homebound and past.begun < len(calls):
        calls[past.begun] = calls[past.begun]._replace(leave=past.free)
    return calls


def _under_way(
    instance: Instance, driver: Driver, calls: list[_Call], now: float
) -> tuple[list[_Call], Past]:
    """Once the loading has begun, so has the first leg of that trip."""
    seen, delay = now - driver.delay, driver.delay
    left = len(list(takewhile(lambda c: (c.start if c.loads else c.leave) <= seen, calls)))
    former = driver.former.past
    left = max(left, former.begun + former.is_homebound if former else 0)
    if left >= len(calls):
        return calls, _going_back(instance, driver, calls, seen)
    anchor, may_load = calls[left], calls[left].loads and calls[left].start > seen
    if anchor.start <= seen:
        anchor = anchor._replace(leave=anchor.leave + delay)
    elif delay:
        anchor = _put_off(instance, anchor, delay * (anchor.arrival > seen), now)
    taken = (each for each in driver.route.breaks or () if each.after_stops < left)
    breaks = tuple(
        _later(each, delay * (seen < each.start < calls[left].arrival)) for each in taken
    )
    aboard = () if may_load else _aboard(instance, driver, calls, left)
    free = max(anchor.leave, now)
    past = Past(arrivals=(), starts=(), free=free, breaks=breaks, aboard=aboard, may_load=may_load)
    return [*calls[:left], anchor], past


def _put_off(instance: Instance, call: _Call, delay: float, now: float) -> _Call:
    """It is served as soon as it is open, or on arrival if its windows are over."""
    ready = max(call.arrival + delay, call.start, now)
    windows = () if call.node is None else windows_at(instance, call.node)
    start = next((max(opens, ready) for opens, closes in windows if ready <= closes), ready)
    return call._replace(
        arrival=call.arrival + delay, start=start, leave=call.leave + (start - call.start)
    )


def _later(own: RouteBreak, delay: float) -> RouteBreak:
    return replace(own, start=own.start + delay, end=own.end + delay)


def _going_back(instance: Instance, driver: Driver, calls: list[_Call], seen: float) -> Past:
    route, end = driver.route, end_of(vehicle_of(instance, driver.tour))
    ends = calls[0].start + (route.duration or 0.0)
    drive = 0.0 if end is None else leg_times(instance, driver.tour)[-1]
    may_turn = bool(instance.reloads and end in instance.reloads.depots)
    return Past(
        arrivals=(),
        starts=(),
        free=ends - drive + driver.delay * (ends > seen),
        breaks=tuple(each for each in route.breaks or () if each.start < ends),
        aboard=_aboard(instance, driver, calls, len(calls) - 1),
        is_homebound=end is not None,
        is_over=not may_turn,
    )


def _broken(
    instance: Instance, driver: Driver, calls: list[_Call], now: float
) -> tuple[list[_Call], Past]:
    """It stands at the last place where a service has begun, and that service is done."""
    seen = now - driver.delay
    last = max(0, sum(call.start <= seen for call in calls) - 1)
    if last == len(calls) - 1 and calls[0].start + (driver.route.duration or 0.0) <= seen:
        return calls, replace(_going_back(instance, driver, calls, seen), is_over=True)
    breaks = tuple(each for each in driver.route.breaks or () if each.after_stops < last)
    aboard = () if last and calls[last].loads else _aboard(instance, driver, calls, last)
    past = Past(arrivals=(), starts=(), free=calls[last].leave, breaks=breaks, aboard=aboard)
    return calls[: last + 1], replace(past, is_over=True, is_broken=True)


def _aboard(instance: Instance, driver: Driver, calls: list[_Call], anchor: int) -> tuple[str, ...]:
    """The goods for the rest of the trip, and any that an earlier plan has given up."""
    ahead = [call.stop for call in takewhile(lambda call: not call.loads, calls[anchor + 1 :])]
    former = driver.former.past
    if former and not any(call.loads for call in calls[former.begun + 1 : anchor + 1]):
        ahead += [stop for stop in former.aboard if stop not in driver.route.stops]
    known = (stop for stop in ahead if stop in instance.index)
    return tuple(stop for stop in known if instance.deliveries[instance.index[stop]].any())
