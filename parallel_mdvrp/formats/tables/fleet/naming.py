"""What each vehicle is called, and the other words by which a stop may ask for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from parallel_mdvrp.formats.tables.names import FLEET_WORDS, nouns
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.lists import folded
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.support.words import quoted

_BY_PREFERENCE = (
    {"name", "label", "bezeichnung", "nom", "naam"},
    {"id", "code", "ref", "no", "nr", "number"},
    {"plate", "registration", "reg", "licence", "license", "kennzeichen"},
    {"type", "kind", "class", "category", "model", "typ", "art"},
    {"driver", "fahrer"},
)
_NAMING = set[str]().union(FLEET_WORDS, *_BY_PREFERENCE)


def names_vehicles(column: Column) -> bool:
    """A bare "Number" may count them instead."""
    said = nouns(column.heading)
    return said <= _NAMING and not said <= {"no", "nr", "number"}


def with_names(table: Table) -> Table:
    """The best column that tells the rows apart, or else the best."""
    found = sorted(filter(names_vehicles, table.spare), key=_preference)
    if "name" in table.columns or not found:
        return table
    telling = (c for c in found if len(c.distinct()) == len(table) and _preference(c) < 4)
    return table.using({"name": next(telling, found[0])})


def _preference(column: Column) -> int:
    said = nouns(column.heading)
    return max((rank for rank, words in enumerate(_BY_PREFERENCE) if said & words), default=0)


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
        given = column.texts() if column else [""] * len(table)
        names, taken = [], set()
        for row, (text, home) in enumerate(zip(given, homes, strict=True)):
            first = name = f"Vehicle {row + 1}" if tidy(text) in BLANKS else text
            copy = 1
            while (home, name) in taken:
                name = f"{first} ({(copy := copy + 1)})"
            taken.add((home, name))
            names.append(name)
        return cls.of(names, given, *(c.texts() for c in table.spare if names_vehicles(c)))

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
