from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from parallel_mdvrp.algorithms.method import Method, Step, Task
from parallel_mdvrp.algorithms.parameters import Parameters, parameter
from parallel_mdvrp.model.checker import check_tours


@dataclass(frozen=True)
class ShuffleParameters(Parameters):
    stops: int = parameter(3, "customers a route", low=1)


def search(task: Task, params: ShuffleParameters) -> Iterator[Step]:
    instance, rng, best = task.instance, np.random.default_rng(task.seed), np.inf
    customers, depots = np.arange(instance.num_depots, len(instance.ids)), instance.num_depots
    for count in task.budget.slices():
        for _ in range(count):
            order = rng.permutation(customers).tolist()
            starts = enumerate(range(0, len(order), params.stops))
            tours = tuple((k % depots, *order[at : at + params.stops]) for k, at in starts)
            verdict = check_tours(instance, tours)
            if verdict.feasible and verdict.cost < best:
                best = verdict.cost
                yield Step(best=tours)
        yield Step()


METHOD = Method("Random routes", ShuffleParameters, search)
