"""The columns that hold the two ends of windows, of closed times and of breaks."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.break_texts import break_columns
from parallel_mdvrp.formats.tables.values.clock import (
    is_window,
    read_clock,
    window_parts,
    windows_in,
)
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy
from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.parts.windows import MAX_WINDOWS
from parallel_mdvrp.model.support.words import quoted

OPEN, CLOSED, BREAK = "open", "closed", "break"
_FIRST = (
    "opens",
    "closes",
    "window",
    "pickup_opens",
    "pickup_ready",
    "pickup_closes",
    "pickup_window",
)
_FIELDS = (
    (OPEN, _FIRST),
    *((OPEN, [f"{nth}_{field}" for field in _FIRST[:3]]) for nth in ("second", "third")),
    (CLOSED, ("closed_from", "closed_until", "closed")),
)
_OPENING, _CLOSING = ("opens", "ready", "from"), ("closes", "until")


class End(NamedTuple):
    """One end of a span, in each row."""

    field: str
    closes: bool
    column: Column


class Span(NamedTuple):
    """One that the rows may have. Where a row gives an end several times, all hold."""

    purpose: str
    ends: list[End]
    is_given: Flags
    number: int = 0
    """Of a break."""


def spans_of(table: Table) -> Iterator[Span]:
    for purpose, fields in _FIELDS:
        columns = {field: table.columns[field] for field in fields if field in table.columns}
        yield from _spans(purpose, columns)
    for number, own in enumerate(break_columns(table)):
        yield from (span._replace(number=number) for span in _spans(BREAK, own.times))


def _spans(purpose: str, columns: dict[str, Column]) -> Iterator[Span]:
    """A cell may list several, and then each has the ends that the other columns give."""
    lists = [list(_ends_in(field, column)) for field, column in columns.items()]
    for at in range(max(map(len, lists), default=0)):
        ends = [end for own in lists for end in own[min(at, len(own) - 1)][0]]
        yield Span(purpose, ends, np.any([own[at][1] for own in lists if own[at:]], axis=0))


def _ends_in(field: str, column: Column) -> Iterator[tuple[list[End], Flags]]:
    is_one_end = field.endswith((*_OPENING, *_CLOSING))
    if is_one_end and not any(map(is_window, column.sample)):
        yield (
            [End(field, field.endswith(_CLOSING), column)],
            np.array([tidy(t) not in BLANKS for t in column.texts], bool),
        )
        return
    for pairs in zip_longest(*column.parsed(partial(_windows_of, field))):
        ends = [
            End(field, c, replace(column, cells=[pair[c] if pair else "" for pair in pairs]))
            for c in (False, True)
        ]
        yield ends, np.array([bool(pair and any(pair)) for pair in pairs], bool)


def _windows_of(field: str, text: str) -> list[list[str]]:
    if tidy(text) in BLANKS or (field == CLOSED and tidy(text) in ("no", "n", "never")):
        return [["", ""]]
    if len(listed := windows_in(text)) > MAX_WINDOWS:
        raise ValueError(f"it has more windows than the limit of {MAX_WINDOWS}")
    return [_ends_of(field, each) for each in listed]


def _ends_of(field: str, text: str) -> list[str]:
    if len(ends := window_parts(text)) == 1 and field.endswith((*_OPENING, *_CLOSING)):
        return [text, ""] if field.endswith(_OPENING) else ["", text]
    if len(ends) != 2:
        raise ValueError(f"{quoted([text])} is not a window; write it as 08:00-12:00")
    return [_with_half_of_day(*ends), ends[1]]


def _with_half_of_day(opens: str, closes: str) -> str:
    """1-3 pm opens at 1 pm, and 11-1 pm at 11 am."""
    end = read_clock(closes) if re.search(r"[ap]\.?m\.?$", tidy(closes)) else None
    if end and re.fullmatch(r"(?:[1-9]|1[0-2])(?::\d\d)?", opens):
        for text in (f"{opens} pm", f"{opens} am"):
            if (start := read_clock(text)) and start.minutes < end.minutes:
                return text
    return opens
