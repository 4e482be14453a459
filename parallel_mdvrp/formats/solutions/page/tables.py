"""The page's tables of stops, and the size of type at which each fits one printed page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from parallel_mdvrp.formats.solutions.page.wording import Cells

_PROSE = ("Action", "Reason")
_WIDTH, _HEIGHT, _MAP_HEIGHT = 520, 570, 170
"""In points: what a driver's table has of an A4 or a Letter page, and what a map wants of that."""
_LETTER_WIDTH, _LINE_HEIGHT, _ROW_GAP = 0.58, 1.2, 0.3
"""In units of the size of type."""
_EASY, _SIZES = 8.0, [tenths / 10 for tenths in range(100, 59, -2)]
_SMALLEST_WORDS = 7.0
"""Smaller type is only for tables of figures and short ids."""
_NARROWEST_NAME = 16


class Row(NamedTuple):
    """One call, or one unserved stop."""

    node: int
    name: str
    cells: Cells
    details: Cells
    """The user's own columns and the notes, which stand below its name."""
    link: str = ""
    change: str = ""
    """In a day that was planned again: "done", or how it is new to its driver."""
    marks: str = ""
    """Its times, as CSS properties."""
    before: Sequence[str] = ()
    """Like the next, breaks, each in a line across the table."""
    after: Sequence[str] = ()


class PrintLayout(NamedTuple):
    """How a table is set on paper."""

    size: float
    """Of the type, in points."""
    columns: int
    runs_on: bool = False


@dataclass(frozen=True)
class StopTable:
    """Rows under the headings for which any of them has something to say."""

    rows: list[Row]

    def points(self, of_all: list[list[float]]) -> list[list[float]]:
        return [of_all[row.node] for row in self.rows]

    @cached_property
    def headings(self) -> dict[str, bool]:
        """Whether each is of a column of figures."""
        filled = (name for name in self.rows[0].cells if any(r.cells[name] for r in self.rows))
        return {name: name not in _PROSE for name in filled}

    @property
    def layout(self) -> PrintLayout:
        """The largest type that fits. A route too long for the smallest runs on, in easy type."""
        has_words = any(row.details or len(row.name) > _NARROWEST_NAME for row in self.rows)
        if has_words:
            layouts = [PrintLayout(size, 1) for size in _SIZES if size >= _SMALLEST_WORDS]
        else:
            layouts = [PrintLayout(size, columns) for size in _SIZES for columns in (1, 2)]
        return next(filter(self._fits, layouts), None) or self._running_on()

    def _running_on(self) -> PrintLayout:
        layouts = [PrintLayout(size, 1, runs_on=True) for size in _SIZES if size <= _EASY]
        return next(filter(self._room, layouts), layouts[-1])

    def _fits(self, layout: PrintLayout) -> bool:
        if not (room := self._room(layout)):
            return False
        height = sum(_height(row, room, room + self._other_letters - 7) for row in self.rows)
        # The map gives way before the type gets hard to read.
        most = _HEIGHT - _MAP_HEIGHT * (layout.size > _EASY)
        return (height / layout.columns + 3 * (_LINE_HEIGHT + _ROW_GAP)) * layout.size <= most

    def _room(self, layout: PrintLayout) -> int:
        """The letters that the other columns leave for a stop's name; 0 if those are too few."""
        room = int(_WIDTH / layout.columns / (layout.size * _LETTER_WIDTH)) - self._other_letters
        return room * (room >= min(_NARROWEST_NAME, self._longest_name))

    @cached_property
    def _other_letters(self) -> int:
        """With a row's number, and the gaps between its cells."""
        widths = (
            max(len(name), *(len(r.cells[name]) for r in self.rows)) for name in self.headings
        )
        return 7 + sum(2 + width for width in widths)

    @cached_property
    def _longest_name(self) -> int:
        return max(len("Stop"), *(len(row.name) for row in self.rows))


def _height(row: Row, for_name: int, for_details: int) -> float:
    details = sum(len(heading) + len(text) + 3 for heading, text in row.details.items())
    lines = math.ceil((len(row.name) + len(row.change)) / for_name) + math.ceil(
        details / for_details
    )
    breaks = len(row.before) + len(row.after)
    return (lines + breaks) * _LINE_HEIGHT + (1 + breaks) * _ROW_GAP
