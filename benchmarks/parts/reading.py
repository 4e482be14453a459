"""How long tables of 10,000 and 100,000 customers take to read."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.bench import Bench
from benchmarks.pages import Row
from parallel_mdvrp import read
from parallel_mdvrp.formats.tables.writing import write_table
from parallel_mdvrp.formats.units import DEFAULT_SPEED
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric

SIZES = (10_000, 100_000)
DEPOTS = 20
REPEATS = 3
FILES = {"CSV": "stops.csv", "xlsx": "stops.xlsx"}


def made_up(customers: int) -> Instance:
    """Its table has seven columns: id, name, type, latitude, longitude, demand and capacity."""
    rng = np.random.default_rng(0)
    points = rng.uniform((5, 47), (15, 55), (DEPOTS + customers, 2)).round(6)
    instance = Instance.from_arrays(
        points[:DEPOTS],
        points[DEPOTS:],
        demand=rng.integers(1, 30, customers),
        capacity=200,
        metric=Metric.GREAT_CIRCLE,
        speed=DEFAULT_SPEED / 60,
    )
    return replace(instance, labels=tuple(f"Shop {name}" for name in instance.ids))


def least_seconds(bench: Bench, name: str, customers: int) -> float:
    instance, seconds = made_up(customers), []
    with TemporaryDirectory() as folder:
        write_table(instance, path := Path(folder, name))
        for _ in range(REPEATS):
            began, found = time.process_time(), read(path)
            seconds.append(time.process_time() - began)
    if found.fingerprint != instance.fingerprint:
        raise AssertionError(f"{name} was misread")
    return min(seconds)


def rows_of(bench: Bench) -> Iterator[Row]:
    for title, name in bench.sample(FILES.items()):
        seconds = bench.results(least_seconds, [(name, size) for size in SIZES])
        yield Row("reading", [title, *(f"{each:.2f}" for each in seconds)])


PARTS = {"reading": rows_of}
