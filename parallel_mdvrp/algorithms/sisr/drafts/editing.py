"""Changing the drafts. `take_up` must come before a route is changed, and `settle` after."""

from parallel_mdvrp.algorithms.sisr.drafts import table
from parallel_mdvrp.algorithms.sisr.drafts.atlas import NO_LIMIT, ROUNDING
from parallel_mdvrp.algorithms.sisr.drafts.diary import make_exact, note_timetable
from parallel_mdvrp.algorithms.sisr.drafts.loading import overload_now
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_LEG, NO_TYPE, Drafts, Head, spare_head
from parallel_mdvrp.algorithms.sisr.drafts.timing import time_route
from parallel_mdvrp.algorithms.sisr.drafts.ways import spot_in, spot_of, way
from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.compile import double, inlined, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, Singles, keep_loops_rolled
from parallel_mdvrp.core.problem import Way
from parallel_mdvrp.core.vehicles import driving_cost
from parallel_mdvrp.model.arrays import Ints

_LOADS = (1e-100, 1e100)
"""A capacity is kept within these, so that it can be squared and divided by."""


@inlined
def take_up(drafts: Drafts, route: int) -> Head:
    """Copy a route to the next spare slot. There must be one."""
    own, index = drafts.heads[route], drafts.counts.drafted
    head = spare_head(drafts, index)
    drafts.slot_of[route], drafts.drafted[unsigned(index)] = len(drafts.slot_of) + index, route
    drafts.counts.drafted += 1
    first, slot = head.first, head.slot
    drafts.heads[wide(len(drafts.slot_of) + index)] = own
    head.first, head.slot = first, slot
    for at in range(0, own.size + 2, LANES):
        _move(drafts, own.first + at, first + at)
    for column in range(1, drafts.totals.shape[1] if drafts.has.more_loads else 1):
        drafts.totals[unsigned(slot), column] = drafts.totals[unsigned(own.slot), column]
    return head


@inlined
def adopt(drafts: Drafts, index: int) -> None:
    """Make the draft in a spare slot its route's own. The two trade their cells."""
    own, head = drafts.heads[unsigned(drafts.drafted[index])], spare_head(drafts, index)
    first, slot = own.first, own.slot
    drafts.heads[unsigned(drafts.drafted[index])] = head
    head.first, head.slot = first, slot


@inlined
def lay_down(drafts: Drafts) -> None:
    """Give up the spare slots."""
    for index in range(drafts.counts.drafted):
        route = unsigned(drafts.drafted[index])
        drafts.slot_of[route], own = route, drafts.heads[route]
        _recount(drafts, spare_head(drafts, index), own.counted_as, own.counted_load)
    drafts.counts.drafted = drafts.counts.removed = 0


@routine
def draw(drafts: Drafts, head: Head, vehicle_type: int, stops: Ints) -> None:
    """Write a whole route."""
    keep_loops_rolled()
    set_type(drafts, head, vehicle_type)
    first, last, start = (
        head.first,
        head.first + len(stops) + 1,
        table.start_of(drafts, vehicle_type),
    )
    head.size, head.reloads, drafts.leg[first] = len(stops), 0, NO_LEG
    head.length, head.busy, head.load = 0.0, drafts.stops[start].service, 0.0
    for column in range(drafts.totals.shape[1] if drafts.has.more_loads else 0):
        drafts.totals[unsigned(head.slot), column] = 0.0
    _write(drafts, first, start)
    for cell in range(first + 1, last + 1):
        _write(drafts, cell, unsigned(stops[wide(cell - first - 1)] if cell < last else start + 1))
        _set_leg(drafts, cell, _way_between(drafts, head, cell - 1, cell))
    _count(drafts, head, first + 1, last, 1)
    head.is_torn = True
    if head.is_split:
        _fence_off(drafts, head)


