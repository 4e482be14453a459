"""Routes of which several regions hold pieces.

The first of those regions leads the route, and lends each of the others its runs of stops. The two
ends of a lent run are fenced: no one moves them. The leader sees only them, with the run's load
and time on the first, and may still cut and join the route anywhere else. A borrower sees only its
own runs, with all else on their first stop. The room that the route has left is shared out.
"""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.crew.borders import Borders
from parallel_mdvrp.algorithms.sisr.crew.spares import HAIR
from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf, add_stop, add_stops, begin_entry
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.records import Records
from parallel_mdvrp.core.problem import Problem, travel
from parallel_mdvrp.model.arrays import Ints
from parallel_mdvrp.model.constraints import Constraint, constraints_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.times import is_timed

_SUMMED_UP = frozenset(
    {
        Constraint.ASYMMETRY,
        Constraint.TRAVEL_TIMES,
        Constraint.OPEN_ROUTES,
        Constraint.VEHICLE_COST,
        Constraint.NO_COORDINATES,
        Constraint.LARGE,
        Constraint.VEHICLE_TYPES,
        Constraint.VEHICLE_RATES,
        Constraint.END_PLACES,
        Constraint.SEVERAL_LOADS,
        Constraint.OPTIONAL_STOPS,
        Constraint.FEWEST_VEHICLES,
    }
)
"""Under these, a run's loads and its time are all that the rest of its route needs to know."""
_TIME = -1
"""Stands beside the columns of `Loads`, for what counts towards the limit on duration."""
_BORROWED_WEIGHT = 3.0
"""A borrower sees too little of the route to know what its capacity is worth."""


class View(NamedTuple):
    """How one region sees the stops, and where its routes go."""

    region: int
    limits_duration: bool
    problem: Problem
    stops: Records
    parts: Shelf
    far_end: Ints
    """[node]: at the first stop of a lent run, its last; at the last, minus its first; or 0."""


class _Route(NamedTuple):
    """One that is being shared."""

    vehicle_type: int
    nodes: Ints
    """Those of its whole row."""
    pieces: Records


def can_lend(instance: Instance) -> bool:
    return constraints_of(instance) <= _SUMMED_UP and not is_timed(instance)


@routine
def copy_share(
    whole: Problem, shelf: Shelf, row: int, borders: Borders, index: int, view: View
) -> None:
    """Add what the region holds of an entry to its row of the parts."""
    entry, parts, region = shelf.entries[row, index], view.parts, view.region
    pieces = borders.pieces[borders.first_piece[index] : borders.first_piece[index + 1]]
    route, runs, own_runs = _Route(signed(entry.vehicle_type), shelf.nodes[row], pieces), 0, 0
    begin_entry(parts, region, entry.vehicle_type, entry.weight)
    own = parts.entries[region, parts.labels[region].entries - 1]
    for at in range(len(pieces)):
        if _begins_run(route, at):
            runs, own_runs = runs + 1, own_runs + (pieces[at].region == region)
        if pieces[at].region < region:
            own.is_lent, own.weight = True, _BORROWED_WEIGHT
    _copy_runs(whole, route, own.is_lent, view)
    if runs == 1:
        return
    stops = route.nodes[entry.first : entry.first + entry.size]
    seen = parts.nodes[region, own.first : own.first + own.size]
    for column in range(_TIME if view.limits_duration else 0, whole.loads.amount.shape[1]):
        limit = _limit(whole, route.vehicle_type, column)
        share = _share(whole, route, stops, column, runs)
        if not own.is_lent:
            _sum_up_lent(whole, route, column, share, view)
        elif limit < math.inf:
            allowed = _used(whole, route, seen, column) + own_runs * share + HAIR * limit
            _burden(view, seen[0], column, limit - allowed)


@inlined
def _begins_run(route: _Route, at: int) -> bool:
    return at == 0 or route.pieces[at].region != route.pieces[at - 1].region


@inlined
def _run_from(route: _Route, at: int) -> slice:
    last = at
    while last + 1 < len(route.pieces) and not _begins_run(route, last + 1):
        last += 1
    return slice(route.pieces[at].first, route.pieces[last].first + route.pieces[last].size)


