"""Absent customers: calling some of them back, and shedding those that do not pay."""

from parallel_mdvrp.algorithms.sisr.drafts import editing, table
from parallel_mdvrp.algorithms.sisr.drafts.mending import leader_of, list_delivery, stops_with
from parallel_mdvrp.algorithms.sisr.drafts.roster import any_member, is_member
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, is_customer, node_in, spare_head
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import rework
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.rng import below, exponential, uniform

_NEAR = 12
_ANYWHERE = 2
"""Draws among all that are absent, since room on a route can serve one far from the ruin."""


@needs("optional")
@routine
def recall(drafts: Drafts, state: State, centre: int, allowance: float) -> float:
    """Add absent customers to the removed ones: around the centre, or around those.

    Their prizes are added to the allowance.
    """
    keep_loops_rolled()
    rng, neighbours, removed = state.rng, drafts.problem.neighbours, drafts.counts.removed
    for index in range(state.absent.size[0] if state.settings.guidance else 0):
        drafts.stops[state.absent.members[index]].prize += state.settings.guidance
    most, listed = removed + 1 + below(rng, state.settings.most_recalled), neighbours.shape[1]
    around_centre = removed == 0 or uniform(rng) < 0.5
    allowance += _call_back(drafts, state, removed, centre)
    for rank in range(min(listed, 3 * state.settings.most_recalled)):
        if drafts.counts.removed >= most:
            break
        anchor = centre if around_centre else signed(drafts.removed[below(rng, removed)])
        chosen = rank if around_centre else below(rng, min(_NEAR, listed))
        allowance += _call_back(drafts, state, removed, signed(neighbours[anchor, chosen]))
    for _ in range(_ANYWHERE):
        allowance += _call_back(drafts, state, removed, signed(any_member(state.absent, rng)))
    return allowance


@inlined
def _call_back(drafts: Drafts, state: State, first: int, customer: int) -> float:
    customer = leader_of(drafts, customer)
    if not is_member(state.absent, customer):
        return 0.0
    for index in range(first, drafts.counts.removed):
        if drafts.removed[index] == customer:
            return 0.0
    _list_as_removed(drafts, customer)
    return drafts.stops[customer].prize


@inlined
def draw_eagerness(state: State) -> float:
    """What prizes are multiplied by in one recreate. A group may pay where none does alone."""
    if uniform(state.rng) >= state.settings.eager_rate:
        return 1.0
    return 1.0 + 2 * exponential(state.rng) ** 2


@inlined
def note_outcome(drafts: Drafts, state: State, customer: int, is_out: bool) -> None:
    """Only a change counts, as a huge prize that came and went would swallow the small ones."""
    if is_out:
        _list_as_removed(drafts, customer)
        list_delivery(drafts, customer)
    if is_out != is_member(state.absent, customer):
        state.scratch.prizes_lost += drafts.stops[customer].prize * (1 if is_out else -1)


@needs("optional")
@routine
def shed(drafts: Drafts, state: State, allowance: float) -> float:
    """Take out of the drafts those whose prizes do not pay for their detours."""
    keep_loops_rolled()
    for index in range(drafts.counts.drafted):
        head = spare_head(drafts, index)
        vehicle, size = table.vehicle_of(drafts, head), head.size
        for at in range(signed(size), 0, -1):
            node = node_in(drafts, head.first + at)
            stop, detour = drafts.stops[node], editing.detour_at(drafts, head, head.first + at)
            saved = vehicle.distance_cost * detour + vehicle.time_cost * (detour + stop.service)
            may_go = is_customer(drafts, node) and not stop.fence
            ends = stops_with(drafts, node, signed(1)) if may_go else 1
            if (head.cost if size == ends else saved * ends) > stop.prize and may_go:
                editing.remove(drafts, head, at, at + 1)
                state.scratch.prizes_lost += stop.prize
                allowance -= stop.prize
        if head.size < size:
            allowance -= rework(drafts, state, head)
    return allowance


@inlined
def _list_as_removed(drafts: Drafts, customer: int) -> None:
    drafts.removed[unsigned(drafts.counts.removed)] = customer
    drafts.counts.removed += 1
