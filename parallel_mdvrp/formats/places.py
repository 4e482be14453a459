"""What the readers of matrices and route sheets need to know of an instance's places."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.words import quoted

_WHOLE = re.compile(r"\A0*(\d+)(?:\.0)?\Z")


@dataclass(frozen=True, eq=False)
class Places:
    """The ids, names and positions by which another file may refer to places."""

    ids: tuple[str, ...]
    labels: tuple[str, ...] | None
    num_depots: int
    coords: Floats | None
    metric: Metric
    order: Sequence[int]
    """The places as their file lists them. Empty if that is no longer known."""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        ids = instance.ids
        return cls(
            ids,
            instance.labels,
            instance.num_depots,
            instance.coords,
            instance.metric,
            range(len(ids)),
        )

    @property
    def degrees(self) -> Floats | None:
        """(longitude, latitude) per place, if that is what the coordinates are."""
        return self.coords if self.metric is Metric.GREAT_CIRCLE else None

    def rows_in_order(self, assume: Notify, what: str) -> Longs:
        """The row of each place in a matrix that has no ids."""
        if not self.order:
            raise InputError("the order of its places is not known; give a matrix with their ids")
        first = quoted([self.ids[place] for place in self.order], 4)
        assume(f"{what} has no ids, so it lists the places in the order of their rows: {first}")
        return np.argsort(self.order)

    def find(self, text: str) -> int | None:
        """By id, or else by an id that a spreadsheet has respelled (7 for 007), or by name."""
        exact = self._exact.get(text)
        return self._loose.get(loosely(text)) if exact is None else exact

    @cached_property
    def _exact(self) -> dict[str, int]:
        return {place_id: place for place, place_id in enumerate(self.ids)}

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for texts in (self.labels or (), self.ids):
            keys = list(map(loosely, texts))
            uses = Counter(keys)
            found |= {key: at if uses[key] == 1 else None for at, key in enumerate(keys) if key}
        return found


def loosely(text: str) -> str:
    """Without case, or the zeros that a spreadsheet drops from a number or adds to it."""
    return _WHOLE.sub(r"\1", text.casefold())
