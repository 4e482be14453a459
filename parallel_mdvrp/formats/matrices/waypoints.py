"""Finds each place among the rows of a service's reply, which holds positions but no ids."""

import math
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.support.words import listed

DAMAGE = (LookupError, TypeError, ValueError, OverflowError, AttributeError)
"""What reading JSON of another shape than expected raises."""
MAX_SNAP_KM = 2.0
"""A service moves each place to the nearest road. One that it moves further is off its map."""
_SLACK_KM, _NOTABLE_SNAP_KM = 0.05, 0.2


def rows_of(
    sources: Any, targets: Any, size: int, places: Places, assume: Notify, snap: float | None = None
) -> Longs:
    """The row of each place. `snap` takes the place of `MAX_SNAP_KM`."""
    count, waypoints = len(places.ids), _waypoints(sources, targets, size)
    if size >= count and waypoints is not None and places.degrees is not None:
        apart = distances_between(Metric.GREAT_CIRCLE, places.degrees, waypoints[:, :2])
        stated = np.where(waypoints[:, 2] < 0, snap or MAX_SNAP_KM, waypoints[:, 2])
        rows = _by_position(apart, 1.01 * stated + _SLACK_KM, places)
        require_near(apart[np.arange(count), rows], places, snap or MAX_SNAP_KM, assume)
        return rows
    if size != count:
        raise InputError(f"the table has {size:,} places, the instance {count:,}; request it anew")
    rows = places.rows_in_order(assume, "the table")
    if waypoints is not None:
        require_near(waypoints[rows, 2], places, snap or MAX_SNAP_KM, assume)
    return rows


def require_near(
    moved: Floats, places: Places, most: float, assume: Notify, mover: str = "the service"
) -> None:
    far = [
        place for place in np.argsort(-moved).tolist() if moved[place] > min(most, _NOTABLE_SNAP_KM)
    ]
    named = listed([f"{places.ids[place]!r} by {moved[place]:.1f} km" for place in far])
    if far and moved[far[0]] > most:
        raise InputError(
            f"{mover} moved {named} to reach a road; check the position and that the map "
            f"covers it, or accept that with --max-snap {math.ceil(moved[far[0]])}"
        )
    if far:
        assume(f"{mover} moved {named} to reach a road")


def _waypoints(sources: Any, targets: Any, size: int) -> Floats | None:
    """Each one's longitude, latitude and how many km it was moved, or -1 if that is not said."""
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
    position = point["location"] if "location" in point else (point["lon"], point["lat"])
    return [*position, -1 if metres is None else metres / 1000]


def _by_position(apart: Floats, reach: Floats, places: Places) -> Longs:
    from scipy.optimize import linear_sum_assignment

    ids, everyone = places.ids, np.arange(len(apart))
    in_order = np.argsort(places.order or everyone)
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
