"""The places of a problem, and the matrices between them."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.replies import square
from parallel_mdvrp.formats.vroom.entries import Entry
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import check_matrix_size, check_size

_MATRICES = ("costs", "distances", "durations")


Matrices = dict[str, Floats]
"""By their keys in the file, and in its metres and seconds."""


@dataclass(frozen=True)
class _Anywhere:
    """Where the vehicles start that have only an end."""

    end: Hashable


class Visit(NamedTuple):
    """A place as a job or a vehicle gives it."""

    entry: Entry
    key: str
    """"location", "start" or "end"."""


class Roads:
    """The nodes: a depot for each place where a vehicle starts or ends, and then the tasks.

    A vehicle without a start has a depot at its end, from which every way is 0.
    """

    def __init__(self, file: Entry, tasks: list[Entry], vehicles: list[Entry]) -> None:
        tables = _tables(file, vehicles)
        self.by_index = any(tables.values())
        depots: dict[Hashable, Visit] = {}
        for key in ("start", "end"):
            for vehicle in vehicles:
                self._add_depot(depots, vehicle, key)
        check_size(len(tasks), len(depots))
        self.depots = {place: depot for depot, place in enumerate(depots)}
        self.visits = [*depots.values(), *(Visit(task, "location") for task in tasks)]
        self.places = list(map(self.place, self.visits))
        self.anywhere = [at for place, at in self.depots.items() if isinstance(place, _Anywhere)]
        self.matrices = {
            profile: {key: self._between_nodes(table) for key, table in own.items()}
            for profile, own in tables.items()
        }
        if self.anywhere:
            self._free_starts()

    def place(self, visit: Visit) -> Hashable:
        return visit.entry.place(visit.key, self.by_index)

    def start_of(self, vehicle: Entry) -> int:
        return self.depots[self._depot(vehicle, "start")]

    def end_of(self, vehicle: Entry) -> int | None:
        return self.depots[self._depot(vehicle, "end")] if _states(vehicle, "end") else None

    def coords(self) -> Floats | None:
        if not all(entry.has(key) for entry, key in self.visits):
            return None
        return np.array([entry.position(key) for entry, key in self.visits], dtype=float)

    def sites(self) -> Longs:
        numbers: dict[Hashable, int] = {}
        sites = np.array([numbers.setdefault(place, len(numbers)) for place in self.places])
        sites[self.anywhere] = len(numbers)
        return sites

    def _depot(self, vehicle: Entry, key: str) -> Hashable:
        if _states(vehicle, key):
            return self.place(Visit(vehicle, key))
        if not _states(vehicle, "end"):
            raise vehicle.error("has no start and no end; add one")
        return _Anywhere(self.place(Visit(vehicle, "end")))

    def _add_depot(self, depots: dict[Hashable, Visit], vehicle: Entry, key: str) -> None:
        if key == "start" or _states(vehicle, key):
            known = depots.get(place := self._depot(vehicle, key))
            if known is None or not known.entry.has(known.key):
                depots[place] = Visit(vehicle, key if _states(vehicle, key) else "end")

    def _free_starts(self) -> None:
        if not self.by_index and (coords := self.coords()) is not None:
            check_matrix_size(len(coords))
            metres = 1000 * distances_between(Metric.GREAT_CIRCLE, coords, coords)
            self.matrices = {profile: {"distances": metres} for profile in self.matrices}
        for own in self.matrices.values():
            for matrix in own.values():
                matrix[self.anywhere] = 0.0

    def _between_nodes(self, table: Floats) -> Floats:
        check_matrix_size(len(self.places))
        for visit, row in zip(self.visits, self.places, strict=True):
            if row not in range(len(table)):
                raise visit.entry.error(
                    f"has index {row!r:.20}, which is not in the matrix of {len(table):,} places; "
                    "correct it"
                )
        rows = np.array(self.places)
        return table[np.ix_(rows, rows)]


def profile_of(vehicle: Entry) -> str:
    return vehicle.text("profile", "car")


def _states(vehicle: Entry, key: str) -> bool:
    return vehicle.has(key) or vehicle.has(f"{key}_index")


def _tables(file: Entry, vehicles: list[Entry]) -> dict[str, Matrices]:
    """By the profiles that are in use."""
    profiles, matrices = dict.fromkeys(map(profile_of, vehicles)), file.part("matrices")
    if not matrices.values:
        rows = file.values.get("matrix")
        return dict.fromkeys(profiles, {"durations": _table(rows, "durations")} if rows else {})
    return {profile: _tables_of(file, profile) for profile in profiles}


def _tables_of(file: Entry, profile: str) -> Matrices:
    if not (given := file.part("matrices").part(profile)).values:
        raise InputError(f"there are no matrices for the profile {profile!r:.30}; add them")
    if unknown := [key for key in given.values if key not in _MATRICES and given.has(key)]:
        raise file.refusal(f"the matrix {unknown[0]!r:.40}")
    return {key: _table(rows, key) for key in _MATRICES if (rows := given.values.get(key))}


def _table(rows: object, key: str) -> Floats:
    table = square(rows, key)
    if not (sound := (table >= 0) & np.isfinite(table)).all():
        row, column = divmod(int(np.argmin(sound)), len(table))
        raise InputError(f"{key!r} from index {row} to {column} must be a number, 0 or more")
    return table
