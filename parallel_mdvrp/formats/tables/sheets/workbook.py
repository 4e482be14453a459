"""Reads the sheets of a workbook: xlsx, xls or ods."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from typing import Any

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    CellError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from parallel_mdvrp.formats.tables.sheets.marking import UNSAVED, with_marks
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, Unsaved, as_cell, is_empty
from parallel_mdvrp.formats.text import read_bytes
from parallel_mdvrp.model.errors import InputError

_FIRST_DAY, _FIRST_TRUE_DAY = datetime(1899, 12, 31), datetime(1927, 1, 1)
"""A workbook holds 26:00 as two o'clock on its calendar's second day."""


def read_workbook(path: Path) -> list[Sheet]:
    """The visible sheets. Their rows are parsed when asked for."""
    data, source = read_bytes(path), str(path)
    with _readable(source):
        book = CalamineWorkbook.from_filelike(BytesIO(with_marks(data, source)))
    shown = (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
    if not (titles := [s.name for s in book.sheets_metadata if (s.typ, s.visible) == shown]):
        raise InputError(f"{source} has no visible sheet; save the table as xlsx or CSV")
    has_merges = b"opendocument" not in data[:200]
    opened = cache(partial(book.get_sheet_by_name, load_merged_cells=has_merges))

    def merged(title: str) -> dict[tuple[int, int], int]:
        """By its first row and column, the last row of each range that spans several."""
        ranges = opened(title).merged_cell_ranges if has_merges else []
        return {first: last[0] for first, last in ranges if last[0] > first[0]}

    def rows(title: str) -> Iterator[Row]:
        with _readable(source):
            yield from _filled_down(_rows(opened(title)), merged(title))

    return [Sheet(source, partial(rows, t), t, None, partial(merged, t)) for t in titles]


@contextmanager
def _readable(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # A panic in the library is no `Exception`.
        raise InputError(
            f"{source} is damaged, has a password or is no workbook ({str(error)[:80]}); "
            "open it in a spreadsheet program and save it as xlsx or CSV"
        ) from None


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    indent: list[Cell] = [""] * sheet.start[1] if sheet.start else []
    rows: Iterable[list[Any]] = sheet.iter_rows(preserve_errors=True) if sheet.start else []
    for number, values in enumerate(rows, 1):
        if values.count("") < len(values):
            cells = indent + [each if type(each) is float else _cell(each) for each in values]
            while cells and is_empty(cells[-1]):
                cells.pop()
            if cells:
                yield number, cells


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return Unsaved(value[1:]) if value.startswith(UNSAVED) else value
    if isinstance(value, date):
        value = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = value - _FIRST_DAY if value < _FIRST_TRUE_DAY else value
    return value.value if isinstance(value, CellError) else as_cell(value)


def _filled_down(rows: Iterator[Row], merged: dict[tuple[int, int], int]) -> Iterator[Row]:
    """A workbook keeps a merged cell's value in its first row, and people read it in all."""
    held: dict[int, tuple[int, Cell]] = {}
    for number, cells in rows:
        held = {column: (last, cell) for column, (last, cell) in held.items() if last >= number - 1}
        for column, (_, cell) in held.items():
            cells.extend([""] * (column + 1 - len(cells)))
            cells[column] = cell
        for column, cell in enumerate(cells if merged else ()):
            if last := merged.get((number - 1, column)):
                held[column] = last, cell
        yield number, cells
