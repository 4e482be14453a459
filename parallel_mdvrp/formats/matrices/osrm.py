"""The response of OSRM's table service, saved as JSON. It holds positions but no ids."""

import json
from typing import Any

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import check_matrix_size

_DIVISORS = {"distances": 1000.0, "durations": 60.0}
"""From metres and seconds to kilometres and minutes."""
_SLACK_KM, _UNKNOWN_SNAP_KM = 0.05, 1.0
"""OSRM moves each place to the nearest road, and usually says how far."""
_DAMAGE = (LookupError, TypeError, ValueError, OverflowError, AttributeError)


def parse_osrm(text: str, places: Places, assume: Notify) -> dict[str, Floats]:
    """Its "distances" and "durations", whichever it has, in the order of the places."""
    try:
        response = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON ({error}); save the whole response") from None
    if not isinstance(response, dict):
        response = {}
    if response.get("code", "Ok") != "Ok":
        raise InputError(f"OSRM answered {response['code']!r:.40}; request the table again")
    tables = {key: _square(response[key], key) for key in _DIVISORS if response.get(key)}
    sizes = {len(table) for table in tables.values()}
    if len(sizes) != 1:
        raise InputError('an OSRM table needs "distances" or "durations", both of one size')
    rows = _rows(response, sizes.pop(), places, assume)
    return {
        key: _sound(table[np.ix_(rows, rows)], key, places) / _DIVISORS[key]
        for key, table in tables.items()
    }


def _square(rows: Any, key: str) -> Floats:
    check_matrix_size(len(rows) if isinstance(rows, list) else 0)
    try:
        table = np.array(rows, dtype=np.float64)
    except _DAMAGE:
        table = np.empty(0)
    if table.ndim != 2 or table.shape[0] != table.shape[1]:
        raise InputError(f'"{key}" is not a square of numbers; request the table of all to all')
    return table


def _sound(table: Floats, key: str, places: Places) -> Floats:
    np.fill_diagonal(table, 0.0)
    # OSRM gives slightly negative values between places on one stretch of road.
    table[(table < 0) & (table > -1)] = 0.0
    if not (sound := np.isfinite(table) & (table >= 0)).all():
        origin, target = (places.ids[at] for at in divmod(int(np.argmin(sound)), len(table)))
        raise InputError(
            f'"{key}" has no route from {origin!r} to {target!r}; check both positions'
        )
    return table


def _rows(response: dict[str, Any], size: int, places: Places, assume: Notify) -> Longs:
    """The row of each place."""
    count, in_order = len(places.ids), np.argsort(places.order)
    waypoints = _waypoints(response, size)
    if size >= count and waypoints is not None and places.degrees is not None:
        return _by_position(places.degrees, waypoints, in_order, places.ids)
    if size != count:
        raise InputError(f"the table has {size:,} places, the instance {count:,}; request it anew")
    assume("the OSRM table lists the places in the order of their rows")
    return in_order


def _waypoints(response: dict[str, Any], size: int) -> Floats | None:
    """Each one's longitude, latitude and how far it may lie from its place."""
    try:
        sides = [
            np.array([_waypoint(point) for point in points], dtype=np.float64).reshape(size, 3)
            for key in ("sources", "destinations")
            if (points := response.get(key)) and any("location" in point for point in points)
        ]
    except _DAMAGE:
        sides = [np.full((1, 3), np.nan)]
    if not all(np.isfinite(side).all() for side in sides):
        raise InputError(f'"sources" and "destinations" must each hold {size:,} locations')
    if sides and not np.array_equal(sides[0][:, :2], sides[-1][:, :2]):
        raise InputError('"sources" and "destinations" differ; request the table of all to all')
    return sides[0] if sides else None


def _waypoint(point: dict[str, Any]) -> list[float]:
    snap = point["distance"] / 1000 if "distance" in point else _UNKNOWN_SNAP_KM
    return [*point["location"], 1.01 * snap + _SLACK_KM]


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
