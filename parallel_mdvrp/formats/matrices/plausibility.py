"""Holds a matrix that states no unit against the distances that are known."""

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.metric import Metric, distances_between

_ROWS = 50
"""So many rows are compared."""
_SPEEDS = (2, 600)
"""In km/h. Seconds that are read as minutes give less, and hours more."""


def straight_kilometres(places: Places) -> Floats | None:
    degrees = places.degrees
    return (
        None
        if degrees is None
        else distances_between(Metric.GREAT_CIRCLE, degrees[:_ROWS], degrees)
    )


def doubt_distances(values: Floats, places: Places, decisive: bool, say: Notify) -> None:
    """Refuses likely miles or metres if their unit decides what is feasible, else says so."""
    ratio = _ratio(values, straight_kilometres(places))
    if not ratio or 0.97 < ratio < 100:
        return
    like = "metres" if ratio > 1 else "miles, being shorter than the straight line"
    option = f"--distance-unit {'m' if ratio > 1 else 'mi'}"
    if decisive and ratio > 0.6:
        problem = f"it states no unit, and looks like {like}; add {option} or --distance-unit km"
        raise Doubt(problem, {"distance_unit": "m" if ratio > 1 else "mi"})
    say(f"is in km for travel times, though it looks like {like}; if so, add {option}")


def require_minutes(values: Floats, kilometres: Floats | None, beside_seconds: bool) -> None:
    """Refuses travel times that may well be in another unit than the minutes they are read as."""
    if pace := _ratio(values, kilometres):
        if _SPEEDS[0] <= 60 / pace <= _SPEEDS[1]:
            return
        other, reason = "s" if pace > 1 else "h", f"minutes would mean {60 / pace:.3g} km/h"
    elif beside_seconds:
        other, reason = "s", "other times are in seconds"
    else:
        return
    raise Doubt(
        f"it states no unit, and {reason}; add --time-unit {other} or --time-unit min, "
        "or write the unit in its top left cell",
        {"time_unit": other},
    )


def _ratio(values: Floats, kilometres: Floats | None) -> float | None:
    if kilometres is None:
        return None
    values, kilometres = values[:_ROWS], kilometres[:_ROWS]
    known = np.isfinite(values) & np.isfinite(kilometres)
    # Within a street, the way round a block says nothing of units.
    if kilometres.max(where=known, initial=0) < 1:
        return None
    return float(values[known].sum() / kilometres[known].sum())
