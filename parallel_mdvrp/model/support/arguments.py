"""Checks of the numbers that users give as options and arguments."""

from numbers import Real
from typing import Any

from parallel_mdvrp.model.errors import InputError


def bounded(name: str, value: Any, low: float, high: float) -> float:
    if not _is_within(value, low, high):
        raise InputError(f"{name} is {value!r}; it must be a number from {low:g} to {high:g}")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    if not _is_within(value, low, high) or value % 1:
        raise InputError(f"{name} is {value!r}; it must be a whole number from {low} to {high:,}")
    return int(value)


def _is_within(value: Any, low: float, high: float) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and low <= value <= high


def as_tuple(value: Any) -> Any:
    """What JSON has made a list of, at any depth."""
    return tuple(map(as_tuple, value)) if isinstance(value, list) else value


def with_tuples(stored: dict[str, Any]) -> dict[str, Any]:
    return {key: as_tuple(each) for key, each in stored.items()}
