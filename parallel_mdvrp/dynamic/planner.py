"""The bridge between vehicles and kernels: it holds one draft of the plan at a time."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from parallel_mdvrp.core.problem import NEVER, kernel_time, problem_of
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.core.routes.layout import new_routes, set_tours
from parallel_mdvrp.dynamic.annealing import anneal
from parallel_mdvrp.dynamic.construction import ImpactWeights, insert_by_impact
from parallel_mdvrp.dynamic.fleet import Whereabouts, anchor_all
from parallel_mdvrp.dynamic.settings import day_span
from parallel_mdvrp.dynamic.vehicle import Vehicle
from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.limits import TOLERANCE
from parallel_mdvrp.model.tours import new_tour

_SLICE_WORK = 2_000_000
"""Pairs of customers that one call of the construction looks at: some tens of milliseconds."""
_SMALL_PLAN = 60
"""With fewer customers, each gets fewer moves in proportion, as it has fewer places to go."""


class Planner:
    """Holds one draft of the plan in the kernels' arrays, and extends or improves it."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance, self._problem = instance, problem_of(instance)
        driven = min(instance.num_customers, int(self._problem.vehicles.sum()))
        self._routes = new_routes(self._problem, driven + instance.num_depots)
        self._rng = new_rng(seed)
        closes, day_ends = self._problem.closes, kernel_time(instance, day_span(instance).ends)
        self._closes = np.where(closes < NEVER, closes, day_ends)

    def load(
        self, vehicles: Sequence[Vehicle], now: float, on_duty: int, planned: bool = True
    ) -> None:
        """Begin a draft from the vehicles' plans, or only from what they have driven."""
        instance, rows = self._instance, len(self._routes.size)
        self._under_way = [vehicle for vehicle in vehicles if vehicle.driven]
        waiting = [vehicle for vehicle in vehicles if planned and not vehicle.driven]
        tours = [
            new_tour(vehicle.depot, vehicle.visited + (vehicle.planned if planned else []))
            for vehicle in self._under_way + waiting
        ]
        spare = np.arange(len(tours), len(tours) + instance.num_depots, dtype=np.int32)
        tours += [new_tour(depot) for depot in range(instance.num_depots)]
        self._fleet = fleet = Whereabouts(
            anchor=np.zeros(rows, np.int32),
            departure=np.zeros(rows),
            free_at=np.zeros(rows),
            spare=spare,
            rows=np.array([len(tours)], np.int32),
            on_duty=on_duty,
            now=float(kernel_time(instance, now)),
        )
        for row, vehicle in enumerate(self._under_way):
            fleet.anchor[row] = len(vehicle.visited)
            fleet.departure[row] = kernel_time(instance, vehicle.driven[0].leave)
            free_at = kernel_time(instance, vehicle.free_at(instance, now))
            # Past even a window that never closes.
            fleet.free_at[row] = 2 * NEVER if vehicle.gone_home else free_at
        set_tours(self._problem, self._routes, tuple(tours))
        anchor_all(self._problem, self._routes, fleet)

    def insert(self, customers: Iterable[int], weights: ImpactWeights) -> list[int]:
        """Add customers to the draft. Returns those that fit nowhere."""
        unrouted = np.array(sorted(customers), np.int32)
        most = 1 + _SLICE_WORK // self._instance.num_customers**2
        while count := len(unrouted):
            left = insert_by_impact(
                self._problem, self._routes, self._fleet, weights, self._closes, unrouted, most
            )
            unrouted = unrouted[:left]
            if count - left < most:
                break
        return unrouted.tolist()

    def improve(self, moves_each: int) -> None:
        """Anneal the draft. It must be loaded again before anything more is inserted."""
        movable = [node for row in range(self._fleet.rows[0]) for node in self._planned(row)]
        if movable:
            customers = np.array(movable, np.int32)
            moves = moves_each * len(movable) * min(len(movable), _SMALL_PLAN) // _SMALL_PLAN
            anneal(self._problem, self._routes, self._fleet, customers, moves, self._rng)

    def adopt(self) -> list[Vehicle]:
        """Hand the draft to the vehicles under way, and to new ones after them. It is untimed."""
        for row, vehicle in enumerate(self._under_way):
            vehicle.planned = self._planned(row)
        return self._under_way + [
            Vehicle(int(self._routes.nodes[row, 0]), planned)
            for row in range(len(self._under_way), self._fleet.rows[0])
            if (planned := self._planned(row))
        ]

    def _planned(self, row: int) -> list[int]:
        first, last = self._fleet.anchor[row] + 1, self._routes.size[row]
        return self._routes.nodes[row, first : last + 1].tolist()


@lru_cache(maxsize=1)
def droppable(instance: Instance) -> Flags:
    """For each node, whether leaving it out never makes a route slower.

    Only such customers are anticipated, or dropping one could break a promise to the next.
    """
    problem, nodes = problem_of(instance), len(instance.ids)
    given = instance.distances is not None or instance.durations is not None
    if not given and instance.metric is not Metric.ROUNDED:
        return np.ones(nodes, np.bool_)
    times = (problem.durations[0] if problem.has_durations else problem.matrix)[:nodes, :nodes]
    direct = times * (1 - TOLERANCE / 100)
    through = (times[:, [via]] + problem.service[via] + times[via] for via in range(nodes))
    return np.array([(direct <= longer).all() for longer in through])
