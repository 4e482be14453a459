"""The options that shape an instance, as the library and every command take them."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, Self

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import flag

Source = str | os.PathLike[str]

_AMOUNTS = ("docking_time", "capacity", "vehicles", "max_duration", "speed", "vehicle_cost")


@dataclass(frozen=True, kw_only=True)
class InstanceOptions:
    """How to read a file, and what to change in the instance that it holds."""

    fleet_limit: bool = True
    """False lifts the file's limit on vehicles."""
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
    depots: Source | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The column, by name or position, that holds each field: {"demand": "Gewicht"}."""
    matrix: Source | None = None
    durations: Source | None = None
    decimal: str | None = None
    """The decimal mark of a table, "." or ","; None detects it."""
    encoding: str | None = None
    """Of text files; None detects it."""

    def __post_init__(self) -> None:
        for name in _AMOUNTS:
            _check_amount(name, getattr(self, name))
        if self.vehicles is not None and self.vehicles % 1:
            raise InputError(f"--vehicles is {self.vehicles}; it must be a whole number")
        for name in ("fleet_limit", "reload", "open_routes", "round_distances"):
            if (value := getattr(self, name)) not in (True, False, getattr(type(self), name)):
                raise InputError(f"{name} is {value!r}; it must be true or false")
        for name in ("depots", "matrix", "durations"):
            if not isinstance(value := getattr(self, name), str | os.PathLike | None):
                raise InputError(f"{flag(name)} is {value!r}; it must be the path of a file")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal is {self.decimal!r}; it must be . or ,")
        if not isinstance(self.columns, Mapping):
            raise InputError('columns must map fields to columns, such as {"demand": "Gewicht"}')

    @classmethod
    def from_dict(cls, given: Mapping[str, Any]) -> Self:
        """Like the constructor, but an unknown key is an `InputError`."""
        known = [option.name for option in fields(cls)]
        if unknown := [key for key in given if key not in known]:
            raise InputError(f"unknown instance option {unknown[0]!r}; use {', '.join(known)}")
        return cls(**given)


def _check_amount(name: str, value: Any) -> None:
    if value is None:
        return
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{flag(name)} is {value!r}; it must be a finite number")
    may_be_zero = name in ("docking_time", "vehicle_cost")
    if value < 0 or (value == 0 and not may_be_zero):
        rule = "0 or more" if may_be_zero else "above 0"
        raise InputError(f"{flag(name)} is {float(value):g}; it must be {rule}")
