"""`replan`: from the former plan to an instance with anchors, and from its best plan back."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from parallel_mdvrp.algorithms.method import Method
from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.solutions.journeys import spelled_out
from parallel_mdvrp.model.bounds import Bound
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InfeasibleError, RunError
from parallel_mdvrp.model.fleet.locks import Lock
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking import amending
from parallel_mdvrp.model.locking.amending import amended, fetch_id
from parallel_mdvrp.model.locking.record import LockedVehicle, Replanning
from parallel_mdvrp.model.parts.stops import partners_of
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.tours import Tours, canonical, type_of
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.interrupts import Interrupted
from parallel_mdvrp.runner.jobs import Show, hide
from parallel_mdvrp.runner.replanning import mishaps, settling
from parallel_mdvrp.runner.replanning.anchors import lock_by_now
from parallel_mdvrp.runner.replanning.changes import broken_promises, change_of
from parallel_mdvrp.runner.replanning.former import Driver, drivers_of, idle_driver, with_mishaps
from parallel_mdvrp.runner.solving import DEFAULT_SECONDS, searched

_MOVE_PRICE = 2.0
"""By default, so many times the former plan's cost per stop."""
_NO_BOUND = "the day has begun, and its past is held to no rule"


def replan(
    instance: Source | Instance,
    plan: Source | Solution,
    *,
    now: Any,
    late: Mapping[str | int, float | str] | None = None,
    broken: str | int | Collection[str | int] = (),
    move_price: float | None = None,
    time: float | None = None,
    iterations: int | None = None,
    algorithm: Source | Method[Any] | None = None,
    seed: int = 0,
    pool: bool = True,
    cores: int = 1,
    bound: bool = False,
    balance: float | None = None,
    notify: Notify = ignore,
    show: Show = hide,
    **instance_options: Any,
) -> Solution:
    """Plan the rest of the day from `now`, and give the whole day with its `replanning`.

    `late` gives vehicles their delays, and `broken` names those that have broken down. Each goes
    by its name, or by the number of its route. The other options are those of `solve`.
    """
    options = {"time": time, "iterations": iterations, "algorithm": algorithm, "balance": balance}
    config = Config.of(options | {"seed": seed, "pool": pool, "cores": cores}, DEFAULT_SECONDS)
    given = read(instance, notify=notify, **instance_options)
    former = plan if isinstance(plan, Solution) else read_solution(plan, given, notify)
    stops = max(1, sum(len(route.stops) for route in former.routes))
    price = mishaps.price_of(
        _MOVE_PRICE * former.cost / stops if move_price is None else move_price
    )
    told = mishaps.delays_of(given, late), mishaps.names_of(broken)
    day = _Day.of(given, former, mishaps.time_now(given, now), told, price, notify)
    best, was_stopped = searched(day.searched, config, algorithm, day.start, notify, show)
    if (found := best.solution()) is None:
        raise Interrupted(None) if was_stopped else InfeasibleError(best.excuse())
    solution = replace(
        day.solution(found, best.chosen()[0]),
        bound=Bound(given.name, None, reason=_NO_BOUND) if bound else None,
    )
    if violations := check(given, solution).violations:
        raise RunError(f"the day as it was planned again is invalid: {violations[0]}")
    if was_stopped:
        raise Interrupted(solution)
    return solution


