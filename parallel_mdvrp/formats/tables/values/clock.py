"""Times, windows and days as text: 8:30, 2:15 pm, 2025-03-01 08:30, 10 min, before 10am, Mon."""

import re
from datetime import date
from typing import NamedTuple

from parallel_mdvrp.formats.tables.meaning.words import words
from parallel_mdvrp.formats.tables.values.numbers import looks_numeric, tidy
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
_RANGE = re.compile(r"\s*(?:[-\u2013\u2014~]|\bto\b|\bbis\b)\s*")
_DATED_RANGE = re.compile(r"\s+(?:-|to|bis)\s+|\s*[\u2013\u2014~]\s*|/(?=\d{4}-)")
_BRACKETED = re.compile(r"[\[(][^\[\]()]+[\])]")
_BETWEEN_WINDOWS = re.compile(
    r"(?i)\s*(?:[;,|&\n]|/(?!\d{4}-)|\b(?:and|or|und)\b)\s*|(?<=:\d\d)\s+(?=\d\d?:)"
)
_ONE_END = re.compile(
    r"(?:(before|by|until|till|vor|bis|avant|<=?)|after|from|ab|nach|>=?) ?(\d.*)"
)
_PARTS_OF_DAY = {
    **dict.fromkeys(("am", "morning", "vormittags", "matin"), ("", "12:00")),
    **dict.fromkeys(("pm", "afternoon", "nachmittags"), ("12:00", "")),
    **dict.fromkeys(("any", "anytime", "any time", "all day", "flexible", "24/7", "24h"), ("", "")),
}
_WEEK = (
    "mon monday montag lundi lunes maandag",
    "tue tues tuesday dienstag mardi martes dinsdag",
    "wed wednesday mittwoch mercredi miercoles woensdag",
    "thu thur thurs thursday donnerstag jeudi jueves donderdag",
    "fri friday freitag vendredi viernes vrijdag",
    "sat saturday samstag samedi sabado zaterdag",
    "sun sunday sonntag dimanche domingo zondag",
)
_WEEKDAYS = {name: day for day, names in enumerate(_WEEK, 1) for name in names.split()}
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
    text = re.sub(r"^(\d\d?)\.(?=\d\d ?(?:[ap]m|uhr))", r"\1:", tidy(cell))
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


def window_parts(cell: str) -> list[str]:
    """The two ends of a window, of which either may be empty. Other text has not two parts."""
    text = re.sub(r"\b(?:12 ?)?(?:noon|midday)\b", "12:00", tidy(cell)).removeprefix("between ")
    if (ends := _PARTS_OF_DAY.get(text.replace(".", ""))) is not None:
        return list(ends)
    between = _DATED_RANGE if re.match(r"\W?\d{4}-\d\d-", text) else _RANGE
    if (one := _ONE_END.fullmatch(text)) and not between.search(one[2]):
        return ["", one[2]] if one[1] else [one[2], ""]
    parts = between.split(re.sub(r"^(?:from|von) ", "", text).strip("[]()"))
    return parts[0].split(",") if len(parts) == 1 and text[:1] in ("[", "(") else parts


def windows_in(text: str) -> list[str]:
    """The text itself, unless it lists several."""
    listed = _BRACKETED.findall(text) or list(filter(None, _BETWEEN_WINDOWS.split(text.strip())))
    return listed if listed[1:] and all(map(_is_one_window, listed)) else [text]


def is_window(text: str) -> bool:
    """Also if it is several."""
    return _is_one_window(text) or len(windows_in(text)) > 1


def _is_one_window(text: str) -> bool:
    first, *_, last = parts = [*window_parts(text)] * 2
    ends = (not end or looks_numeric(end) or read_clock(end) for end in (first, last))
    is_dated = DATE_ALONE.fullmatch(text) is not None
    return len(parts) > 2 and all(ends) and not looks_numeric(text) and not is_dated


def is_time_of_day(text: str) -> bool:
    """Whether it is a time on a clock or a window, and no length such as 10 min."""
    has_clock = re.search(r"\d[:h]\d|(?<![a-z])[ap]\.?m\b|uhr|noon|morning|mittag", tidy(text))
    return bool(has_clock and (read_clock(text) or is_window(text)))


def day_in(text: str, month_first: bool = False) -> int | None:
    """The ordinal of the date that a cell begins with, or 1 to 7 for the name of a day."""
    if not (dated := DATE_ALONE.match(text)):
        return _WEEKDAYS.get("".join(words(text[:40])[:1]))
    parts = list(map(int, re.findall(r"\d+", dated[0])[:3]))
    if parts[0] < 100:
        parts = [parts[2] + 2000 * (parts[2] < 100), *parts[:2][:: 1 if month_first else -1]]
    try:
        return date(*parts).toordinal()
    except ValueError:
        return None
