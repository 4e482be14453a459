"""The annealing kernels as Python drives them: set a solution, cool it, read the result."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.sisr.drafts.anneal import anneal_drafts
from parallel_mdvrp.algorithms.sisr.drafts.table import new_drafts
from parallel_mdvrp.algorithms.sisr.fleets.optional import FIRST_EAGERNESS
from parallel_mdvrp.algorithms.sisr.iteration.anneal import anneal
from parallel_mdvrp.algorithms.sisr.iteration.concluding import take_stock
from parallel_mdvrp.algorithms.sisr.iteration.state import SCALARS, new_state
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.tuning import fitted_settings, heat_unit, whole_swing
from parallel_mdvrp.core.problem import Problem, load_unit
from parallel_mdvrp.core.recombination.harvest import new_harvest
from parallel_mdvrp.core.routes.layout import SavedRows, get_tours, new_routes, set_tours
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Ints
from parallel_mdvrp.model.tours import Tours

_SCALAR_NAMES = frozenset(SCALARS.names or ())
_STRICT = 1e4
"""What the penalties are multiplied by where a feasible solution is wanted at once."""
_SWEPT_FROM = 2000
"""With more customers, the ruins sweep over the map."""


class Part(NamedTuple):
    """Some of an instance's customers, and the size of the arrays that hold their routes."""

    customers: Ints
    rows: int
    width: int


