"""The rows below a header that describe places, without units, totals and remarks."""

import math
import re
from itertools import islice

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.header import MAX_COLUMNS, Header
from parallel_mdvrp.formats.tables.names import (
    COORDINATE_FIELDS,
    CURRENCIES,
    NUMBER_FIELDS,
    UNITS,
    key,
    words,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, is_empty
from parallel_mdvrp.formats.tables.values.clock import is_quantity
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, Notation, read_numbers, tidy
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_CUSTOMERS, MAX_DEPOTS

MAX_ROWS = MAX_CUSTOMERS + MAX_DEPOTS + 1_000
"""With room for subtotals."""
_TOTAL = re.compile(
    r"\s*(?:(?:grand|sub)[ -]?)?(?:totals?|totale|totaal|sum|summe|suma|gesamt(?:summe)?"
    r"|\u5408\u8ba1|\u5408\u8a08|\u0438\u0442\u043e\u0433\u043e)\b",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s*(?:# |```|\(\d+ rows?)")


def data_rows(sheet: Sheet, header: Header) -> list[Row]:
    """The rows below the header, all of one width."""
    rows: list[Row] = []
    named = len(header.headings) if sheet.separator else 0
    for line, cells in islice(sheet.rows(), header.skipped, None):
        if len(rows) == MAX_ROWS:
            raise InputError(
                f"{sheet.where} has over {MAX_ROWS:,} rows, past the limit of "
                f"{MAX_CUSTOMERS:,} customers; split it by region or by day"
            )
        if len(cells) > MAX_COLUMNS:
            if not all(map(is_empty, cells[MAX_COLUMNS:])):
                raise InputError(
                    f"{sheet.place(line, len(cells) - 1)} is past the limit of {MAX_COLUMNS} "
                    "columns; delete those that are not needed"
                )
            del cells[MAX_COLUMNS:]
        if named and named != len(cells):
            require_width(sheet, line, cells, named)
        if cells != header.headings and not is_remark(cells):
            rows.append((line, cells))
    width = max([min(header.width, MAX_COLUMNS), *(len(cells) for _, cells in rows)])
    for _, cells in rows:
        if len(cells) < width:
            cells += [""] * (width - len(cells))
    return rows


def require_width(sheet: Sheet, line: int, cells: list[Cell], named: int) -> None:
    counts = f"{sheet.where}, line {line} has {len(cells)} cells, but the header has {named}"
    if not all(map(is_empty, cells[named:])):
        raise InputError(f"{counts}; put quotes round any cell that holds {sheet.separator!r}")
    # Between blanks an empty cell leaves no trace, so any of them may be the missing one.
    if sheet.separator == " " and len(cells) < named and not is_remark(cells):
        raise InputError(f"{counts}; write - in each empty cell, or separate them with commas")


def without_units_and_totals(
    rows: list[Row], header: Header, positions: dict[str, int], notation: Notation, assume: Notify
) -> tuple[list[Row], list[str] | None]:
    """The other rows, and the unit of each column if a row gives them."""
    units = None
    if rows and header.headings:
        # A heading that is merged over the row of units is repeated in it.
        cells = ["" if c == header.heading(at) else c for at, c in enumerate(rows[0][1])]
        units = _units_in(cells, positions) if positions else _units_above(cells, rows[1:])
    if skipped := _total_rows(rows, positions, notation):
        assume(f"no place in the totals of row {', '.join(map(str, sorted(skipped)[:5]))}")
    if units is not None:
        skipped.add(rows[0][0])
    return [row for row in rows if row[0] not in skipped] if skipped else rows, units


def is_remark(cells: list[Cell]) -> bool:
    first = cells[0]
    return isinstance(first, str) and bool(_REMARK.match(first)) and all(map(is_empty, cells[1:]))


def _units_in(cells: list[Cell], positions: dict[str, int]) -> list[str] | None:
    """The unit of each column, if this is a row of units and not a place."""
    texts = [tidy(str(cell)) for cell in cells]
    units = [key(text) if key(text) in UNITS else "" for text in texts]
    names = [texts[positions[field]] for field in ("id", "name", "type") if field in positions]
    amounts = [positions[field] for field in NUMBER_FIELDS if field in positions]
    named = any(name not in BLANKS and name[0] not in "([" for name in names)
    counted = any(re.search(r"\d", texts[at]) and not units[at] for at in amounts)
    return None if named or counted or not any(texts[at] for at in amounts) else units


def _units_above(cells: list[Cell], below: list[Row]) -> list[str] | None:
    """The same where no field is known yet: nothing but units, and numbers below them."""
    said = [[key(str(cell))] if key(str(cell)) in UNITS else words(str(cell)) for cell in cells]
    units = [next((word for word in each if word in UNITS), "") for each in said]
    if not all(word in UNITS or word in (*CURRENCIES, "per") for each in said for word in each):
        return None
    # S and M may be depots or sizes.
    counted = (is_quantity(row[at]) for at, unit in enumerate(units) if unit for _, row in below)
    return units if any(counted) else None


def _total_rows(rows: list[Row], positions: dict[str, int], notation: Notation) -> set[int]:
    """The lines of rows of totals. A filling station called Total has a place, so it is kept."""
    located = [positions[field] for field in COORDINATE_FIELDS if field in positions]
    demand, totals = positions.get("demand"), set()
    for number, (line, cells) in enumerate(rows):
        first, last = next(filter(None, cells), ""), number == len(rows) - 1
        if isinstance(first, str) and (label := _TOTAL.match(first)):
            bare = not first[label.end() :].strip(" :")
            if not positions:
                is_total = bare
            elif located and all(tidy(str(cells[at])) in BLANKS for at in located):
                is_total = bare or _last_is_sum(rows[: number + 1], demand, notation)
            else:
                summed = located[0] if located else demand
                is_total = bare and last and _last_is_sum(rows, summed, notation)
        else:
            unnamed = last and number > 0 and _has_only_amounts(cells, positions)
            is_total = unnamed and _last_is_sum(rows, demand, notation)
        if is_total:
            totals.add(line)
    return totals


def _has_only_amounts(cells: list[Cell], positions: dict[str, int]) -> bool:
    marks = [positions[f] for f in ("id", "name", *COORDINATE_FIELDS) if f in positions]
    return bool(marks) and all(is_empty(cells[at]) for at in marks)


def _last_is_sum(rows: list[Row], position: int | None, notation: Notation) -> bool:
    if position is None:
        return False
    try:
        cells = [cells[position] for _, cells in rows]
        *above, last = read_numbers(cells, notation, lambda *_: InputError()).tolist()
    except InputError:
        # Reading the column itself reports the cell.
        return False
    return math.isclose(sum(value for value in above if not math.isnan(value)), last, rel_tol=1e-5)
