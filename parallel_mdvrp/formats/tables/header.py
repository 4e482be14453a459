"""Finds a sheet's header among its title rows, and the column of each field."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from parallel_mdvrp.formats.tables.names import FIELDS, field_named, key, meaning
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, is_empty
from parallel_mdvrp.formats.tables.values.numbers import looks_numeric
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

MAX_COLUMNS = 256
HEADER_ROWS = 50
"""The header is among this many rows, not counting empty ones."""
_ALIASES = {"penalty": "prize", "skill": "skills", "releasetime": "release"}


class Candidate(NamedTuple):
    """A column that may hold a field."""

    rank: int
    """The lower, the better its heading matches. It is -1 if the user chose the column."""
    position: int


@dataclass(frozen=True)
class Choices:
    """What the user said with --column. Each column is a heading, or a position from 1."""

    columns: dict[str, str]
    ignored: tuple[str, ...]

    @classmethod
    def of(cls, given: Mapping[str, str | int] | None, depots: bool = False) -> "Choices":
        """Those for the main table, or for a table of depots, to which `depots.x` is addressed."""
        given = {name: at for name, at in (given or {}).items() if not is_for_fleet(name)}
        columns: dict[str, str] = {}
        for name, column in sorted(given.items(), key=lambda item: "." in item[0]):
            table, _, field = name.rpartition(".")
            if not (known := _field(field)) or key(table) not in ("", "depots"):
                raise InputError(
                    f"--column: {name!r} is no field; use one of {', '.join(FIELDS)}, "
                    "or fleet.FIELD for the table of vehicles"
                )
            if known == "ignore" and (depots or not table) and known in columns:
                columns[known] += f",{column}"
            elif depots or not table:
                columns[known] = str(column).strip()
        ignored = [name.strip() for name in columns.pop("ignore", "").split(",")]
        return cls(columns, tuple(filter(None, ignored)))

    def left_out(self, header: "Header") -> set[int | None]:
        return set(map(header.find, self.ignored))


def _field(name: str) -> str | None:
    """By its own name, or by any heading that it is known under."""
    ranks = meaning(name).ranks
    own = field_named(name, (*FIELDS, "ignore")) or _ALIASES.get(key(name))
    return own or min(ranks, key=ranks.__getitem__, default=None)


def is_for_fleet(field: str) -> bool:
    """Whether a --column is addressed to the table of vehicles, as `fleet.capacity` is."""
    return key(field.rpartition(".")[0]) == "fleet"


@dataclass(frozen=True)
class Header:
    """The headings of a sheet, and where its data begin."""

    headings: list[str]
    """Empty if the sheet has none."""
    skipped: int
    """The rows above the data, this one included."""
    width: int

    def heading(self, position: int) -> str:
        return self.headings[position] if position < len(self.headings) else ""

    def find(self, column: str) -> int | None:
        """The position of a column that the user named or numbered."""
        for same in (str, key):
            names = [same(heading) for heading in self.headings]
            if same(column) and same(column) in names:
                return names.index(same(column))
        numbered = column.isdecimal() and len(column) < 6 and 1 <= int(column) <= self.width
        return int(column) - 1 if numbered else None


def find_header(sheet: Sheet, choices: Choices) -> Header:
    """The row with the most known names, or else the one above the first row of numbers."""
    head = list(islice(sheet.rows(), HEADER_ROWS))
    if not head:
        return Header([], 0, 0)
    wanted = {key(name) for name in choices.columns.values() if not name.isdecimal()} - {""}
    first_data = _first_data_row(head)
    scores = [_score(cells[:MAX_COLUMNS], wanted) for _, cells in head]
    best = scores.index(max(scores))
    width = max(len(cells) for _, cells in head)
    if scores[best] < 2 and first_data is not None:
        best = first_data - 1
        # One cell above wider rows is a title.
        if best < 0 or (_filled(head[best][1]) < 2 <= _filled(head[first_data][1])):
            return Header([], first_data, width)
    return Header(list(map(sheet.text, head[best][1])), best + 1, width)


def _first_data_row(head: list[Row]) -> int | None:
    widest = max(_filled(cells) for _, cells in head)
    for number, (_, cells) in enumerate(head):
        if any(map(looks_numeric, cells)) and _filled(cells) >= min(3, widest):
            return number
    return None


def _filled(cells: list[Cell]) -> int:
    return sum(not is_empty(cell) for cell in cells)


def _score(cells: list[Cell], wanted: set[str]) -> int:
    texts = {cell for cell in cells if isinstance(cell, str)}
    known = sum(bool(meaning(text).ranks) or key(text[:200]) in wanted for text in texts)
    return known if known > sum(map(looks_numeric, cells)) else 0


def candidates(header: Header, choices: Choices) -> dict[str, list[Candidate]]:
    """Each field's possible columns, best first."""
    chosen = {field: header.find(column) for field, column in choices.columns.items()}
    found = {field: [Candidate(-1, at)] for field, at in chosen.items() if at is not None}
    taken = {*chosen.values(), *choices.left_out(header)}
    settled = set(found)
    for position, heading in enumerate(header.headings[:MAX_COLUMNS]):
        ranks, _, number = meaning(heading)
        for field, rank in ranks.items():
            if position not in taken and field not in settled and number == 1:
                found.setdefault(field, []).append(Candidate(rank, position))
    return {field: sorted(found[field]) for field in (*FIELDS, *found) if field in found}


def require_found(choices: Choices, headers: list[Header], where: str) -> None:
    """Every --column must name a column of at least one table."""
    named = [*choices.columns.items(), *(("ignore", column) for column in choices.ignored)]
    for field, column in named:
        if all(header.find(column) is None for header in headers):
            headings = [heading for header in headers for heading in header.headings if heading]
            there = quoted(headings, 12) or f"numbered 1 to {headers[0].width}"
            raise InputError(f"{where}: no column {column!r} for {field}; the columns are {there}")
