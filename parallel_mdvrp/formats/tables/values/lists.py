"""Cells that list several names, such as "cold; tail lift"."""

import re
from collections.abc import Callable

from parallel_mdvrp.formats.places import loosely
from parallel_mdvrp.formats.tables.values.clock import day_in
from parallel_mdvrp.formats.tables.values.numbers import BLANKS, tidy

_BETWEEN = re.compile(r"[,;|/\n]")
_BETWEEN_WORDS = re.compile(r"\s+(?:and|or)\s+|[\s+&]+")


def folded(name: str) -> str:
    """Makes "Tail lift", "tail-lift" and "TAILLIFT" one name."""
    return loosely(re.sub(r"[\s_-]+|\.$", "", tidy(name)))


def items_in(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """A known name stays whole, and blanks separate only known names or numbers."""
    if text and is_known(text):
        return [text]
    if tidy(text) in BLANKS:
        return []
    listed = text[1:-1] if text[0] + text[-1] in ("[]", "{}") else text
    items = []
    for item in filter(None, (part.strip().strip("'\"") for part in _BETWEEN.split(listed))):
        parts = _BETWEEN_WORDS.split(item)
        is_list = not is_known(item) and all(is_known(p) or p.isdecimal() for p in parts)
        items += parts if is_list else [item]
    return items


def is_one_of(cell: str, values: str) -> bool:
    """Whether the cell, or an item in it, is among the values. "Mon" is also a Monday's date."""
    wanted, items = [values, *values.split(",")], [cell, *_BETWEEN.split(cell)]
    days = {day for item in items if (day := day_in(item.strip()))}
    # 03/04/2025 is a Thursday in one country, and a Tuesday in another.
    days |= set() if "/" in cell else {(day - 1) % 7 + 1 for day in days}
    same_day = any(day_in(value.strip()) in days for value in wanted)
    return same_day or not set(map(folded, wanted)).isdisjoint(map(folded, items))
