"""The places of a problem, and the matrices between them."""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.replies import square
from parallel_mdvrp.formats.vroom.entries import Entry
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import check_matrix_size, check_size

_MATRICES = ("costs", "distances", "durations")


class Visit(NamedTuple):
    """A place as a job or a vehicle gives it."""

    entry: Entry
    key: str
    """"location", "start" or "end"."""


class Roads:
    """The nodes: a depot for each place where a vehicle starts or ends, and then the jobs."""

    def __init__(self, file: Entry, jobs: list[Entry], vehicles: list[Entry]) -> None:
        tables = _tables(file, vehicles)
        self.by_index = bool(tables)
        depots: dict[Hashable, Visit] = {}
        for visit in self._ends_of_routes(vehicles):
            place = self.place(visit)
            if place not in depots or not depots[place].entry.has(depots[place].key):
                depots[place] = visit
        check_size(len(jobs), len(depots))
        self.depots = {place: depot for depot, place in enumerate(depots)}
        self.visits = [*depots.values(), *(Visit(job, "location") for job in jobs)]
        self.places = list(map(self.place, self.visits))
        self.matrices = {key: self._between_nodes(table) for key, table in tables.items()}
        """In metres and seconds."""

    def place(self, visit: Visit) -> Hashable:
        return visit.entry.place(visit.key, self.by_index)

    def start_of(self, vehicle: Entry) -> int:
        return self.depots[self.place(Visit(vehicle, "start"))]

    def end_of(self, vehicle: Entry) -> int | None:
        return self.depots[self.place(Visit(vehicle, "end"))] if _states(vehicle, "end") else None

    def coords(self) -> Floats | None:
        if not all(entry.has(key) for entry, key in self.visits):
            return None
        return np.array([entry.position(key) for entry, key in self.visits], dtype=float)

    def shares_its_place(self) -> list[bool]:
        uses = Counter(self.places)
        return [uses[place] > 1 for place in self.places]

    def _ends_of_routes(self, vehicles: list[Entry]) -> list[Visit]:
        for vehicle in vehicles:
            if not _states(vehicle, "start"):
                raise vehicle.refusal("no start", "add one, as every route starts at a depot")
        keys = ("start", "end")
        return [Visit(each, key) for key in keys for each in vehicles if _states(each, key)]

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


def _states(vehicle: Entry, key: str) -> bool:
    return vehicle.has(key) or vehicle.has(f"{key}_index")


def _tables(file: Entry, vehicles: list[Entry]) -> dict[str, Floats]:
    profile, *others = sorted({vehicle.text("profile", "car") for vehicle in vehicles})
    if others:
        raise file.refusal(f"several profiles ({profile!r:.30}, {others[0]!r:.30})", "use one")
    given = Entry(file.name, {"durations": file.values.get("matrix")})
    if (matrices := file.part("matrices")).values:
        if not (given := matrices.part(profile)).values:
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
