"""The annealers of a crew's agents."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.crew.children import Brood
from parallel_mdvrp.algorithms.sisr.crew.regions import Regions
from parallel_mdvrp.core.recombination.harvest import new_harvest
from parallel_mdvrp.model.instance import Instance

_SPARE_ROUTES = 64
_IDLE: WeakKeyDictionary[Instance, dict[bool, list[Annealer]]] = WeakKeyDictionary()
"""Annealers take long to make. Those that have held regions see the stops in their own way."""
_HIRING = Lock()


def room_for(model: Annealer, routes: int) -> int:
    """The most routes of a crew that starts with so many. Room for more would take long to make."""
    return min(model.most_rows, 2 * routes + _SPARE_ROUTES)


@contextmanager
def hired(
    instance: Instance, model: Annealer, shared: Regions | Brood, rng: np.random.Generator
) -> Iterator[list[Annealer]]:
    """An annealer per agent, which takes after the model. They are kept for the next crew."""
    if isinstance(shared, Brood):
        breeds, count, rows = True, len(shared.children), shared.rearing.room
    else:
        breeds, count, rows = False, len(shared.penalties), shared.course.room
    with _HIRING:
        idle = _IDLE.setdefault(instance, {}).setdefault(breeds, [])
        agents = [idle.pop() for _ in range(min(count, len(idle)))]
    agents = [agent for agent in agents if len(agent.drafts.slot_of) >= rows]
    while len(agents) < count:
        agents.append(model.twin(min(model.most_rows, rows + rows // 2)))
        agents[-1].harvest = new_harvest() if breeds else model.harvest
    for agent in agents:
        agent.take_after(model, int(rng.integers(2**63)))
    yield agents
    idle += agents
