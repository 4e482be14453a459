"""Many tours in three arrays, which kernels read and which travel cheaply between processes."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Ints, Longs
from parallel_mdvrp.model.tours import Tour, stops_of, type_of


class PackedTours(NamedTuple):
    """Tours, in their order."""

    types: Ints
    sizes: Longs
    stops: Ints
    """Those of all tours, one tour after another."""

    @classmethod
    def of(cls, tours: Sequence[Tour]) -> "PackedTours":
        stops = list(map(stops_of, tours))
        return cls(
            np.fromiter(map(type_of, tours), np.int32, len(tours)),
            np.fromiter(map(len, stops), np.int64, len(tours)),
            np.fromiter(chain.from_iterable(stops), np.int32),
        )

    @property
    def starts(self) -> Longs:
        """Where each tour begins in `stops`."""
        return self.sizes.cumsum() - self.sizes

    def sums(self, values: np.ndarray) -> np.ndarray:
        """Given values per node, their sum over the stops of each tour. Each must have some."""
        return np.add.reduceat(values[self.stops], self.starts)
