"""The user's own columns, which decide no route but stay with their stops and vehicles."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from parallel_mdvrp.model.support.words import quoted

_CALLED = {
    "stops": "the stops' columns",
    "depots": "the depots' columns",
    "fleet": "the vehicles' columns",
    "sheets": "the sheets",
}


@dataclass(frozen=True)
class Details:
    """Some columns of one table."""

    keys: tuple[str, ...]
    """Of each row: a place's id, or a `vehicle_key`."""
    columns: Mapping[str, tuple[str, ...]]

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self.keys)}

    def of(self, key: str) -> dict[str, str]:
        """The filled cells of a row, by heading."""
        if (row := self._rows.get(key)) is None:
            return {}
        return {heading: cells[row] for heading, cells in self.columns.items() if cells[row]}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        return cls(tuple(stored["keys"]), {k: tuple(v) for k, v in stored["columns"].items()})


@dataclass(frozen=True)
class Carried:
    """What the tables held besides the problem."""

    places: tuple[Details, ...]
    vehicles: Details
    not_considered: Mapping[str, tuple[str, ...]]
    """The names of the columns of the "stops", "depots" and "fleet", and of the "sheets"."""

    def of_place(self, place_id: str) -> dict[str, str]:
        return {
            heading: text for each in self.places for heading, text in each.of(place_id).items()
        }

    def of_vehicle(self, depot_id: str, name: str | None) -> dict[str, str]:
        return self.vehicles.of(vehicle_key(depot_id, name or ""))

    @property
    def omissions(self) -> str:
        """`not_considered` in words; empty if all was."""
        named = self.not_considered.items()
        return "; ".join(f"{_CALLED[what]} {quoted(names, 40)}" for what, names in named)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        places = tuple(map(Details.from_dict, stored["places"]))
        omitted = {what: tuple(names) for what, names in stored["not_considered"].items()}
        return cls(places, Details.from_dict(stored["vehicles"]), omitted)


def vehicle_key(depot_id: str, name: str) -> str:
    return f"{depot_id}\n{name}"