@dataclass(frozen=True)
class _Day:
    """The lists go by driver."""

    given: Instance
    record: Replanning
    drivers: list[Driver]
    faults: list[str]
    searched: Instance
    start: Tours

    @classmethod
    def of(
        cls,
        given: Instance,
        former: Solution,
        now: float,
        told: tuple[dict[str, float], list[str]],
        price: float,
        notify: Notify,
    ) -> "_Day":
        earlier = former.replanning or Replanning(0.0)
        mishaps.require_later(given, now, earlier.now)
        fetched = {s: at for s, at in earlier.fetched.items() if {s, at} <= given.index.keys()}
        base = amending.with_fetches(amending.unlocked(given), fetched)
        drivers = with_mishaps(base, drivers_of(base, former), *told)
        pairs = [(driver, lock_by_now(base, driver, now)) for driver in drivers]
        for driver, lock in pairs:
            settling.require_possible(base, driver, lock)
        wishes = amending.locks_of_plan(given, former) or amending.locks_in(given)
        pairs = settling.with_users_locks(base, pairs, wishes, now, notify)
        vehicles = tuple(_vehicle(base, *pair, price) for pair in pairs)
        record = Replanning(now, vehicles, fetched | settling.goods_to_fetch(base, vehicles))
        return cls._mended(given, record, [driver for driver, _ in pairs])

    @classmethod
    def _mended(cls, given: Instance, record: Replanning, drivers: list[Driver]) -> "_Day":
        day = amended(given, record)
        rows = zip(drivers, record.vehicles, settling.kinds_of(day, len(drivers)), strict=True)
        found = [settling.mended(day, kind, _ahead(d, v.lock)) for d, v, kind in rows]
        vehicles = (replace(v, lock=own[0]) for v, own in zip(record.vehicles, found, strict=True))
        day = amended(given, record := replace(record, vehicles=tuple(vehicles)))
        kinds = settling.kinds_of(day, len(drivers))
        start = canonical((kind, *own[1][1:]) for kind, own in zip(kinds, found, strict=True))
        faults = [fault for _, _, fault in found]
        return cls(given, record, drivers, faults, _promises_first(day, _promised(drivers)), start)

    def solution(self, found: Solution, tours: Tours) -> Solution:
        """Its routes are in the order of the former plan, and new ones follow."""
        kinds = settling.kinds_of(self.searched, len(self.drivers))
        routes = dict(zip(found.routes, map(type_of, canonical(tours)), strict=True))
        own = [next((r for r in routes if routes[r] == kind), None) for kind in kinds]
        ordered = list(dict.fromkeys([*filter(None, own), *routes]))
        record = self._final_record([route.stops if route else () for route in own], found)
        day = amended(self.given, record)
        plan = spelled_out(day, replace(found, routes=tuple(ordered), replanning=record))
        numbered = dict(zip(ordered, enumerate(plan.routes, 1), strict=True))
        fresh = [route for route in ordered if route not in own]
        drivers = [*self.drivers, *(idle_driver(day, r.depot, r.vehicle) for r in fresh)]
        rows = zip(drivers, [*own, *fresh], self.faults + [""] * len(fresh), strict=True)
        changes = (change_of(day, d, numbered[r] if r else None, record.now, f) for d, r, f in rows)
        locks = [each.lock for each in record.vehicles]
        broken = dict(broken_promises(day, plan, _promised(self.drivers), locks))
        record = replace(record, changes=tuple(filter(None, changes)), broken_promises=broken)
        return replace(plan, replanning=record)

    def _final_record(self, stops: list[tuple[str, ...]], found: Solution) -> Replanning:
        """Without what served only the search. A vehicle with no past is known by its stops."""
        usual, vehicles = Lock(not_before=self.record.now), []
        for each, own in zip(self.record.vehicles, stops, strict=True):
            if (lock := replace(each.lock, planned=(), move_price=0.0)) != usual:
                planned = () if lock.past else _customers(self.searched, own)
                vehicles.append(replace(each, lock=replace(lock, planned=planned)))
        unserved = set(found.unserved or ())
        fetched = {s: at for s, at in self.record.fetched.items() if fetch_id(s) not in unserved}
        return Replanning(self.record.now, tuple(vehicles), fetched)


def _vehicle(instance: Instance, driver: Driver, lock: Lock, price: float) -> LockedVehicle:
    planned = () if driver.is_broken else _customers(instance, driver.route.stops)
    own = replace(lock, planned=planned, move_price=price * bool(planned))
    return LockedVehicle(driver.route.depot, driver.route.vehicle, own)


def _customers(instance: Instance, stops: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(stop for stop in stops if instance.index.get(stop, 0) >= instance.num_depots)


def _ahead(driver: Driver, lock: Lock) -> list[str]:
    """The stops of its former route after those that have begun."""
    stops = iter(driver.route.stops)
    for begun in lock.stops[: lock.begun]:
        next((stop for stop in stops if stop == begun), None)
    return [] if lock.past and lock.past.is_over else list(stops)


def _promised(drivers: list[Driver]) -> set[str]:
    return {stop for driver in drivers for stop in driver.route.stops}


def _promises_first(day: Instance, promised: set[str]) -> Instance:
    """No promised stop is dropped for its prize, or for new orders unless priorities say so."""
    is_promised = np.isin(day.ids, list(promised)) & (np.arange(len(day.ids)) >= day.num_depots)
    is_promised[partners_of(day)[is_promised & (partners_of(day) >= 0)]] = True
    prizes = None if day.prizes is None else np.where(is_promised, math.inf, day.prizes)
    has_new = not is_promised[day.num_depots :].all()
    priorities = is_promised.astype(float) if has_new and day.priorities is None else day.priorities
    return replace(day, prizes=prizes, priorities=priorities)
