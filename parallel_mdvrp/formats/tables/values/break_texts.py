"""Breaks as text: "45 min after 4.5h", "30 min 12:00-14:00", or just "12:00-12:30"."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from parallel_mdvrp.formats.tables.table import Column, Table, says_something
from parallel_mdvrp.formats.tables.values.clock import is_window, read_clock
from parallel_mdvrp.formats.tables.values.numbers import looks_numeric, tidy
from parallel_mdvrp.model.fleet.breaks import MAX_BREAKS
from parallel_mdvrp.model.support.words import quoted

_AFTER = re.compile(
    r"(.+?),? (?:after|every|per|nach|alle|apr[e\u00e8]s) (?:every |at most |max\.? )?(.+?)"
    r"(?: (?:of )?(?:work|working|driving|duty))?"
)
_IDLE = re.compile(
    r"\b(?:lunch|break|rest|pause|for|between|within|in|window|zwischen)\b|[(),@]|:(?= )"
)
_TIMES = ("break_opens", "break_closes", "break_window")


class BreakColumns(NamedTuple):
    """Of each row's first break, or of its second, and so on."""

    length: Column | None
    after: Column | None
    times: dict[str, Column]
    """By their fields."""


class _Parts(NamedTuple):
    """Of one break's text."""

    length: str = ""
    after: str = ""
    window: str = ""


def break_columns(table: Table) -> Iterator[BreakColumns]:
    """Further columns say when the first is taken."""
    times, after = (
        {f: table.columns[f] for f in _TIMES if f in table.columns},
        table.columns.get("break_after"),
    )
    if not (column := table.columns.get("break")):
        yield from [BreakColumns(None, after, times)] * bool(times or after)
        return
    for own in zip_longest(
        *column.parsed(_breaks_in, column.read_as("ignore")), fillvalue=_Parts()
    ):
        length, work, window = (replace(column, cells=cells) for cells in zip(*own, strict=True))
        times |= {"break": window} if window.is_filled else {}
        yield BreakColumns(length, work if work.is_filled else after, times)
        times, after = {}, None


def _breaks_in(text: str) -> list[_Parts]:
    if len(listed := re.split(r"[;|\n+&]", text)) > MAX_BREAKS:
        raise ValueError(f"it has more breaks than the limit of {MAX_BREAKS}")
    return [_parts_of(each) for each in listed if says_something(each)] or [_Parts()]


def _parts_of(given: str) -> _Parts:
    text = " ".join(_IDLE.sub(" ", re.sub(r"(?<=\d),(?=\d)", ".", tidy(given))).split())
    text = re.sub(r" (?:and|und) ", "-", text)
    if (
        (worked := _AFTER.fullmatch(text))
        and _is_length(worked[1])
        and _is_work(worked[2], worked[1])
    ):
        return _Parts(worked[1], worked[2])
    if _is_length(text):
        return _Parts(text)
    words = text.split()
    for head, tail in (
        (" ".join(words[:k]), " ".join(words[k:])) for k in range(min(len(words), 8))
    ):
        for length, window in ((head, tail), (tail, head)):
            window = re.sub(r"^at (.+)", r"\1-\1", window)
            if (not length or _is_length(length)) and is_window(window):
                return _Parts(length, "", window)
    raise ValueError(
        f"{quoted([given])} is no break; write '45 min after 4.5h' or '30 min 12:00-14:00'"
    )


def _is_length(text: str) -> bool:
    return bool(read_clock(text)) or looks_numeric(text)


def _is_work(text: str, length: str) -> bool:
    """ "After 12:00" is a time of day, and in "45 min after 4" the unit is missing."""
    if looks_numeric(text):
        return looks_numeric(length)
    if not (clock := read_clock(text)) or re.search(r"[ap]m|uhr", text):
        return False
    return ":" not in text or clock.minutes <= 8 * 60
