"""Turns a sheet into a table: which column is which field, and which rows are places."""

from collections.abc import Sequence

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.body import data_rows, without_units_and_totals
from parallel_mdvrp.formats.tables.header import Candidate, Choices, Header, candidates
from parallel_mdvrp.formats.tables.names import (
    DEPOT_FIELDS,
    DEPOT_WORDS,
    FIELDS,
    LOOSE,
    NUMBER_FIELDS,
    ORDER_FIELDS,
    is_one_of,
    key,
    meaning,
    unnumbered,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, is_empty
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.clock import is_quantity
from parallel_mdvrp.formats.tables.values.numbers import Notation, is_unlimited
from parallel_mdvrp.formats.tables.values.roles import FLAG_WORDS
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

IRRELEVANT = {
    "both": (),
    "customers": DEPOT_FIELDS,
    "depots": ("demand", "depot", *(field for field in ORDER_FIELDS if field != "skills")),
    "vehicles": FIELDS,
}
"""The fields that mean nothing in a table, by what its rows are."""
_MAY_TIE = ("id", "name", "demand", "capacity")
"""Of several loads and capacities, the first stands for all until they are matched."""


def make_table(
    sheet: Sheet,
    header: Header,
    choices: Choices,
    holds: str,
    options: InstanceOptions,
    assume: Notify,
) -> Table:
    """`holds` is a key of `IRRELEVANT`."""
    rows = data_rows(sheet, header)
    if not rows and holds != "customers":
        each = "vehicle" if holds == "vehicles" else "place"
        raise InputError(f"{sheet.where} has no rows of data; it needs one for each {each}")
    grid = _grid(rows, header.width)
    found = candidates(header, choices)
    found = {f: c for f, c in found.items() if unnumbered(f) not in IRRELEVANT[holds]}
    found = {f: [c for c in options if c.position < len(grid)] for f, options in found.items()}
    positions = _assign(sheet, header, found if holds == "depots" else _own(header, found), grid)
    numeric = [grid[at] for field, at in positions.items() if field in NUMBER_FIELDS]
    notation = Notation(
        options.decimal, sheet.separator, lambda: (c for n in numeric for c in n), assume
    )
    kept, units = without_units_and_totals(rows, header, positions, notation, assume)
    if sheet.has_merged_rows():
        assume("a cell that is merged over several rows holds for each of them")
    grid = grid if len(kept) == len(rows) else _grid(kept, len(grid))
    lines = [line for line, _ in kept]

    def column(at: int, chosen: bool = False) -> Column:
        unit = (units and units[at]) or meaning(header.heading(at)).unit
        return Column(sheet, at, header.heading(at), unit, chosen, lines, grid[at], notation)

    columns = {field: column(at, found[field][0].rank < 0) for field, at in positions.items()}
    for used in columns.values():
        used.require_results()
    filled = [at for at, cells in enumerate(grid) if not all(map(is_empty, cells))]
    settled = {*positions.values(), *choices.left_out(header)}
    spare = [column(at) for at in filled if at not in settled]
    titles = {at: header.heading(at) or f"column {at + 1}" for at in filled}
    return Table(sheet, lines, columns, titles, spare, "depots." * (holds == "depots"))


def _grid(rows: list[Row], width: int) -> list[Sequence[Cell]]:
    return list(zip(*(cells for _, cells in rows), strict=True)) or [()] * width


def _own(header: Header, found: dict[str, list[Candidate]]) -> dict[str, list[Candidate]]:
    """Among customers, "Depot ID" is the last resort for an id: it more likely assigns one."""

    def is_of_depots(each: Candidate) -> bool:
        return each.rank >= 0 and is_one_of(header.heading(each.position), DEPOT_WORDS)

    return found | {f: sorted(found[f], key=is_of_depots) for f in ("id", "name") if f in found}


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
        if rivals and field not in _MAY_TIE:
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
    if field == "vehicles":
        # Names under this heading say who may serve a stop.
        return not cells or any(is_quantity(c) or is_unlimited(str(c)) for c in set(cells))
    if rank >= LOOSE or key(header.heading(at)) == "delivery":
        # "Service" may name a product, "Delivery by" a person, and "Delivery" may say yes.
        return not cells or any(map(is_quantity, cells))
    if field == "id" and rank > 0:
        # "Customer" or "Depot" may repeat, and then is no id.
        return key(header.heading(at)).endswith("id") or len(set(cells)) == len(cells)
    return True
