"""A matrix without ids, whose rows follow the order of the places, or with ids on one edge."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.cells import SAMPLE_CELLS, CellReader, is_value
from parallel_mdvrp.formats.matrices.sources import Matrix
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.layout import HEADER_ROWS
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet, is_empty
from parallel_mdvrp.formats.tables.values.clock import is_quantity
from parallel_mdvrp.formats.tables.values.numbers import Fault
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError


class BareLayout(NamedTuple):
    """Where the values begin, and the places in their order if one edge names them."""

    skipped: int
    indent: int
    order: list[int] | None
    titles: list[str]


def bare_layout(sheet: Sheet, places: Places) -> BareLayout | None:
    """None unless it has just one row per place, and not both edges name the places."""
    count = len(places.ids)
    head = [cells for _, cells in islice(sheet.rows(), HEADER_ROWS)]
    # A grid with ids on both edges is the commonest, and is told without reading it all.
    if any(_is_top_edge(sheet, cells, places) for cells in head[:3]):
        return None
    firsts = [sheet.text(cells[0]) for _, cells in islice(sheet.rows(), count + HEADER_ROWS)]
    if not 0 <= (skipped := len(firsts) - count) < min(len(head), HEADER_ROWS - 1):
        return None
    titles = [sheet.text(cell) for cells in head[:skipped] for cell in _trimmed(cells)[:2]]
    top = list(map(sheet.text, _trimmed(head[skipped - 1]))) if skipped else []
    width = max(len(_trimmed(cells)) for cells in head[skipped:])
    left = _order(firsts[skipped:], places)
    # Ids that are numbers can be mistaken for the first column's values.
    if left and len(top) < count and (width == count + 1 or not is_quantity(firsts[-1])):
        return BareLayout(skipped, 1, left, titles)
    if _is_counting(firsts[skipped:]) and _is_counting(top[-count:]) and len(top) >= count:
        is_foreign = all(places.find(text) is None for text in firsts[skipped:])
        if width == count + 1:
            return BareLayout(skipped, 1, None, titles) if is_foreign else None
    if width > count or not all(map(is_value, firsts[skipped:])):
        return None
    if len(top) == count and (order := _order(top, places)):
        return BareLayout(skipped, 0, order, titles[:-2])
    is_titled = all(
        not any(map(is_quantity, cells)) and len(_trimmed(cells)) < 2 for cells in head[:skipped]
    )
    if not skipped and _lacks_a_place(sheet, head[0], firsts, places):
        return None
    is_numbered = len(top) == count and _is_counting(top)
    return BareLayout(skipped, 0, None, titles) if is_titled or is_numbered else None


def _trimmed(cells: list[Cell]) -> list[Cell]:
    filled = [at for at, cell in enumerate(cells) if not is_empty(cell)]
    return cells[: filled[-1] + 1] if filled else []


def _order(texts: list[str], places: Places) -> list[int] | None:
    found = [place for text in texts if (place := places.find(text)) is not None]
    return found if len(set(found)) == len(texts) == len(places.ids) else None


def _is_top_edge(sheet: Sheet, cells: list[Cell], places: Places) -> bool:
    texts = list(map(sheet.text, cells))
    return not is_quantity(texts[0]) and _order(texts[1:], places) is not None


def _is_counting(texts: list[str]) -> bool:
    """0, 1, 2 or 1, 2, 3, as pandas and R label what has no labels."""
    return any(texts == [str(at + start) for at in range(len(texts))] for start in (0, 1))


def _lacks_a_place(sheet: Sheet, top: list[Cell], firsts: list[str], places: Places) -> bool:
    """Whether it is rather a grid with numbers for ids that is one row and one column short."""
    labels = list(map(sheet.text, top[1:]))
    return firsts[0] != "0" and labels == firsts[1:] and None not in map(places.find, labels)


def read_bare(
    sheet: Sheet, layout: BareLayout, places: Places, decimal: str | None, assume: Notify
) -> tuple[Matrix, bool]:
    """Also whether its cells are clock times."""

    def sample() -> Iterator[Cell]:
        rows = islice(sheet.rows(), layout.skipped, None)
        return islice(
            chain.from_iterable(cells[layout.indent :] for _, cells in rows), SAMPLE_CELLS
        )

    reader, count = CellReader(sheet, sample, decimal, assume), len(places.ids)
    values = np.full((count, count), np.nan)
    for row, (line, cells) in enumerate(islice(sheet.rows(), layout.skipped, None)):
        own = _trimmed(cells)[layout.indent :]
        # Between blanks, the rows of an upper triangle lose their indent.
        start = row if len(cells) - layout.indent == count - row and row and sheet.separator else 0
        if len(own) > count:
            raise InputError(
                f"{sheet.where}, row {line} has over {count:,} values; give one per place"
            )
        if start and not (own and _is_zero(own[0])):
            start = 0
        values[row, start : start + len(own)] = reader.numbers(
            own, _fault_in(sheet, line, layout.indent)
        )
    with naming(sheet.where):
        rows = (
            np.argsort(layout.order) if layout.order else places.rows_in_order(assume, sheet.where)
        )
    _require_diagonal(sheet, values)
    return Matrix(values[np.ix_(rows, rows)], None, np.argsort(rows).tolist()), reader.clocked


def _is_zero(cell: Cell) -> bool:
    return not str(cell).strip("0., ")


def _fault_in(sheet: Sheet, line: int, indent: int) -> Fault:
    return lambda at, problem: InputError(f"{sheet.place(line, at + indent)}: {problem}")


def _require_diagonal(sheet: Sheet, values: Floats) -> None:
    """With no ids, only this shows that rows and columns are in step."""
    if len(np.unique(np.nan_to_num(np.diagonal(values)))) > 1:
        raise InputError(
            f"{sheet.where} has no ids, and its diagonal is not 0; "
            "put every id along its top row and down its first column"
        )
