"""PyVRP, set up for our instances as well as we know how. It is also a method of its own:

pmdvrp run p21 --algorithm sisr --algorithm benchmarks/pyvrp_peer.py --agents 16 --agent-time 5
"""

from collections.abc import Callable, Iterator

import numpy as np
import pyvrp

from parallel_mdvrp.algorithms.callbacks import steps_of
from parallel_mdvrp.algorithms.method import Method, Step, Task
from parallel_mdvrp.algorithms.parameters import Parameters
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.tours import Tour, Tours

UNLIMITED = np.iinfo(np.int64).max


def solve(instance: Instance, stop: Callable[[int], bool], seed: int) -> Tours | None:
    """Building the model is not timed, and nor is what PyVRP does before it first asks `stop`."""
    best = pyvrp.solve(_model(instance), stop, seed, collect_stats=False).best
    return _tours(instance, best)


def confirm(instance: Instance, tours: Tours, cost: float) -> None:
    """That PyVRP finds them feasible, at this cost."""
    scale, depots = 10**8, instance.num_depots
    data, kinds = _model(instance, scale, np.floor), np.flatnonzero(instance.vehicles).tolist()

    def activity(node: int) -> pyvrp.Activity:
        kind = pyvrp.ActivityType.DEPOT if node < depots else pyvrp.ActivityType.CLIENT
        return pyvrp.Activity(kind, node - depots * (node >= depots))

    routes = [pyvrp.Route(data, list(map(activity, own)), kinds.index(d)) for d, *own in tours]
    judged = pyvrp.Solution(data, routes)
    if not (judged.is_feasible() and abs(judged.distance() / scale - cost) < 0.01):
        raise AssertionError(f"PyVRP refuses a solution of {cost}, at {judged.distance() / scale}")


class _Reporter(pyvrp.IteratedLocalSearchCallbacks):
    """Passes on each new best, and is PyVRP's stopping criterion."""

    def __init__(self, task: Task, report: Callable[[Step], None]) -> None:
        self._task, self._report = task, report

    def on_start(self, search: pyvrp.IteratedLocalSearch) -> None:
        self.on_best(search.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        tours = _tours(self._task.instance, best)
        # Windows and loads are rounded for PyVRP, so it may accept a little more than fits.
        if tours and check_tours(self._task.instance, tours).feasible:
            self._report(Step(best=tours))

    def __call__(self, best_cost: int) -> bool:
        self._report(Step())
        if not (spent := self._task.budget.spent):
            self._task.budget.count(1)
        return spent


def search(task: Task, params: Parameters) -> Iterator[Step]:
    """Here its time includes building the model, as that of every agent does."""

    def solver(report: Callable[[Step], None]) -> None:
        reporter = _Reporter(task, report)
        settings = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=reporter))
        seed = task.seed % 2**32
        pyvrp.solve(_model(task.instance), reporter, seed, collect_stats=False, params=settings)

    return steps_of(solver)


METHOD = Method(
    "PyVRP's iterated local search",
    Parameters,
    search,
    handles=frozenset({Constraint.TIME_WINDOWS, Constraint.RELOADS}),
)


def _tours(instance: Instance, found: pyvrp.Solution) -> Tours | None:
    return tuple(_tour(instance, each) for each in found.routes()) if found.is_feasible() else None


def _tour(instance: Instance, route: pyvrp.Route) -> Tour:
    return tuple(stop.idx + instance.num_depots * stop.is_client() for stop in route)[:-1]


def _model(instance: Instance, scale: int = 0, rounded: Callable = np.ceil) -> pyvrp.ProblemData:
    """PyVRP counts in integers. Times round up, so that what it accepts is truly feasible."""
    assert instance.coords is not None
    scale = scale or (1 if instance.metric is Metric.ROUNDED else 10_000)
    lengths = scale * distances_between(instance.metric, instance.coords, instance.coords)
    timed = instance.windows is not None or np.isfinite(instance.max_duration).any()
    nodes = len(instance.ids)
    windows = np.tile([0, np.inf], (nodes, 1)) if instance.windows is None else instance.windows
    demand, service = _whole(instance.demand, scale), _whole(instance.stop_time, scale)
    times = [
        {"service_duration": spent, "tw_early": opens, "tw_late": closes}
        for spent, opens, closes in zip(
            service, *(_whole(w, scale) for w in windows.T), strict=True
        )
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in instance.coords],
        [pyvrp.Client(n, [demand[n]], **times[n]) for n in range(instance.num_depots, nodes)],
        [pyvrp.Depot(depot, **times[depot]) for depot in range(instance.num_depots)],
        [
            _fleet(instance, depot, scale, times[depot])
            for depot in np.flatnonzero(instance.vehicles).tolist()
        ],
        [np.round(lengths).astype(np.int64)],
        [rounded(lengths * timed / instance.speed).astype(np.int64)],
    )


def _fleet(instance: Instance, depot: int, scale: int, times: dict[str, int]) -> pyvrp.VehicleType:
    reloads, customers = instance.reloads, instance.num_customers
    return pyvrp.VehicleType(
        num_available=int(min(instance.vehicles[depot], customers)),
        capacity=[_whole(instance.capacity, scale)[depot]],
        start_depot=depot,
        end_depot=depot,
        tw_early=times["tw_early"],
        tw_late=times["tw_late"],
        shift_duration=_whole(instance.max_duration, scale)[depot],
        reload_depots=list(reloads.depots) if reloads else [],
        max_reloads=int(min(reloads.limit, customers)) if reloads else 0,
    )


def _whole(values: Floats, scale: int) -> list[int]:
    return [round(value * scale) if np.isfinite(value) else UNLIMITED for value in values.tolist()]
