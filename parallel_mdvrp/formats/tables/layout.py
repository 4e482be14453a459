"""Turns a sheet into a table: which column is which field, and which rows are places."""

from collections.abc import Sequence

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.body import data_rows, total_rows, units_in
from parallel_mdvrp.formats.tables.header import Candidate, Choices, Header, candidates
from parallel_mdvrp.formats.tables.names import (
    DEPOT_FIELDS,
    NUMBER_FIELDS,
    key,
    meaning,
    unsupported,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet, Unsaved, is_empty
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, Notation, tidy
from parallel_mdvrp.formats.tables.values.roles import FLAG_WORDS, NO_WORDS
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

IRRELEVANT = {"both": (), "customers": DEPOT_FIELDS, "depots": ("demand", "depot")}
"""The fields that mean nothing in a table, by what its rows are."""


def make_table(
    sheet: Sheet,
    header: Header,
    choices: Choices,
    holds: str,
    decimal: str | None,
    assume: Notify,
) -> Table:
    rows = data_rows(sheet, header)
    if not rows and holds != "customers":
        raise InputError(f"{sheet.where} has no rows of data; it needs one for each place")
    grid = list(zip(*(cells for _, cells in rows), strict=True)) or [()] * header.width
    found = {f: c for f, c in candidates(header, choices).items() if f not in IRRELEVANT[holds]}
    found = {f: [c for c in options if c.position < len(grid)] for f, options in found.items()}
    positions = _assign(sheet, header, found, grid)
    numeric = [grid[at] for field, at in positions.items() if field in NUMBER_FIELDS]
    notation = Notation(decimal, sheet.separator, lambda: (c for n in numeric for c in n), assume)

    units = units_in(rows[0][1], positions) if rows and header.headings else None
    skipped = total_rows(rows, positions, notation)
    if skipped:
        assume(f"no place in the totals of row {', '.join(map(str, sorted(skipped)[:5]))}")
    if units is not None:
        skipped.add(rows[0][0])
    if skipped:
        rows = [row for row in rows if row[0] not in skipped]
        grid = list(zip(*(cells for _, cells in rows), strict=True)) or [()] * len(grid)
    lines = [line for line, _ in rows]

    columns = {}
    for field, at in positions.items():
        heading = header.heading(at)
        unit = (units and units[at]) or meaning(heading).unit
        chosen = found[field][0].rank < 0
        columns[field] = Column(sheet, at, heading, unit, chosen, lines, grid[at], notation)
        _require_results(columns[field])
    _refuse_unsupported(
        sheet, header, {*positions.values(), *map(header.find, choices.ignored)}, grid
    )
    titles = {
        at: header.heading(at) or f"column {at + 1}"
        for at, cells in enumerate(grid)
        if not all(map(is_empty, cells))
    }
    return Table(sheet, lines, columns, titles)


def _assign(
    sheet: Sheet,
    header: Header,
    found: dict[str, list[Candidate]],
    grid: Sequence[Sequence[Cell]],
) -> dict[str, int]:
    """One column per field. Empty columns count as absent."""
    positions: dict[str, int] = {}
    # A column called "depot" holds flags if it can, and ids or names only otherwise.
    for field in sorted(found, key=lambda field: field != "depot"):
        free = [
            (rank, at)
            for rank, at in found[field]
            if rank < 0
            or (at not in positions.values() and _may_hold(field, rank, header, at, grid))
        ]
        if not free:
            continue
        (rank, at), *others = free
        rivals = [other for tied, other in others if tied == rank and grid[other] != grid[at]]
        if rivals and field not in ("id", "name"):
            both = quoted([header.heading(at), header.heading(rivals[0])])
            raise InputError(
                f"{sheet.where}: columns {at + 1} and {rivals[0] + 1} ({both}) could both be "
                f"{field}; choose one, as in --column {field}={at + 1}"
            )
        positions[field] = at
    return {field: positions[field] for field in found if field in positions}


def _may_hold(
    field: str, rank: int, header: Header, at: int, grid: Sequence[Sequence[Cell]]
) -> bool:
    cells = grid[at]
    if cells and all(map(is_empty, cells)):
        return False
    if field == "depot" and rank > 1:
        return all(key(str(cell).removesuffix(".0")) in FLAG_WORDS for cell in set(cells))
    if field == "id" and rank > 0:
        # "Customer" or "Depot" may repeat, and then is no id.
        return key(header.heading(at)).endswith("id") or len(set(cells)) == len(cells)
    return True


def _require_results(column: Column) -> None:
    if Unsaved in set(map(type, column.cells)):
        row = list(map(type, column.cells)).index(Unsaved)
        raise column.fault(
            row, "the formula has no saved result; open the workbook in a spreadsheet and save it"
        )


def _refuse_unsupported(
    sheet: Sheet, header: Header, settled: set[int | None], grid: Sequence[Sequence[Cell]]
) -> None:
    for at, (heading, cells) in enumerate(zip(header.headings, grid, strict=False)):
        if at not in settled and (what := unsupported(heading)):
            stated = {tidy(sheet.text(cell)).removesuffix(".0") for cell in set(cells)}
            if stated - BLANKS - NO_WORDS:
                raise InputError(
                    f"{sheet.where}: column {quoted([heading])} states {what}, which cannot be "
                    f"planned here; to plan without it, add --column ignore={at + 1}"
                )
