"""Giving routes the vehicles that suit them best, among the types of their kin."""

from parallel_mdvrp.algorithms.sisr.drafts.editing import set_type
from parallel_mdvrp.algorithms.sisr.drafts.loading import count_barred
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, spare_head, vehicle_of
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import rework, value_on
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.loads import BARRED
from parallel_mdvrp.core.rng import below

_MOST_KIN = 12


@inlined
def kin_to_try(drafts: Drafts, state: State, head: Head) -> slice:
    """Of `Problem.kin`: all of them, its own type included; or some, if they are many."""
    vehicle = vehicle_of(drafts, head)
    first, count = signed(vehicle.first_kin), vehicle.past_kin - vehicle.first_kin
    if count > _MOST_KIN:
        first += min(max(0, below(state.rng, count + _MOST_KIN) - _MOST_KIN), count - _MOST_KIN)
    return slice(first, first + min(count, _MOST_KIN) * (not head.is_split))


@inlined
def present_value(drafts: Drafts, state: State, head: Head) -> float:
    """What `value_on` is to be compared with."""
    barred = head.load_rate * drafts.problem.loads.typical * BARRED * head.barred
    return value_on(drafts, state, head, head.vehicle_type, drafts.problem.num_nodes, 0.0) + barred


@needs("kin")
@routine
def retype_drafted(drafts: Drafts, state: State, allowance: float) -> float:
    """Move each draft to the best type that has a vehicle free."""
    keep_loops_rolled()
    for index in range(drafts.counts.drafted):
        head = spare_head(drafts, index)
        own = best = signed(head.vehicle_type)
        least = present_value(drafts, state, head) if head.size else 0.0
        for other in drafts.problem.kin[kin_to_try(drafts, state, head)]:
            if other != own and drafts.free[unsigned(other)] > 0:
                value = value_on(drafts, state, head, other, drafts.problem.num_nodes, 0.0)
                if value < least and not count_barred(drafts, head, other):
                    least, best = value, signed(other)
        if best != own:
            added = _retype(drafts, state, head, best)
            # With trips the value was an estimate.
            allowance -= added + (_retype(drafts, state, head, own) if added > 0 else 0.0)
    return allowance


@inlined
def _retype(drafts: Drafts, state: State, head: Head, vehicle_type: int) -> float:
    set_type(drafts, head, vehicle_type)
    return rework(drafts, state, head)
