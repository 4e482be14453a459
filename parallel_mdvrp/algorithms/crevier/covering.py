"""Solving the covering model: a dive in its relaxation picks the routes that HiGHS branches on."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.crevier.model import CoveringModel, VehicleGroup
from parallel_mdvrp.algorithms.crevier.program import relax, solve
from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.problem import Problem

_MOST_VARIABLES = 50_000
_WHOLE = 1e-6
"""A value this close to 0 or 1 is taken for it."""


def cover(
    problem: Problem, routes: Sequence[Path], homes: Sequence[int], budget: Budget, nodes: int
) -> list[list[Path]] | None:
    """The routes of each vehicle, in no order; None if nothing is found."""
    model = CoveringModel(problem, routes, [VehicleGroup(home, 1) for home in homes])
    if (values := solve(model.program.build(integer=True), budget, nodes)) is None:
        return None
    return [[route for x, route in own.items() if values[x] > 0.5] for own in model.choices]


def is_too_large(problem: Problem, pool: int, needed: int, homes: Sequence[int]) -> bool:
    """Whether the model is too large, for `pool` routes of which a solution has `needed`."""
    pairs = (len(problem.reload_depots) + 1) ** 2
    return max(len(set(homes)) * (pool + pairs), len(homes) * (needed + pairs)) > _MOST_VARIABLES


class Relaxation:
    """The linear relaxation of the model on the whole pool, with one vehicle group per depot."""

    def __init__(self, problem: Problem, routes: Sequence[Path], homes: Sequence[int]) -> None:
        groups = [VehicleGroup(home, size) for home, size in Counter(homes).items()]
        model = CoveringModel(problem, routes, groups)
        self._solver = model.program.build(integer=False)
        self._routes = [route for own in model.choices for route in own.values()]
        self._columns = np.array([x for own in model.choices for x in own], np.int32)

    def dive(self, most: int, random: np.random.Generator, budget: Budget) -> list[Path]:
        """Fix routes at random, those in much use first, until they cover the customers.

        Returns them, and up to `most` in all with those that the relaxations used most.
        """
        solver, columns = self._solver, self._columns
        solver.changeColsBounds(
            len(columns), columns, np.zeros(len(columns)), np.ones(len(columns))
        )
        use, values, fixed = np.zeros(len(columns)), np.zeros(len(columns)), None
        while not budget.spent:
            if (relaxed := relax(solver, budget)) is None:
                if fixed is None:
                    break
                solver.changeColBounds(fixed, 0.0, 0.0)
                fixed = None
                continue
            values = relaxed[columns]
            use += values
            fractional = np.where(values < 1 - _WHOLE, values, 0.0)
            if not (fractional > _WHOLE).any():
                break
            fixed = int(columns[(fractional * random.uniform(0.3, 1.0, len(columns))).argmax()])
            solver.changeColBounds(fixed, 1.0, 1.0)
        ranked = np.lexsort((-use, values <= _WHOLE))[
            : max(most, np.count_nonzero(values > _WHOLE))
        ]
        return list(dict.fromkeys(self._routes[at] for at in ranked))
