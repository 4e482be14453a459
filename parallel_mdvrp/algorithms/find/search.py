"""`find`: Fast improvement, INtensification and Diversification, again and again."""

import math
import time
from collections.abc import Generator, Iterator
from itertools import count, cycle, pairwise

import numpy as np

from parallel_mdvrp.algorithms.find import state
from parallel_mdvrp.algorithms.find.params import FindParams
from parallel_mdvrp.algorithms.find.petals import Petals
from parallel_mdvrp.algorithms.find.start import generate_petals, within_fleet
from parallel_mdvrp.algorithms.find.tabu import TabuSearch
from parallel_mdvrp.algorithms.method import Method, Step, Task, Trial
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import Problem, load_unit, problem_of
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.tours import Tours, driven

_TWO_ROUTE = state.INTER_DEPOT | state.INTRA_DEPOT
_REPAIR_WEIGHTS = (1.0, 4.0, 16.0, 1000.0)
"""The weights of excess that a repair tries in turn, until no limit is broken."""
_REPAIR_PATIENCE = 20
_PROMISE = 0.005
"""A run that ends more than this share above the best solution is not continued."""


def search(task: Task, params: FindParams) -> Iterator[Step]:
    problem, coords = problem_of(task.instance), task.instance.coords
    assert coords is not None
    if not problem.vehicles.any():
        return
    if depot_petals := (yield from generate_petals(problem, coords, params, task.budget)):
        yield from _RepeatedRuns(task, problem, params, depot_petals).steps()


class _RepeatedRuns:
    """Runs the three phases again and again, until the budget is spent.

    The first run is the paper's. The next goes on from a run that gained, or starts afresh.
    """

    def __init__(
        self, task: Task, problem: Problem, params: FindParams, depot_petals: list[Petals]
    ) -> None:
        self._task, self._problem, self._params = task, problem, params
        self._depot_petals = depot_petals
        self._random, self._rng = np.random.default_rng(task.seed), new_rng(task.seed)
        self._best_cost = math.inf
        self._start_afresh(noise=0.0)

    def _start_afresh(self, noise: float) -> None:
        params = self._params
        tours = (
            tour for petals in self._depot_petals for tour in petals.select(self._random, noise)
        )
        self._incumbent, self._cost = within_fleet(self._problem, tuple(tours)), math.inf
        self._tabu = TabuSearch(self._problem, self._incumbent, self._rng)
        self._phase = state.Phase(
            steps=_TWO_ROUTE | state.THREE_ROUTE,
            patience=params.fast_patience,
            tenure=(int(params.tenure[0]), int(params.tenure[1])),
            rows=(0, len(self._incumbent)),
            longest_chain=params.longest_chain,
        )

    def steps(self) -> Iterator[Step]:
        phases = {
            "fast improvement": self._improve,
            "intensification": self._intensify,
            "diversification": self._diversify,
        }
        for run in count(1):
            before = self._cost
            for name, phase in phases.items():
                began = time.thread_time()
                yield from phase()
                cost = self._cost if self._cost < math.inf else None
                labels = {"run": run, "phase": name}
                kind = "unfinished phase" if self._task.budget.spent else "phase"
                yield Step(trials=(Trial(kind, labels, cost, time.thread_time() - began),))
                if self._task.budget.spent:
                    return
            behind = self._cost > self._best_cost * (1 + _PROMISE)
            if behind or self._cost >= before * (1 - ROUNDING):
                self._start_afresh(self._params.restart_noise)

    def _improve(self) -> Iterator[Step]:
        if (yield from self._repair()):
            self._tabu.resume_from(self._incumbent)
            yield from self._run(self._phase)

    def _repair(self) -> Generator[Step, None, bool]:
        """Make the incumbent feasible, which keeping to the fleet may have undone."""
        budget, unit = self._task.budget, load_unit(self._problem)
        phase = self._phase._replace(steps=state.ALL_PAIRS, patience=_REPAIR_PATIENCE)
        self._tabu.resume_from(self._incumbent)
        for weight in cycle(_REPAIR_WEIGHTS):
            verdict = check_tours(self._task.instance, self._incumbent)
            if verdict.feasible:
                yield self._offer(self._incumbent, verdict.cost)
                return True
            if self._best_cost == math.inf:
                yield Step(closest=driven(self._incumbent))
            if budget.spent:
                break
            made = budget.done
            penalties = Penalties(weight * unit, weight)
            for _ in self._tabu.run(phase._replace(penalties=penalties), budget):
                yield Step()
            if budget.done > made:
                self._incumbent = self._tabu.best()
        return False

    def _intensify(self) -> Iterator[Step]:
        patience = self._params.intensification_patience
        phase = self._phase._replace(steps=state.INTRA_DEPOT, patience=patience)
        for rows in pairwise(self._tabu.first_row.tolist()):
            if rows[1] - rows[0] > 1 and not self._task.budget.spent:
                self._tabu.resume_from(self._incumbent)
                yield from self._run(phase._replace(rows=rows))

    def _diversify(self) -> Iterator[Step]:
        params = self._params
        least, most = map(int, params.diversification_tenure)
        phase = self._phase._replace(tenure=(least, most), aspiration=False)
        forced = phase._replace(steps=state.FORCED, patience=0, rest_rounds=params.rest_rounds)
        after = phase._replace(steps=_TWO_ROUTE, patience=params.diversification_patience)
        rows = self._incumbent
        for _ in range(params.rounds):
            self._tabu.resume_from(rows)
            yield from self._run(forced)
            yield from self._run(after)
            if self._task.budget.spent:
                return
            rows = self._tabu.best()

    def _run(self, phase: state.Phase) -> Iterator[Step]:
        cost = math.inf
        for cost in self._tabu.run(phase, self._task.budget):
            better = cost < self._cost * (1 - ROUNDING)
            yield self._offer(self._tabu.best(), cost) if better else Step()
        if self._task.pool is not None and cost < math.inf:
            self._task.pool.add_solution(self._tabu.best(), cost)

    def _offer(self, rows: Tours, cost: float) -> Step:
        """Make it the incumbent of this run."""
        self._incumbent, self._cost = rows, cost
        if cost >= self._best_cost * (1 - ROUNDING):
            return Step()
        self._best_cost = cost
        return Step(best=driven(rows))


METHOD = Method(
    "FIND tabu search of Renaud, Laporte and Boctor: petals, then exchanges in three phases",
    FindParams,
    search,
)