@inlined
def _fence_off(drafts: Drafts, head: Head) -> None:
    former, head.is_split = 0, False
    for cell in range(head.first + 1, head.first + 1 + head.size):
        fence = drafts.stops[table.node_in(drafts, cell)].fence
        if fence and fence == former:
            drafts.leg[wide(cell)] = NO_LEG
        former, head.is_split = fence, head.is_split | (fence != 0)


@inlined
def set_type(drafts: Drafts, head: Head, vehicle_type: int) -> None:
    """This is enough for a vehicle of the same kin."""
    problem, head.vehicle_type = drafts.problem, vehicle_type
    head.capacity = min(max(problem.capacity[unsigned(vehicle_type)], _LOADS[0]), _LOADS[1])
    head.share = 1 / head.capacity
    head.limit = min(table.vehicle_of(drafts, head).max_duration * (1 + ROUNDING), NO_LIMIT)


@inlined
def insert(drafts: Drafts, head: Head, at: int, node: int) -> None:
    """Make the node the stop at this position."""
    cell, spot, profile = head.first + at, spot_of(drafts, node), profile_of(drafts, head)
    there = way(drafts, profile, spot, spot_in(drafts, cell - 1), True)
    onward = way(drafts, profile, spot, spot_in(drafts, cell), False)
    broken = _leg_to(drafts, cell)
    for source in range(cell + ((head.size + 1 - at) & -LANES), cell - 1, -LANES):
        _move(drafts, source, source + 1)
    _write(drafts, cell, node)
    _set_leg(drafts, cell, there)
    _set_leg(drafts, cell + 1, onward)
    stop = drafts.stops[node]
    head.length += double(there.distance) + onward.distance - broken.distance
    head.busy += double(there.time) + onward.time - broken.time + stop.service
    head.size, head.load = head.size + 1, head.load + stop.load
    _count_further(drafts, head, node, 1)


@routine
def remove(drafts: Drafts, head: Head, first: int, past: int) -> None:
    """Take out the stops from position `first` up to `past`, and list the customers as removed."""
    keep_loops_rolled()
    start, stop = head.first + first, head.first + past
    bridge = _way_between(drafts, head, start - 1, stop)
    _count(drafts, head, start, stop, -1)
    for cell in range(stop, head.first + head.size + 2, LANES):
        _move(drafts, cell, cell - (past - first))
    _set_leg(drafts, start, bridge)
    head.length, head.busy = head.length + bridge.distance, head.busy + bridge.time
    head.size, head.is_torn = head.size - (past - first), True


@inlined
def settle(drafts: Drafts, head: Head) -> None:
    """Work out all that follows from a draft's cells and sums."""
    # A scan runs on to the end of its last lanes.
    lanes.store(drafts.leg, head.first + head.size + 2, lanes.spread(NO_LEG))
    vehicle, late, head.duration = table.vehicle_of(drafts, head), 0.0, head.busy
    if drafts.has.trials:
        note_timetable(drafts, head)
    if drafts.has.windows:
        late = time_route(drafts, head, late)
    head.overtime = late + max(0.0, head.duration - late - head.limit)
    head.cost = vehicle.fixed_cost + head.length
    if drafts.has.fleet:
        head.cost = driving_cost(vehicle, head.length, head.duration)
        head.overtime += max(0.0, head.length - vehicle.max_distance * (1 + ROUNDING))
    head.overload, head.slack = overload_now(drafts, head), max(0.0, head.capacity - head.load)
    if drafts.has.trials:
        make_exact(drafts, head)
    head.barrier = 0.0 if (head.size > 0) & (head.size < drafts.most_stops) else table.NO_PRICE
    _recount(drafts, head, head.vehicle_type if head.size else NO_TYPE, head.load)


@inlined
def profile_of(drafts: Drafts, head: Head) -> int:
    return table.vehicle_of(drafts, head).profile if drafts.has.day else 0


@inlined
def detour_at(drafts: Drafts, head: Head, cell: int) -> float:
    """The distance that the stop in a cell adds."""
    direct = _way_between(drafts, head, cell - 1, cell + 1).distance
    return drafts.leg[wide(cell)] + drafts.leg[wide(cell + 1)] - direct


