"""The rows of places in a sheet, with the columns that mean something by field."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Self

import numpy as np

from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, Notation, read_numbers, tidy
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

_NOTHING = re.compile(r"[0:.,]+|false|no|n|nein|falsch|non|faux")


def _says_something(text: str) -> bool:
    return (word := tidy(text)) not in BLANKS and not _NOTHING.fullmatch(word)


@dataclass(frozen=True)
class Column:
    """The cells of one field, with what is needed to read them and to point at one."""

    sheet: Sheet
    position: int
    heading: str
    unit: str
    chosen: bool
    """Whether the user named it with --column."""
    lines: Sequence[int]
    cells: Sequence[Cell]
    notation: Notation

    @property
    def title(self) -> str:
        return quoted([self.heading]) if self.heading else f"column {self.position + 1}"

    @property
    def argument(self) -> str:
        """How a command line names the column."""
        if re.fullmatch(r"[^\W\d]\w{0,39}", self.heading):
            return self.heading
        is_plain = re.fullmatch(r"[^\W\d][\w ()./-]{0,39}", self.heading)
        return f'"{self.heading}"' if is_plain else str(self.position + 1)

    def stated(self) -> set[str]:
        """The different things that its cells say, apart from nothing, zero and no."""
        return set(filter(_says_something, map(self.sheet.text, set(self.cells))))

    def sample(self) -> list[str]:
        """The first few of those."""
        texts = map(self.sheet.text, dict.fromkeys(self.cells))
        return list(islice(filter(_says_something, texts), 20))

    def fault(self, row: int, problem: str) -> InputError:
        place = self.sheet.place(self.lines[row], self.position, self.heading)
        return InputError(f"{place}: {problem}")

    def require(self, sound: Flags, problem: str) -> None:
        """Refuse the first cell that is not sound. `problem` follows the cell's content."""
        if not sound.all():
            row = int(np.argmin(sound))
            text = self.sheet.text(self.cells[row])
            raise self.fault(row, f"{quoted([text]) if text else 'the empty cell'} {problem}")

    def texts(self) -> list[str]:
        return list(map(self.sheet.text, self.cells))

    def numbers(self) -> Floats:
        """With NaN for empty cells."""
        return read_numbers(self.cells, self.notation, self.fault)


@dataclass(frozen=True)
class Table:
    """The rows of data in a sheet, as a column per field."""

    sheet: Sheet
    lines: Sequence[int]
    columns: dict[str, Column]
    titles: dict[int, str]
    """Of every column that holds anything, by position."""
    spare: Sequence[Column] = ()
    """The columns that are neither used nor left out by the user."""
    prefix: str = ""
    """What addresses a --column to this table alone, such as "depots."."""

    def __len__(self) -> int:
        return len(self.lines)

    def select(self, rows: Sequence[int]) -> Self:
        lines = [self.lines[row] for row in rows]

        def part(column: Column) -> Column:
            return replace(column, lines=lines, cells=[column.cells[row] for row in rows])

        columns = {field: part(column) for field, column in self.columns.items()}
        return replace(self, lines=lines, columns=columns, spare=())

    def without(self, *fields: str) -> Self:
        return replace(self, columns={f: c for f, c in self.columns.items() if f not in fields})
