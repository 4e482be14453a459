"""What a matrix means by its empty cells, its zeros and its huge numbers."""

import numpy as np

from parallel_mdvrp.formats.matrices.sources import Matrix
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.units import is_placeholder
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.support.words import plural

_SAME_SPOT_KM = 1.0
"""Places as close as this may be 0 apart in a matrix of whole kilometres or minutes."""
_SKETCH_COLUMNS = 32


def with_gaps_marked(matrix: Matrix, places: Places, trust_zeros: bool, say: Notify) -> Floats:
    """The values with a triangle mirrored, and with infinity wherever there is no road."""
    values = matrix.values
    np.fill_diagonal(values, 0.0)
    if (unused := _unused_half(values, matrix.order)) is not None:
        say("is a triangle, so both directions are alike")
        values = np.where(unused, values.T, values)
    if (negative := (values < 0) & (values != -1)).any():
        value = values[negative][0]
        raise InputError(f"{_first(negative, places)}, {value:g} is negative; correct it")
    gaps = ~np.isfinite(values) | (values == -1)
    gaps |= _huge(np.where(gaps, 0.0, values))
    if not trust_zeros:
        gaps |= _false_zeros(np.where(gaps, np.nan, values), places, say)
    if gaps.any():
        say(f"has no road for {plural(int(gaps.sum()), 'pair')}, such as {_first(gaps, places)}")
    return np.where(gaps, np.inf, values)


def _first(pairs: Flags, places: Places) -> str:
    origin, target = divmod(int(pairs.argmax()), len(pairs))
    return f"from {places.ids[origin]!r} to {places.ids[target]!r}"


def _unused_half(values: Floats, order: list[int]) -> Flags | None:
    """The side of the diagonal that holds nothing but blanks or zeros, if the other holds more."""
    if not order:
        return None
    rank = np.argsort(order)
    above = rank[:, None] < rank
    # Of two places, a single 0 is a free way back.
    idle = np.isnan(values) | ((values == 0) & (len(values) > 2))
    for half in (above, above.T):
        if idle[half].all() and not idle[half.T].all():
            return half
    return None


def _huge(values: Floats) -> Flags:
    """The largest values, if they are round or all alike, and far beyond the rest."""
    huge = np.zeros(values.shape, dtype=bool)
    for _ in range(3):
        largest = values.max(where=~huge, initial=0)
        rest = values.max(where=values < largest, initial=0)
        if is_placeholder(np.array(largest)):
            stands_out = largest >= 1e9 or largest >= (10 if largest % 10 == 0 else 3) * rest > 0
        else:
            stands_out = largest >= max(1e4, 200 * rest) and rest > 0 and largest % 1000 == 0
            stands_out |= largest >= max(1e9, 1000 * rest) and rest > 0
        if not stands_out:
            break
        huge |= values == largest
    return huge


def _false_zeros(values: Floats, places: Places, say: Notify) -> Flags:
    """The zeros between places that cannot be on one spot."""
    zeros = values == 0
    np.fill_diagonal(zeros, False)
    if not zeros.any():
        return zeros
    # Open routes are often written as a depot that is 0 away from everything.
    depots, served = range(places.num_depots), slice(places.num_depots, None)
    doubtful = zeros.copy()
    for depot in depots:
        doubtful[:, depot] &= not zeros[served, depot].all()
        doubtful[depot] &= not zeros[depot, served].all()
    if (degrees := places.degrees) is not None:
        doubtful &= distances_between(Metric.GREAT_CIRCLE, degrees, degrees) > _SAME_SPOT_KM
    else:
        doubtful &= _differ_in_their_roads(values, doubtful)
    if (free := zeros & ~doubtful).any():
        say(f"has 0 {_first(free, places)}, which is taken as no way to go; for no road, write -1")
    return doubtful


def _differ_in_their_roads(values: Floats, pairs: Flags) -> Flags:
    """Two places on one spot are equally far from every other, up to rounding."""
    count = len(values)
    rows = np.where(np.isnan(values), np.nanmax(values), values)
    slack = 0.0 if (rows % 1).any() else np.sqrt(count)
    if count > _SKETCH_COLUMNS:
        # A random projection keeps the distances between rows, and is far quicker to compare.
        sketch = np.random.default_rng(0).normal(size=(count, _SKETCH_COLUMNS))
        rows = rows @ sketch / np.sqrt(_SKETCH_COLUMNS)
    differ = np.zeros_like(pairs)
    for origin in np.flatnonzero(pairs.any(axis=1)):
        apart = np.linalg.norm(rows[pairs[origin]] - rows[origin], axis=1)
        differ[origin, pairs[origin]] = apart > slack + 0.1 * np.linalg.norm(rows[origin])
    return differ


def require_reachable(roads: Flags, places: Places, open_routes: bool) -> None:
    """Every customer needs a way from a depot, and one back unless routes are open."""
    ways = [(roads, "cannot be reached: no road leads there from a depot")]
    if not open_routes:
        ways.append((roads.T, "cannot be left: no road leads from there to a depot"))
    for legs, problem in ways:
        reached = fresh = np.arange(len(legs)) < places.num_depots
        while fresh.any():
            fresh = legs[fresh].any(axis=0) & ~reached
            reached = reached | fresh
        if not reached.all():
            others = int((~reached).sum()) - 1
            raise InputError(
                f"{places.ids[reached.argmin()]!r}{f' (and {others:,} more)' * bool(others)} "
                f"{problem}; check its position and its values, or add --allow-unserved"
            )
