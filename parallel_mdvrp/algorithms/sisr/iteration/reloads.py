"""Dropping and moving the reloads of the drafts."""

from parallel_mdvrp.algorithms.sisr.drafts import editing, table
from parallel_mdvrp.algorithms.sisr.drafts.mending import begun_stops
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, is_customer, node_in
from parallel_mdvrp.algorithms.sisr.drafts.ways import distance_between, spot_in, spot_of
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import rework
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled

_NO_DEPOT = -1


@needs("reloads")
@routine
def tidy_reloads(drafts: Drafts, state: State, allowance: float) -> float:
    """Drop those that do not pay, and move the rest to better depots."""
    keep_loops_rolled()
    for index in range(drafts.counts.drafted):
        head = table.spare_head(drafts, index)
        begun = begun_stops(drafts, head, signed(0)) if drafts.has.locks else 0
        for at in range(signed(head.size) if head.reloads else 0, begun, -1):
            if at <= head.size and not is_customer(drafts, node_in(drafts, head.first + at)):
                allowance -= _tidy(drafts, state, head, at)
    return allowance


@inlined
def _tidy(drafts: Drafts, state: State, head: Head, at: int) -> float:
    """Release times and windows make either hard to price, so it is tried."""
    cell, size, added = head.first + at, head.size, 0.0
    depot = signed(node_in(drafts, cell))
    may_follow_tip = bool(drafts.has.tips) and at > 1
    if at == size or not (may_follow_tip or is_customer(drafts, node_in(drafts, cell - 1))):
        return _replace(drafts, state, head, at, depot, _NO_DEPOT)
    for other in (_NO_DEPOT, _best_depot(drafts, head, cell)):
        if other == depot or (other == _NO_DEPOT and not _could_join(drafts, head, cell)):
            continue
        tried = _replace(drafts, state, head, at, depot, other)
        if tried <= 0:
            return added + tried
        added += tried + _replace(drafts, state, head, at, other, depot)
    return added


@routine
def _replace(drafts: Drafts, state: State, head: Head, at: int, old: int, new: int) -> float:
    if old != _NO_DEPOT:
        editing.remove(drafts, head, at, at + 1)
    if new != _NO_DEPOT:
        editing.insert(drafts, head, at, unsigned(new))
    return rework(drafts, state, head)


@inlined
def _could_join(drafts: Drafts, head: Head, cell: int) -> bool:
    """Whether the trips on either side of a reload might fit the vehicle as one."""
    loads, trips = drafts.problem.loads, drafts.trips
    for load in range(loads.delivered):
        at = load * len(drafts.node) + cell
        peak = trips.peak_before[wide(at)] + trips.delivery_after[wide(at + 1)]
        if peak > 1.001 * loads.capacity[unsigned(head.vehicle_type), load]:
            return head.reloads > drafts.problem.max_reloads
    return True


@inlined
def _best_depot(drafts: Drafts, head: Head, cell: int) -> int:
    """The least out of the way, of those near the stops on either side."""
    best, least = signed(node_in(drafts, cell)), drafts.leg[wide(cell)] + drafts.leg[wide(cell + 1)]
    before, after = spot_in(drafts, cell - 1), spot_in(drafts, cell + 1)
    profile = editing.profile_of(drafts, head)
    for beside in (cell - 1, cell + 1):
        for depot in drafts.atlas.near_reloads[node_in(drafts, beside)]:
            spot = spot_of(drafts, depot)
            length = distance_between(drafts, profile, before, spot)
            length += distance_between(drafts, profile, spot, after)
            if length < least:
                best, least = signed(depot), length
    return best
