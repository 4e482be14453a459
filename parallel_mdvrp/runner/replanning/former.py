"""The plan that is being driven, vehicle by vehicle, and what the user says has befallen them."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from parallel_mdvrp.formats.places import loosely
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.locks import NO_LOCK, Lock
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.amending import listed_vehicles
from parallel_mdvrp.model.locking.record import LockedVehicle
from parallel_mdvrp.model.solution import Route, Solution, in_given_order
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.tours import Tour, new_tour


@dataclass(frozen=True)
class Driver:
    """One vehicle, with its route so far."""

    number: int | None
    """Of that route in its plan; None if it has none."""
    route: Route
    """With its times. It may have stops that the instance has lost."""
    tour: Tour
    """Without those."""
    former: Lock = NO_LOCK
    """From the last time that the day was planned again."""
    delay: float = 0.0
    is_broken: bool = False

    @property
    def name(self) -> str:
        return repr(self.route.vehicle) if self.route.vehicle else f"vehicle {self.number}"


def drivers_of(instance: Instance, plan: Solution) -> list[Driver]:
    """A vehicle that the instance no longer has counts as broken down."""
    for route in plan.routes:
        if instance.index.get(route.depot, math.inf) >= instance.num_depots:
            raise InputError(f"the plan has a route from {route.depot!r}, which is no depot")
    visits = Counter(stop for route in plan.routes for stop in route.stops)
    if twice := [
        s for s, n in visits.items() if n > 1 and instance.index.get(s, 0) >= instance.num_depots
    ]:
        raise InputError(f"the plan visits {quoted(twice, 3)} more than once; correct it")
    tours, routes = plan.tours(instance), [route for route in plan.routes if route.stops]
    if routes and not any(stop in instance.index for stop in visits):
        raise InputError(f"the plan visits no customer of {instance.name}; is it for another?")
    spelled, drivers = iter(in_given_order(instance, tours).routes), []
    for number, (route, tour) in enumerate(zip(plan.routes, tours, strict=True), 1):
        own = next(spelled) if tour[1:] else None
        if route := _timed(route, own, bool(instance.fleet and instance.fleet[0].name)):  # type: ignore[assignment]
            drivers.append(Driver(number, route, tour))
    locks = list(plan.replanning.vehicles) if plan.replanning else []
    return _within_fleet(instance, list(_with_former_locks(instance, drivers, locks)))


def _timed(route: Route, spelled: Route | None, has_names: bool) -> Route | None:
    """A plan without times, such as a route sheet, gets those that the instance now gives it."""
    name = (route.vehicle or (spelled or route).vehicle) if has_names else None
    if route.stops and route.starts is not None:
        return replace(route, vehicle=name)
    return spelled and replace(spelled, vehicle=name, locks=route.locks)


def _with_former_locks(
    instance: Instance, drivers: list[Driver], locks: list[LockedVehicle]
) -> Iterator[Driver]:
    for driver in drivers:
        stops = set(driver.route.stops).difference(instance.ids[: instance.num_depots])
        own = next((v for v in locks if stops & {*v.lock.stops, *v.lock.planned}), None)
        locks = [each for each in locks if each is not own]
        yield replace(driver, former=own.lock) if own else driver
    for each in (each for each in locks if each.depot in instance.index):
        yield replace(idle_driver(instance, each.depot, each.vehicle), former=each.lock)


def idle_driver(instance: Instance, depot: str, vehicle: str | None) -> Driver:
    return Driver(None, Route(depot, (), vehicle=vehicle), new_tour(instance.index[depot]))


def _within_fleet(instance: Instance, drivers: list[Driver]) -> list[Driver]:
    """Of too many vehicles of one kind, those that leave last are lost."""
    left = Counter(
        {(instance.ids[t.depot], t.name or None): t.count for t in listed_vehicles(instance)}
    )
    for at, driver in sorted(enumerate(drivers), key=lambda pair: pair[1].route.departure or 0.0):
        left[key := (driver.route.depot, driver.route.vehicle)] -= 1
        past, is_withdrawn = driver.former.past, driver.former.is_whole and not driver.former.stops
        is_broken = left[key] < 0 or is_withdrawn or bool(past and past.is_broken)
        drivers[at] = replace(driver, is_broken=is_broken)
    return drivers


def with_mishaps(
    instance: Instance, drivers: list[Driver], late: Mapping[str, float], broken: Collection[str]
) -> list[Driver]:
    drivers = list(drivers)
    for name, delay in late.items():
        at = _find(instance, drivers, name, "--late")
        drivers[at] = replace(drivers[at], delay=delay)
    for name in broken:
        at = _find(instance, drivers, name, "--broken")
        drivers[at] = replace(drivers[at], is_broken=True)
    return drivers


def _find(instance: Instance, drivers: list[Driver], name: str, option: str) -> int:
    """By its name, or else by its route's number. One without a route is added."""
    wanted = loosely(name.strip())
    named = [at for at, d in enumerate(drivers) if loosely(d.route.vehicle or "") == wanted]
    if len(named) > 1:
        numbers = ", ".join(str(drivers[at].number) for at in named if drivers[at].number)
        raise InputError(f"{option}: several vehicles are {name!r}; give its route: {numbers}")
    idle = [each for each in instance.fleet or () if loosely(each.name) == wanted]
    if idle and not named:
        drivers.append(idle_driver(instance, instance.ids[idle[0].depot], idle[0].name))
        return len(drivers) - 1
    if found := named or [at for at, d in enumerate(drivers) if str(d.number) == wanted]:
        return found[0]
    names = list(dict.fromkeys(each.route.vehicle for each in drivers if each.route.vehicle))
    known = f"one of {quoted(names, 4)}, or " * bool(names)
    raise InputError(f"{option}: there is no vehicle {name!r}; give {known}the number of a route")
