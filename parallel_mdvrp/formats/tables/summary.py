"""The few lines that tell users how their table was read."""

from collections.abc import Iterator

import numpy as np

from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.tables.names import meaning
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import flag, plural, quoted

_WHOSE = {"": "", "depots.": "depots' ", "fleet.": "vehicles' "}
_TELLING = {"depot_capacity": "a depot's total load", "capacity": "a vehicle's capacity"}
"""Easily taken for one another, so always spelled out."""


def summary(
    instance: Instance, tables: list[Table], options: InstanceOptions, assumed: list[str]
) -> Iterator[str]:
    yield (
        f"{plural(instance.num_depots, 'depot')} and "
        f"{plural(instance.num_customers, 'customer')}; {_distances(instance)}"
    )
    for table in tables:
        uses = ", ".join(_use(*item) for item in table.columns.items())
        yield f"{_WHOSE[table.prefix]}columns: {uses or 'none'}"
    for line in dict.fromkeys([*assumed, *_limits(instance, options), *_times(instance, options)]):
        yield f"assumed: {line}"
    if unused := list(dict.fromkeys(title for table in tables for title in _unused(table))):
        yield f"columns not used: {quoted(unused, 20)}"


def _distances(instance: Instance) -> str:
    if instance.distances is not None:
        return "distances from the matrix"
    geographic = instance.metric is Metric.GREAT_CIRCLE
    return "great-circle kilometres" if geographic else "straight-line distances"


def _use(field: str, column: Column) -> str:
    evident = not column.chosen and meaning(column.heading).ranks.get(field, 2) < 2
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
    windows = instance.windows
    if instance.clock_times and windows is not None and not windows[: instance.num_depots, 0].all():
        yield "vehicles may leave from 00:00 where a depot has no opening time"