@inlined
def _copy_runs(whole: Problem, route: _Route, is_lent: bool, view: View) -> None:
    """A fence's number tells a leg that is not the region's: it has the same at both ends."""
    fence = -1
    for at in range(len(route.pieces)):
        is_own = route.pieces[at].region == view.region
        if not _begins_run(route, at) or (is_lent and not is_own):
            continue
        run = route.nodes[_run_from(route, at)]
        first, last = run[0], run[len(run) - 1]
        if is_own:
            add_stops(view.parts, view.region, run)
            for node in run:
                _see_plainly(whole, view, node, 0)
        if is_own and is_lent:
            view.stops[first].fence, view.stops[last].fence, fence = fence, last, last
        elif not is_own:
            view.far_end[first], view.far_end[last] = last, -first
            for node in (first, last):
                add_stop(view.parts, view.region, node)
                _see_plainly(whole, view, node, first)


@inlined
def _see_plainly(whole: Problem, view: View, node: int, fence: int) -> None:
    at, stop = unsigned(node), view.stops[unsigned(node)]
    if stop.fence:
        stop.load, stop.service = whole.demand[at], whole.service[at]
        view.problem.service[at] = whole.service[at]
        for column in range(whole.loads.amount.shape[1]):
            view.problem.loads.amount[at, column] = whole.loads.amount[at, column]
    stop.fence = fence


@inlined
def _sum_up_lent(whole: Problem, route: _Route, column: int, share: float, view: View) -> None:
    for at in range(len(route.pieces)):
        if _begins_run(route, at) and route.pieces[at].region != view.region:
            run = route.nodes[_run_from(route, at)]
            first, last = run[0], run[len(run) - 1]
            seen = _amount(whole, first, column) + _step(whole, route, first, last, column)
            _burden(view, first, column, _along(whole, route, run, column) - seen + share)


@inlined
def _burden(view: View, node: int, column: int, more: float) -> None:
    problem, stop = view.problem, view.stops[node]
    if column == _TIME:
        problem.service[node] += more
    else:
        problem.loads.amount[node, column] += more
    stop.load, stop.service = problem.loads.amount[node, 0], problem.service[node]


@inlined
def _share(whole: Problem, route: _Route, stops: Ints, column: int, runs: int) -> float:
    """What a lent run may add. Room for less than a typical load each stays with the leader."""
    limit = _limit(whole, route.vehicle_type, column)
    share = (limit - _used(whole, route, stops, column)) / runs if limit < math.inf else 0.0
    return share if share >= (0.0 if column == _TIME else whole.loads.typical) else 0.0


@inlined
def _limit(whole: Problem, vehicle_type: int, column: int) -> float:
    if column == _TIME:
        return whole.max_duration[vehicle_type]
    return whole.loads.capacity[vehicle_type, column]


@routine
def _used(whole: Problem, route: _Route, stops: Ints, column: int) -> float:
    """By a route of these stops."""
    used, vehicle = _along(whole, route, stops, column), whole.types[route.vehicle_type]
    if column == _TIME:
        used += travel(whole, vehicle.profile, vehicle.start, stops[0]).time + vehicle.setup
        used += travel(whole, vehicle.profile, stops[len(stops) - 1], vehicle.end).time
    return used


@routine
def _along(whole: Problem, route: _Route, stops: Ints, column: int) -> float:
    total = _amount(whole, stops[0], column)
    for at in range(1, len(stops)):
        total += _step(whole, route, stops[at - 1], stops[at], column)
    return total


@inlined
def _step(whole: Problem, route: _Route, origin: int, node: int, column: int) -> float:
    """What a node adds after another."""
    profile = whole.types[route.vehicle_type].profile
    way = travel(whole, profile, origin, node).time if column == _TIME else 0.0
    return way + _amount(whole, node, column)


@inlined
def _amount(whole: Problem, node: int, column: int) -> float:
    return whole.service[node] if column == _TIME else whole.loads.amount[node, column]
