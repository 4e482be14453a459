"""The options that shape an instance, as the library and every command take them."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Self

from parallel_mdvrp.formats.units import DISTANCE_UNITS, TIME_UNITS
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import flag, spelled

Source = str | os.PathLike[str]

FILE_OPTIONS = ("depots", "fleet", "matrix", "durations")
PROFILE_OPTIONS = {"matrix_for": "matrix", "durations_for": "durations"}
_AMOUNTS = (
    *("docking_time", "capacity", "vehicles", "max_duration", "speed", "vehicle_cost"),
    "max_snap",
)
_SWITCHES = (
    *("fleet_limit", "allow_unserved", "deliveries_first", "reload", "open_routes"),
    *("round_distances", "truncate", "fewest_vehicles", "strict", "split_orders"),
)
_ODD_SWITCHES = {
    ("pool", True): "",
    ("pool", False): "--no-pool",
    ("fleet_limit", True): "",
    ("fleet_limit", False): "--no-fleet-limit",
    ("round_distances", True): "--round",
    ("round_distances", False): "--no-round",
}


@dataclass(frozen=True, kw_only=True)
class InstanceOptions:
    """How to read a file, and what to change in the instance that it holds."""

    fleet_limit: bool = True
    """False lifts the file's limit on vehicles."""
    allow_unserved: bool = False
    deliveries_first: bool = False
    reload: bool = False
    docking_time: float | None = None
    capacity: float | None = None
    """Like the next two, for the depots to which the file gives none."""
    vehicles: int | None = None
    max_duration: float | None = None
    speed: float | None = None
    """Distance per hour where times are minutes, else distance per unit of time."""
    open_routes: bool = False
    vehicle_cost: float | None = None
    round_distances: bool | None = None
    """Whether Euclidean distances are rounded to whole numbers; None leaves it to the format."""
    truncate: bool = False
    """Whether Euclidean distances are cut off after one decimal."""
    depots: Source | None = None
    """Like the other files, it may name a sheet: "plan.xlsx#Depots"."""
    depot_id: str | int | Sequence[str | int] = ()
    """The places of a table that are depots."""
    fleet: Source | None = None
    ignore_sheet: str | Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    """The column, by name or position, that holds each field: {"demand": "Gewicht"}."""
    matrix: Source | None = None
    durations: Source | None = None
    time_unit: str | None = None
    """Like the next, for the values of tables and matrices that state no unit."""
    distance_unit: str | None = None
    decimal: str | None = None
    """The decimal mark of a table, "." or ","; None detects it."""
    encoding: str | None = None
    """Of text files; None detects it."""
    fewest_vehicles: bool = False
    where: str | Sequence[str] = ()
    """Conditions on the rows of a table, such as "Day=Mon" or "Status!=Cancelled"."""
    strict: bool = False
    """Whether to refuse every column and sheet that is neither used nor ignored by name."""
    max_snap: float | None = None
    """How many km a routing service may have moved a place to reach a road."""
    split_orders: bool = False
    matrix_for: str | Sequence[str] = ()
    """Like the next: "NAME=FILE", for the vehicles of that profile, type or name."""
    durations_for: str | Sequence[str] = ()
    roads: Source | None = None
    """An OpenStreetMap file, or the URL of an OSRM server."""
    roads_for: str | Sequence[str] = ()
    """As in "Cargo=bicycle", with one of OSRM's profiles, a .lua file or another server."""

    def __post_init__(self) -> None:
        for name in _AMOUNTS:
            _check_amount(name, getattr(self, name))
        if self.vehicles is not None and self.vehicles % 1:
            raise InputError(f"--vehicles is {self.vehicles}; it must be a whole number")
        for name in _SWITCHES:
            if (value := getattr(self, name)) not in (True, False, getattr(type(self), name)):
                raise InputError(f"{name} is {value!r}; it must be true or false")
        for name in (*FILE_OPTIONS, "roads"):
            if not isinstance(value := getattr(self, name), str | os.PathLike | None):
                raise InputError(f"{flag(name)} is {value!r}; it must be the path of a file")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal is {self.decimal!r}; it must be . or ,")
        if not isinstance(self.columns, Mapping):
            raise InputError('columns must map fields to columns, such as {"demand": "Gewicht"}')
        self._check_readings()
        self._check_roads()

    def _check_readings(self) -> None:
        if self.truncate and self.round_distances is not None:
            raise InputError("--truncate contradicts --round and --no-round; give one")
        _check_unit("time_unit", self.time_unit, TIME_UNITS, "s, min or h")
        _check_unit("distance_unit", self.distance_unit, DISTANCE_UNITS, "m, km or mi")
        for name in ("depot_id", "ignore_sheet", "where"):
            self.texts(name)

    def _check_roads(self) -> None:
        for name in (*PROFILE_OPTIONS, "roads_for"):
            named_values(name, getattr(self, name))
        if self.roads_for and not self.roads:
            raise InputError("--roads-for needs a map or a server; add --roads")
        if self.roads and (self.matrix or self.durations):
            raise InputError("--roads takes the place of --matrix and --durations; give one kind")

    def texts(self, name: str) -> tuple[str, ...]:
        """The values of a repeatable option."""
        return _texts(name, getattr(self, name))

    @classmethod
    def from_dict(cls, given: Mapping[str, Any]) -> Self:
        """Like the constructor, but an unknown key is an `InputError`."""
        known = [option.name for option in fields(cls)]
        if unknown := [key for key in given if key not in known]:
            raise InputError(f"unknown instance option {unknown[0]!r}; use {', '.join(known)}")
        return cls(**given)


def as_flags(options: Mapping[str, Any]) -> Iterator[str]:
    """Options of any kind as the command line spells them. A switch is off unless it is odd."""
    for name, value in options.items():
        if name == "columns":
            for key, column in value.items():
                yield from ("--column", f"{key}={column}")
        elif isinstance(value, list | tuple):
            yield from (word for each in value for word in (flag(name), str(each)))
        elif not isinstance(value, bool):
            yield from (flag(name), spelled(value))
        elif switch := _ODD_SWITCHES.get((name, value), flag(name) if value else ""):
            yield switch


def named_values(name: str, given: Any) -> list[tuple[str, str]]:
    """Both sides of each value of an option such as --matrix-for bike=bike.csv."""
    form = (
        "PROFILE, such as Cargo=bicycle" if name == "roads_for" else "FILE, such as bike=bike.csv"
    )
    pairs = []
    for text in _texts(name, given):
        who, _, value = text.partition("=")
        if not (who.strip() and value.strip()):
            raise InputError(f"{flag(name)} is {text!r}; it must be NAME={form}")
        pairs.append((who, value.strip()))
    return pairs


def _texts(name: str, given: Any) -> tuple[str, ...]:
    values = given if isinstance(given, list | tuple) else [] if given is None else [given]
    if not all(isinstance(each, str | Integral) and str(each).strip() for each in values):
        raise InputError(f"{flag(name)} is {given!r:.60}; it must be a name or a list of names")
    return tuple(str(each).strip() for each in values)


def _check_unit(name: str, value: Any, units: Mapping[str, float], usual: str) -> None:
    if value is not None and str(value).lower() not in units:
        raise InputError(f"{flag(name)} is {value!r}; it must be {usual}")


def _check_amount(name: str, value: Any) -> None:
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{flag(name)} is {value!r}; it must be a finite number")
    may_be_zero = name in ("docking_time", "vehicle_cost")
    if value < 0 or (value == 0 and not may_be_zero):
        rule = "0 or more" if may_be_zero else "above 0"
        raise InputError(f"{flag(name)} is {float(value):g}; it must be {rule}")
