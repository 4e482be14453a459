"""An integer program that is written row by row, and solved within a budget."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.core.highs import new_model, run_model
from parallel_mdvrp.model.arrays import Floats

_MOST_OF_REST = 0.5
"""HiGHS's own limit goes by the wall clock, and is this share of all that the agent has left."""


class IntegerProgram:
    """The variables and rows of an integer program, collected to be handed to HiGHS."""

    def __init__(self) -> None:
        self._costs: list[float] = []
        self._upper: list[float] = []
        self._rows: list[Mapping[int, float]] = []
        self._limits: list[tuple[float, float]] = []

    def variable(self, cost: float, most: float) -> int:
        self._costs.append(cost)
        self._upper.append(most)
        return len(self._costs) - 1

    def constrain(
        self, row: Mapping[int, float], low: float = -math.inf, high: float = math.inf
    ) -> None:
        self._rows.append(row)
        self._limits.append((low, high))

    def build(self, integer: bool) -> highspy.Highs:
        rows = np.repeat(np.arange(len(self._rows)), [len(row) for row in self._rows])
        columns = [column for row in self._rows for column in row]
        values = [value for row in self._rows for value in row.values()]
        count = len(self._costs)
        matrix = csc_array((values, (rows, columns)), (len(self._rows), count))
        model = new_model(np.array(self._costs), matrix, *np.array(self._limits).T, binary=integer)
        model.changeColsBounds(count, np.arange(count), np.zeros(count), np.array(self._upper))
        return model


def relax(model: highspy.Highs, budget: Budget) -> Floats | None:
    """The optimum of a linear program, from the basis of its last solve."""
    _run(model, budget)
    optimal = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(model.getSolution().col_value) if optimal else None


def solve(
    model: highspy.Highs, budget: Budget, nodes: int, pause: Callable[[], None] = lambda: None
) -> Floats | None:
    """The best integer solution found within so many nodes, and before the budget is spent.

    Under a clock, `pause` is called whenever HiGHS lets itself be interrupted.
    """

    def stop_when_spent(event: Any) -> None:
        pause()
        event.interrupt(budget.spent)

    model.setOptionValue("mip_max_nodes", nodes)
    if budget.seconds is not None:
        model.cbMipInterrupt.subscribe(stop_when_spent)
    _run(model, budget)
    feasible = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return np.array(model.getSolution().col_value) if feasible else None


def _run(model: highspy.Highs, budget: Budget) -> None:
    if (left := (budget.parent or budget).seconds_left) is not None:
        # The limit counts all runs of a model together.
        model.setOptionValue("time_limit", model.getRunTime() + _MOST_OF_REST * left + 1e-3)
    run_model(model)
