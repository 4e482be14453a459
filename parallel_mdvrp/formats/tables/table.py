"""The rows of places in a sheet, with the columns that mean something by field."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Self, TypeVar

import numpy as np

from parallel_mdvrp.formats.tables.names import CURRENCIES, unnumbered
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet, Unsaved
from parallel_mdvrp.formats.tables.values.clock import is_quantity
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, Notation, read_numbers, tidy
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

_NOTHING = re.compile(r"[0:.,]+|false|no|n|nein|falsch|non|faux")
_CURRENCY = re.compile(rf"[$\u00a3\u00a5\u20ac]|(?:{'|'.join(CURRENCIES)})o?s?", re.IGNORECASE)
_Value = TypeVar("_Value")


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

    @cached_property
    def _unique(self) -> list[Cell]:
        return list(dict.fromkeys(self.cells))

    def stated(self) -> set[str]:
        """The different things that its cells say, apart from nothing, zero and no."""
        return set(filter(_says_something, map(self.sheet.text, self._unique)))

    def sample(self) -> list[str]:
        """The first few of those."""
        texts = map(self.sheet.text, self._unique)
        return list(islice(filter(_says_something, texts), 20))

    def distinct(self) -> list[str]:
        """The different texts in it. Unlike `stated`, with 0 and N, which may be ids."""
        texts = dict.fromkeys(map(self.sheet.text, self._unique))
        return [text for text in texts if tidy(text) not in BLANKS]

    def holds_quantities(self) -> bool:
        """Whether most of its sample are numbers or times, or may be once they are computed."""
        texts = self.sample()
        return 0 < len(texts) <= 2 * sum(map(is_quantity, texts)) or self._unsaved() is not None

    def _unsaved(self) -> int | None:
        # Only workbooks have formulas.
        kinds = [] if self.sheet.title is None else list(map(type, self.cells))
        return kinds.index(Unsaved) if Unsaved in kinds else None

    def require_results(self) -> None:
        if (row := self._unsaved()) is not None:
            remedy = "open the workbook in a spreadsheet and save it"
            raise self.fault(row, f"the formula has no saved result; {remedy}")

    def without_currency(self) -> Self:
        cells = [_CURRENCY.sub("", c).strip() if isinstance(c, str) else c for c in self.cells]
        return replace(self, cells=cells)

    def parsed(self, parse: Callable[[str], _Value]) -> list[_Value]:
        """Each cell's meaning. `parse` sees each text once, and refuses it by a `ValueError`."""
        texts, values = self.texts(), {}
        for text in dict.fromkeys(texts):
            try:
                values[text] = parse(text)
            except ValueError as problem:
                raise self.fault(texts.index(text), str(problem)) from None
        return [values[text] for text in texts]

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
        if len(self._unique) > len(self.cells) / 2:
            return list(map(self.sheet.text, self.cells))
        texts = {cell: self.sheet.text(cell) for cell in self._unique}
        return list(map(texts.__getitem__, self.cells))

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
        is_run = len(rows) > 0 and list(rows) == list(range(rows[0], rows[0] + len(rows)))

        def taken(values: Sequence[_Value]) -> list[_Value]:
            return list(values[rows[0] : rows[-1] + 1]) if is_run else [values[row] for row in rows]

        lines = taken(self.lines)

        def part(column: Column) -> Column:
            return replace(column, lines=lines, cells=taken(column.cells))

        columns = {field: part(column) for field, column in self.columns.items()}
        return replace(self, lines=lines, columns=columns, spare=list(map(part, self.spare)))

    def all_of(self, field: str) -> dict[str, Column]:
        """Such as "demand", "demand2" and "demand3", in that order."""
        fields = sorted(self.columns, key=lambda each: (len(each), each))
        return {each: self.columns[each] for each in fields if unnumbered(each) == field}

    def using(self, columns: Mapping[str, Column], *released: str) -> Self:
        """With these fields, and without the released ones. A column that has none is spare."""
        for column in columns.values():
            column.require_results()
        kept = self.without(*released).columns | dict(columns)
        pool = {column.position: column for column in (*self.columns.values(), *self.spare)}
        free = sorted(pool.keys() - {column.position for column in kept.values()})
        return replace(self, columns=kept, spare=[pool[at] for at in free])

    def claiming(self, field: str, holds: Callable[[Column], object]) -> Self:
        """Gives the field, unless the user has, the spare column that holds it."""
        if field in self.columns or not (found := list(filter(holds, self.spare))):
            return self
        return self.using({field: self.only(field, found)})

    def only(self, field: str, found: Sequence[Column]) -> Column:
        """The first, if the others merely repeat it."""
        if rivals := [column for column in found if column.cells != found[0].cells]:
            first, second = found[0], rivals[0]
            raise InputError(
                f"{self.sheet.where}: columns {first.position + 1} and {second.position + 1} "
                f"({quoted([first.heading, second.heading])}) could both be {field}; choose one, "
                f"as in --column {self.prefix}{field}={first.position + 1}"
            )
        return found[0]

    def without(self, *fields: str) -> Self:
        return replace(self, columns={f: c for f, c in self.columns.items() if f not in fields})