class Annealer:
    """One solution in the kernels' arrays, with the penalties that it has come to."""

    def __init__(
        self, problem: Problem, params: SisrParameters, seed: int, part: Part | None = None
    ) -> None:
        """Without a `part` it holds all the customers."""
        self.problem, self._params = problem, params
        self.routes = new_routes(problem, part.rows, part.width) if part else new_routes(problem)
        self.state, self.harvest = new_state(problem, self.routes, seed), new_harvest()
        self.scalars = scalars = self.state.scalars[0]
        self.customers = (
            part.customers
            if part
            else np.arange(problem.num_depots, problem.num_nodes, dtype=np.int32)
        )
        self.drafts = new_drafts(problem, self.routes) if problem.plane.size else None
        if self.drafts and len(self.customers) > _SWEPT_FROM:
            self.customers = self.customers[KDTree(problem.plane[self.customers]).indices]
            scalars["sweeps"], scalars["cursor"] = 1, seed % (2 * len(self.customers))
        self.unit = heat_unit(problem)
        """Of temperatures."""
        settings = {name: value for name, value in vars(params).items() if name in _SCALAR_NAMES}
        for name, value in (settings | fitted_settings(problem, params, self.customers)).items():
            scalars[name] = value
        self._packing = float(scalars["packing"])
        scalars["load_unit"], scalars["time_unit"] = load_unit(problem), problem.cost_rate
        self.penalties = self.first_penalties = Penalties(
            5 * scalars["load_unit"], 5 * scalars["time_unit"]
        )
        self._prizes = problem.fleet.prize if problem.fleet else np.zeros(problem.num_nodes)
        self._required = (
            problem.fleet.required if problem.fleet else np.ones(problem.num_nodes, bool)
        )
        scalars["stakes"] = max(1.0, self._prizes.max() / problem.scale)
        if len(recalled := self.state.recalled):
            recalled[:], recalled[self.customers] = np.iinfo(recalled.dtype).max, 0
        scalars["best_cost"], scalars["customers"] = math.inf, len(self.customers)
        self._made, self._seconds = 0, 0.0

    @property
    def best_cost(self) -> float:
        """Since the last `start`; infinite while nothing was feasible."""
        return float(self.scalars["best_cost"])

    @property
    def penalties(self) -> Penalties:
        return Penalties(float(self.scalars["load_penalty"]), float(self.scalars["time_penalty"]))

    @penalties.setter
    def penalties(self, penalties: Penalties) -> None:
        self.scalars["load_penalty"], self.scalars["time_penalty"] = penalties

    @property
    def excess(self) -> float:
        """How far the current solution is from feasible, as a cost."""
        overload = self.routes.overload.sum() + self.scalars["depot_excess"]
        overtime = self.routes.overtime.sum() * self.scalars["time_unit"]
        return float(overload * self.scalars["load_unit"] + overtime)

    def best(self) -> Tours:
        return get_tours(
            SavedRows(self.state.best_type, self.state.best_nodes, self.state.best_size)
        )

    def current(self) -> Tours:
        return get_tours(self.routes)

    def start(self, tours: Tours, *, strict: bool = False) -> None:
        """Set tours that keep to the fleets, and insert the customers that they lack.

        Optional ones are left to the anneal, unless there are no tours at all.
        """
        problem, routes, state, scalars = self.problem, self.routes, self.state, self.scalars
        set_tours(problem, routes, tours)
        missing = self._unrouted()
        missing = missing[self._required[missing]] if tours else missing
        state.removed[: len(missing)], scalars["removed"] = missing, len(missing)
        take_stock(problem, routes, state, float(self._prizes[self.customers].sum()))
        penalties = self.penalties
        if strict:
            # They must also outweigh the prizes, which a first solution overrates.
            overrated = 100 * FIRST_EAGERNESS if self._prizes.any() else 1.0
            self._scale_penalties(_STRICT * scalars["stakes"] * overrated)
        scalars["harvest_below"] = 0.0
        if len(missing):
            self.iterate(1)
        self.penalties = penalties
        if strict and len(unserved := self._unrouted()):
            # Or it would pay to serve them at once against the rules.
            self._scale_penalties(max(1.0, self._prizes[unserved].mean() / problem.scale / 5))
        self.focus_on(self.customers)

    def set_packing(self, factor: float) -> None:
        """Tax the routes so many times as much as at first."""
        self.scalars["packing"] = factor * self._packing

    def iterate(self, count: int) -> None:
        if self.drafts:
            anneal_drafts(self.problem, self.routes, self.state, self.drafts, self.harvest, count)
        else:
            anneal(self.problem, self.routes, self.state, self.harvest, count)

    def _unrouted(self) -> np.ndarray:
        return self.customers[self.routes.route_of[self.customers] == UNROUTED]

    def _scale_penalties(self, factor: float) -> None:
        self.penalties = Penalties(factor * self.penalties.load, factor * self.penalties.time)

    def focus_on(self, customers: Sequence[int] | np.ndarray) -> None:
        """Centre every ruin on one of these, until the next `start`."""
        self.state.focus[: len(customers)], self.scalars["focus"] = customers, len(customers)

    def harvest_below(self, temperature: float) -> None:
        """Collect good routes whenever it is cooler than this, until the next `start`."""
        self.scalars["harvest_below"] = temperature * self.unit

    def iterations_left(self, budget: Budget) -> float:
        """Exact under an iteration budget, else at the pace so far."""
        if budget.iterations is not None:
            return budget.iterations - budget.done
        return (budget.seconds_left or 0.0) * self.pace if self._seconds else math.inf

    @property
    def pace(self) -> float:
        """Its iterations per second so far, or 0."""
        return self._made / self._seconds if self._seconds else 0.0

    def cool(
        self,
        budget: Budget,
        hot: float,
        cold: float,
        length: int | None = None,
        swing: float | None = None,
    ) -> Iterator[None]:
        """Anneal for `length` iterations, or to the budget's end, with a pause after each slice.

        `swing` is how far the penalties may move meanwhile; by default, as over a whole anneal.
        """
        scalars, made = self.scalars, 0
        scalars["temperature"], scalars["coldest"] = hot * self.unit, math.sqrt(cold * self.unit)
        scalars["root_of_heat"] = math.sqrt(hot * self.unit)
        swing = whole_swing(self._params, scalars["focus"]) if swing is None else swing
        first = int(self.pace * min(0.01, budget.seconds_left or 0.01)) + 16
        for count in budget.slices(length, first):
            # Under iterations the rate is set once, so that slices leave no trace in it.
            if budget.iterations is None or made == 0:
                left = self.iterations_left(budget) + (count if budget.iterations else 0)
                left = max(count, min(left, (length or math.inf) - made))
                scalars["cooling"] = (scalars["root_of_heat"] - scalars["coldest"]) / left
                scalars["penalty_pace"] = swing / (made + left)
            began = budget.clock()
            self.iterate(count)
            self._seconds += budget.clock() - began
            made, self._made = made + count, self._made + count
            yield
