"""Times of day and lengths of time as text: 8:30, 2:15 pm, 8h30, 2025-03-01 08:30, 10 min."""

import re
from datetime import date
from typing import NamedTuple

from parallel_mdvrp.formats.tables.values.numbers import tidy

MINUTES_A_DAY = 1440
TIME_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "sekunden"), 1 / 60),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "minuten", "minutos"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden", "heures", "horas"), 60.0),
    **dict.fromkeys(("day", "days"), float(MINUTES_A_DAY)),
}
"""In minutes."""

_CLOCK = re.compile(
    r"(?:(?P<day>\d{4}-\d\d-\d\d)[t ])?(?P<hours>\d{1,5})"
    r"(?:[:h](?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?|(?P<word>uhr))?"
)
_WITH_UNIT = re.compile(r"(\d{1,9}(?:[.,]\d{1,2})?) ?([a-z]+)\.?")


class Clock(NamedTuple):
    """A time of day, or a length of time."""

    minutes: float
    day: int | None = None
    """The ordinal of its date, if it has one."""


def read_clock(cell: str) -> Clock | None:
    """None if the cell is no time."""
    text = tidy(cell)
    if (amount := _WITH_UNIT.fullmatch(text)) and amount[2] in TIME_UNITS:
        return Clock(float(amount[1].replace(",", ".")) * TIME_UNITS[amount[2]])
    match = _CLOCK.fullmatch(text)
    if not match or not (match["minutes"] or match["half"] or match["word"]):
        return None
    hours = int(match["hours"])
    if match["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    try:
        day = date.fromisoformat(match["day"]).toordinal() if match["day"] else None
    except ValueError:
        return None
    return Clock(60 * hours + int(match["minutes"] or 0) + float(match["seconds"] or 0) / 60, day)


def clock_text(minutes: float, seconds: bool = False) -> str:
    """To the nearest minute, or second. The hours go on past 24 on later days."""
    hours, rest = divmod(round(minutes * 60) if seconds else round(minutes) * 60, 3600)
    return f"{hours:02d}:{rest // 60:02d}" + (f":{rest % 60:02d}" if rest % 60 else "")
