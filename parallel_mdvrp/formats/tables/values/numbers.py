"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5 or 1'234.5."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.sheets.sheet import Cell
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

Fault = Callable[[int, str], InputError]
"""Makes the error for the cell at a position, given what is wrong with it."""

BLANKS = frozenset(("", "-", "--", "\u2013", "\u2014", "n/a", "na", "nan", "null", "none"))
_UNLIMITED = frozenset(("inf", "infinity", "unlimited", "no limit", "\u221e"))
_NUMERIC = re.compile(r"\s*[-+\u2212]?[.,]?\d[\d.,'\s]*(?:[eE][-+]?\d+)?\s*")
_TWO_READINGS = re.compile(r"^[^\S\n]*[-+]?(?!0)\d{1,3}([.,])\d{3}[^\S\n]*$", re.MULTILINE)
"""1,250 and 1.250 are a thousand times as much in one country as in the next."""
_PLAIN = re.compile(r"[-+]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?(?!0)\d{1,3}([.,' ])(?:\d{2,3}\1)*\d{3}(?:(?!\1)([.,])\d*)?")
_OTHER_MARK = {".": ",", ",": "."}


@dataclass
class Notation:
    """What a whole table tells of its decimal mark."""

    stated: str | None
    separator: str | None
    sample: Callable[[], Iterable[Cell]]
    assume: Notify

    @cached_property
    def marks(self) -> set[str]:
        return decimal_marks(self.sample())

    def settle(self, cells: Sequence[Cell], sign: str) -> str | None:
        """The decimal mark of cells such as 1,250, where `sign` is that comma. None if unknown."""
        if self.stated:
            return self.stated
        if len(own := decimal_marks(cells)) == 1:
            return own.pop()
        if own or len(self.marks) > 1:
            return None
        mark = next(iter(self.marks), None)
        if self.separator == ";":
            # Semicolons hint at decimal commas, so points elsewhere do not prove thousands.
            mark = None if (mark, sign) == (".", ",") else mark
        elif mark is None and (self.separator == "," or sign == "."):
            mark = "."
        if mark and (mark != sign or (self.separator, sign) == (";", ".")):
            meaning = "one and a quarter" if mark == sign else "1250"
            self.assume(f"1{sign}250 means {meaning} (--decimal)")
        return mark


def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or _NUMERIC.fullmatch(cell) is not None


def is_unlimited(text: str) -> bool:
    return tidy(text) in _UNLIMITED


def tidy(text: str) -> str:
    """Without case, full-width forms, typographic signs or padding."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2019", "'")
    return text.strip("\0").strip().lower()


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove."""
    marks = set()
    for text in {tidy(cell) for cell in cells if isinstance(cell, str)}:
        if plain := _PLAIN.fullmatch(text):
            if (mark := plain[1] or plain[2]) and not _TWO_READINGS.match(text):
                marks.add(mark)
        elif grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[2] or _OTHER_MARK.get(grouped[1], ""))
    return marks - {""}


def read_numbers(cells: Sequence[Cell], notation: Notation, fault: Fault) -> Floats:
    """The cells' values, with NaN for the empty ones."""
    text = "\n".join([cell for cell in cells if isinstance(cell, str)])
    signs = set(_TWO_READINGS.findall(text if text.isascii() else tidy(text)))
    mark = notation.settle(cells, min(signs)) if signs else None
    if signs <= {mark} and "_" not in text:
        try:
            return _plain_numbers(cells, commas="," in text)
        except ValueError:
            pass
    values = np.empty(len(cells))
    for position, cell in enumerate(cells):
        try:
            values[position] = _number(cell, mark) if isinstance(cell, str) else cell
        except ValueError as error:
            found = fault(position, f"{quoted([str(cell).strip()])} {error}")
            if _TWO_READINGS.fullmatch(tidy(str(cell))):
                found = Doubt(str(found), {"decimal": "," if notation.separator == ";" else "."})
            raise found from None
    return values


def _plain_numbers(cells: Sequence[Cell], commas: bool) -> Floats:
    with suppress(ValueError):  # Far quicker, where no cell is empty.
        return np.array(list(map(float, cells)))
    if commas:
        cells = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
    return np.array([math.nan if cell == "" else float(cell) for cell in cells], dtype=np.float64)


def _number(cell: str, mark: str | None) -> float:
    text = tidy(cell)
    if two_readings := _TWO_READINGS.fullmatch(text):
        sign = two_readings[1]
        small, large = float(text.replace(sign, ".")), float(text.replace(sign, ""))
        if mark is None:
            raise ValueError(
                f"may mean {small:g} or {large:g}; say which with "
                f"--decimal {sign!r} or --decimal {_OTHER_MARK[sign]!r}"
            )
        return small if sign == mark else large
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if text in BLANKS or text in _UNLIMITED:
        return math.nan if text in BLANKS else math.inf
    raise ValueError("is not a number; write the number alone")
