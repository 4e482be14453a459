"""Turns a sheet into a table: finds its header among title rows, and the columns below it."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.body import (
    MAX_COLUMNS,
    MAX_ROWS,
    data_rows,
    is_numeric,
    without_units_and_totals,
)
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.headings import fields_named, unit_of_heading
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, is_empty
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.numbers import Notation, looks_numeric

HEADER_ROWS = 50
"""The header is among this many rows, not counting empty ones."""


class Header(NamedTuple):
    """The headings of a sheet, and where its data begin."""

    headings: list[str]
    """Empty if the sheet has none."""
    skipped: int
    """The rows above the data, this one included."""

    def fields(self, role: Role) -> set[str]:
        return {field for heading in self.headings for field in fields_named(heading, role)}


def find_header(sheet: Sheet, role: Role, options: InstanceOptions) -> Header:
    """The row with the most known names, or else the one above the first row of numbers."""
    head = list(islice(sheet.rows(), HEADER_ROWS))
    if not head:
        return Header([], 0)
    wanted = {key(name) for name in map(str, options.columns.values()) if not name.isdecimal()}
    first_data = _first_data_row(head)
    scores = [_score(cells[:MAX_COLUMNS], role, wanted - {""}) for _, cells in head]
    best = scores.index(max(scores))
    if scores[best] < 2 and first_data is not None:
        best = first_data - 1
        # One cell above wider rows is a title.
        if best < 0 or (_filled(head[best][1]) < 2 <= _filled(head[first_data][1])):
            return Header([], first_data)
    return Header(list(map(sheet.text, head[best][1])), best + 1)


def _first_data_row(head: list[Row]) -> int | None:
    widest = max(_filled(cells) for _, cells in head)
    for number, (_, cells) in enumerate(head):
        if any(map(looks_numeric, cells)) and _filled(cells) >= min(3, widest):
            return number
    return None


def _filled(cells: list[Cell]) -> int:
    return sum(not is_empty(cell) for cell in cells)


def _score(cells: list[Cell], role: Role, wanted: set[str]) -> int:
    texts = {cell for cell in cells if isinstance(cell, str) and not looks_numeric(cell)}
    roles = (role, Role.DEPOTS) if role is Role.STOPS else (role,)
    known = sum(any(fields_named(t, r) for r in roles) or key(t[:200]) in wanted for t in texts)
    return known if known > sum(map(looks_numeric, cells)) else 0


def new_table(
    sheet: Sheet, role: Role, options: InstanceOptions, assume: Notify, most_rows: int = MAX_ROWS
) -> Table:
    """All its columns are spare."""
    headings, skipped = find_header(sheet, role, options)
    rows = data_rows(sheet, headings, skipped, most_rows)
    grid = list(zip(*(cells for _, cells in rows), strict=True)) or [()] * len(headings)
    headings = (headings + [""] * len(grid))[: min(len(grid), MAX_COLUMNS)]
    numeric = [cells for text, cells in zip(headings, grid, strict=False) if is_numeric(text, role)]
    notation = Notation(
        options.decimal, sheet.separator, lambda: (c for own in numeric for c in own), assume
    )
    if sheet.has_merged_rows():
        assume("a cell that is merged over several rows holds for each of them")
    lines, uses = [line for line, _ in rows], Counter(map(key, headings))
    prefix = "" if role is Role.STOPS else f"{role}."
    columns = [
        Column(
            sheet, at, h, unit_of_heading(h), lines, grid[at], notation, prefix, uses[key(h)] > 1
        )
        for at, h in enumerate(headings)
    ]
    return without_units_and_totals(Table(sheet, role, lines, columns), assume)


def told_apart(stops: Table, others: Collection[Table]) -> Table:
    """An option without a prefix would reach another table's column of that name or number too."""
    taken = {key(c.heading) for table in others for c in table.spare}

    def is_shared(column: Column) -> bool:
        return key(column.heading) in taken or (bool(others) and column.argument.isdecimal())

    spare: Sequence[Column] = [
        replace(column, prefix=f"{Role.STOPS}." * is_shared(column)) for column in stops.spare
    ]
    return replace(stops, spare=spare)
