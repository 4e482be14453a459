"""Solving the covering model: a dive in its relaxation picks the routes that HiGHS branches on."""

from collections import Counter
from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple

import numpy as np
from highspy import Highs

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.callbacks import steps_of
from parallel_mdvrp.algorithms.crevier.model import CoveringModel, VehicleGroup
from parallel_mdvrp.algorithms.crevier.program import relax, solve
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.core.construction.sweep import Path
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Floats

_MOST_VARIABLES = 50_000
_ANY_NODES = 2**31 - 1
_WHOLE = 1e-6
"""A value this close to 0 or 1 is taken for it."""


class Cover(NamedTuple):
    """A solution of the model."""

    cost: float
    routes: list[list[Path]]
    """Of each vehicle, in no order."""


def cover(
    problem: Problem, routes: Sequence[Path], homes: Sequence[int], budget: Budget, nodes: int
) -> Cover | None:
    """None if nothing is found."""
    model = CoveringModel(problem, routes, [VehicleGroup(home, 1) for home in homes])
    solver = model.program.build(integer=True)
    return _dealt(problem, model, solver, solve(solver, budget, nodes))


def cover_from_all(
    problem: Problem,
    routes: Sequence[Path],
    homes: Sequence[int],
    budget: Budget,
    start: Cover | None,
) -> Generator[Step, None, Cover | None]:
    """The same with no limit on nodes, from a known cover. It takes long, so it makes steps."""
    model = CoveringModel(problem, routes, [VehicleGroup(home, 1) for home in homes])
    solver, found = model.program.build(integer=True), []
    if start:
        pairs = zip(model.choices, start.routes, strict=True)
        chosen = {x: route in driven for own, driven in pairs for x, route in own.items()}
        solver.setSolution(
            len(chosen), np.fromiter(chosen, np.int32), np.fromiter(chosen.values(), float)
        )

    def run(report: Callable[[Step], None]) -> None:
        found.append(solve(solver, budget, _ANY_NODES, lambda: report(Step())))

    yield from steps_of(run)
    return _dealt(problem, model, solver, found[0])


def _dealt(
    problem: Problem, model: CoveringModel, solver: Highs, values: Floats | None
) -> Cover | None:
    if values is None:
        return None
    routes = [[route for x, route in own.items() if values[x] > 0.5] for own in model.choices]
    return Cover(solver.getObjectiveValue() * problem.scale, routes)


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
