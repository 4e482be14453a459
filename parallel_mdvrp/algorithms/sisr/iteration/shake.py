"""Changes to whole routes, which short strings cannot make. A ruin at the same spot follows,
and the two are kept or given up together. Each gives what it has added to the value."""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.drafts import editing, table
from parallel_mdvrp.algorithms.sisr.drafts.loading import may_serve
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, node_in, spare_head
from parallel_mdvrp.algorithms.sisr.iteration import rehome
from parallel_mdvrp.algorithms.sisr.iteration.keeping import locate
from parallel_mdvrp.algorithms.sisr.iteration.rehome import is_one_way, move_to_best_type
from parallel_mdvrp.algorithms.sisr.iteration.retyping import kin_to_try
from parallel_mdvrp.algorithms.sisr.iteration.ruin import any_stop, ruin
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import draft_of, rework
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.rng import below, uniform
from parallel_mdvrp.core.routes.state import UNROUTED

_TRIES = 8
_NEAR = 12
_LONGEST_DROPPED = 30
_MOST_EJECTED = 30
_MOST_PARTNERS = 256
_MOST_TORN = 4
_MENDABLE = 0.7
"""The overload that a swap of ends may leave, in typical loads."""


class _Run(NamedTuple):
    """The stops of a route from position `first` up to `past`."""

    route: int
    first: int
    past: int


@inlined
def wants_shake(state: State) -> bool:
    settings = state.settings
    return uniform(state.rng) < settings.tail_rate + settings.depot_rate + settings.drop_rate


@routine
def shake(drafts: Drafts, state: State, centre: int) -> float:
    keep_loops_rolled()
    settings, route, partner = state.settings, signed(drafts.route_of[centre]), UNROUTED
    draw = uniform(state.rng) * (settings.tail_rate + settings.depot_rate + settings.drop_rate)
    if not _is_free(drafts, state, centre):
        return 0.0
    if draw >= settings.drop_rate + settings.depot_rate or drafts.heads[route].is_split:
        added = _link_to_neighbour(drafts, state, centre)
    elif draw < settings.drop_rate:
        added = _drop_route(drafts, state, route)
    elif not drafts.has.fleet or uniform(state.rng) < 0.25:
        added = move_to_best_type(drafts, state, draft_of(drafts, state, route), True)
    else:
        added, partner = _change_vehicle(drafts, state, centre)
    state.scratch.is_shaken = True
    for index in range(drafts.counts.drafted):
        locate(drafts, spare_head(drafts, index), unsigned(drafts.drafted[index]))
    for index in range(drafts.counts.removed):
        drafts.route_of[drafts.removed[index]] = UNROUTED
    return added + (ruin(drafts, state, partner) if table.is_customer(drafts, partner) else 0.0)


@inlined
def _is_free(drafts: Drafts, state: State, customer: int) -> bool:
    """Whether its route may be cut beside it. One with no route may be another search's."""
    route = drafts.route_of[unsigned(customer)]
    return route != UNROUTED and not (state.is_lent[route] or drafts.stops[customer].fence)


@inlined
def _drop_route(drafts: Drafts, state: State, route: int) -> float:
    if drafts.heads[route].size >= _LONGEST_DROPPED:
        return 0.0
    head = draft_of(drafts, state, route)
    editing.remove(drafts, head, 1, head.size + 1)
    return rework(drafts, state, head)


