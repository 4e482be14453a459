"""How far `pmdvrp bound` stays below the best-known costs, on one core."""

import time
from collections.abc import Iterator
from functools import partial
from statistics import fmean

from benchmarks import instances
from benchmarks.bench import Bench
from benchmarks.instances import instance_named, names_in
from benchmarks.pages import Row
from parallel_mdvrp import bound
from parallel_mdvrp.runner.machine import peak_memory_mb

SETS = {
    "cordeau": ("Cordeau's 33", instances.CORDEAU),
    "x": ("the nine X instances", instances.X),
    "cities": ("Leuven1 and Ghent1", ("Leuven1", "Ghent1")),
    "fleets": ("ten with mixed fleets", "fleets/mixed/*.vrp"),
    "vidal": ("Vidal's 28, with windows", instances.VIDAL),
}


def proven(bench: Bench, name: str) -> list[float]:
    instance = instance_named(name)
    bound("p12", time=0.01)  # It loads the kernels.
    began = time.perf_counter()
    below = 100 * (1 - bound(instance, time=bench.seconds(60)).cost / instance.best_known)
    if below < -1e-3:  # Published costs are rounded.
        raise AssertionError(f"{name}: the bound is above the best known")
    return [below, time.perf_counter() - began, peak_memory_mb()]


def rows_of(label: str, bench: Bench) -> Iterator[Row]:
    title, names = SETS[label]
    below, seconds, peaks = zip(
        *bench.results(proven, zip(bench.sample(names_in(names)))), strict=True
    )
    gaps = (f"{summary(below):z.2f}" for summary in (fmean, min, max))
    yield Row("bounds", [title, *gaps, f"{fmean(seconds):.0f}", f"{max(peaks):.0f}"])


PARTS = {f"bound-{label}": partial(rows_of, label) for label in SETS}
