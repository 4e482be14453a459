"""Where places lie on a flat map."""

import math

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.metric import Metric


def projected(coords: Floats, metric: Metric) -> Floats:
    """Degrees become a plane that is true at the middle latitude, whole across the date line."""
    if metric is not Metric.GREAT_CIRCLE:
        return coords
    longitude, latitude = coords.T
    longitude = (longitude - longitude[0] + 180) % 360
    return np.column_stack([longitude * math.cos(math.radians(latitude.mean())), latitude])
