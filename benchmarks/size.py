"""How `solve` scales from 1,000 customers to 10,000, each in a fresh process.

python -m benchmarks.size [SECONDS]
"""

import multiprocessing
import resource
import sys
import time

from benchmarks.papers import print_cells
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.generators.synthetic import generate

HEADINGS = ["instance", "first feasible, s", "ended, s", "iterations a second", "peak MB"]


def measure(kind: str, customers: int, seconds: float) -> list[str]:
    instance, method = generate(kind, customers=customers, depots=20, seed=0), method_named("sisr")
    method.compile()
    budget, first, best = Budget(seconds, clock=time.perf_counter), None, ()
    for step in method.search(Task(instance, 0, budget, pool=RoutePool()), method.params()):
        if step.best:
            first, best = first or budget.elapsed, step.best
    ended = budget.elapsed
    assert check_tours(instance, best).feasible
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    pace = budget.done / ended
    return [f"{kind}, {customers:,}", f"{first:.2f}", f"{ended:.2f}", f"{pace:,.0f}", f"{peak:.0f}"]


def main() -> None:
    seconds = float(sys.argv[1]) if sys.argv[1:] else 5.0
    print_cells(HEADINGS)
    print_cells(["---", *["---:"] * 4])
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for kind in ("uniform", "clustered"):
            for customers in (1_000, 10_000):
                print_cells(pool.apply(measure, (kind, customers, seconds)))


if __name__ == "__main__":
    main()
