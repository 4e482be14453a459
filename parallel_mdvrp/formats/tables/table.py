"""The rows of data in a sheet, as columns, of which some have a field."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, islice
from typing import Self, TypeVar

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt, Reading
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.headings import MENTION, REPEATABLE, concepts
from parallel_mdvrp.formats.tables.meaning.words import CURRENCIES, key
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet, Unsaved, is_empty
from parallel_mdvrp.formats.tables.values.clock import is_quantity
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, Notation, read_numbers, tidy
from parallel_mdvrp.model.arrays import Flags, Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

SAMPLE = 20
_NOTHING = re.compile(r"[0:.,]+|false|no|n|nein|falsch|non|faux")
_CURRENCY = re.compile(rf"[$\u00a3\u00a5\u20ac]|(?:{'|'.join(CURRENCIES)})o?s?", re.IGNORECASE)
_Value = TypeVar("_Value")


def says_something(text: str) -> bool:
    return (word := tidy(text)) not in BLANKS and not _NOTHING.fullmatch(word)


@dataclass(frozen=True, eq=False)
class Column:
    """Its cells, with what is needed to read them and to point at one."""

    sheet: Sheet
    position: int
    heading: str
    unit: str
    lines: Sequence[int]
    cells: Sequence[Cell]
    notation: Notation
    prefix: str = ""
    """What an option needs before its field to reach this column alone, such as "fleet."."""
    is_repeated: bool = False
    """Whether another column of its table has the same heading."""
    rank: float = MENTION
    """How well its heading names its field."""
    chosen: int = 0
    """1 if the user has mapped it to a field, or 2 if to one such as `demand2`."""
    alias: str = ""
    """The heading of the vehicles' column that it goes with."""

    @property
    def title(self) -> str:
        return quoted([self.heading]) if self.heading else f"column {self.position + 1}"

    @property
    def argument(self) -> str:
        """How an option names the column."""
        is_plain = re.fullmatch(r"[^\W\d][\w ()./-]{0,39}", self.heading) and not self.is_repeated
        return self.heading if is_plain else str(self.position + 1)

    @property
    def said(self) -> frozenset[str]:
        return concepts(self.heading)

    @cached_property
    def is_filled(self) -> bool:
        return not all(map(is_empty, self.cells))

    @cached_property
    def sample(self) -> list[str]:
        """The first few different things that it says, apart from nothing, zero and no."""
        for cells in (self.cells[: 5 * SAMPLE], self.cells):
            texts = filter(says_something, map(self.sheet.text, dict.fromkeys(cells)))
            if len(found := list(islice(texts, SAMPLE))) == SAMPLE:
                break
        return found

    @cached_property
    def distinct(self) -> list[str]:
        """The different texts in it, with 0 and N, which may be ids."""
        return [text for text in dict.fromkeys(self.texts) if tidy(text) not in BLANKS]

    @cached_property
    def texts(self) -> list[str]:
        return self.sheet.texts(self.cells)

    def mostly(self, holds: Callable[[str], object]) -> bool:
        return 0 < len(self.sample) <= 2 * sum(bool(holds(text)) for text in self.sample)

    def holds_quantities(self) -> bool:
        """Whether most of its sample are numbers or times, or may be once they are computed."""
        return self.mostly(is_quantity) or self.unsaved is not None

    @cached_property
    def unsaved(self) -> int | None:
        """The row of a formula that has no result. Only workbooks have any."""
        kinds = [] if self.sheet.title is None else list(map(type, self.cells))
        return kinds.index(Unsaved) if Unsaved in kinds else None

    def without_currency(self) -> Self:
        cells = [_CURRENCY.sub("", c).strip() if isinstance(c, str) else c for c in self.cells]
        return replace(self, cells=cells)

    def parsed(self, parse: Callable[[str], _Value], *readings: Reading) -> list[_Value]:
        """Each cell's meaning. `parse` sees each text once, and refuses it by a `ValueError`."""
        values = {}
        for text in dict.fromkeys(self.texts):
            try:
                values[text] = parse(text)
            except ValueError as problem:
                raise self.fault(self.texts.index(text), str(problem), *readings) from None
        return [values[text] for text in self.texts]

    def numbers(self) -> Floats:
        """With NaN for empty cells."""
        return read_numbers(self.cells, self.notation, self.fault)

    def fault(self, row: int, problem: str, *readings: Reading) -> InputError:
        message = f"{self.sheet.place(self.lines[row], self.position, self.heading)}: {problem}"
        return Doubt(message, *readings) if readings else InputError(message)

    def require(self, sound: Flags, problem: str, *readings: Reading) -> None:
        """Refuse the first cell that is not sound. `problem` follows the cell's content."""
        if not sound.all():
            text = self.sheet.text(self.cells[row := int(np.argmin(sound))])
            shown = quoted([text]) if text else "the empty cell"
            raise self.fault(row, f"{shown} {problem}", *readings)

    def doubt(self, problem: str, *readings: Reading) -> Doubt:
        """About the whole column. The last resort is to plan without it."""
        called = f"column {self.title}" if self.heading else self.title
        return Doubt(f"{self.sheet.where}: {called} {problem}", *readings, self.read_as("ignore"))

    def read_as(self, field: str, suffix: str = "") -> Reading:
        return {"columns": {self.prefix + field: self.argument + suffix}}


