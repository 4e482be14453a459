"""A cover may visit a customer several times. All visits but one go, the largest saving first."""

from collections.abc import Sequence

import numpy as np

from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.jit.compile import kernel, signed
from parallel_mdvrp.core.moves.geni import (
    Geni,
    apply_removal,
    lay_out,
    new_geni,
    price_removal,
    survey,
)
from parallel_mdvrp.core.moves.rewiring import Rewiring
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.layout import new_routes
from parallel_mdvrp.model.arrays import Ints, Longs


def without_repeats(
    problem: Problem, keys: Ints, trips: Sequence[Path], neighbours: int
) -> list[Path]:
    """The same trips in the same order; some may be left empty."""
    routes = new_routes(problem, len(trips), max(map(len, trips)))
    for row, trip in enumerate(trips):
        routes.nodes[row, : len(trip)], routes.size[row] = trip, len(trip) - 2
    visits = np.bincount(np.concatenate(trips), minlength=problem.num_nodes)
    geni = new_geni(problem.matrix, keys, routes, neighbours)
    _thin_out(geni, routes.nodes, routes.size, routes.position, visits)
    rows = zip(routes.nodes, routes.size, strict=True)
    return [tuple(nodes[: size + 2].tolist()) for nodes, size in rows]


@kernel
def _thin_out(geni: Geni, nodes: Ints, sizes: Ints, position: Ints, visits: Longs) -> None:
    for trip in range(len(sizes)):
        survey(geni, trip, nodes[trip], signed(sizes[trip]))
    while True:
        best, chosen, leaver = Rewiring(np.inf, 0, 0, (0, 0, 0, 0, 0, 0)), -1, 0
        for trip in range(len(sizes)):
            legs = sizes[trip] + 1
            for at in range(1, legs):  # A customer has one position, so each trip sets its own.
                position[nodes[trip, at]] = at
            lay_out(geni, trip, nodes[trip], legs, position)
            for at in range(1, legs):
                if visits[nodes[trip, at]] > 1:
                    move = price_removal(geni, legs, at)
                    if move.change < best.change:
                        best, chosen, leaver = move, trip, nodes[trip, at]
        if chosen < 0:
            return
        apply_removal(geni, chosen, nodes[chosen], signed(sizes[chosen]), best)
        sizes[chosen] -= 1
        visits[leaver] -= 1
