"""The rows below a header that hold data, without units, totals and remarks."""

import math
import re
from dataclasses import replace
from itertools import islice

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.meaning.fields import FIELDS, Kind, Role
from parallel_mdvrp.formats.tables.meaning.headings import fields_named, unit_of_heading
from parallel_mdvrp.formats.tables.meaning.words import UNITS, key
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, is_empty
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, is_unlimited, tidy
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_CUSTOMERS, MAX_DEPOTS

MAX_COLUMNS = 256
MAX_ROWS = MAX_CUSTOMERS + MAX_DEPOTS + 1_000
"""With room for subtotals."""

_TOTAL = re.compile(
    r"\s*(?:(?:grand|sub)[ -]?)?(?:totals?|totale|totaal|sum|summe|suma|gesamt(?:summe)?"
    r"|\u5408\u8ba1|\u5408\u8a08|\u0438\u0442\u043e\u0433\u043e)\b",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\s*(?:# |```|\(\d+ rows?)")
_OF_NUMBERS = (Kind.POSITION, Kind.LOAD, Kind.COUNT, Kind.DISTANCE, Kind.MONEY, Kind.NUMBER)
_NUMERIC = {f.name for f in FIELDS if f.kind in (*_OF_NUMBERS, Kind.TIME, Kind.STAY, Kind.LENGTH)}


def is_numeric(heading: str, role: Role) -> bool:
    roles = (role, Role.DEPOTS) if role is Role.STOPS else (role,)
    return any(_NUMERIC & fields_named(heading, each).keys() for each in roles)


def data_rows(sheet: Sheet, headings: list[str], skipped: int, most: int) -> list[Row]:
    """All of one width."""
    rows: list[Row] = []
    named = len(headings) if sheet.separator else 0
    for line, cells in islice(sheet.rows(), skipped, None):
        if len(rows) == most:
            limit = f"{MAX_CUSTOMERS:,} customers" if most == MAX_ROWS else "this kind of table"
            raise InputError(
                f"{sheet.where} has over {most:,} rows, past the limit of {limit}; "
                "split it by region or by day"
            )
        if len(cells) > MAX_COLUMNS:
            if not all(map(is_empty, cells[MAX_COLUMNS:])):
                raise InputError(
                    f"{sheet.place(line, len(cells) - 1)} is past the limit of {MAX_COLUMNS} "
                    "columns; delete those that are not needed"
                )
            del cells[MAX_COLUMNS:]
        if named and named != len(cells):
            _require_width(sheet, line, cells, named)
        if cells != headings and not _is_remark(cells):
            rows.append((line, cells))
    width = max([min(len(headings), MAX_COLUMNS), *(len(cells) for _, cells in rows)])
    for _, cells in rows:
        if len(cells) < width:
            cells += [""] * (width - len(cells))
    return rows


def _require_width(sheet: Sheet, line: int, cells: list[Cell], named: int) -> None:
    counts = f"{sheet.where}, line {line} has {len(cells)} cells, but the header has {named}"
    if not all(map(is_empty, cells[named:])):
        raise InputError(f"{counts}; put quotes round any cell that holds {sheet.separator!r}")
    # Between blanks an empty cell leaves no trace, so any of them may be the missing one.
    if sheet.separator == " " and len(cells) < named and not _is_remark(cells):
        raise InputError(f"{counts}; write - in each empty cell, or separate them with commas")


def _is_remark(cells: list[Cell]) -> bool:
    return bool(_REMARK.match(str(cells[0]))) and all(map(is_empty, cells[1:]))


def without_units_and_totals(table: Table, assume: Notify) -> Table:
    if not len(table) or not table.spare:
        return table
    skipped = [row for row in _labelled_rows(table) if _is_total(table, row)]
    if skipped:
        shown = ", ".join(str(table.lines[row]) for row in skipped[:5])
        assume(f"no place in the totals of row {shown}")
    if _begins_with_units(table):
        units = (_unit_in(_first_text(column)) or column.unit for column in table.spare)
        table = replace(table, spare=[replace(c, unit=next(units)) for c in table.spare])
        skipped.append(0)
    return table.select(np.delete(np.arange(len(table)), skipped)) if skipped else table


def _headed(table: Table, *fields: str) -> list[Column]:
    return [c for c in table.spare if fields_named(c.heading, table.role).keys() & fields]


def _first_text(column: Column) -> str:
    """A heading that is merged over the row of units is repeated in it."""
    return "" if column.cells[0] == column.heading else tidy(str(column.cells[0]))


def _unit_in(text: str) -> str:
    return key(text) if key(text) in UNITS else unit_of_heading(f"({text})")


def _begins_with_units(table: Table) -> bool:
    names = map(_first_text, _headed(table, "id", "name", "type", "depot"))
    amounts = [_first_text(c) for c in table.spare if is_numeric(c.heading, table.role)]
    named = any(name not in BLANKS and name[0] not in "([" for name in names)
    counted = any((re.search(r"\d", t) and not _unit_in(t)) or is_unlimited(t) for t in amounts)
    return any(amounts) and not named and not counted


def _labelled_rows(table: Table) -> list[int]:
    """Those that may begin with "Total", and the last, which may lack the word."""
    firsts = enumerate(table.spare[0].cells[:-1])
    return [*(row for row, cell in firsts if cell == "" or _TOTAL.match(str(cell))), len(table) - 1]


def _is_total(table: Table, row: int) -> bool:
    """A filling station called Total has a place, so it is kept."""
    first, last = next(filter(None, (c.cells[row] for c in table.spare)), ""), row == len(table) - 1
    if not ((label := _TOTAL.match(str(first))) or last):
        return False
    located, loads = _headed(table, "x", "y", "latitude", "longitude"), _headed(table, "demand")
    if not label:
        marks = [*located, *_headed(table, "id", "name")]
        unnamed = marks and row > 0 and all(is_empty(column.cells[row]) for column in marks)
        return bool(unnamed) and _is_sum(loads, row)
    bare = not str(first)[label.end() :].strip(" :")
    if table.role is Role.FLEET:
        return bare
    if located and all(tidy(str(column.cells[row])) in BLANKS for column in located):
        return bare or _is_sum(loads, row)
    return bare and last and _is_sum(located or loads, row)


def _is_sum(columns: list[Column], row: int) -> bool:
    """Of the cells above it, in the first of these columns."""
    try:
        *above, last = replace(columns[0], cells=columns[0].cells[: row + 1]).numbers().tolist()
    except (InputError, IndexError):  # Reading the column itself reports a bad cell.
        return False
    return math.isclose(np.nansum(above), last, rel_tol=1e-5)
