"""Records: a few named numbers that kernels and Python both read and write in place.

A class lists the fields, with their types and their meaning. It is never instantiated.
"""

from collections.abc import Mapping
from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    Single = float
    Short = int
else:
    Single = np.float32
    Short = np.int32

Fields = TypeVar("Fields")
Records = Any
"""An array of records. Indexed by a field's name, it gives that field of them all."""

_APART = 128


class Padded:
    """For records of which each thread writes its own. They share no line of a cache."""


@cache
def _dtype(fields: type) -> np.dtype[Any]:
    names = fields.__annotations__
    scalar = type(fields.__name__, (np.void,), {name: _attribute(name) for name in names})
    spare = [("spare", np.uint8, _APART)] if issubclass(fields, Padded) else []
    return np.dtype((scalar, np.dtype([*names.items(), *spare], align=True)))


def _attribute(name: str) -> property:
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))


def new_records(fields: type, count: int, **columns: Any) -> Records:
    assign(records := np.zeros(count, _dtype(fields)), columns)
    return records


def assign(records: Any, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        records[name] = value


def new_record(fields: type[Fields], **values: Any) -> Fields:
    return new_records(fields, 1, **values)[0]


def copy_record(target: Any, source: Any) -> None:
    """Both were made by `new_record`."""
    target.base[0] = source
