"""The few lines that tell users how their tables were read."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.tables.evidence.case import Case
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.orders.loads import Loads
from parallel_mdvrp.formats.tables.table import Column, unnumbered
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.ties import fixed_customers
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import flag, listed, plural, quoted
from parallel_mdvrp.model.vehicles import overtime_limit

_WHOSE = {Role.STOPS: "", Role.DEPOTS: "depots' ", Role.FLEET: "vehicles' "}
_TELLING = {"depot_capacity": "a depot's total load", "capacity": "a vehicle's capacity"}
"""Easily taken for one another, so always spelled out."""


def summary(case: Case, assumed: list[str]) -> Iterator[str]:
    instance, parts = case.instance, case.parts
    counts = plural(len(parts.depots), "depot"), plural(instance.num_customers, "customer")
    yield f"{' and '.join(counts)}; {_distances(instance)}"
    shown: set[tuple[int, int]] = set()
    for table in (parts.customers, *parts.providers):
        used = {(id(c.sheet), c.position): _use(f, c) for f, c in table.columns.items()}
        if uses := [
            use for place, use in sorted(used.items()) if place not in shown and place[1] >= 0
        ]:
            yield f"{_WHOSE[table.role]}columns: {', '.join(uses)}"
        shown |= used.keys()
    yield from (*_fleet(instance), *_orders(instance))
    if len(loads := Loads.of([parts.customers, *parts.providers]).columns) > 1:
        yield "loads: " + "; ".join(" with ".join(c.title for c in each) for each in loads)
    idle = [f"{column.title} limits none of the stops' loads" for column in case.idle_capacities]
    for line in dict.fromkeys([*assumed, *idle, *_limits(instance), *_times(case)]):
        yield f"assumed: {line}"
    omitted = dict(instance.carried.not_considered) if instance.carried else {}
    if sheets := omitted.pop("sheets", None):
        yield f"sheets not used: {quoted(sheets)}"
    if unused := list(dict.fromkeys(name for names in omitted.values() for name in names)):
        yield f"columns not used: {quoted(unused, 20)}"


def _distances(instance: Instance) -> str:
    if instance.distances is not None:
        return "kilometres along the streets" if instance.streets else "distances from the matrix"
    geographic = instance.metric is Metric.GREAT_CIRCLE
    return "great-circle kilometres" if geographic else "straight-line distances"


def _fleet(instance: Instance) -> Iterator[str]:
    counts = Counter[str]()
    for each in instance.fleet or ():
        counts[each.name] += each.count  # type: ignore[assignment]
    shown = (f"{n:,.0f}" if n < math.inf else "any number" for n in counts.values())
    if counts:
        yield f"vehicles: {listed([f'{next(shown)} of {quoted([name])}' for name in counts])}"


def _orders(instance: Instance) -> Iterator[str]:
    pickup, prizes, release = instance.pickup, instance.prizes, instance.release
    access = instance.access or ()
    counts = {
        "a pickup": 0 if pickup is None else pickup.any(axis=1).sum(),
        "skills": sum(bool(each.skills) for each in access),
        "certain vehicles": sum(bool(each.vehicles) for each in access),
        "an assigned depot": sum(bool(each.depots) for each in access),
        "a prize, which makes them optional": 0 if prizes is None else np.isfinite(prizes).sum(),
        "an end of a shipment": 2 * len(instance.shipments or ()),
        "several windows": sum(map(bool, instance.closed or ())),
        "a locked place in a route": len(fixed_customers(instance, instance.vehicle_types)),
        "a release time": 0 if release is None else np.count_nonzero(release),
    }
    if said := [f"{count:,} with {what}" for what, count in counts.items() if count]:
        yield f"stops: {'; '.join(said)}"


def _use(field: str, column: Column) -> str:
    if column.rank < 2 and not column.chosen and field not in _TELLING:
        return column.title
    name = "the choice of rows" if unnumbered(field) == "where" else _TELLING.get(field, field)
    return f"{column.title} as {name}"


def _limits(instance: Instance) -> Iterator[str]:
    for field, what in (("capacity", "vehicle capacity"), ("vehicles", "fleet size")):
        lacking = np.flatnonzero(np.isinf(getattr(instance, field)) & (instance.vehicles > 0))
        if lacking.size:
            some = quoted([instance.ids[depot] for depot in lacking], 3)
            where = f" at {some}" if lacking.size < instance.num_depots else ""
            yield f"unlimited {what}{where} ({flag(field)})"


def _times(case: Case) -> Iterator[str]:
    instance, options = case.instance, case.options
    geographic, timed = instance.metric is Metric.GREAT_CIRCLE, is_timed(instance)
    in_minutes = (geographic or instance.clock_times) and not options.time_unit
    if in_minutes and (timed or instance.service.any()):
        yield "times without a unit are minutes (--time-unit)"
    has_speeds = all(each.speed for each in instance.vehicle_types if each.count)
    if options.speed is None and instance.durations is None and not has_speeds:
        if geographic:
            yield f"a speed of {instance.speed * 60:g} km/h (--speed)"
        elif timed and instance.speed == 1:
            unit = "a minute" if instance.clock_times else "a unit of time"
            yield f"a unit of distance takes {unit} (--speed)"
    if any(overtime_limit(each) == math.inf for each in instance.vehicle_types):
        yield "overtime has no limit where none is given (--column fleet.max_overtime=NAME)"
    if instance.clock_times and instance.windows is not None:
        opens = instance.windows[:, 0]
        if not all(opens[t.depot] or t.hours[0] for t in instance.vehicle_types if t.count):
            yield "vehicles may leave from 00:00 where a depot has no opening time"
