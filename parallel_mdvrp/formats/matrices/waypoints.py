"""Finds each place among the rows of a service's reply, which holds positions but no ids."""

from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, distances_between

DAMAGE = (LookupError, TypeError, ValueError, OverflowError, AttributeError)
"""What reading JSON of another shape than expected raises."""
_SLACK_KM, _UNKNOWN_SNAP_KM = 0.05, 1.0
"""A service moves each place to the nearest road, and usually says how far."""


def rows_of(sources: Any, targets: Any, size: int, places: Places, assume: Notify) -> Longs:
    """The row of each place."""
    count, waypoints = len(places.ids), _waypoints(sources, targets, size)
    if size >= count and waypoints is not None and places.degrees is not None:
        in_order = np.argsort(places.order or range(count))
        return _by_position(places.degrees, waypoints, in_order, places.ids)
    if size != count:
        raise InputError(f"the table has {size:,} places, the instance {count:,}; request it anew")
    return places.rows_in_order(assume, "the table")


def _waypoints(sources: Any, targets: Any, size: int) -> Floats | None:
    """Each one's longitude, latitude and how far it may lie from its place."""
    if isinstance(sources, list) and None in sources:
        raise InputError(
            f"the service found no road near its place number {sources.index(None) + 1}; "
            "check that position"
        )
    try:
        sides = [
            np.array([_waypoint(point) for point in points], dtype=np.float64).reshape(size, 3)
            for points in (sources, targets)
            if points and any("location" in point or "lat" in point for point in points)
        ]
    except DAMAGE:
        sides = [np.full((1, 3), np.nan)]
    if not all(np.isfinite(side).all() for side in sides):
        raise InputError(f"its sources and its destinations must each hold {size:,} locations")
    if sides and not np.allclose(sides[0][:, :2], sides[-1][:, :2], rtol=0, atol=1e-3):
        raise InputError("its sources and destinations differ; request the table of all to all")
    return sides[0] if sides else None


def _waypoint(point: dict[str, Any]) -> list[float]:
    metres = point.get("distance", point.get("snapped_distance"))
    snap = _UNKNOWN_SNAP_KM if metres is None else metres / 1000
    position = point["location"] if "location" in point else (point["lon"], point["lat"])
    return [*position, 1.01 * snap + _SLACK_KM]


def _by_position(
    degrees: Floats, waypoints: Floats, in_order: Longs, ids: tuple[str, ...]
) -> Longs:
    from scipy.optimize import linear_sum_assignment

    apart = distances_between(Metric.GREAT_CIRCLE, degrees, waypoints[:, :2])
    everyone, reach = np.arange(len(ids)), waypoints[:, 2]
    nearest = linear_sum_assignment(apart)[1]
    # Neighbours may each lie nearer to the other's spot on the road, so the order counts first.
    for rows, within in ((in_order, np.minimum(reach, 0.2)), (nearest, reach)):
        if (apart[everyone, rows] <= within[rows]).all():
            return rows
    stray = int(np.argmax(apart[everyone, nearest] - reach[nearest]))
    raise InputError(
        f"no position in the table is that of {ids[stray]!r} (the one left for it is "
        f"{apart[stray, nearest[stray]]:.1f} km away); request it anew, with longitudes first"
    )