@inlined
def _recount(drafts: Drafts, head: Head, vehicle_type: int, load: float) -> None:
    """Move the head's share of the fleet and of the depots' loads to this type, or to none."""
    if drafts.has.depot_limits:
        _stock(drafts, head.counted_as, -head.counted_load)
        _stock(drafts, vehicle_type, load)
        head.counted_load = load
    if head.counted_as != vehicle_type:
        for kind, more in ((signed(head.counted_as), -1), (signed(vehicle_type), 1)):
            if kind != NO_TYPE:
                drafts.free[unsigned(kind)] -= more
                drafts.counts.routes += more
        head.counted_as = vehicle_type


@inlined
def _stock(drafts: Drafts, vehicle_type: int, more: float) -> None:
    if vehicle_type != NO_TYPE:
        depot = drafts.problem.type_depot[vehicle_type]
        excess = drafts.depot_load[depot] - drafts.problem.depot_capacity[depot]
        drafts.depot_load[depot] += more
        drafts.counts.depot_excess += max(0.0, excess + more) - max(0.0, excess)


@inlined
def _way_between(drafts: Drafts, head: Head, cell: int, other: int) -> Way:
    origin, target = spot_in(drafts, cell), spot_in(drafts, other)
    return way(drafts, profile_of(drafts, head), origin, target, False)


@inlined
def _leg_to(drafts: Drafts, cell: int) -> Way:
    length = drafts.leg[wide(cell)]
    return Way(length, drafts.leg_time[wide(cell)] if drafts.has.durations else length)


@inlined
def _set_leg(drafts: Drafts, cell: int, leg: Way) -> None:
    drafts.leg[wide(cell)] = leg.distance
    if drafts.has.durations:
        drafts.leg_time[wide(cell)] = leg.time


@inlined
def _count(drafts: Drafts, head: Head, first: int, past: int, sign: int) -> None:
    """Add the stops in these cells to the sums, with the legs that touch them; or take them off,
    and list them as removed."""
    last, count = _leg_to(drafts, past), drafts.counts.removed
    length, busy, load = double(last.distance), double(last.time), 0.0
    for cell in range(first, past):
        node, leg = table.node_in(drafts, cell), _leg_to(drafts, cell)
        stop = drafts.stops[node]
        length, load = length + leg.distance, load + stop.load
        busy += double(leg.time) + stop.service
        _count_further(drafts, head, node, sign)
        if sign < 0:
            drafts.removed[wide(count)] = node
            count += node >= drafts.problem.num_depots if drafts.has.reloads else True
    head.length, head.busy = head.length + sign * length, head.busy + sign * busy
    head.load, drafts.counts.removed = head.load + sign * load, count


@inlined
def _count_further(drafts: Drafts, head: Head, node: int, sign: int) -> None:
    amount = drafts.problem.loads.amount
    for column in range(1, amount.shape[1] if drafts.has.more_loads else 1):
        drafts.totals[unsigned(head.slot), column] += sign * amount[node, column]
    if drafts.has.reloads:
        head.reloads += sign * (node < drafts.problem.num_depots)


@inlined
def _write(drafts: Drafts, cell: int, node: int) -> None:
    stop, at = drafts.stops[node], wide(cell)
    drafts.node[at] = node
    if drafts.has.matrix:
        drafts.column[at] = stop.column
    else:
        drafts.x[at], drafts.y[at] = stop.x, stop.y


@inlined
def _move(drafts: Drafts, source: int, target: int) -> None:
    """Copy `LANES` positions."""
    _move_field(drafts.node, source, target)
    _move_field(drafts.x, source, target)
    _move_field(drafts.leg, source, target)
    if not drafts.has.matrix:
        _move_field(drafts.y, source, target)
    if drafts.has.durations:
        _move_field(drafts.leg_time, source, target)


@inlined
def _move_field(cells: Singles, source: int, target: int) -> None:
    lanes.store(cells, target, lanes.load(cells, source))
