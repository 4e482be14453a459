"""PyVRP as the peer and the judge on instances with one depot and nothing but shipments."""

from collections.abc import Callable

import numpy as np
import pyvrp
from pyvrp import Activity, ActivityType

from parallel_mdvrp import Instance, Solution

_SEARCH_SCALE, _JUDGING_SCALE = 1000, 10**9


def solve(instance: Instance, stop: Callable[[int], bool], seed: int) -> Solution | None:
    """Times round up, so that what it accepts is truly feasible."""
    data, nodes = _model(instance, _SEARCH_SCALE, np.ceil), _nodes(instance)
    best = pyvrp.solve(data, stop, seed, collect_stats=False).best
    tours = tuple(
        (0, *(nodes[stop.type, stop.idx] for stop in route if stop.is_shipment()))
        for route in best.routes()
    )
    return Solution.from_tours(instance, tours) if best.is_feasible() else None


def confirm(instance: Instance, solution: Solution) -> None:
    """That PyVRP finds it feasible, at its cost."""
    data = _model(instance, _JUDGING_SCALE, np.floor)
    activities = {node: Activity(*key) for key, node in _nodes(instance).items()}
    routes = [
        pyvrp.Route(data, [activities[stop] for stop in stops], 0)
        for _, *stops in solution.tours(instance)
    ]
    judged = pyvrp.Solution(data, routes)
    cost = judged.distance() / _JUDGING_SCALE
    if not (judged.is_feasible() and judged.is_complete() and abs(cost - solution.cost) < 0.01):
        raise AssertionError(f"PyVRP refuses a solution of {solution.cost}, at {cost}")


def _nodes(instance: Instance) -> dict[tuple[ActivityType, int], int]:
    return {
        (kind, index): node
        for index, own in enumerate(instance.shipments)
        for kind, node in ((ActivityType.PICKUP, own.pickup), (ActivityType.DELIVERY, own.delivery))
    }


def _model(instance: Instance, scale: int, rounded: Callable) -> pyvrp.ProblemData:
    nodes = range(len(instance.ids))
    lengths = scale * np.array([[instance.distance(a, b) for b in nodes] for a in nodes])
    times = (scale * np.column_stack([instance.windows, instance.service])).astype(int).tolist()
    shipments = [
        pyvrp.Shipment(
            *(own.pickup, own.delivery, *times[own.pickup], *times[own.delivery]),
            amount=[round(scale * own.amount[0])],
        )
        for own in instance.shipments
    ]
    hours = {"tw_early": times[0][0], "tw_late": times[0][1]}
    count, capacity = int(min(instance.vehicles[0], len(shipments))), instance.capacity[0]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in nodes],
        [],
        [pyvrp.Depot(0, **hours)],
        [pyvrp.VehicleType(count, [round(scale * capacity)], **hours)],
        [np.round(lengths).astype(np.int64)],
        [rounded(lengths).astype(np.int64)],
        shipments=shipments,
    )
