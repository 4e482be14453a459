"""Times of day and lengths of time as text: 8:30, 2:15 pm, 8h30, 2025-03-01 08:30, 10 min."""

import re
from datetime import date
from typing import NamedTuple

from parallel_mdvrp.formats.tables.values.numbers import tidy
from parallel_mdvrp.formats.units import TIME_UNITS

_DATE = r"(?P<iso>\d{4}[-/]\d\d[-/]\d\d)|(?P<dotted>\d\d?\.\d\d?\.\d{4})"
_ZONE = r"(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<ahead>[01]\d):?(?P<part>[0-5]\d)?)?"
_CLOCK = re.compile(
    rf"(?:(?:{_DATE})[t ])?(?P<hours>\d{{1,5}})"
    r"(?:[:h](?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)?"
    rf" ?(?:(?P<half>[ap])\.?m\.?|(?P<word>uhr))? ?{_ZONE}"
)
_AMOUNT = re.compile(r"(\d{1,9}(?:[.,]\d{1,2})?) ?([a-z]+)\.? ?")
_AMOUNTS = re.compile(rf"(?:pt)?(?:{_AMOUNT.pattern}){{1,3}}")
"""10 min, 1h 30m, or PT1H30M as ISO 8601 has it."""
_QUANTITY = re.compile(r"\s*(?:[-+\[(.,]|PT)?\d")
_WINDOW = re.compile(r"\d[\d:. apmh]*(?:[-\u2013\u2014~]|to|bis) ?\d[\d:. apmh]*")
DATE_ALONE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?: 00:00:00)?")


class Clock(NamedTuple):
    """A time of day, or a length of time."""

    minutes: float
    day: int | None = None
    """The ordinal of its date, if it has one."""
    zone: int | None = None
    """How many minutes it is ahead of UTC, if it says so."""


def read_clock(cell: str) -> Clock | None:
    """None if the cell is no time."""
    text = tidy(cell)
    if _AMOUNTS.fullmatch(text):
        amounts = _AMOUNT.findall(text)
        if all(unit in TIME_UNITS for _, unit in amounts):
            return Clock(sum(float(n.replace(",", ".")) * TIME_UNITS[unit] for n, unit in amounts))
    match = _CLOCK.fullmatch(text)
    if not match or not (match["minutes"] or match["half"] or match["word"]):
        return None
    try:
        hours, day = _hours(match), _day(match)
        zone = _zone(match, day)
    except ValueError:
        return None
    minutes = 60 * hours + int(match["minutes"] or 0) + float(match["seconds"] or 0) / 60
    return Clock(minutes, day, zone)


def _hours(match: re.Match[str]) -> int:
    hours = int(match["hours"])
    if not match["half"]:
        return hours
    if not 1 <= hours <= 12:
        raise ValueError
    return hours % 12 + (12 if match["half"] == "p" else 0)


def _day(match: re.Match[str]) -> int | None:
    if not (text := match["iso"] or match["dotted"]):
        return None
    parts = list(map(int, re.split(r"\D", text)))
    return date(*(parts if match["iso"] else parts[::-1])).toordinal()


def _zone(match: re.Match[str], day: int | None) -> int | None:
    if not match["sign"]:
        return 0 if match["utc"] else None
    # Without a date, 08:00-12:00 is a window.
    if day is None and match["sign"] == "-":
        raise ValueError
    ahead = 60 * int(match["ahead"]) + int(match["part"] or 0)
    return ahead if match["sign"] == "+" else -ahead


def is_quantity(cell: str | float) -> bool:
    """Whether a cell begins as a number, a time or a window does. A date alone is none of them."""
    if not isinstance(cell, str):
        return True
    return bool(_QUANTITY.match(cell)) and not DATE_ALONE.fullmatch(cell.strip())


def is_window(text: str) -> bool:
    return _WINDOW.fullmatch(tidy(text)) is not None


def is_time_of_day(text: str) -> bool:
    """Whether it is a time on a clock or a window of two, with no date."""
    clock = read_clock(text)
    return ":" in text and (is_window(text) or (clock is not None and clock.day is None))
