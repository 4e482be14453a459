"""The costs, the speed and the limit on distance, in the units of the instance."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.reading import Length
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.meaning.headings import nouns, terms
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.units import DISTANCE_UNITS, TIME_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_TIME_RATES = ("time_cost", "travel_time_cost", "overtime_cost")
_PER_TIME = TIME_UNITS | {"hourly": 60.0, "stunde": 60.0}


class Scale(NamedTuple):
    """How long a unit of the instance's distances is."""

    kilometres: float = 1.0
    unstated: str | None = None
    """The unit of the columns that state none, from --distance-unit."""

    def of(self, column: Column | None) -> float:
        """The instance's units in one of the column's."""
        own = column and (_unit(column, DISTANCE_UNITS) or DISTANCE_UNITS.get(self.unstated or ""))
        return own / self.kilometres if own else 1.0


def _unit(column: Column, units: dict[str, float]) -> float | None:
    return next((units[w] for w in (column.unit, *terms(column.heading)) if w in units), None)


def _of_distances(tables: Sequence[Table]) -> list[Column]:
    fields = ("distance_cost", "max_distance")
    return [table.columns[field] for table in tables for field in fields if field in table.columns]


def needs_kilometres(tables: Sequence[Table]) -> bool:
    return any(_unit(column, DISTANCE_UNITS) for column in _of_distances(tables))


def distance_scale(
    tables: Sequence[Table],
    length: Length,
    positions: float | None,
    options: InstanceOptions,
    assume: Notify,
) -> Scale:
    """`positions` is the kilometres in a unit of distance between them, if that is known."""
    if not (columns := _of_distances(tables)):
        return Scale()
    if length is Length.TRAVEL_TIME:
        raise columns[0].doubt("needs distances, but there are only travel times; give --matrix")
    unstated = options.distance_unit and options.distance_unit.lower()
    known = {Length.KILOMETRE: 1.0, Length.AS_POSITIONS: positions}.get(length)
    scale = Scale(known or 1.0, unstated)
    if not known:
        return _assumed(scale, columns, length, assume)
    for column in columns:
        if known == 1 and not unstated and not _unit(column, DISTANCE_UNITS):
            assume(f"{column.title} goes by km (--distance-unit)")
    return scale


def _assumed(scale: Scale, columns: list[Column], length: Length, assume: Notify) -> Scale:
    """The distances state no unit, so that of the vehicles' columns is the best guess."""
    stated = [c for c in columns if scale.unstated or _unit(c, DISTANCE_UNITS)]
    if not stated:
        return scale
    if length is Length.UNSTATED and (others := [c for c in stated if scale.of(c) != 1]):
        problem = "is not in km, and the matrix states no unit; add --distance-unit km, mi or m"
        raise others[0].doubt(problem, {"distance_unit": "mi" if scale.of(others[0]) > 1 else "m"})
    assume(f"distances are in the unit of {stated[0].title}")
    return scale._replace(kilometres=scale.of(stated[0]))


def counts_minutes(table: Table, options: InstanceOptions) -> bool:
    """Whether a cost per hour or the like fixes the unit of time."""
    columns = filter(None, map(table.columns.get, _TIME_RATES))
    return any(options.time_unit or _unit(column, _PER_TIME) for column in columns)


def read_rates(
    table: Table, scale: Scale, options: InstanceOptions, assume: Notify
) -> dict[str, Any]:
    """By the fields of `VehicleType`."""
    by_distance, fixed = (
        table.columns.get("distance_cost"),
        np.nan_to_num(_costs(table, "fixed_cost")),
    )
    timed, driving, overtime = _time_rates(table, options)
    timed, driving = np.nan_to_num(timed), np.nan_to_num(driving)
    overtime = np.where(np.isnan(overtime), timed * _above_zero(table, "overtime_factor"), overtime)
    driven = _costs(table, "distance_cost") / scale.of(by_distance)
    if np.isnan(driven).any() and (by_distance or (fixed + timed + driving).any()):
        assume("a unit of distance costs 1 where a vehicle has no cost per distance")
    return {
        "fixed_cost": fixed,
        "distance_cost": np.nan_to_num(driven, nan=1.0),
        "time_cost": timed,
        "travel_time_cost": driving,
        "overtime_cost": [rate if rate > 0 else None for rate in overtime.tolist()],
        "speed_factor": np.nan_to_num(_above_zero(table, "speed_factor"), nan=1.0),
    }


def _time_rates(table: Table, options: InstanceOptions) -> Iterator[Floats]:
    """Per unit of time. One that states no unit has that of the others."""
    columns = list(map(table.columns.get, _TIME_RATES))
    units = [_unit(column, _PER_TIME) if column else None for column in columns]
    unstated = next(filter(None, units), TIME_UNITS.get(str(options.time_unit).lower(), 1.0))
    return (
        _costs(table, f) / (unit or unstated) for f, unit in zip(_TIME_RATES, units, strict=True)
    )


def _costs(table: Table, field: str) -> Floats:
    if not (column := table.columns.get(field)):
        return np.full(len(table), np.nan)
    values = column.without_currency().numbers()
    column.require(~(values < 0) & ~(values > MAX_MAGNITUDE), "is no cost; write a number from 0")
    return values


def read_speeds(table: Table, scale: Scale) -> Floats:
    """As --speed takes them; NaN where there is none."""
    speeds = _above_zero(table, "speed")
    said = nouns(column.heading) if (column := table.columns.get("speed")) else set()
    if column and said & {"s", "sec", "second", "mps", "min", "minute"}:
        raise column.fault(0, "this speed is not per hour; give it in km/h or mph")
    if said & {"mph", "mile", "km", "kmh", "kph"}:
        return speeds * (DISTANCE_UNITS["mi"] if said & {"mph", "mile"} else 1) / scale.kilometres
    return speeds


def _above_zero(table: Table, field: str) -> Floats:
    if not (column := table.columns.get(field)):
        return np.full(len(table), np.nan)
    values = column.numbers()
    problem = f"is no {field.replace('_', ' ')}; write a number above 0"
    column.require(~(values <= 0) & ~np.isinf(values), problem)
    return values
