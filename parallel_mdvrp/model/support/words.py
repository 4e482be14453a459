"""Counts, names and values as messages and tables spell them."""

import math
import re
from collections.abc import Sequence
from typing import Any

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def plural(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def quoted(items: Sequence[str], most: int = 8) -> str:
    """Users' words for a message: few and short enough to read."""
    return listed([repr(item if len(item) <= 40 else item[:37] + "...") for item in items], most)


def printable(words: str) -> str:
    """Without the control characters that steer a terminal or break an SVG file."""
    return _CONTROLS.sub(" ", words)


def flag(name: str) -> str:
    """An option as the command line spells it."""
    return "--" + name.replace("_", "-")


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def clock_text(minutes: float, seconds: bool = False) -> str:
    """To the nearest minute, or second. The hours go on past 24 on later days."""
    hours, rest = divmod(round(minutes * 60) if seconds else round(minutes) * 60, 3600)
    return f"{hours:02d}:{rest // 60:02d}" + (f":{rest % 60:02d}" if rest % 60 else "")


def duration_text(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:,} h {rest:02d} min" if hours else f"{rest} min"


def time_text(time: float, on_clock: bool) -> str:
    """A point in time, as a clock shows it if the input has clock times."""
    return clock_text(time, seconds=True) if on_clock and math.isfinite(time) else f"{time:g}"


def spelled(value: Any) -> str:
    """An option's or a parameter's value, as the command line takes it."""
    if isinstance(value, list | tuple):
        return "/".join(map(spelled, value))
    if isinstance(value, bool):
        return str(value).lower()
    return number_text(value) if isinstance(value, float) else str(value)
