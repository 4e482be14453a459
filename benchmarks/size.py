"""How `solve` and a team scale from 1,000 customers to 100,000, each in a fresh process.

python -m benchmarks.size [CUSTOMERS ...]
"""

import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pyarrow.parquet as pq

from benchmarks.script import print_cells
from parallel_mdvrp import Instance, check, run, solve
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.runner.machine import peak_memory_mb
from parallel_mdvrp.store.manifest import read_manifest

SECONDS = {1_000: 5, 10_000: 5, 100_000: 30}
HEADINGS = ["instance", "search", "time, s", "first feasible, s", "ended, s", "peak MB", "cost"]


class Figures(NamedTuple):
    first_s: float
    ended_s: float
    peak_mb: float
    cost: float


def by_solve(instance: Instance, seconds: float) -> Figures:
    """Its times count from the call, so they include checking and preparing the instance."""
    solve("p12", iterations=1)  # It loads the kernels.
    began, feasible_at = time.perf_counter(), []

    def show(progress: object) -> None:
        if not feasible_at and "best" in progress.lines[0]:
            feasible_at.append(time.perf_counter() - began)

    solution = solve(instance, time=seconds, show=show)
    ended, peak = time.perf_counter() - began, peak_memory_mb()
    assert check(instance, solution).feasible
    return Figures(feasible_at[0], ended, peak, solution.cost)


def by_team(instance: Instance, seconds: float) -> Figures:
    """Its times are those of the search, and its memory that of the larger worker."""
    with tempfile.TemporaryDirectory() as folder:
        found = run(instance, cooperate=True, agents=2, cores=2, time=seconds, out=folder)
        first = min(pq.read_table(Path(folder, "events"))["wall_s"].to_pylist())
        peaks = pq.read_table(Path(folder, "agents"))["peak_memory_mb"].drop_null().to_pylist()
        ended = read_manifest(Path(folder)).instances[0].search_s
    solution = found.results[0].solution
    assert check(instance, solution).feasible
    return Figures(first, ended, max(peaks), solution.cost)


SEARCHES = {"solve": by_solve, "a team of 2": by_team}


def measure(kind: str, customers: int, search: str) -> list[str]:
    instance, seconds = generate(kind, customers=customers, depots=20, seed=0), SECONDS[customers]
    first, ended, peak, cost = SEARCHES[search](instance, seconds)
    figures = f"{first:.2f}", f"{ended:.2f}", f"{peak:.0f}", f"{cost:,.0f}"
    return [f"{kind}, {customers:,}", search, str(seconds), *figures]


def main() -> None:
    sizes = [int(size) for size in sys.argv[1:]] or list(SECONDS)
    if unknown := set(sizes) - set(SECONDS):
        sys.exit(f"no row has {min(unknown)} customers; choose from {list(SECONDS)}")
    print_cells(HEADINGS)
    print_cells(["---", "---", *["---:"] * 5])
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for customers in sizes:
            for kind in ("uniform", "clustered"):
                for search in SEARCHES if customers == max(SECONDS) else ["solve"]:
                    print_cells(pool.submit(measure, kind, customers, search).result())


if __name__ == "__main__":
    main()
