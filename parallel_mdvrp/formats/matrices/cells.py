"""The cells of a matrix as numbers, whichever layout holds them."""

from collections.abc import Callable, Iterable, Sequence

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet
from parallel_mdvrp.formats.tables.values.clock import is_quantity, read_clock
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, Fault, Notation, read_numbers, tidy
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError

SAMPLE_CELLS = 100_000
"""So many decide what the decimal mark is."""
_NO_ROAD = frozenset(("x", "#n/a", "no road", "no route", "unreachable"))


def is_value(text: str) -> bool:
    """Whether a cell may be a distance, a time, or a mark for no road, rather than a label."""
    return is_quantity(text) or len(text) < 2 or tidy(text) in {*BLANKS, *_NO_ROAD, "inf"}


class CellReader:
    """Reads rows of values. Times may also be written as 0:12:30 or 12 min."""

    def __init__(
        self,
        sheet: Sheet,
        sample: Callable[[], Iterable[Cell]],
        decimal: str | None,
        assume: Notify,
    ) -> None:
        self.notation = Notation(decimal, sheet.separator, sample, assume)
        self.clocked = False
        """Whether any cell so far was such a time."""

    def numbers(self, cells: Sequence[Cell], fault: Fault) -> Floats:
        """With NaN for the empty cells."""
        try:
            return read_numbers(cells, self.notation, fault)
        except InputError:
            return read_numbers(list(map(self._plain, cells)), self.notation, fault)

    def _plain(self, cell: Cell) -> Cell:
        if not isinstance(cell, str):
            return cell
        if tidy(cell) in _NO_ROAD:
            return ""
        # "12 m" may be metres.
        if (
            (clock := read_clock(cell)) is None
            or clock.day
            or tidy(cell).strip("0123456789., ") == "m"
        ):
            return cell
        self.clocked = True
        return clock.minutes
