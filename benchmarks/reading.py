"""How long tables of 10,000 and 100,000 customers take to read: python -m benchmarks.reading"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.tables.writing import write_table
from parallel_mdvrp.formats.units import DEFAULT_SPEED
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric

SIZES = (10_000, 100_000)
DEPOTS = 20
REPEATS = 3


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


def write(instance: Instance, path: Path) -> None:
    write_table(instance, path)
    if path.stem == "semicolons":
        path.write_text(path.read_text().replace(",", ";").replace(".", ","))


def seconds_to_read(path: Path, instance: Instance) -> float:
    began = time.process_time()
    again = read(path)
    seconds = time.process_time() - began
    if again.fingerprint != instance.fingerprint:
        sys.exit(f"{path.name} was misread")
    return seconds


def main() -> None:
    print(f"| file | {SIZES[0]:,} rows | {SIZES[1]:,} rows | ratio |\n| --- | --- | --- | --- |")
    for name in sys.argv[1:] or ("commas.csv", "semicolons.csv", "workbook.xlsx"):
        seconds = []
        for instance in map(made_up, SIZES):
            with TemporaryDirectory() as folder:
                write(instance, path := Path(folder, name))
                seconds.append(min(seconds_to_read(path, instance) for _ in range(REPEATS)))
        small, large = seconds
        print(f"| {name} | {small:.2f} s | {large:.2f} s | {large / small:.1f} |", flush=True)


if __name__ == "__main__":
    main()
