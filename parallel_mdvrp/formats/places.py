"""What the readers of matrices and route sheets need to know of an instance's places."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric

_WHOLE = re.compile(r"\A0*(\d+)(?:\.0)?\Z")


@dataclass(frozen=True, eq=False)
class Places:
    """The ids, names and positions by which another file may refer to places."""

    ids: tuple[str, ...]
    labels: tuple[str, ...] | None
    degrees: Floats | None
    """(longitude, latitude) per place, if that is what the coordinates are."""
    order: Sequence[int]
    """The places as their file lists them."""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        degrees = instance.coords if instance.metric is Metric.GREAT_CIRCLE else None
        return cls(instance.ids, instance.labels, degrees, range(len(instance.ids)))

    def find(self, text: str) -> int | None:
        """By id, or else by an id that a spreadsheet has respelled (7 for 007), or by name."""
        exact = self._exact.get(text)
        return self._loose.get(_loosely(text)) if exact is None else exact

    @cached_property
    def _exact(self) -> dict[str, int]:
        return {place_id: place for place, place_id in enumerate(self.ids)}

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for texts in (self.labels or (), self.ids):
            keys = list(map(_loosely, texts))
            uses = Counter(keys)
            found |= {key: at if uses[key] == 1 else None for at, key in enumerate(keys) if key}
        return found


def _loosely(text: str) -> str:
    return _WHOLE.sub(r"\1", text.casefold())
