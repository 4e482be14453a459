"""The jobs and vehicles of a problem, with errors that name the entry and the key."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, TypeGuard

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_OF_STEPS = {
    *("id", "description", "location", "location_index", "time_windows"),
    *("service", "setup", "service_per_type", "setup_per_type"),
}
_KEYS = {
    "file": {"jobs", "shipments", "vehicles", "matrices", "matrix", "options", "description"},
    "job": {*_OF_STEPS, "delivery", "amount", "pickup", "skills", "priority"},
    "shipment": {"pickup", "delivery", "amount", "skills", "priority"},
    "step": _OF_STEPS,
    "vehicle": {
        *("id", "description", "profile", "type", "start", "start_index", "end", "end_index"),
        *("capacity", "time_window", "skills", "costs", "breaks", "speed_factor"),
        *("max_tasks", "max_travel_time", "max_distance", "steps"),
    },
    "break": {"id", "description", "time_windows", "service", "max_load"},
    "costs": {"fixed", "per_hour", "per_km", "per_task_hour"},
}
_WHOLE = frozenset({"id", "job", "vehicle", "skills", "location_index", "start_index", "end_index"})


@dataclass(frozen=True)
class Entry:
    """A JSON object. A key whose value is null counts as absent."""

    name: str
    """What messages call it, such as "job 7"."""
    values: dict[str, Any]

    def __post_init__(self) -> None:
        for key in _WHOLE.intersection(self.values):
            given = self.values[key]
            self.values[key] = list(map(_whole, given)) if type(given) is list else _whole(given)

    @property
    def id(self) -> str:
        return str(self.values["id"])

    def has(self, key: str) -> bool:
        return self.values.get(key) is not None

    def error(self, words: str) -> InputError:
        return InputError(f"{self.name} {words}")

    def refusal(self, what: str, remedy: str = "remove it") -> InputError:
        return self.error(f"has {what}, which cannot be planned here; {remedy}")

    def fault(self, key: str, kind: str) -> InputError:
        return self.error(f"has {key!r:.40} {self.values[key]!r:.40}; it must be {kind}")

    def amount(self, key: str, default: float = 0.0) -> float:
        if not self.has(key):
            return default
        if not is_amount(self.values[key]):
            raise self.fault(key, "a number, 0 or more")
        return float(self.values[key])

    def limit(self, key: str) -> float:
        return limit if (limit := self.amount(key, math.inf)) < MAX_MAGNITUDE else math.inf

    def amounts(self, key: str) -> list[float]:
        if not all(map(is_amount, values := self.items(key))):
            raise self.fault(key, "a list of numbers, each 0 or more")
        return list(map(float, values))

    def items(self, key: str) -> list[Any]:
        if self.has(key) and not isinstance(self.values[key], list):
            raise self.fault(key, "a list")
        return self.values.get(key) or []

    def part(self, key: str) -> "Entry":
        """An object within this one."""
        if self.has(key) and not isinstance(self.values[key], dict):
            raise self.fault(key, "an object")
        return Entry(self.name, self.values.get(key) or {})

    def text(self, key: str, default: str = "") -> str:
        return str(self.values[key]) if self.has(key) else default

    def skills(self) -> tuple[str, ...]:
        if not all(map(is_id, skills := self.items("skills"))):
            raise self.fault("skills", "a list of whole numbers")
        return tuple(sorted(set(map(str, skills))))

    def position(self, key: str) -> tuple[float, float]:
        point = self.items(key)
        if len(point) != 2 or not all(map(_is_number, point)):
            raise self.fault(key, "[longitude, latitude]")
        return point[0], point[1]

    def place(self, key: str, by_index: bool) -> Hashable:
        """Its row in the matrices, or else its position."""
        if not self.has(stated := f"{key}_index" if by_index else key):
            raise self.error(f"lacks {stated!r}; add it")
        if by_index and type(self.values[stated]) is not int:
            raise self.fault(stated, "a whole number")
        return self.values[stated] if by_index else self.position(key)

    def windows(self) -> list[tuple[float, float]]:
        """Of a task or a break; or a vehicle's working hours."""
        key = "time_window" if self.has("time_window") else "time_windows"
        given = self.items(key)
        windows = [given] if key == "time_window" and given else given
        if not all(map(_is_window, windows)):
            form = "[start, end]" if key == "time_window" else "[[start, end]]"
            raise self.fault(key, f"{form} in seconds, and start before it ends")
        return [(opens, closes) for opens, closes in windows]

    def refuse_other_keys(self, kind: str) -> None:
        for key, value in self.values.items():
            if key not in _KEYS[kind] and _binds(key, value):
                raise self.refusal(f"{key!r:.40}")


def entries(owner: Entry, kind: str) -> list[Entry]:
    """The jobs, the vehicles, or the breaks of a vehicle."""
    return identified(owner.items(f"{kind}s"), kind, kind)


def identified(items: list[Any], kind: str, keys: str) -> list[Entry]:
    found, many = [], "deliveries" if kind == "delivery" else f"{kind}s"
    for number, values in enumerate(items, 1):
        if not isinstance(values, dict) or not is_id(name := _whole(values.get("id"))):
            raise InputError(f"entry {number} of the {many} has no id; give it a whole number")
        found.append(Entry(f"{kind} {name!r:.40}", values))
        found[-1].refuse_other_keys(keys)
    for name, count in Counter(entry.id for entry in found).items():
        if count > 1:
            raise InputError(f"{count} {many} have the id {name:.40}; ids must differ")
    return found


def objects(entry: Entry, key: str, kind: str) -> list[Entry]:
    """Those that go by their place in a list."""
    if not all(isinstance(each, dict) for each in entry.items(key)):
        raise entry.fault(key, "a list of objects")
    return [Entry(f"{kind} {number}", each) for number, each in enumerate(entry.items(key), 1)]


def is_id(value: Any) -> bool:
    return type(value) in (int, str) and value != ""


def is_amount(value: Any) -> TypeGuard[float]:
    return _is_number(value) and value >= 0


def _whole(value: Any) -> Any:
    """Programs that work on tables write 7 as 7.0."""
    return int(value) if type(value) is float and value.is_integer() else value


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _is_window(value: Any) -> bool:
    is_pair = isinstance(value, list) and len(value) == 2 and all(map(is_amount, value))
    return is_pair and value[0] <= value[1]


def _binds(key: str, value: Any) -> bool:
    """Programs write keys with values that ask for nothing."""
    if isinstance(value, list):
        return any(value)
    return bool(value) or (value == 0 and key.startswith("max_"))
