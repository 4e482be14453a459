"""The times and the vehicles that the user names."""

import math
from collections.abc import Collection, Mapping
from datetime import time
from typing import Any

from parallel_mdvrp.formats.tables.values.clock import read_clock
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import time_text
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_HOURS_UP_TO = 24
"""On a clock, so small a number with no unit may well be an hour of the day."""


def time_now(instance: Instance, given: Any) -> float:
    """A time of day where the instance has a clock, or else a number in its unit."""
    if instance.clock_times and isinstance(given, str) and 0 < _number(given) <= _HOURS_UP_TO:
        raise InputError(f"--now is {given!r}; write a time of day, such as 10:30")
    if not instance.clock_times and math.isnan(_number(given)) and read_clock(str(given)):
        raise InputError(
            f"--now is {str(given)!r}, but {instance.name} has no clock times; give its vehicles "
            "working hours, or give the time since the start of the day as a number"
        )
    return _time("--now", given.isoformat() if isinstance(given, time) else given, "10:30")


def require_later(instance: Instance, now: float, last: float) -> None:
    if now < last:
        given, former = (time_text(each, instance.clock_times) for each in (now, last))
        raise InputError(
            f"--now is {given}, but the plan was made at {former}; give an earlier plan"
        )


def delays_of(instance: Instance, late: Any) -> dict[str, float]:
    if not isinstance(late := late or {}, Mapping):
        raise InputError('late must map vehicles to their delays, such as {"Van": 30}')
    in_minutes = instance.clock_times or instance.metric is Metric.GREAT_CIRCLE
    if unsure := [each for each in late.values() if math.isnan(_number(each)) and not in_minutes]:
        raise InputError(f"--late is {unsure[0]!r}; give a number in the instance's unit of time")
    return {str(name): _time("--late", delay, "30 or 1:15") for name, delay in late.items()}


def names_of(broken: Any) -> list[str]:
    is_several = isinstance(broken, Collection) and not isinstance(broken, str)
    return list(map(str, broken if is_several else [] if broken is None else [broken]))


def price_of(given: Any) -> float:
    if not 0 <= (price := _number(given)) <= MAX_MAGNITUDE:
        raise InputError(f"--move-price is {given!r}; it must be a number, 0 or more")
    return price


def _time(option: str, given: Any, example: str) -> float:
    clock = read_clock(given) if isinstance(given, str) else None
    if clock and clock.day is not None:
        raise InputError(
            f"{option} is {given!r}; leave out the date, and write 26:00 for 02:00 on the next day"
        )
    if not 0 <= (value := clock.minutes if clock else _number(given)) <= MAX_MAGNITUDE:
        raise InputError(f"{option} is {given!r}; it must be a time, such as {example}")
    return value


def _number(given: Any) -> float:
    try:
        return math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        return math.nan
