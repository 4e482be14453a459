"""The breaks that a vehicle's driver must take."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.parts.windows import MAX_WINDOWS, Span, Spans, in_order
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

MAX_BREAKS = 16
_SLACK = 1 + 1e-12


@dataclass(frozen=True)
class Break:
    """It is taken at a stop or on the way, but never during a service."""

    length: float
    windows: Sequence[Span] = ()
    """It starts within one of them. Without any, it may start at any time."""
    after: float = math.inf
    """Instead: it is taken as often as is needed for no stretch of work to be longer than this."""
    name: str = ""
    max_load: float | Sequence[float] = math.inf
    """On board during it, per load."""


@dataclass(frozen=True)
class RouteBreak:
    """A break in a plan."""

    start: float
    end: float
    after_stops: int
    """How many of the route's `stops` lie behind it."""
    name: str = ""


def windows_of_break(own: Break) -> Spans:
    return tuple(own.windows) or ((0.0, math.inf),)


def has_load_limit(own: Break) -> bool:
    return min(load_limits_of(own)) < math.inf


def load_limits_of(own: Break) -> tuple[float, ...]:
    return tuple(own.max_load) if isinstance(own.max_load, Iterable) else (own.max_load,)


def rest_of(breaks: Sequence[Break]) -> Break | None:
    """The one that comes after so much work. A vehicle that has it has no other."""
    return breaks[0] if breaks and breaks[0].after < math.inf else None


def earliest_starts(breaks: Sequence[Break], first: float) -> list[float]:
    """[k]: when a driver is free who comes at `first` and takes k breaks before leaving.

    One with a limit on the load is taken on the route, which makes this infinite.
    """
    times = [first]
    for each in breaks:
        fitting = (max(a, times[-1]) for a, b in windows_of_break(each) if times[-1] <= b * _SLACK)
        times.append(math.inf if has_load_limit(each) else next(fitting, math.inf) + each.length)
    return times


def latest_returns(breaks: Sequence[Break], last: float) -> list[float]:
    """[k]: by when a driver must be back who has taken k, to take the others before `last`."""
    times = [last]
    for each in breaks[::-1]:
        start, windows = times[-1] - each.length, windows_of_break(each)[::-1]
        fitting = (min(b, start) for a, b in windows if a <= start * _SLACK)
        times.append(-math.inf if has_load_limit(each) else next(fitting, -math.inf))
    return times[::-1]


def listed_breaks(given: Any, hours: Span, loads: int) -> tuple[Break, ...]:
    """In the form that an instance holds. The words of an error go on from the vehicle's name."""
    breaks = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(each, Break) for each in breaks):
        raise InputError(f"has breaks {given!r:.60}; give a list of Break")
    if len(breaks) > MAX_BREAKS:
        raise InputError(f"has {len(breaks):,} breaks, which is past the limit of {MAX_BREAKS}")
    listed = tuple(_in_form(each, loads) for each in breaks)
    if listed[1:] and any(each.after < math.inf for each in listed):
        raise InputError("has a break after so much work beside another break; keep one kind")
    unlimited = [replace(each, max_load=math.inf) for each in listed if not rest_of(listed)]
    if (free := earliest_starts(unlimited, hours[0])[-1]) == math.inf or free > hours[1] * _SLACK:
        raise InputError(
            "cannot take its breaks, in their order, within their windows and its working hours; "
            "move the breaks, or widen the hours"
        )
    return listed


def _in_form(own: Break, loads: int) -> Break:
    limits, given = load_limits_of(own), own.windows
    limits = limits * loads if limits == (math.inf,) else limits
    windows: Any = [given] if _is_window(given) else given
    if not _is_amount(own.length) or own.length > MAX_MAGNITUDE:
        raise InputError(f"has a break of length {own.length!r}; it must be from 0 to 1e15")
    if not _is_amount(own.after) or not own.after:
        raise InputError(f"has a break after {own.after!r} of work; that must be above 0")
    windows = list(windows) if isinstance(windows, Iterable) else [windows]
    if not all(map(_is_window, windows)):
        raise InputError(f"has a break with the windows {own.windows!r:.60}; give (opens, closes)")
    if len(windows) > MAX_WINDOWS:
        raise InputError(f"has a break with more windows than the limit of {MAX_WINDOWS}")
    if len(limits) != loads or not all(map(_is_amount, limits)):
        raise InputError(f"has a break with max_load {own.max_load!r}; give one number per load")
    if own.after < math.inf and (windows or min(limits) < math.inf):
        raise InputError("has a break after so much work with a window or a max_load; drop that")
    limits = tuple(map(float, limits))
    return Break(float(own.length), in_order(windows), float(own.after), str(own.name), limits)


def _is_amount(value: Any) -> bool:
    return isinstance(value, Real) and float(value) >= 0


def _is_window(value: Any) -> bool:
    pair = list(value) if isinstance(value, Iterable) else []
    return len(pair) == 2 and all(map(_is_amount, pair)) and pair[0] <= min(pair[1], MAX_MAGNITUDE)
