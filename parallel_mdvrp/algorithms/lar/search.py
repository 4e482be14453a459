"""LAR: for each epsilon, assign customers to depots, route by look-ahead savings, and improve."""

import math
from collections.abc import Iterator
from dataclasses import replace

from parallel_mdvrp.algorithms.lar.assignment import assign_borderline, assign_core
from parallel_mdvrp.algorithms.lar.fleet import SPARE_ROUTES, fits_fleet, repair, within_limits
from parallel_mdvrp.algorithms.lar.improvement import FORBIDDING, improve
from parallel_mdvrp.algorithms.lar.lookahead import LookAhead
from parallel_mdvrp.algorithms.lar.params import LarParams
from parallel_mdvrp.algorithms.method import Method, Step, Task
from parallel_mdvrp.core.problem import Problem, problem_of
from parallel_mdvrp.core.routes.layout import get_tours, new_routes, set_tours
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.model.constraints import Constraint


def search(task: Task, params: LarParams) -> Iterator[Step]:
    """An iteration is one construction. The first is made whatever the budget."""
    problem, budget = problem_of(task.instance), task.budget
    customers = task.instance.num_customers
    routes = new_routes(problem, SPARE_ROUTES * customers, customers)
    plain = LookAhead(problem, replace(params, first_alternatives=1), budget)
    planner, best, improved = LookAhead(problem, params, budget), math.inf, set()
    for made, epsilon in enumerate(params.epsilon):
        if made and budget.spent:
            return
        budget.count(1)
        yield from _construct(problem, routes, plain, planner, params, epsilon)
        if (tours := get_tours(routes)) in improved:
            continue
        improved.add(tours)
        yield from improve(problem, routes, len(tours), params.rounds, FORBIDDING, budget)
        if not fits_fleet(problem, routes) and problem.vehicles.any():
            yield from repair(problem, routes, budget)
        tours, cost = get_tours(routes), math.fsum(routes.length)
        if not (fits_fleet(problem, routes) and within_limits(routes)):
            yield Step(closest=tours if best == math.inf else None)
            continue
        if task.pool is not None:
            task.pool.add_solution(tours, cost)
        if cost < best * (1 - 1e-12):
            best = cost
            yield Step(best=tours)


def _construct(
    problem: Problem,
    routes: Routes,
    plain: LookAhead,
    planner: LookAhead,
    params: LarParams,
    epsilon: float,
) -> Iterator[Step]:
    assignment = assign_core(problem, epsilon, params.depot_fill)
    set_tours(problem, routes, (yield from plain.plan(assignment.depot_of)))
    # Tours that are kept, and not planned afresh, have to stay feasible.
    feasible_only = params.feasible_assignment or not params.replan
    yield from assign_borderline(problem, routes, assignment, feasible_only)
    if params.replan:
        set_tours(problem, routes, (yield from planner.plan(assignment.depot_of)))


METHOD = Method(
    summary="Borderline assignment and look-ahead savings (Branke et al.)",
    params=LarParams,
    search=search,
    handles=frozenset({Constraint.NO_COORDINATES}),
    constructive=True,
)
