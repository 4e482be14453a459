"""Rows of cells, whatever held them, and how a message points at one."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from numbers import Integral, Number
from string import ascii_uppercase
from typing import Any

import numpy as np

from parallel_mdvrp.model.support.words import clock_text, number_text

Cell = str | float
"""Text, empty for an empty cell, or a number that its source marked as one."""
Row = tuple[int, list[Cell]]
"""The row's number in its source, and its cells."""

FORMULA_START = re.compile(r"['\s]*(?:[=@]|[+-](?!\d*\.?\d*\Z))")
"""Text that a spreadsheet would run when it opens a CSV. A leading apostrophe prevents that."""
_IS_PLAIN = re.compile(r"[\x01-\x26\x28-\x3c\x3e-\x7f]*")
"""ASCII without the zero byte, the apostrophe and the equals sign."""


class Unsaved(str):
    """A formula whose workbook was saved without its result."""


@dataclass(frozen=True)
class Sheet:
    """A grid of cells from a text file, a workbook or a frame."""

    source: str
    rows: Callable[[], Iterator[Row]]
    """Reads anew the rows that hold anything."""
    title: str | None = None
    """Its name in a workbook."""
    separator: str | None = None
    """Of a text file."""
    has_merged_rows: Callable[[], object] = bool

    @property
    def where(self) -> str:
        return self.source if self.title is None else f"{self.source}, sheet {self.title!r}"

    def place(self, row: int, column: int, heading: str = "") -> str:
        named = f"column {heading!r}" if heading else f"column {column + 1}"
        if self.title is not None:
            return f"{self.where}, cell {letters(column)}{row} ({named})"
        return f"{self.where}, {'line' if self.separator else 'row'} {row}, {named}"

    def text(self, cell: Cell) -> str:
        """A cell as its author means it to be read."""
        if not isinstance(cell, str):
            return number_text(cell)
        text = unicodedata.normalize("NFC", cell.strip("\0").strip())
        if self.separator and text.startswith(("'", '="')):
            if text[0] == "'":
                return text[1:] if FORMULA_START.match(text, 1) else text
            if text.endswith('"') and text.count('"') == 2:
                return text[2:-1]
        return text

    def texts(self, cells: Sequence[Cell]) -> list[str]:
        if set(map(type, cells)) == {str} and _IS_PLAIN.fullmatch("".join(cells)):  # type: ignore[arg-type]
            return list(map(str.strip, cells))  # type: ignore[arg-type]
        return list(map(cache(self.text), cells))


def as_cell(value: Any) -> Cell:
    """From a value as a workbook or a frame holds it."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, list | tuple | set | np.ndarray):
        return "; ".join(map(str, value))
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, time) and not value.tzinfo:
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta) and value >= timedelta(0):
        return clock_text(value.total_seconds() / 60, seconds=True)
    # Whole numbers go as text, which keeps every digit of a long id.
    if isinstance(value, Number) and not isinstance(value, Integral | complex):
        return as_cell(float(value))  # type: ignore[arg-type]
    return str(value)


def as_plain_text(text: str) -> str:
    """For a CSV file, so that no spreadsheet takes it for a formula."""
    return "'" + text if FORMULA_START.match(text) else text


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def letters(column: int) -> str:
    """A spreadsheet's name for a column counted from 0."""
    high, low = divmod(column, 26)
    return (letters(high - 1) if high else "") + ascii_uppercase[low]
