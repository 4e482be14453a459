"""The annealing kernels as Python drives them: set a solution, cool it, read the result."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.sisr.iteration.anneal import anneal, take_stock
from parallel_mdvrp.algorithms.sisr.iteration.state import GAUGES, new_state
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.core.problem import Problem, load_unit
from parallel_mdvrp.core.recombination.harvest import new_harvest
from parallel_mdvrp.core.routes.layout import get_tours, new_routes, set_tours
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.tours import Tours

_STRICT = 1e4
"""What the penalties are multiplied by where a feasible solution is wanted at once."""


class Annealer:
    def __init__(self, problem: Problem, params: SisrParameters, seed: int) -> None:
        self.problem, self.routes = problem, new_routes(problem)
        self.state, self.harvest = new_state(problem, self.routes, seed), new_harvest()
        self.gauges = gauges = self.state.gauges[0]
        self.customers = np.arange(problem.num_depots, problem.num_nodes)
        for field in fields(params):
            if field.name in (GAUGES.names or ()):
                gauges[field.name] = getattr(params, field.name)
        gauges["neighbours"] = min(params.neighbours, problem.neighbours.shape[1])
        # With a handful of customers, greed would otherwise rebuild the same routes every time.
        gauges["blink_rate"] = max(params.blink_rate, 0.5 / len(self.customers))
        gauges["load_unit"] = load_unit(problem)
        gauges["load_penalty"], gauges["time_penalty"] = 5 * gauges["load_unit"], 5.0
        gauges["best_cost"] = math.inf
        self._made, self._seconds, self._swing = 0, 0.0, params.penalty_swing

    @property
    def best_cost(self) -> float:
        """Since the last `start`; infinite while nothing was feasible."""
        return float(self.gauges["best_cost"])

    @property
    def excess(self) -> float:
        """How far the current solution is from feasible, as a distance."""
        overload = self.routes.overload.sum() + self.gauges["depot_excess"]
        return float(overload * self.gauges["load_unit"] + self.routes.overtime.sum())

    def best(self) -> Tours:
        return get_tours(self.state.best_nodes, self.state.best_size)

    def current(self) -> Tours:
        return get_tours(self.routes.nodes, self.routes.size)

    def start(self, tours: Tours, *, strict: bool = False) -> None:
        """Set tours that keep to the fleets, and insert the customers that they lack."""
        problem, routes, state, gauges = self.problem, self.routes, self.state, self.gauges
        set_tours(problem, routes, tours)
        missing = self.customers[routes.route_of[self.customers] == UNROUTED]
        state.removed[: len(missing)], gauges["removed"] = missing, len(missing)
        take_stock(problem, routes, state)
        penalties = gauges["load_penalty"], gauges["time_penalty"]
        if strict:
            gauges["load_penalty"], gauges["time_penalty"] = np.multiply(penalties, _STRICT)
        gauges["harvest_below"] = 0.0
        if len(missing):
            anneal(problem, routes, state, self.harvest, 1)
        gauges["load_penalty"], gauges["time_penalty"] = penalties
        self.focus_on(self.customers)

    def focus_on(self, customers: Sequence[int] | np.ndarray) -> None:
        """Centre every ruin on one of these, until the next `start`."""
        self.state.focus[: len(customers)], self.gauges["focus"] = customers, len(customers)

    def harvest_below(self, temperature: float) -> None:
        """Collect good routes whenever it is cooler than this, until the next `start`."""
        self.gauges["harvest_below"] = temperature * self.problem.scale

    def iterations_left(self, budget: Budget) -> float:
        """Exact under an iteration budget, else at the pace so far."""
        if budget.iterations is not None:
            return budget.iterations - budget.done
        return (budget.seconds_left or 0.0) * self._pace if self._seconds else math.inf

    @property
    def _pace(self) -> float:
        return self._made / self._seconds if self._seconds else 0.0

    def cool(
        self, budget: Budget, hot: float, cold: float, length: int | None = None
    ) -> Iterator[None]:
        """Anneal for `length` iterations, or to the budget's end, with a pause after each slice."""
        gauges, made = self.gauges, 0
        gauges["temperature"], cold = hot * self.problem.scale, cold * self.problem.scale
        # A swing of the penalties upsets all routes at once, which many are slow to settle from.
        swing = self._swing * np.clip(200 / gauges["focus"], 0.3, 1.0)
        first = int(self._pace * min(0.01, budget.seconds_left or 0.01)) + 16
        for count in budget.slices(length, first):
            # Under iterations the rate is set once, so that slices leave no trace in it.
            if budget.iterations is None or made == 0:
                left = self.iterations_left(budget) + (count if budget.iterations else 0)
                left = max(count, min(left, (length or math.inf) - made))
                gauges["cooling"] = (cold / gauges["temperature"]) ** (1 / left)
                gauges["penalty_pace"] = swing / (made + left)
            began = budget.clock()
            anneal(self.problem, self.routes, self.state, self.harvest, count)
            self._seconds += budget.clock() - began
            made, self._made = made + count, self._made + count
            yield