@inlined
def _link_to_neighbour(drafts: Drafts, state: State, centre: int) -> float:
    """Make the centre and a neighbour consecutive: by 2-opt* across routes, by 2-opt within."""
    route, at = signed(drafts.route_of[centre]), signed(drafts.position[centre])
    near, added = min(_NEAR, drafts.problem.neighbours.shape[1]), 0.0
    for _ in range(_TRIES if near else 0):
        neighbour = drafts.problem.neighbours[centre, below(state.rng, near)]
        other, there = signed(drafts.route_of[neighbour]), signed(drafts.position[neighbour])
        if not _is_free(drafts, state, neighbour):
            continue
        if other == route and abs(at - there) > state.settings.longest_string:
            shift = below(state.rng, 2)
            run = _Run(route, min(at, there) + 1 - shift, max(at, there) + 1 - shift)
            if _may_splice(drafts, drafts.heads[route], drafts.heads[route], True):
                added = _splice(drafts, state, run, run, True)
        elif other != route:
            added = _swap_ends(drafts, state, centre, signed(neighbour))
        if drafts.counts.drafted:
            break
    for index in range(drafts.counts.drafted):
        head = spare_head(drafts, index)
        if head.size and not head.is_split:
            added += move_to_best_type(drafts, state, head, False)
        if drafts.has.access and head.barred:
            added += _eject(drafts, state, head, False)
    return added


@inlined
def _swap_ends(drafts: Drafts, state: State, here: int, there: int) -> float:
    """Trade what lies beyond `here` for one end of the other route, from `there` on, unless
    that leaves an overload which one ruin is unlikely to mend."""
    route, at = signed(drafts.route_of[here]), signed(drafts.position[here])
    other, other_at = signed(drafts.route_of[there]), signed(drafts.position[there])
    one, two, gives_tail = drafts.heads[route], drafts.heads[other], uniform(state.rng) < 0.5
    takes_tail = gives_tail if is_one_way(drafts) else uniform(state.rng) < 0.5
    given = _Run(route, at + 1 if gives_tail else 1, one.size + 1 if gives_tail else at)
    taken = _Run(other, other_at if takes_tail else 1, 1 + (two.size if takes_tail else other_at))
    grown = taken.past - taken.first - (given.past - given.first)
    backwards, longest = gives_tail != takes_tail, max(one.size + grown, two.size - grown)
    if longest > drafts.most_stops or not _may_splice(drafts, one, two, backwards):
        return 0.0
    if (one.is_split or two.is_split) and not state.settings.joins_split:
        return 0.0
    gained = _load_of(drafts, taken) - _load_of(drafts, given)
    excess = max(gained - _most_room(drafts, one), -gained - _most_room(drafts, two))
    if excess > _MENDABLE * drafts.problem.loads.typical and not drafts.has.reloads:
        return 0.0
    if drafts.has.pairs and _torn(drafts, given, taken, 0) > _MOST_TORN:
        return 0.0
    added = _splice(drafts, state, given, taken, backwards)
    return added + _splice(drafts, state, taken, given, backwards)


@inlined
def _may_splice(drafts: Drafts, one: Head, two: Head, backwards: bool) -> bool:
    """What lies between fences is unseen, so its cost must stay as it is."""
    is_alike = one.vehicle_type == two.vehicle_type or not bool(drafts.has.fleet)
    if backwards and drafts.has.pairs:
        return False
    keeps_cost = is_alike and not (backwards and bool(drafts.has.one_way))
    return keeps_cost or not (one.is_split or two.is_split)


@needs("pairs")
@inlined
def _torn(drafts: Drafts, one: _Run, other: _Run, torn: int) -> int:
    """The shipments that are on board where the two are cut from their routes."""
    for run in (one, other):
        aboard, first = 0, drafts.heads[unsigned(run.route)].first
        for cell in range(first + run.first, first + run.past):
            site = drafts.problem.day.sites[node_in(drafts, cell)]
            aboard += int(site.is_pickup) - int(site.is_delivery)
        torn += abs(aboard)
    return torn


@inlined
def _load_of(drafts: Drafts, run: _Run) -> float:
    load, first = 0.0, drafts.heads[unsigned(run.route)].first
    for cell in range(first + run.first, first + run.past):
        load += drafts.stops[node_in(drafts, cell)].load
    return load


@inlined
def _most_room(drafts: Drafts, head: Head) -> float:
    """On the largest of its kin."""
    if drafts.has.kin:
        largest = drafts.problem.kin[table.vehicle_of(drafts, head).past_kin - 1]
        return drafts.problem.capacity[largest] - head.load
    return head.capacity - head.load


