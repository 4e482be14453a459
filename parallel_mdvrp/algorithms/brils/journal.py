"""The routes that an iteration has touched, as they were in the base solution."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import by_reference, routine, signed
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, assign
from parallel_mdvrp.model.arrays import Flags, Ints


@by_reference
class Journal(NamedTuple):
    """Copies of the routes that an iteration has changed, so that it can be undone."""

    touched: Flags
    listed: Ints
    length: Ints
    """One number: that of the touched routes, which come first in `listed`."""
    nodes: Ints
    size: Ints


def new_journal(routes: Routes) -> Journal:
    count = len(routes.size)
    nodes = np.zeros(routes.nodes.shape, np.int32)
    listed, size = np.zeros((2, count), np.int32)
    return Journal(np.zeros(count, np.bool_), listed, np.zeros(1, np.int32), nodes, size)


@routine
def touch(routes: Routes, journal: Journal, route: int) -> None:
    """Call this before changing a route."""
    if not journal.touched[route]:
        journal.touched[route], journal.size[route] = True, routes.size[route]
        journal.listed[journal.length[0]] = route
        journal.length[0] += 1
        for at in range(routes.size[route] + 1):
            journal.nodes[route, at] = routes.nodes[route, at]


@routine
def settle(problem: Problem, routes: Routes, journal: Journal, undo: bool) -> None:
    """End an iteration, with the routes as they are or as they were."""
    for index in range(journal.length[0]):
        route = signed(journal.listed[index])
        journal.touched[route] = False
        if undo:
            size = signed(journal.size[route])
            for at in range(size + 1):
                routes.nodes[route, at] = journal.nodes[route, at]
            assign(problem, routes, route, journal.nodes[route, 0])
            close(problem, routes, route, size)
    journal.length[0] = 0
