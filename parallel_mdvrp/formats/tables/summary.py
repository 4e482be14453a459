"""The few lines that tell users how their table was read."""

import math
from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.tables.names import key, meaning
from parallel_mdvrp.formats.tables.orders.loads import Loads
from parallel_mdvrp.formats.tables.parts import Parts
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import flag, listed, plural, quoted

_WHOSE = {"": "", "depots.": "depots' ", "fleet.": "vehicles' "}
_TELLING = {"depot_capacity": "a depot's total load", "capacity": "a vehicle's capacity"}
"""Easily taken for one another, so always spelled out."""


def summary(
    instance: Instance, parts: Parts, options: InstanceOptions, assumed: list[str]
) -> Iterator[str]:
    tables = [table for table in parts.as_written if table is not None]
    yield (
        f"{plural(len(parts.depots), 'depot')} and "
        f"{plural(instance.num_customers, 'customer')}; {_distances(instance)}"
    )
    for table in tables:
        uses = ", ".join(_use(*item) for item in table.columns.items())
        yield f"{_WHOSE[table.prefix]}columns: {uses or 'none'}"
    yield from (*_fleet(instance), *_loads(parts), *_orders(instance))
    idle = [f"{column.title} limits none of the stops' loads" for column in parts.idle]
    for line in dict.fromkeys(
        [*assumed, *idle, *_limits(instance, options), *_times(instance, options)]
    ):
        yield f"assumed: {line}"
    if unused := list(dict.fromkeys(title for table in tables for title in _unused(table))):
        yield f"columns not used: {quoted(unused, 20)}"


def _distances(instance: Instance) -> str:
    if instance.distances is not None:
        return "distances from the matrix"
    geographic = instance.metric is Metric.GREAT_CIRCLE
    return "great-circle kilometres" if geographic else "straight-line distances"


def _fleet(instance: Instance) -> Iterator[str]:
    counts: dict[str, float] = {}
    for each in instance.fleet or ():
        counts[each.name] = counts.get(each.name, 0) + each.count
    if counts:
        shown = (
            f"{'any number' if count == math.inf else f'{count:,.0f}'} of {quoted([name])}"
            for name, count in counts.items()
        )
        yield f"vehicles: {listed(list(shown))}"


def _loads(parts: Parts) -> Iterator[str]:
    """Which columns were taken to measure the same."""
    loads = Loads.of([parts.customers, *parts.providers]).columns
    if len(loads) > 1:
        yield "loads: " + "; ".join(" with ".join(c.title for c in each) for each in loads)


def _orders(instance: Instance) -> Iterator[str]:
    pickup, prizes, release = instance.pickup, instance.prizes, instance.release
    access = instance.access or ()
    counts = {
        "a pickup": 0 if pickup is None else pickup.any(axis=1).sum(),
        "skills": sum(bool(each.skills) for each in access),
        "certain vehicles": sum(bool(each.vehicles) for each in access),
        "an assigned depot": sum(bool(each.depots) for each in access),
        "a prize, which makes them optional": 0 if prizes is None else np.isfinite(prizes).sum(),
        "a release time": 0 if release is None else np.count_nonzero(release),
    }
    if said := [f"{count:,} with {what}" for what, count in counts.items() if count]:
        yield f"stops: {'; '.join(said)}"


def _use(field: str, column: Column) -> str:
    is_usual = meaning(column.heading).ranks.get(field, 2) < 2 or key(column.heading) == key(field)
    evident = is_usual and not column.chosen
    if evident and field not in _TELLING:
        return column.title
    return f"{column.title} as {_TELLING.get(field, field)}"


def _unused(table: Table) -> list[str]:
    used = {column.position for column in table.columns.values()}
    return [title for position, title in table.titles.items() if position not in used]


def _limits(instance: Instance, options: InstanceOptions) -> Iterator[str]:
    for field, what in (("capacity", "vehicle capacity"), ("vehicles", "fleet size")):
        lacking = np.flatnonzero(np.isinf(getattr(instance, field)) & (instance.vehicles > 0))
        if lacking.size and getattr(options, field) is None:
            some = quoted([instance.ids[depot] for depot in lacking], 3)
            where = f" at {some}" if lacking.size < instance.num_depots else ""
            yield f"unlimited {what}{where} ({flag(field)})"


def _times(instance: Instance, options: InstanceOptions) -> Iterator[str]:
    geographic = instance.metric is Metric.GREAT_CIRCLE
    timed = is_timed(instance) or options.max_duration is not None
    in_minutes = (geographic or instance.clock_times) and not options.time_unit
    if in_minutes and (timed or instance.service.any()):
        yield "times without a unit are minutes (--time-unit)"
    if options.speed is None and instance.durations is None:
        if geographic:
            yield f"a speed of {instance.speed * 60:g} km/h (--speed)"
        elif timed and instance.speed == 1:
            unit = "a minute" if instance.clock_times else "a unit of time"
            yield f"a unit of distance takes {unit} (--speed)"
    if instance.clock_times and instance.windows is not None:
        opens = instance.windows[:, 0]
        if not all(opens[t.depot] or t.hours[0] for t in instance.vehicle_types if t.count):
            yield "vehicles may leave from 00:00 where a depot has no opening time"
