"""The limits of every instance, and what the checks of its parts share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError

MAX_CUSTOMERS = 100_000
MAX_DEPOTS = 1_000
MAX_MATRIX_PLACES = 5_000
MAX_LOADS = 16
MAX_MAGNITUDE = 1e15
"""Beyond this, sums of distances or loads lose whole units."""


class Places(NamedTuple):
    """The ids of the depots and then the customers, by which a fault is pointed out."""

    ids: Sequence[str]
    num_depots: int

    def require(self, sound: Flags, what: str, values: Floats, rule: str) -> None:
        if not sound.all():
            node = int(np.argmin(sound))
            kind = "depot" if node < self.num_depots else "customer"
            value = values[node].tolist()
            raise InputError(f"{kind} {self.ids[node]!r} has {what} {value}; it must be {rule}")


def check_size(customers: int, depots: int) -> None:
    """Readers call this on a header, before they allocate anything."""
    if customers > MAX_CUSTOMERS:
        raise InputError(f"{customers:,} customers are past the limit of {MAX_CUSTOMERS:,}")
    if depots > MAX_DEPOTS:
        raise InputError(f"{depots:,} depots are past the limit of {MAX_DEPOTS:,}")
    if depots < 1:
        raise InputError("there is no depot; an instance needs at least one")
    if customers < 0:
        raise InputError("there are fewer nodes than depots")


def check_matrix_size(places: int) -> None:
    if places > MAX_MATRIX_PLACES:
        raise InputError(
            f"a matrix of {places:,} places is past the limit of {MAX_MATRIX_PLACES:,}"
        )


def check_ids(ids: Sequence[str]) -> None:
    for node_id, count in Counter(ids).items():
        if count > 1:
            raise InputError(f"duplicate id {node_id!r}, used {count} times; ids must differ")


def count_loads(other_demand: Floats | None) -> int:
    loads = 1 if other_demand is None else 1 + np.shape(other_demand)[-1]
    if loads > MAX_LOADS:
        raise InputError(f"{loads} loads are past the limit of {MAX_LOADS}")
    return loads


def check_shapes(part: object, shapes: Mapping[str, tuple[int, ...]]) -> None:
    for what, shape in shapes.items():
        values = getattr(part, what)
        found = (len(values),) if isinstance(values, tuple) else np.shape(values)
        if values is not None and found != shape:
            raise InputError(f"{what} has shape {found}, but {shape} is needed")


def is_amount(values: Floats) -> Flags:
    return (values >= 0) & (values <= MAX_MAGNITUDE)
