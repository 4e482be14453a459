"""The costs, the speed and the limit on distance, in the units of the instance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.reading import Length
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.meaning.headings import nouns, terms
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.units import DISTANCE_UNITS, TIME_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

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
    column = table.columns.get("time_cost")
    return bool(column and (options.time_unit or _unit(column, _PER_TIME)))


def read_rates(
    table: Table, scale: Scale, options: InstanceOptions, assume: Notify
) -> dict[str, Floats]:
    """By the fields of `VehicleType`."""
    by_distance, by_time = map(table.columns.get, ("distance_cost", "time_cost"))
    unstated = TIME_UNITS.get(str(options.time_unit).lower(), 1.0)
    minutes = (by_time and _unit(by_time, _PER_TIME)) or unstated
    fixed, timed = (np.nan_to_num(_costs(table, f)) for f in ("fixed_cost", "time_cost"))
    driven = _costs(table, "distance_cost") / scale.of(by_distance)
    if np.isnan(driven).any() and (by_distance or fixed.any() or timed.any()):
        assume("a unit of distance costs 1 where a vehicle has no cost per distance")
    return {
        "fixed_cost": fixed,
        "distance_cost": np.nan_to_num(driven, nan=1.0),
        "time_cost": timed / minutes,
    }


def _costs(table: Table, field: str) -> Floats:
    if not (column := table.columns.get(field)):
        return np.full(len(table), np.nan)
    values = column.without_currency().numbers()
    column.require(~(values < 0) & ~(values > MAX_MAGNITUDE), "is no cost; write a number from 0")
    return values


def read_speed(table: Table, scale: Scale) -> float | None:
    """As --speed takes it."""
    if not (column := table.columns.get("speed")):
        return None
    speeds = column.numbers()
    column.require((speeds > 0) & np.isfinite(speeds), "is no speed; write a number above 0")
    said = nouns(column.heading)
    if said & {"s", "sec", "second", "mps", "min", "minute"}:
        raise column.fault(0, "this speed is not per hour; give it in km/h or mph")
    if said & {"mph", "mile", "km", "kmh", "kph"}:
        speeds = speeds * (DISTANCE_UNITS["mi"] if said & {"mph", "mile"} else 1) / scale.kilometres
    column.require(
        speeds == speeds[0],
        "differs from the first row's speed, but a speed per vehicle cannot be planned here",
        {"speed": float(speeds.min()), **column.read_as("ignore")},
    )
    return float(speeds[0])
