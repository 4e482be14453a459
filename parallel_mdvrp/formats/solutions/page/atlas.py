"""The page's map: the places, and the course of each route between them."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from parallel_mdvrp.formats.solutions.journeys import Journey
from parallel_mdvrp.formats.solutions.page import drawing
from parallel_mdvrp.formats.solutions.projection import projected
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.metric import EARTH_RADIUS_KM, Metric

_DECIMALS = 4
"""They keep neighbours apart on the map of a continent."""


class Atlas:
    """Of an instance with coordinates."""

    size = (1000, 700)

    def __init__(self, coords: Floats, metric: Metric, journeys: Sequence[Journey]) -> None:
        legs = [leg for journey in journeys for leg in _legs(coords, journey)]
        plane = projected(np.vstack([coords, *legs]), metric)
        places, *projected_legs = np.split(plane, np.cumsum([len(coords), *map(len, legs)])[:-1])
        remaining = iter(projected_legs)
        self._legs = {each.number: [next(remaining) for _ in each.calls[1:]] for each in journeys}
        self._frame = drawing.Frame.around(plane, self.size, margin=40)
        self.points: list[list[float]] = self._frame.of(places, _DECIMALS).tolist()
        is_earth = metric is Metric.GREAT_CIRCLE
        self.km_per_unit = math.radians(EARTH_RADIUS_KM) / self._frame.scale if is_earth else None

    def line(self, journey: Journey) -> str:
        decimals = _DECIMALS
        if self.km_per_unit and any(journey.streets):
            to_the_metre = math.ceil(math.log10(1000 * self.km_per_unit))
            decimals = min(decimals, max(0, to_the_metre))
        legs = (self._frame.of(leg, decimals) for leg in self._legs[journey.number])
        return drawing.line_along(legs, decimals)

    def sketch(self, journey: Journey, num_depots: int) -> drawing.Sketch:
        is_depot = [call.node < num_depots for call in journey.calls]
        return drawing.sketch(self._legs[journey.number], is_depot)


def _legs(coords: Floats, journey: Journey) -> list[Floats]:
    """From door to door, and along the streets where those are known."""
    ends = pairwise(coords[call.node] for call in journey.calls)
    return [
        np.array([origin, *(street or ()), target])
        for (origin, target), street in zip(ends, journey.streets, strict=True)
    ]
