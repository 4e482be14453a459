"""How `solve` and a team scale from 1,000 customers to 100,000, each in a fresh process."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pyarrow.parquet as pq

from benchmarks.bench import Bench
from benchmarks.pages import Row
from parallel_mdvrp import Instance, check, run, solve
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.runner.machine import peak_memory_mb
from parallel_mdvrp.store.manifest import read_manifest

SECONDS = {1_000: 5, 10_000: 5, 100_000: 30}


class Figures(NamedTuple):
    first_s: float
    ended_s: float
    peak_mb: float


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
    return Figures(feasible_at[0], ended, peak)


def by_team(instance: Instance, seconds: float) -> Figures:
    """Its times are those of the search, and its memory that of the larger worker."""
    with tempfile.TemporaryDirectory() as folder:
        found = run(instance, cooperate=True, agents=2, cores=2, time=seconds, out=folder)
        first = min(pq.read_table(Path(folder, "events"))["wall_s"].to_pylist())
        peaks = pq.read_table(Path(folder, "agents"))["peak_memory_mb"].drop_null().to_pylist()
        ended = read_manifest(Path(folder)).instances[0].search_s
    solution = found.results[0].solution
    assert check(instance, solution).feasible
    return Figures(first, ended, max(peaks))


SEARCHES = {"`solve`": by_solve, "a team of 2": by_team}


def at_size(bench: Bench, kind: str, customers: int, search: str) -> Figures:
    instance = generate(kind, customers=customers, depots=20, seed=0)
    return SEARCHES[search](instance, max(1, bench.seconds(SECONDS[customers])))


def rows_of(bench: Bench) -> Iterator[Row]:
    keys = bench.sample(
        (kind, customers, search)
        for customers in SECONDS
        for kind in ("uniform", "clustered")
        for search in list(SEARCHES)[: 2 if customers == max(SECONDS) else 1]
    )
    for (kind, customers, search), found in zip(
        keys, bench.results(at_size, keys, alone=True), strict=True
    ):
        figures = f"{found[0]:.2f}", f"{found[1]:.2f}", f"{found[2]:.0f}"
        yield Row("size", [f"{customers:,} {kind}, {search}", str(SECONDS[customers]), *figures])


PARTS = {"size": rows_of}
