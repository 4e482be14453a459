"""A matrix in a sheet, with ids along its top row and down its first column."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from parallel_mdvrp.formats.matrices.cells import SAMPLE_CELLS, CellReader
from parallel_mdvrp.formats.matrices.sources import Matrix
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.layout import HEADER_ROWS
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.headings import fields_named
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, is_empty
from parallel_mdvrp.formats.tables.values.numbers import looks_numeric
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.validation import check_matrix_size

_LAYOUT = "it needs every id along its top row and down its first column"
_SAMPLE_ROWS = 200


class MatrixSheet:
    """Rows are origins and columns destinations, in any order and with any others among them."""

    def __init__(self, sheet: Sheet, places: Places, decimal: str | None, assume: Notify) -> None:
        self.sheet, self.places = sheet, places
        self.reader = CellReader(sheet, self._sample, decimal, assume)
        self.skipped, self.headings = self._header()
        with naming(sheet.where):
            check_matrix_size(sum(map(bool, self.headings[1:])))
        self.columns = self._columns()
        self.edge = self._best_edge(self._edge())
        self.lines: dict[int, int] = {}

    @property
    def corner(self) -> str:
        return self.headings[self.edge]

    @property
    def titles(self) -> list[str]:
        """What stands above the header, and in it before the places."""
        above = (cells for _, cells in islice(self.sheet.rows(), self.skipped - 1))
        texts = [self.sheet.text(cell) for cells in above for cell in cells[:3]]
        return [
            text
            for text in (*self.headings[: self.edge][:3], *texts)
            if self.places.find(text) is None
        ]

    def matrix(self) -> Matrix:
        count = len(self.places.ids)
        matrix, widths = np.empty((count, count)), []
        for line, cells in self._body():
            origin = self.places.find(self._label(cells))
            if origin is None:
                continue
            if self.lines.setdefault(origin, line) != line:
                raise self._twice(origin, f"rows {self.lines[origin]} and {line}")
            matrix[origin] = self._numbers(origin, cells)
            widths.append(len(cells))
        self._require_all(self.lines, "row")
        self._require_last_row_whole(widths)
        return Matrix(matrix, None, np.argsort(self.columns).tolist())

    def _require_last_row_whole(self, widths: list[int]) -> None:
        """Empty cells mean no road, so the end of a file must not pass for them."""
        if self.sheet.separator and widths[-1] < min(widths[:-1], default=0) == max(widths):
            raise InputError(
                f"{self.sheet.where}, row {max(self.lines.values())} has fewer cells than the "
                "others; is the file cut short?"
            )

    def _body(self) -> Iterator[Row]:
        rows = islice(self.sheet.rows(), self.skipped, None)
        return (row for row in rows if row[1] != self.headings)

    def _sample(self) -> Iterator[Cell]:
        rows = (cells[: self.edge] + cells[self.edge + 1 :] for _, cells in self._body())
        return islice(chain.from_iterable(rows), SAMPLE_CELLS)

    def _label(self, cells: list[Cell]) -> str:
        return self.sheet.text(cells[self.edge]) if self.edge < len(cells) else ""

    def _header(self) -> tuple[int, list[str]]:
        """The first row that names over half of the places, or else the one that names most."""
        best: tuple[int, int, list[str]] = (0, 0, [])
        for skipped, (_, cells) in enumerate(islice(self.sheet.rows(), HEADER_ROWS), 1):
            texts = list(map(self.sheet.text, cells))
            known = len(set(map(self.places.find, texts[1:])) - {None})
            best = (known, skipped, texts) if known > best[0] else best
            if known > len(self.places.ids) / 2:
                break
        known, skipped, texts = best
        if not known:
            raise InputError(
                f"{self.sheet.where} names none of {quoted(list(self.places.ids), 3)}; {_LAYOUT}"
            )
        below = next(islice(self.sheet.rows(), skipped, None), (0, []))[1]
        # R leaves the corner out.
        cornerless = len(below) == len(texts) + 1 and self.places.find(texts[0]) is not None
        return skipped, [""] * cornerless + texts

    def _columns(self) -> list[int]:
        columns: dict[int, int] = {}
        for at, heading in enumerate(self.headings[1:], 1):
            place = self.places.find(heading)
            if place is not None and columns.setdefault(place, at) != at:
                raise self._twice(place, f"columns {columns[place] + 1} and {at + 1}")
        # The corner may hold anything, so it counts only for a place that has no other column.
        if (place := self.places.find(self.headings[0])) is not None:
            columns.setdefault(place, 0)
        self._require_all(columns, "column")
        return [columns[place] for place in range(len(columns))]

    def _edge(self) -> int:
        """The column of ids. Empty columns, or pandas' row numbers, may come before it."""
        first = next(at for at, heading in enumerate(self.headings) if heading)
        if first == 0:
            return self._last_column() if 0 in self.columns else 0
        below = next(self._body(), (0, []))[1]
        is_id = "id" in fields_named(self.headings[first], Role.DEPOTS)
        headed = is_id or all(map(is_empty, below[:first]))
        return first if headed and first not in self.columns else first - 1

    def _best_edge(self, usual: int) -> int:
        """Of several columns of labels, such as a postcode and an id, the one that names most."""
        labels = range(min(*self.columns, 4))
        if len(labels) < 2:
            return usual
        rows = [cells[:4] for _, cells in islice(self._body(), _SAMPLE_ROWS)]

        def known(at: int) -> int:
            texts = (self.sheet.text(cells[at]) for cells in rows if at < len(cells))
            return len(set(map(self.places.find, texts)) - {None})

        # A column under a place that the instance lacks holds values, which may look like ids.
        others = [at for at in labels if not looks_numeric(self.headings[at])]
        return max([usual, *others], key=known)

    def _last_column(self) -> int:
        if (edge := max(self.columns) + 1) == len(self.headings):
            raise InputError(f"{self.sheet.where} has no column of ids; {_LAYOUT}")
        return edge

    def _numbers(self, origin: int, row: list[Cell]) -> Floats:
        if not all(map(is_empty, row[len(self.headings) :])):
            raise InputError(
                f"{self.sheet.where}, row {self.lines[origin]} has {len(row)} cells, but the "
                f"header has {len(self.headings)}; {_LAYOUT}, and one value a pair"
            )
        row = row + [""] * (len(self.headings) - len(row))
        cells = [row[at] for at in self.columns]
        cells[origin] = ""
        return self.reader.numbers(cells, lambda at, why: self._fault(origin, at, why))

    def _require_all(self, found: dict[int, int], what: str) -> None:
        if lacking := [name for place, name in enumerate(self.places.ids) if place not in found]:
            raise InputError(
                f"{self.sheet.where} has no {what} for {quoted(lacking, 5)}; {_LAYOUT}"
            )

    def _twice(self, place: int, where: str) -> InputError:
        name = quoted([self.places.ids[place]])
        return InputError(f"{self.sheet.where} has {name} twice, in {where}; {_LAYOUT}, once each")

    def _fault(self, origin: int, target: int, problem: str) -> InputError:
        at = self.columns[target]
        cell = self.sheet.place(self.lines[origin], at, self.headings[at])
        return InputError(f"{cell}, from {quoted([self.places.ids[origin]])}: {problem}")
