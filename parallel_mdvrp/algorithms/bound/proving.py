"""Ever better lower bounds: by the shortest legs, by walks, and by routes in a linear program."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from parallel_mdvrp.algorithms.bound.ascent import Ascent, Plan
from parallel_mdvrp.algorithms.bound.generation import Generation
from parallel_mdvrp.algorithms.bound.legs import new_graph
from parallel_mdvrp.algorithms.bound.pace import Pace, StoppedError
from parallel_mdvrp.algorithms.bound.relaxation import (
    nodes_to_serve,
    prizes_of,
    relax,
    shortest_legs,
)
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.core.easing import eased
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.model.bounds import Bound, Proof, new_bound
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.unserved import least_forfeit

_MOST_IN_PROGRAM = 1200
"""Stops. With more, the linear program is too slow to overtake the walks."""
_ROUNDING = 1e-9
"""The share that is taken off a bound for the rounding of its sums."""


def lower_bounds(
    instance: Instance, budget: Budget, goes_on: Callable[[], bool] = lambda: True
) -> Iterator[Bound]:
    """Each is valid and higher than the last; an infinite one proves that there is no plan.

    `goes_on` is asked many times a second.
    """
    plain = eased(instance)
    best, is_whole, beyond = -math.inf, _has_whole_costs(plain), 2 * least_forfeit(instance)
    with suppress(StoppedError):
        for value, proof in _values(plain, Pace(budget, goes_on)):
            value = value - _ROUNDING * abs(value) if value <= beyond else math.inf
            value = float(np.ceil(value)) if is_whole else value
            if value > best:
                yield new_bound(instance, best := value, proof)
            if best == math.inf:
                return


def warm_up() -> None:
    points = np.random.default_rng(0).uniform(size=(6, 2))
    instance = Instance.from_arrays(points[:1], points[1:], capacity=2)
    for _ in lower_bounds(instance, Budget(math.inf)):
        pass


def _values(instance: Instance, pace: Pace) -> Iterator[tuple[float, Proof]]:
    yield _by_legs(instance), Proof.LEGS
    if not (relaxed := relax(instance)):
        return
    graph, count = new_graph(relaxed, pace), len(relaxed.stops)
    ascent, left = Ascent(graph, pace), pace.budget.seconds_left or 1e-9
    if count > _MOST_IN_PROGRAM or not relaxed.problem.dense:
        yield from ((value, Proof.WALKS) for value in ascent.climb(Plan(5000, 0.95 * left, 0.003)))
        return
    plan = Plan(max(30, count // 3), left * count / (2 * _MOST_IN_PROGRAM), 0.02)
    yield from ((value, Proof.WALKS) for value in ascent.climb(plan))
    generation = Generation(graph, pace, ascent.best.value)
    yield from ((value, Proof.ROUTES) for value in generation.climb(ascent.best.gains))


def _by_legs(instance: Instance) -> float:
    """Each stop is reached by some leg, and some vehicle sets out unless all may be left."""
    if not instance.num_customers:
        return 0.0
    problem, nodes, legs = problem_of(instance), nodes_to_serve(instance), shortest_legs(instance)
    vehicles, prizes = problem.types[problem.vehicles > 0], prizes_of(instance)[nodes]
    if not len(vehicles):
        return float(prizes.sum())
    costs = vehicles["distance_cost"].min() * legs[0]
    costs += vehicles["time_cost"].min() * (legs[1] + problem.service[:-1])
    fixed = vehicles["fixed_cost"].min() * np.isinf(prizes).any()
    return float(np.minimum(costs[nodes], prizes).sum() + fixed)


def _has_whole_costs(instance: Instance) -> bool:
    types, prizes = instance.vehicle_types, prizes_of(instance)
    parts = [
        prizes[np.isfinite(prizes)],
        np.array([(t.fixed_cost, t.distance_cost) for t in types]),
    ]
    if instance.distances is None and instance.metric != "rounded":
        return False
    parts += [] if instance.distances is None else [instance.distances]
    is_whole = all(np.array_equal(part, np.round(part)) for part in parts)
    return is_whole and not any(each.time_cost for each in types)