@routine
def _splice(drafts: Drafts, state: State, old: _Run, new: _Run, backwards: bool) -> float:
    """Put one run in the place of another. Both are of the routes as the iteration found them."""
    keep_loops_rolled()
    own, count = drafts.heads[old.route], new.past - new.first
    source = drafts.heads[new.route].first
    size = own.size + count - (old.past - old.first)
    for at in range(1, size + 1):
        step = at - old.first
        cell = own.first + (at if step < 0 else old.past + step - count)
        if 0 <= step < count:
            cell = source + (new.past - 1 - step if backwards else new.first + step)
        drafts.row[unsigned(at - 1)] = node_in(drafts, cell)
    head = draft_of(drafts, state, old.route)
    head.is_split |= drafts.heads[new.route].is_split
    editing.draw(drafts, head, signed(head.vehicle_type), drafts.row[:size])
    return rework(drafts, state, head)


@inlined
def _change_vehicle(drafts: Drafts, state: State, centre: int) -> tuple[float, int]:
    """To any type nearby. If none of it is free, a route that has one trades, and one of that
    route's stops is given too."""
    rng, route, near = state.rng, signed(drafts.route_of[centre]), drafts.atlas.near_types[centre]
    other = signed(near[below(rng, 1 + below(rng, len(near)))])
    if drafts.has.kin and uniform(rng) < 0.5:
        kin = drafts.problem.kin[kin_to_try(drafts, state, drafts.heads[route])]
        other = signed(kin[below(rng, len(kin))])
    own, partner, stop, added = signed(drafts.heads[route].vehicle_type), UNROUTED, UNROUTED, 0.0
    if other < 0 or other == own:
        return added, stop
    if drafts.free[other] <= 0:
        partner = _route_on(drafts, state, centre, other)
        if partner == UNROUTED or drafts.heads[partner].is_split:
            return added, stop
        stop = any_stop(drafts, state, drafts.heads[partner])
        added = _move(drafts, state, partner, own)
    return added + _move(drafts, state, route, other), stop


@inlined
def _route_on(drafts: Drafts, state: State, centre: int, vehicle_type: int) -> int:
    """One of the routes of a type: the nearest, or any."""
    neighbours, rows = drafts.problem.neighbours[centre], drafts.counts.rows
    for rank in range(len(neighbours) if uniform(state.rng) < 0.5 else 0):
        route = signed(drafts.route_of[unsigned(neighbours[rank])])
        if route != UNROUTED and drafts.heads[route].vehicle_type == vehicle_type:
            return route
    first = below(state.rng, rows)
    for step in range(min(rows, _MOST_PARTNERS)):
        if drafts.heads[(first + step) % rows].counted_as == vehicle_type:
            return (first + step) % rows
    return UNROUTED


@routine
def _move(drafts: Drafts, state: State, route: int, vehicle_type: int) -> float:
    head = draft_of(drafts, state, route)
    added = rehome.rehome(
        drafts, state, head, vehicle_type, rehome.price_rehoming(drafts, head, vehicle_type)[1]
    )
    return added + _eject(drafts, state, head, True)


@routine
def _eject(drafts: Drafts, state: State, head: Head, lightens: bool) -> float:
    """Remove the stops that the vehicle may not serve. If it `lightens`, also a run of those that
    it has no room for."""
    keep_loops_rolled()
    for at in range(signed(head.size) if head.barred else 0, 0, -1):
        if not may_serve(drafts, head.vehicle_type, node_in(drafts, head.first + at)):
            editing.remove(drafts, head, at, at + 1)
    added, at = rework(drafts, state, head), 1 + below(state.rng, head.size)
    for _ in range(_MOST_EJECTED if lightens else 0):
        if not (head.size and head.overload):
            break
        at = max(1, min(at - below(state.rng, 2), head.size))
        editing.remove(drafts, head, at, at + 1)
        added += rework(drafts, state, head)
    return added
