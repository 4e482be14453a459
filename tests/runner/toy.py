"""A method that needs no kernels and can go wrong on request.

`python -m tests.runner.toy` is the pmdvrp command with this method registered as `toy`.
"""

import random
import time
from dataclasses import dataclass

from parallel_mdvrp.algorithms.method import Method, Step
from parallel_mdvrp.algorithms.parameters import Parameters, parameter
from parallel_mdvrp.algorithms.registry import MODULES
from parallel_mdvrp.model.timing.costs import tour_cost

FAULTS = ("none", "raise", "hang", "cheat", "give-up")


@dataclass(frozen=True)
class ToyParameters(Parameters):
    fault: str = parameter("none", "What it does after its first solution.", choices=FAULTS)
    pause: float = parameter(0.0, "Seconds of sleep in each iteration.")


def search(task, params):
    """Each customer has a route of its own, and tries depots at random."""
    instance, rng = task.instance, random.Random(task.seed)
    tours = [(0, customer) for customer in range(instance.num_depots, len(instance.ids))]
    if params.fault == "give-up":
        yield Step(closest=tuple(tours[1:]))
        return
    yield Step(best=tuple(tours))
    if params.fault == "raise":
        raise ZeroDivisionError("as asked")
    if params.fault == "hang":
        time.sleep(3600)
    if params.fault == "cheat":
        yield Step(best=tuple(tours[1:]))
        return
    while not task.budget.spent:
        task.budget.count(1)
        time.sleep(params.pause)
        at = rng.randrange(len(tours))
        moved = (rng.randrange(instance.num_depots), tours[at][1])
        better = tour_cost(instance, moved) < tour_cost(instance, tours[at])
        tours[at] = moved if better else tours[at]
        yield Step(best=tuple(tours) if better else None)


def warm_up():
    """There is nothing to compile."""


METHOD = Method("A toy", ToyParameters, search, warm_up=warm_up)

if __name__ == "__main__":
    from pmdvrp_cli.main import main

    MODULES["toy"] = "tests.runner.toy"
    main()
