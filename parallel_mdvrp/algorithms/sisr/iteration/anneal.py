"""The kernel that anneals a solution."""

from parallel_mdvrp.algorithms.sisr.drafts.estimates import with_shortness
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, spare_head
from parallel_mdvrp.algorithms.sisr.iteration import keeping
from parallel_mdvrp.algorithms.sisr.iteration.optional import recall
from parallel_mdvrp.algorithms.sisr.iteration.pressure import draw_allowance, observe
from parallel_mdvrp.algorithms.sisr.iteration.recreate import GIVEN_UP, place_all, recreate
from parallel_mdvrp.algorithms.sisr.iteration.reloads import tidy_reloads
from parallel_mdvrp.algorithms.sisr.iteration.retyping import retype_drafted
from parallel_mdvrp.algorithms.sisr.iteration.ruin import pick_centre, ruin
from parallel_mdvrp.algorithms.sisr.iteration.shake import shake, wants_shake
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, kernel
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.recombination.harvest import Harvest

_SAVING_PERIOD = 16
_LATE_GAIN = 1.0
"""What reloads and vehicle types may still win back after the insertions, in `scale`."""


@kernel
def anneal(drafts: Drafts, state: State, harvest: Harvest, count: int) -> None:
    """Make `count` iterations, after placing any customers that wait in `removed`."""
    keep_loops_rolled()
    heat = state.heat
    if drafts.counts.removed:
        place_all(drafts, state)
    keeping.save_if_best(drafts, state, False)
    for _ in range(count):
        if _iterate(drafts, state):
            keeping.save_if_best(drafts, state, False)
            if heat.temperature < heat.harvest_below:
                keeping.collect_kept(drafts, state, harvest)
        keeping.lay_down(drafts, state)
        heat.root = max(heat.root - heat.cooling, heat.coldest)
        heat.temperature = heat.root * heat.root
        observe(drafts, state)
        if state.settings.saves_latest and state.pressure.observed % _SAVING_PERIOD == 0:
            keeping.save_if_best(drafts, state, True)


@inlined
def set_cooling(state: State, first: float, last: float, length: int) -> None:
    """From one root of a temperature to another, in so many iterations."""
    heat = state.heat
    heat.temperature, heat.root, heat.coldest = first * first, first, last
    heat.cooling = (first - last) / length


@inlined
def _iterate(drafts: Drafts, state: State) -> bool:
    """Tells whether the solution has changed."""
    centre, routes, has = pick_centre(drafts, state), drafts.counts.routes, drafts.has
    allowance = allowed = draw_allowance(drafts, state)
    state.scratch.stamp += 1
    if wants_shake(state):
        allowance -= shake(drafts, state, centre)
    allowance -= ruin(drafts, state, centre)
    if has.optional and state.absent.size[0]:
        allowance = recall(drafts, state, centre, allowance)
    if has.kin:
        allowance = retype_drafted(drafts, state, allowance)
    if has.kin or has.reloads:
        allowance += _LATE_GAIN * drafts.problem.scale
    if has.trials:
        allowance = with_shortness(drafts, allowance)
    allowance = recreate(drafts, state, allowance)
    if allowance == GIVEN_UP:
        return False
    if has.reloads:
        allowance = tidy_reloads(drafts, state, allowance)
    if has.kin:
        allowance = retype_drafted(drafts, state, allowance)
    if drafts.counts.routes < routes and not _may_spare_a_route(drafts, state):
        return False
    return keeping.keep_if_below(drafts, state, allowed)


@inlined
def _may_spare_a_route(drafts: Drafts, state: State) -> bool:
    """Overload that no route has room for would only wander about, and upset the penalties.

    Where the fewest vehicles come first, a route that is given up may be gone for good.
    """
    if not drafts.problem.charge:
        return drafts.counts.routes >= state.settings.fewest_routes
    excess = state.faulty.size[0] + state.tally.depot_excess + drafts.counts.depot_excess
    for index in range(drafts.counts.drafted):
        head = spare_head(drafts, index)
        excess += head.overload + head.overtime if head.size else 0.0
    return excess <= 0
