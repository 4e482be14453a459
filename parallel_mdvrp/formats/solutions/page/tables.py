"""The page's tables of stops, and the size of type at which each fits one printed page."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from parallel_mdvrp.formats.solutions.page.wording import Cells

_PROSE = ("Stop", "Action", "Notes", "Reason")
_WIDTH, _HEIGHT, _MAP_HEIGHT = 520, 560, 170
"""In points: what a driver's table has of an A4 or a Letter page, and what a map wants of that."""
_LETTER_WIDTH, _ROW_HEIGHT = 0.58, 1.5
"""In units of the size of type."""
_SMALLEST, _EASY, _LARGEST = 6.0, 8.0, 10.0


class Row(NamedTuple):
    """One call, or one unserved stop."""

    node: int
    cells: Cells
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


class StopTable(NamedTuple):
    """Rows under the headings for which any of them has something to say."""

    rows: list[Row]

    def points(self, of_all: list[list[float]]) -> list[list[float]]:
        return [of_all[row.node] for row in self.rows]

    @property
    def headings(self) -> dict[str, bool]:
        """Whether each is of a column of figures."""
        filled = (name for name in self.rows[0].cells if any(r.cells[name] for r in self.rows))
        return {name: name not in _PROSE for name in filled}

    @property
    def layout(self) -> PrintLayout:
        """The largest type that fits. A route too long for the smallest runs on to more pages."""
        rows = sum(1 + len(row.before) + len(row.after) for row in self.rows)
        letters = self._letters(prose_lines=1)
        # A wrapped cell may take a third line, so a row counts as a little more than two.
        wrapped = _fitted(2.3 * rows, self._letters(prose_lines=2), 1)
        best = max(_fitted(rows, letters, 1), wrapped)
        if (double := _fitted(rows, letters, 2)).size > max(best.size, _SMALLEST):
            best = double
        return PrintLayout(math.floor(10 * max(best.size, _SMALLEST)) / 10, best.columns)

    def _letters(self, prose_lines: int) -> int:
        """The width of a row, with its number and the gaps between its cells."""
        total = 5
        for name, is_figure in self.headings.items():
            longest = max(len(row.cells[name]) for row in self.rows)
            total += 2 + max(len(name), longest if is_figure else math.ceil(longest / prose_lines))
        return total


def _fitted(rows: float, letters: int, columns: int) -> PrintLayout:
    lines = (math.ceil(rows / columns) + 1) * _ROW_HEIGHT
    # The map gives way before the type gets hard to read.
    by_height = max((_HEIGHT - _MAP_HEIGHT) / lines, min(_EASY, _HEIGHT / lines))
    by_width = _WIDTH / columns / (letters * _LETTER_WIDTH)
    return PrintLayout(min(_LARGEST, by_height, by_width), columns)
