"""One answer to one question, in the form that the terminal, files and the report all take."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from parallel_mdvrp.model.support.words import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Draw = Callable[["Figure"], None]
"""Fills an empty figure. It is called only when a picture is wanted."""

MISSING = "-"


@dataclass(frozen=True)
class View:
    """One analysis: a titled table, with its notes and pictures."""

    name: str
    """For `--view`, file names and JSON: lower case, with hyphens."""
    title: str
    table: pa.Table
    """Made by `tabulate`, and narrow enough for 80 columns."""
    note: str = ""
    """How to read it, and what it cannot say."""
    finding: str = ""
    """A plain sentence for the top of the report."""
    draw: Draw | None = None
    details: Mapping[str, Draw] = field(default_factory=dict)
    """Further pictures by label, such as one per instance."""
    data: pa.Table | None = None
    """All the figures, if `table` is a digest of them."""
    caveat: str = ""
    """The part of the note without which the table would mislead."""

    @property
    def full_table(self) -> pa.Table:
        return self.table if self.data is None else self.data


def text(name: str, heading: str = "") -> pa.Field:
    return _column(name, pa.string(), heading, "")


def count(name: str, heading: str = "") -> pa.Field:
    return _column(name, pa.int64(), heading, ",")


def number(name: str, heading: str = "", spec: str = ".2f") -> pa.Field:
    """A column of floats, shown with the format `spec` and stored unrounded."""
    return _column(name, pa.float64(), heading, spec)


def _column(name: str, kind: pa.DataType, heading: str, spec: str) -> pa.Field:
    return pa.field(name, kind, metadata={"heading": heading or name, "format": spec})


def marked(column: pa.Field, *, group: str, bold: Sequence[int]) -> pa.Field:
    """Under a heading that it shares with its neighbours, and with some of its rows in bold."""
    return column.with_metadata(
        column.metadata | {"group": group, "bold": " ".join(map(str, bold))}
    )


def tabulate(columns: Sequence[pa.Field], rows: Iterable[Sequence[Any]]) -> pa.Table:
    """A table from rows in the order of the columns. Infinity and NaN become null."""
    by_column = list(zip(*rows, strict=True)) or [()] * len(columns)
    arrays = [
        pa.array([finite(value) for value in values], column.type)
        for column, values in zip(columns, by_column, strict=True)
    ]
    return pa.Table.from_arrays(arrays, schema=pa.schema(columns))


def finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class TextTable:
    """A table whose values have been formatted as text."""

    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    groups: list[str]
    """The heading above each column's own, if it has one."""
    bold: list[set[int]]
    """For each column, some of its rows."""

    @property
    def spans(self) -> list[tuple[str, int]]:
        """The groups with their widths in columns. Empty without any."""
        spans = [(group, len(list(own))) for group, own in groupby(self.groups)]
        return spans if any(self.groups) else []


def cells(table: pa.Table) -> TextTable:
    specs = [column.metadata[b"format"].decode() for column in table.schema]
    rows = zip(*(column.to_pylist() for column in table.columns), strict=True)
    return TextTable(
        headings=[column.metadata[b"heading"].decode() for column in table.schema],
        numeric=[column.type != pa.string() for column in table.schema],
        rows=[list(map(_cell, row, specs)) for row in rows],
        groups=[printable(column.metadata.get(b"group", b"").decode()) for column in table.schema],
        bold=[set(map(int, column.metadata.get(b"bold", b"").split())) for column in table.schema],
    )


def _cell(value: Any, spec: str) -> str:
    if value is None:
        return MISSING
    if isinstance(value, str):
        return printable(value)
    shown = three_digits(value) if spec == ".3g" else format(value, spec)
    # A hair below zero is 0.00, not -0.00.
    return shown if shown.strip("-0.%") else shown.lstrip("-")


def three_digits(value: float) -> str:
    """Such as 0.0123 or 1,230, where the format .3g would turn to powers of ten."""
    return f"{float(f'{value:.3g}'):,g}"


def sentences(*parts: object) -> str:
    """Joins the parts that are text, so that each can stand behind `condition and`."""
    return " ".join(part for part in parts if isinstance(part, str) and part)