@dataclass(frozen=True)
class Table:
    """A column is in `columns`, under its field, or else spare or ignored by the user."""

    sheet: Sheet
    role: Role
    lines: Sequence[int]
    spare: Sequence[Column] = ()
    columns: dict[str, Column] = field(default_factory=dict)
    ignored: Sequence[Column] = ()

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def every(self) -> list[Column]:
        found = (*self.columns.values(), *self.spare, *self.ignored)
        return sorted(found, key=lambda column: column.position)

    @property
    def unused(self) -> list[Column]:
        """The spare columns that hold anything."""
        return [column for column in self.spare if column.is_filled]

    def find(self, name: str) -> Column | None:
        """By its heading, or by its position from 1."""
        for same in (str, key):
            if found := [c for c in self.every if same(name) and same(c.heading) == same(name)]:
                return found[0]
        return next((c for c in self.every if str(c.position + 1) == name), None)

    def select(self, kept: Sequence[int] | Longs) -> Self:
        """These rows, which are in order."""
        rows = np.asarray(kept, int).tolist()
        is_run = len(rows) > 0 and rows[-1] - rows[0] == len(rows) - 1

        def taken(values: Sequence[_Value]) -> Sequence[_Value]:
            return values[rows[0] : rows[-1] + 1] if is_run else [values[row] for row in rows]

        return self.with_cells(taken(self.lines), lambda column: taken(column.cells))

    def with_cells(self, lines: Sequence[int], cells: Callable[[Column], Sequence[Cell]]) -> Self:
        def part(column: Column) -> Column:
            return replace(column, lines=lines, cells=cells(column))

        columns = {name: part(column) for name, column in self.columns.items()}
        spare, ignored = (list(map(part, each)) for each in (self.spare, self.ignored))
        return replace(self, lines=lines, columns=columns, spare=spare, ignored=ignored)

    def all_of(self, field: str) -> dict[str, Column]:
        """Such as "demand", "demand2" and "demand3", in that order."""
        fields = sorted(self.columns, key=lambda each: (len(each), each))
        return {each: self.columns[each] for each in fields if unnumbered(each) == field}

    def vacancy(self, field: str) -> str | None:
        """Under which name another column could have the field."""
        repeats = field in REPEATABLE or (field, self.role) == ("name", Role.FLEET)
        names = (nth(field, index) for index in (count() if repeats else [0]))
        return next((name for name in names if name not in self.columns), None)

    def using(self, columns: Mapping[str, Column], *released: str) -> Self:
        """With these fields, and without the released ones. A column that has none is spare."""
        for column in columns.values():
            if (row := column.unsaved) is not None:
                remedy = "open the workbook in a spreadsheet and save it"
                raise column.fault(row, f"the formula has no saved result; {remedy}")
        kept = {f: c for f, c in self.columns.items() if f not in released} | dict(columns)
        pool = {column.position: column for column in (*self.columns.values(), *self.spare)}
        free = sorted(pool.keys() - {column.position for column in kept.values()})
        return replace(self, columns=kept, spare=[pool[at] for at in free])

    def best(self, field: str, found: Sequence[Column]) -> Column:
        """The one whose heading fits best, if no other fits as well and holds something else."""
        first, *others = sorted(found, key=lambda column: (not column.chosen, column.rank))
        for other in () if first.chosen else others:
            if other.rank == first.rank and other.cells != first.cells:
                both = (
                    f"{first.position + 1} and {other.position + 1} ({first.title}, {other.title})"
                )
                problem = f"{self.sheet.where}: columns {both} could both be {field}"
                raise Doubt(problem, first.read_as(field), other.read_as(field))
        return first


def nth(field: str, index: int) -> str:
    """Where there are several: "demand" for 0, then "demand2"."""
    return f"{field}{index + 1}" if index else field


def unnumbered(field: str) -> str:
    return field.rstrip("0123456789")
