"""What a column of loads or capacities measures, and in which unit."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.tables.meaning.fields import FILLERS, OWNERS
from parallel_mdvrp.formats.tables.meaning.headings import nouns, terms
from parallel_mdvrp.formats.tables.meaning.words import concept_of, singular
from parallel_mdvrp.formats.tables.table import Column
from parallel_mdvrp.formats.units import LOAD_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError

_SIZES = {
    "weight": {"kg": 1.0, "t": 1000.0, "g": 0.001, "lb": 0.45359237, "oz": 0.028349523125},
    "volume": {"l": 1.0, "m3": 1000.0, "ml": 0.001, "hl": 100.0, "ft3": 28.316846592},
}
_KIND_OF_UNIT = {unit: kind for kind, sizes in _SIZES.items() for unit in sizes}
_KIND_OF_UNIT |= {"gal": "volume", "pallets": "pallets"}
_KIND_OF_WORD = {"weight": "weight", "volume": "volume", "pallet": "pallets", "payload": "weight"}
_CUBED = {"m": "m3", "metre": "m3", "meter": "m3", "ft": "ft3", "feet": "ft3", "foot": "ft3"}
_PLAIN = {*" ".join((*OWNERS.values(), FILLERS)).split(), *_KIND_OF_WORD, "kg", "km", "unit"}
_PLAIN |= {"demand", "load", "quantity", "amount", "size", "units", "max", "no", "to", "space"}
_PLAIN |= {"capacity", "stock", "pickup", "collect", "return", "up"}
"""Words that do not tell one load from another, or that its kind sums up."""


class Measure(NamedTuple):
    """The heading "Frozen (kg)" has the kind "weight" and the word "frozen"."""

    kind: str
    words: frozenset[str]
    number: int
    """2 in "Demand 2"."""


UNNAMED = Measure("", frozenset(), 1)


def measure_of(column: Column) -> Measure:
    by_word = next((kind for word, kind in _KIND_OF_WORD.items() if word in column.said), "")
    words = frozenset(word for word in nouns(column.heading) if concept_of(word) not in _PLAIN)
    number = max(
        (int(word) for word in column.said if word.isdecimal() and len(word) < 3), default=1
    )
    return Measure(_KIND_OF_UNIT.get(unit_of(column), by_word), words, number)


def unit_of(column: Column) -> str:
    """In the spelling of `LOAD_UNITS`; empty if it states none."""
    said = terms(column.heading[:200])
    if {"cubic", "cu"} & set(said):
        return next((_CUBED[word] for word in map(singular, said) if word in _CUBED), "")
    stated = [column.unit, *(word for word in said if len(word) > 1)]
    return next((LOAD_UNITS[word] for word in stated if word in LOAD_UNITS), "")


def factor(column: Column, target: Column) -> float | None:
    """What turns the values of one into the unit of the other. None if nothing does."""
    own, other = unit_of(column), unit_of(target)
    if not own or not other or own == other:
        return 1.0
    # Beside pounds, a ton may be a short, a long or a metric one.
    if {own, other} == {"t", "lb"} and "ton" in nouns(f"{column.heading} {target.heading}"):
        return None
    sizes = _SIZES.get(_KIND_OF_UNIT[own], {})
    return sizes[own] / sizes[other] if own in sizes and other in sizes else None


def converted(values: Floats, column: Column, target: Column) -> Floats:
    if (scale := factor(column, target)) is None:
        raise InputError(
            f"{column.sheet.where}: {target.title} is in {unit_of(target)} but {column.title} is "
            f"in {unit_of(column)}; give a load and its capacity in one unit"
        )
    if scale == 1:
        return values
    # 1.1 t is 1100 kg, and not a hair more.
    return np.array([float(f"{value * scale:.14g}") for value in values.tolist()])
