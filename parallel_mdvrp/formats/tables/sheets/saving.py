"""Rows as the bytes of a CSV, TSV or xlsx file, in which text stays text."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from parallel_mdvrp.formats.tables.sheets.sheet import FORMULA_START, Cell, as_plain_text, letters
from parallel_mdvrp.model.support.words import number_text

SEPARATORS = {".csv": ",", ".tsv": "\t"}
TABLE_SUFFIXES = (*SEPARATORS, ".xlsx")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
"""What a workbook spells as _x0001_, and an underscore that would look like such a code."""
_WIDEST_COLUMN = 40

Rows = Sequence[Sequence[Cell]]


def table_bytes(rows: Rows, suffix: str, title: str) -> bytes:
    """The first row is the header. `title` names a workbook's sheet."""
    if suffix not in SEPARATORS:
        return workbook_bytes({title: rows})
    text = io.StringIO()
    csv.writer(text, delimiter=SEPARATORS[suffix]).writerows(map(_inert, row) for row in rows)
    # Excel takes a file without a byte-order mark for a legacy code page.
    encoding = "ascii" if text.getvalue().isascii() else "utf-8-sig"
    return text.getvalue().encode(encoding, errors="replace")


def _inert(cell: Cell) -> str:
    return as_plain_text(cell) if isinstance(cell, str) else number_text(cell)


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """The rows of each sheet, by its title."""
    # openpyxl is slow to import, and most files do not need it.
    from openpyxl import Workbook

    book, data = Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows)
    book.save(data)
    return data.getvalue()


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    sheet.freeze_panes = "A2"
    for at, cells in enumerate(zip(*rows[:200], strict=True)):
        width = 2 + max(len(_inert(cell)) for cell in cells)
        sheet.column_dimensions[letters(at)].width = min(width, _WIDEST_COLUMN)
    for number, row in enumerate(rows):
        written = [None if cell == "" else _typed(WriteOnlyCell(sheet), cell) for cell in row]
        if number == 0:
            for heading in filter(None, written):
                heading.font = Font(bold=True)
        sheet.append(written)


def _typed(target: Any, cell: Cell) -> Any:
    """openpyxl would make a formula of "=1", and keep only 16 digits of a number."""
    if isinstance(cell, str):
        text = cell.encode(errors="replace").decode()
        target.value = _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        target.data_type = "s"
        if FORMULA_START.match(cell) or cell[0].isdigit():
            # It then stays text when the cell is edited, too.
            target.quotePrefix = True
    else:
        target.value, target.data_type = number_text(cell), "n"
    return target
