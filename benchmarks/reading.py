"""How long tables of 10,000 and 100,000 customers take to read: python -m benchmarks.reading

With --against PYTHON, the larger ones are also read by the version that this interpreter has.
"""

import argparse
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from parallel_mdvrp.formats.tables.writing import write_table
from parallel_mdvrp.formats.units import DEFAULT_SPEED
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric

SIZES = (10_000, 100_000)
DEPOTS = 20
REPEATS = 3
FILES = ("commas.csv", "semicolons.csv", "wide.csv", "workbook.xlsx")
TIMED_READ = """
import sys, time
from parallel_mdvrp import read
began = time.process_time()
instance = read(sys.argv[1])
print(time.process_time() - began, instance.fingerprint)
"""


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
    if path.stem == "wide":
        header, *rows = path.read_text().splitlines()
        unused = (
            f"{row},{at} High Street,555{at},call {at},{at % 3}" for at, row in enumerate(rows)
        )
        path.write_text("\n".join([f"{header},address,phone,depot notes,priority", *unused]))


def seconds_to_read(python: str, path: Path, instance: Instance) -> float:
    command = [python, "-c", TIMED_READ, path.name]
    seconds, fingerprint = subprocess.check_output(command, cwd=path.parent, text=True).split()
    if fingerprint != instance.fingerprint:
        sys.exit(f"{path.name} was misread by {python}")
    return float(seconds)


def least_seconds(name: str, customers: int, pythons: list[str]) -> list[float]:
    """The versions take turns, so that a busy moment slows both."""
    instance = made_up(customers)
    with TemporaryDirectory() as folder:
        write(instance, path := Path(folder, name))
        turns = [
            [seconds_to_read(each, path, instance) for each in pythons] for _ in range(REPEATS)
        ]
    return np.min(turns, axis=0).tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=FILES)
    parser.add_argument("--against", metavar="PYTHON")
    given = parser.parse_args()
    others = [str(Path(given.against).absolute())] if given.against else []
    headings = ["file", *(f"{size:,} rows" for size in SIZES), "ratio"]
    headings += ["other version", "this / other"] * len(others)
    print("|", " | ".join(headings), "|\n|" + " --- |" * len(headings))
    for name in given.files:
        [small] = least_seconds(name, SIZES[0], [sys.executable])
        large, *other = least_seconds(name, SIZES[1], [sys.executable, *others])
        compared = "".join(f" {seconds:.2f} s | {large / seconds:.2f} |" for seconds in other)
        print(f"| {name} | {small:.2f} s | {large:.2f} s | {large / small:.1f} |{compared}")


if __name__ == "__main__":
    main()
