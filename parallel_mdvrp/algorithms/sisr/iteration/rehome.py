"""Giving a route a vehicle of another type, which may enter its round of stops anywhere."""

import math

from parallel_mdvrp.algorithms.sisr.drafts import editing
from parallel_mdvrp.algorithms.sisr.drafts.loading import count_barred
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, node_in, start_of, vehicle_of
from parallel_mdvrp.algorithms.sisr.drafts.ways import distance_between, spot_in, spot_of
from parallel_mdvrp.algorithms.sisr.iteration.retyping import present_value
from parallel_mdvrp.algorithms.sisr.iteration.ruin import any_stop
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import rework, value_on
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled

_NEAR_KIN = 4


@routine
def price_rehoming(drafts: Drafts, head: Head, vehicle_type: int) -> tuple[float, int]:
    """The least distance added by driving a route on this type, and the position of the stop
    that then comes first. Windows, reloads and pickups keep the order of the stops."""
    keep_loops_rolled()
    profile, terminal = editing.profile_of(drafts, head), start_of(drafts, vehicle_type)
    start, end = spot_of(drafts, terminal), spot_of(drafts, terminal + 1)
    first, last = head.first + 1, head.first + head.size
    closing = distance_between(drafts, profile, spot_in(drafts, last), spot_in(drafts, first))
    keeps_order = is_one_way(drafts) or bool(drafts.has.leg_loads)
    least, where = math.inf, first
    for cell in range(first, first + 1 if keeps_order else last + 1):
        added = distance_between(drafts, profile, start, spot_in(drafts, cell))
        behind = spot_in(drafts, cell - 1 if cell > first else last)
        added += distance_between(drafts, profile, behind, end)
        if cell > first:
            added += closing - drafts.leg[wide(cell)]
        if added < least:
            least, where = added, cell
    return least - drafts.leg[wide(first)] - drafts.leg[wide(last + 1)], where - head.first


@inlined
def is_one_way(drafts: Drafts) -> bool:
    """Whether a stretch of a route is seldom feasible backwards."""
    return bool(drafts.has.windows) or bool(drafts.has.order)


@routine
def rehome(drafts: Drafts, state: State, head: Head, vehicle_type: int, first: int) -> float:
    keep_loops_rolled()
    for step in range(head.size):
        at = first + step - head.size * (first + step > head.size)
        drafts.row[step] = node_in(drafts, head.first + at)
    editing.draw(drafts, head, vehicle_type, drafts.row[: head.size])
    return rework(drafts, state, head)


@routine
def move_to_best_type(drafts: Drafts, state: State, head: Head, must_move: bool) -> float:
    """Of those near one of its stops that have a vehicle free, and as a rule the same hours."""
    keep_loops_rolled()
    own, types, sink = signed(head.vehicle_type), drafts.problem.types, drafts.problem.num_nodes
    near = drafts.atlas.near_types[any_stop(drafts, state, head)]
    least = math.inf if must_move else present_value(drafts, state, head)
    best, best_first, kin, priced, added, first = own, 1, -1, 0, 0.0, 1
    for rank in range(0 if must_move else -1, len(near)):
        other = own if rank < 0 else signed(near[rank])
        if other < 0 or priced > _NEAR_KIN:
            break
        vehicle = types[unsigned(other)]
        is_alike = must_move or vehicle.leave_from == vehicle_of(drafts, head).leave_from
        if rank >= 0 and (other == own or drafts.free[other] <= 0 or not is_alike):
            continue
        if vehicle.first_kin != kin:
            kin, priced = vehicle.first_kin, priced + 1
            added, first = price_rehoming(drafts, head, other)
        value = value_on(drafts, state, head, other, sink, added)
        if value < least and not count_barred(drafts, head, other):
            least, best, best_first = value, other, first
    return rehome(drafts, state, head, best, best_first) if best != own or best_first > 1 else 0.0
