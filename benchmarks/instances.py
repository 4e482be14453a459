"""The sets of instances, and their best-known costs.

An instance goes by its name, or by its path under PMDVRP_DATA. One of `VARIANTS` may follow a +.
"""

import csv
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.bench import LackingError
from parallel_mdvrp import Instance, VehicleType, read
from parallel_mdvrp.formats.benchmarks.catalog import data_folder, locate

CLASSIC = tuple(f"p{number:02}" for number in range(1, 24))
CORDEAU = CLASSIC + tuple(f"pr{number:02}" for number in range(1, 11))
WINDOWS = tuple(f"tw-pr{number:02}" for number in range(1, 11))
INTER_DEPOT = tuple(f"{letter}2" for letter in "abcdefghij")
VIDAL = tuple(f"PR{number}{kind}" for number in range(11, 25) for kind in "AB")
X = ("X-n101-k25", "X-n200-k36", "X-n251-k28", "X-n336-k84", "X-n469-k138", "X-n502-k39")
X += ("X-n670-k130", "X-n801-k40", "X-n1001-k43")
CITIES = ("Leuven2", "Antwerp1", "Brussels2")
SEVEN = ("X-n1001-k43", "Leuven1", "Antwerp1", "Ghent1", "Brussels2", "PR16A", "PR24A")
VARIANTS = {"": {}, "fewest": {"fewest_vehicles": True}, "unlimited": {"fleet_limit": False}}

Names = tuple[str, ...] | str
"""Or a pattern of paths."""


class Record(NamedTuple):
    vehicles: int
    cost: float


def names_in(names: Names) -> tuple[str, ...]:
    if not isinstance(names, str):
        return names
    if not (paths := sorted(data_folder().glob(names))):
        raise LackingError(f"PMDVRP_DATA holds no {names}")
    return tuple(path.relative_to(data_folder()).as_posix() for path in paths)


def file_of(name: str) -> Path:
    source = name.partition("+")[0]
    return data_folder() / source if "/" in source else locate(source)


def instance_named(name: str) -> Instance:
    source, _, variant = name.partition("+")
    if source.startswith("roads/dlp/"):
        return _read_dlp(file_of(source))
    return read(file_of(source) if "/" in source else source, **VARIANTS[variant])


@cache
def best_known(name: str) -> float:
    if not name.startswith("roads/"):
        return instance_named(name).best_known
    row = _listed(name)
    return float(row.get("best_known") or row["cost"])


def record_of(name: str) -> Record:
    """Where the fewest vehicles come first."""
    if name.startswith("shipments/"):
        return Record(int(_listed(name)["vehicles"]), float(_listed(name)["cost"]))
    lines = file_of(name).with_suffix(".sol").read_text("latin-1").splitlines()
    stops = [line.partition(":")[2].split() for line in lines if line.startswith("Route")]
    routes, instance = [[0, *map(int, each), 0] for each in stops if each], instance_named(name)
    return Record(len(routes), sum(instance.distance(*leg) for r in routes for leg in pairwise(r)))


def _listed(name: str) -> dict[str, str]:
    lines = file_of(name).with_name("best-known.csv").read_text(encoding="utf-8").splitlines()
    return next(row for row in csv.DictReader(lines) if row["instance"] == file_of(name).stem)


def _read_dlp(path: Path) -> Instance:
    """A line per type, the depot, a matrix in metres, and a line per customer."""
    lines = (line.partition("//")[0].split() for line in path.read_text("latin-1").splitlines())
    head, *rows = filter(None, lines)
    customers, kinds = int(head[0]), int(head[1])
    fields = ("count", "capacity", "fixed_cost", "distance_cost")
    types = [
        VehicleType(name=f"type {k}", **dict(zip(fields, map(float, row), strict=True)))
        for k, row in enumerate(rows[:kinds], 1)
    ]
    numbers = np.array([word for row in rows[kinds + 1 :] for word in row], float)
    matrix = numbers[: (customers + 1) ** 2].reshape(customers + 1, -1) / 1000
    demand = numbers[-2 * customers :][1::2]
    return Instance.from_arrays(1, customers, distances=matrix, demand=demand, vehicle_types=types)
