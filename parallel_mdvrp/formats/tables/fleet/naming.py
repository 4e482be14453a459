"""What each vehicle is called, and the other words by which a stop may ask for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from parallel_mdvrp.formats.tables.meaning.headings import fields_named
from parallel_mdvrp.formats.tables.orders.skills import names_in_column
from parallel_mdvrp.formats.tables.table import Column, Table, nth
from parallel_mdvrp.formats.tables.values.lists import folded
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.support.words import quoted


def with_one_name(fleet: Table) -> Table:
    """The best column that tells the rows apart, or else the best. A driver is the last resort."""
    found = fleet.all_of("name")
    telling = (
        c for c in found.values() if c.chosen or (len(c.distinct) == len(fleet) and c.rank < 8)
    )
    best = next(telling, None) or fleet.columns.get("name")
    return fleet.using({"name": best}, *found) if best else fleet


def _other_names(fleet: Table) -> list[Column]:
    return [column for column in fleet.unused if "name" in fields_named(column.heading, fleet.role)]


def with_names_in_use(fleet: Table, stops: Table) -> Table:
    """The types or the drivers count as used if stops ask for them."""
    asking = stops.columns.get("allowed_vehicles")
    asked = names_in_column(asking) if asking else set()
    used = (column for column in _other_names(fleet) if names_in_column(column) & asked)
    return fleet.using({nth("name", at): column for at, column in enumerate(used, 1)})


@dataclass(frozen=True)
class Roster:
    """The name of each listed type, and the types that each known word stands for."""

    names: Sequence[str]
    rows: dict[str, set[int]]

    @classmethod
    def of(cls, names: Sequence[str], *aliases: Sequence[str]) -> Self:
        rows: dict[str, set[int]] = {}
        for texts in (*aliases, names):
            own: dict[str, set[int]] = {}
            for row, text in enumerate(texts):
                own.setdefault(folded(text), set()).add(row)
            rows = own | rows
        rows.pop("", None)
        return cls(names, rows)

    @classmethod
    def of_table(cls, table: Table, homes: Sequence[int]) -> Self:
        """A name that repeats at one depot gets a number, and then stands for all of them."""
        column = table.columns.get("name")
        given = column.texts if column else [""] * len(table)
        names, taken = [], set()
        for row, (text, home) in enumerate(zip(given, homes, strict=True)):
            first = name = f"Vehicle {row + 1}" if tidy(text) in BLANKS else text
            copy = 1
            while (home, name) in taken:
                name = f"{first} ({(copy := copy + 1)})"
            taken.add((home, name))
            names.append(name)
        return cls.of(names, given, *(column.texts for column in _other_names(table)))

    def knows(self, text: str) -> bool:
        return folded(text) in self.rows

    def named(self, text: str) -> list[str]:
        """Raises `ValueError` with the cause."""
        if not (rows := self.rows.get(folded(text))):
            known = quoted(list(dict.fromkeys(self.names)), 5)
            raise ValueError(f"{quoted([text])} is no listed vehicle; use one of {known}")
        names = {self.names[row] for row in rows}
        if sum(name in names for name in self.names) > len(rows):
            raise ValueError(
                f"{quoted([text])} shares its name with another vehicle; give each its own"
            )
        return sorted(names)
