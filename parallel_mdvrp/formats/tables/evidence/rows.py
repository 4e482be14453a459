"""Stops at rows that are not for this plan: cancelled orders, and those of other days."""

import re

from parallel_mdvrp.formats.doubts import Doubt
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.headings import senses
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.table import SAMPLE, Column, Table
from parallel_mdvrp.formats.tables.values.clock import DATE_ALONE, day_in, read_clock
from parallel_mdvrp.formats.tables.values.flags import answer, holds_flags

_CANCELLED = re.compile(r"(?:is|order)?(?:cancel|storn|(?:ge)?ann?ul|abgesagt|void|onhold).{0,9}")
_DONE, _OPEN = {"delivered", "completed", "done", "closed"}, {"open", "pending", "new"}
_MOST_DAYS = 14
"""Dates further apart than this are a record of the past, and no days to plan."""


def require_one_days_orders(stops: Table) -> None:
    for column in stops.unused:
        if dropped := _not_due(column):
            raise _doubt(column, "orders that are not to be driven", "!=", dropped)
        if len(days := _days(column)) > 1:
            raise _doubt(column, "several days", "=", [days[0], *[""] * ("" in column.texts)])


def _doubt(column: Column, what: str, sign: str, values: list[str]) -> Doubt:
    reading = {"where": [f"{column.argument}{sign}{','.join(values)}"]}
    return column.doubt(f"shows {what}; choose the rows with --where", reading)


def _not_due(column: Column) -> list[str]:
    texts = {text: key(text) for text in column.distinct} if len(column.sample) < SAMPLE else {}
    if holds_flags(column) and _CANCELLED.fullmatch(key(column.heading)):
        return list(filter(answer, texts))
    if holds_flags(column) and column.said - {"is"} in ({"active"}, {"enabled"}, {"status"}):
        return [text for text in texts if not answer(text)] * bool(column.sample)
    done = _DONE if _OPEN & set(texts.values()) else set()
    return [text for text, word in texts.items() if _CANCELLED.fullmatch(word) or word in done]


def is_headed(column: Column, name: str = "a record") -> bool:
    """Whether its whole heading says so. A record tells of the past, as "Created at" does."""
    found = senses(column.heading, Role.STOPS)
    return any(sense.is_exact and sense.field.name == name for sense in found)


def is_stamped(column: Column) -> bool:
    """People agree on round times, and machines record odd ones."""
    return column.mostly(lambda text: (clock := read_clock(text)) and clock.minutes % 5)


def _days(column: Column) -> list[str]:
    """One spelling of each, the earliest first; none if these are not the days of the orders."""
    says_so = is_headed(column, "a day")
    if says_so and column.mostly(str.isdecimal) and not is_headed(column):
        return sorted(column.distinct, key=lambda text: text.zfill(9))
    has_days = column.mostly(lambda text: day_in(text) or day_in(text, True))
    if not has_days or is_headed(column) or (is_stamped(column) and not says_so):
        return []
    for month_first in (False, True):
        days = {day_in(text, month_first) or 0: _day_part(text) for text in column.distinct}
        dates = [day for day in days if day > 7] or [0]
        if says_so or (max(dates) - min(dates) <= _MOST_DAYS and len(days) > (0 in days)):
            return [days[day] for day in sorted(days) if day]
    return []


def _day_part(text: str) -> str:
    dated = DATE_ALONE.match(text)
    return dated[0].removesuffix(" 00:00:00") if dated else re.split(r"\W", text)[0]
