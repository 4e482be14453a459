"""PyVRP as the peer and the judge on instances with one depot, a matrix and a mixed fleet."""

from collections.abc import Callable

import numpy as np
import pyvrp

from parallel_mdvrp import Instance, Solution


def solve(instance: Instance, stop: Callable[[int], bool], seed: int) -> Solution | None:
    best = pyvrp.solve(_model(instance), stop, seed, collect_stats=False).best
    tours = tuple(
        (route.vehicle_type(), *(1 + stop.idx for stop in route if stop.is_client()))
        for route in best.routes()
    )
    return Solution.from_tours(instance, tours) if best.is_feasible() else None


def confirm(instance: Instance, solution: Solution) -> None:
    """That PyVRP finds it feasible, at its cost."""
    data, (lengths, rates) = _model(instance), _scales(instance)
    routes = [
        pyvrp.Route(data, [stop - 1 for stop in stops], kind)
        for kind, *stops in solution.tours(instance)
    ]
    judged = pyvrp.Solution(data, routes)
    cost = (judged.distance_cost() + judged.fixed_vehicle_cost()) / (lengths * rates)
    if not (judged.is_feasible() and judged.is_complete() and abs(cost - solution.cost) < 0.01):
        raise AssertionError(f"PyVRP refuses a solution of {solution.cost}, at {cost}")


def _scales(instance: Instance) -> tuple[int, int]:
    """What makes whole numbers of the distances, and of the rates."""
    return (1000, 100) if instance.fleet else (1, 1)


def _model(instance: Instance) -> pyvrp.ProblemData:
    """Loads are scaled as the costs are, so that its penalties suit them."""
    (lengths, rates), nodes = _scales(instance), range(len(instance.ids))
    matrix, unit = np.round(lengths * instance.distances).astype(np.int64), lengths * rates
    times = [{} for _ in nodes]
    if instance.windows is not None:
        rows = np.column_stack([instance.windows, instance.service]).astype(int).tolist()
        times = [{"tw_early": a, "tw_late": b, "service_duration": c} for a, b, c in rows]
    types = [
        pyvrp.VehicleType(
            num_available=int(min(each.count, instance.num_customers)),
            capacity=[round(unit * each.capacity[0])],
            fixed_cost=round(unit * each.fixed_cost),
            unit_distance_cost=round(rates * each.distance_cost),
            **{key: value for key, value in times[0].items() if key != "service_duration"},
        )
        for each in instance.vehicle_types
    ]
    clients = [pyvrp.Client(n, [round(unit * instance.demand[n])], **times[n]) for n in nodes[1:]]
    places, durations = [pyvrp.Location(0, 0) for _ in nodes], matrix * bool(times[0])
    depots = [pyvrp.Depot(0, **times[0])]
    return pyvrp.ProblemData(places, clients, depots, types, [matrix], [durations])
