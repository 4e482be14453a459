"""Merged cells. A workbook keeps the value in the first of them, and people read it in all."""

import re
from collections.abc import Iterator
from typing import IO

from openpyxl.utils import column_index_from_string

from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row

Merged = dict[int, dict[int, int]]
"""By its first row and its column, the last row of each range that spans several."""

_RANGE = re.compile(
    rb"mergeCell\s[^<>]{0,99}?ref=[\"']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})[\"']"
)
_CHUNK, _OVERLAP = 2**20, 200


def merged_ranges(stream: IO[bytes]) -> Merged:
    """They follow the rows, so they are searched for as text, which is far quicker than parsing."""
    merged: Merged = {}
    text = b""
    while chunk := stream.read(_CHUNK):
        text = text[-_OVERLAP:] + chunk
        for letters, first, last in _RANGE.findall(text) if b"mergeCell" in text else ():
            if int(last) > int(first):
                column = column_index_from_string(letters.decode()) - 1
                merged.setdefault(int(first), {})[column] = int(last)
    return merged


def filled_down(rows: Iterator[Row], merged: Merged) -> Iterator[Row]:
    """A row that holds nothing of its own is only the lower part of a tall one, and stays out."""
    held: dict[int, tuple[int, Cell]] = {}
    for number, cells in rows:
        held = {column: (last, cell) for column, (last, cell) in held.items() if last >= number}
        for column, (_, cell) in held.items():
            cells.extend([""] * (column + 1 - len(cells)))
            cells[column] = cell
        for column, last in merged.get(number, {}).items():
            if column < len(cells):
                held[column] = last, cells[column]
        yield number, cells
