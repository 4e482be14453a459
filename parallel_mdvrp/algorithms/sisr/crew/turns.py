"""The loop of a crew's agents. They meet after each turn, and the last to come ends the lap."""

from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.crew.children import Brood, rear
from parallel_mdvrp.algorithms.sisr.crew.laps import Lap, advance
from parallel_mdvrp.algorithms.sisr.crew.population import admit
from parallel_mdvrp.algorithms.sisr.crew.regions import Regions, begin_turn, cut, end_turn, join
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts
from parallel_mdvrp.algorithms.sisr.iteration.anneal import anneal
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.atomics import count_of, count_up, give_way
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, signed
from parallel_mdvrp.core.recombination.harvest import Harvest
from parallel_mdvrp.model.arrays import Longs

_EAGER_STEP = 32


class Gates(NamedTuple):
    """Counters that all threads watch. The first three run on through the laps."""

    arrived: Longs
    """The agents that have made their turn's iterations."""
    finished: Longs
    opened: Longs
    """The laps."""
    is_late: Longs
    """Raised from outside when the time is up."""
    has_failed: Longs


@by_reference
class Crew(NamedTuple):
    """All that its agents share. It has either regions or a brood in use."""

    breeds: bool
    is_eager: bool
    """Whether an agent searches on until the slowest is done. Then no run is like another."""
    regions: Regions
    brood: Brood
    now: Lap
    gates: Gates
    made: Longs
    """[agent]: its iterations."""


@kernel
def serve(
    drafts: Drafts, state: State, harvest: Harvest, crew: Crew, agent: int, stays: bool
) -> None:
    """Take one turn; or all, if every agent has a thread on which it `stays`."""
    gates = crew.gates
    while crew.now.turn and not count_of(gates.has_failed):
        number = crew.now.number
        take_turn(drafts, state, harvest, crew, agent)
        if not stays:
            return
        if count_up(gates.finished) + 1 == number * len(crew.made):
            end_lap(crew)
            count_up(gates.opened)
        while count_of(gates.opened) < number and not count_of(gates.has_failed):
            give_way()


@routine
def take_turn(drafts: Drafts, state: State, harvest: Harvest, crew: Crew, agent: int) -> None:
    now, made = crew.now, 0
    has_work = crew.breeds or begin_turn(drafts, state, crew.regions, now, agent)
    while True:
        most = _next_step(crew, made)
        if not most:
            break
        count = rear(drafts, state, crew.brood, now, agent, most) if crew.breeds else most
        anneal(drafts, state, harvest, count * has_work)
        if crew.is_eager and made < now.turn <= made + count:
            count_up(crew.gates.arrived)
        made += count
    crew.made[agent] += made * (has_work or not crew.is_eager)
    if not crew.breeds:
        end_turn(drafts, state, crew.regions, agent)
    elif now.left <= 0 or count_of(crew.gates.is_late):
        rear(drafts, state, crew.brood, now, agent, signed(0))


@inlined
def _next_step(crew: Crew, made: int) -> int:
    if not crew.is_eager:
        return crew.now.turn - made
    gates, awaited = crew.gates, crew.now.number * len(crew.made)
    is_over = count_of(gates.arrived) == awaited or count_of(gates.is_late)
    return 0 if is_over or count_of(gates.has_failed) else _EAGER_STEP


@kernel
def end_lap(crew: Crew) -> None:
    if not crew.breeds:
        join(crew.regions)
    for agent in range(len(crew.made) * crew.breeds):
        admit(crew.brood.problem, crew.brood.population, agent, crew.now.end)
    if count_of(crew.gates.is_late):
        crew.now.left = 0
    elif crew.is_eager and crew.now.left <= 0:  # The estimate was too low: only the clock ends it.
        crew.now.left = 1 + crew.now.usual // 4
    begin_lap(crew)


@routine
def begin_lap(crew: Crew) -> None:
    advance(crew.now)
    if crew.now.turn and not crew.breeds:
        cut(crew.regions)
