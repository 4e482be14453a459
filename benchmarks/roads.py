"""Real roads and real fleets, and what the options of a planner cost.

    python -m benchmarks.roads OUT [ROW ...] [--seeds N]

| row | what is measured |
| --- | --- |
| twins | five instances as published, and as a matrix with a second load that never binds |
| dlp, ortec | road matrices, beside PyVRP, which also judges our solutions |
| wholesaler | a day with 21 vehicles of nine kinds, seed by seed |
| fewest | `--fewest-vehicles` against the records for Gehring and Homberger's instances |
| options | generated instances with options that only allow more |

The instances are looked for under PMDVRP_DATA. Prints Markdown tables, and saves the solutions
under OUT. Each search has a process and a core to itself.
"""

import csv
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
from pyvrp.stop import MaxRuntime

from benchmarks import pyvrp_roads
from benchmarks.script import new_parser, parse_rows, pinned_pool, print_cells
from parallel_mdvrp import Instance, Solution, VehicleType, check, read, solve
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.sisr.search import METHOD
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.formats.benchmarks.catalog import data_folder
from parallel_mdvrp.formats.solutions.files import write_solution
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.model.support.gaps import gap_of

SECONDS = 10
TWINNED = ("X-n469-k138", "X-n1001-k43", "Leuven1", "PR12A", "PR16A")
OPTIONS = ("none", "allow_unserved", "reload", "a further kind")


class Bench(NamedTuple):
    out: Path
    seeds: int

    def each(self, search: Callable, *choices: Iterable) -> dict:
        keys = list(product(*choices))
        with pinned_pool(2) as pool:
            found = pool.starmap(search, [(self, *key) for key in keys], chunksize=1)
        return dict(zip(keys, found, strict=True))

    def save(self, instance: Instance, solution: Solution, name: str) -> float:
        """Gives its cost."""
        if not (verdict := check(instance, solution)).feasible:
            raise AssertionError(f"{name}: {verdict.violations[0]}")
        (path := self.out / name).parent.mkdir(parents=True, exist_ok=True)
        write_solution(path, solution, instance)
        return verdict.cost


def print_table(head: list[str], rows: dict[str, list[float]], mean: bool = True) -> None:
    print_cells(head)
    print_cells(["---", *["---:"] * (len(head) - 1)])
    means = {"mean": [fmean(column) for column in zip(*rows.values(), strict=True)]}
    for name, figures in (rows | means if mean else rows).items():
        print_cells([name, *(f"{figure:z.2f}" for figure in figures)])


def twin_of(instance: Instance) -> Instance:
    types = [replace(each, capacity=(each.capacity[0], 1e6)) for each in instance.vehicle_types]
    idle = (np.arange(len(instance.ids)) >= instance.num_depots).astype(float)[:, None]
    matrix = distances_between(instance.metric, instance.coords, instance.coords)
    return instance.with_fleet(types, distances=matrix, other_demand=idle)


def search_twin(bench: Bench, name: str, seed: int, is_twin: bool) -> tuple[float, float]:
    """The gap, and the iterations. The solution is judged as one of the published instance."""
    published = read(name)
    instance = (twin_of(published) if is_twin else published).anonymous()
    METHOD.compile_kinds([KernelSet.of(instance)])
    task = Task(instance, seed, Budget(SECONDS), pool=RoutePool())
    *_, tours = (step.best for step in METHOD.search(task, METHOD.params()) if step.best)
    path = f"twins/{'twin' if is_twin else 'plain'}-{seed}/{name}.sol"
    cost = bench.save(published, Solution.from_tours(published, tours), path)
    return gap_of(cost, published.best_known), task.budget.done


def twins(bench: Bench) -> None:
    seeds, rows = range(bench.seeds), {}
    found = bench.each(search_twin, TWINNED, seeds, (False, True))
    for name in TWINNED:
        plain, twin = (np.mean([found[name, s, t] for s in seeds], axis=0) for t in (False, True))
        rows[name] = [plain[0], twin[0], twin[1] / plain[1]]
    print_table(["instance", "gap, %", "its twin's", "the twin's share of the iterations"], rows)


def read_dlp(path: Path) -> Instance:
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


def search_roads(bench: Bench, path: Path, seed: int, is_ours: bool) -> float:
    is_dlp = path.parent.name == "dlp"
    instance = read_dlp(path) if is_dlp else read(path)
    if is_ours:
        solution = solve(instance, time=SECONDS, seed=seed)
        pyvrp_roads.confirm(instance, solution)
    elif not (solution := pyvrp_roads.solve(instance, MaxRuntime(SECONDS), seed)):
        return math.inf
    name = f"{'pmdvrp' if is_ours else 'PyVRP'}-{seed}/{path.stem}.{'json' if is_dlp else 'sol'}"
    return bench.save(instance, solution, f"{path.parent.name}/{name}")


def roads(bench: Bench, folder: str, column: str) -> None:
    """PyVRP gets one seed."""
    root, seeds = data_folder() / "roads" / folder, range(bench.seeds)
    listed = csv.DictReader((root / "best-known.csv").read_text(encoding="utf-8").splitlines())
    best = {root / f"{row['instance']}.txt": float(row[column]) for row in listed}
    found = bench.each(search_roads, best, seeds, [True]) | bench.each(search_roads, best, [0], [0])
    rows = {
        path.stem: [
            gap_of(fmean(found[path, seed, True] for seed in seeds), known),
            gap_of(found[path, 0, False], known),
        ]
        for path, known in best.items()
    }
    print_table(["instance", "pmdvrp, % over", "PyVRP, % over"], rows)


def search_wholesaler(bench: Bench, seed: int) -> list[float]:
    instance = read(data_folder() / "days/wholesaler.xlsx")
    solution = solve(instance, time=SECONDS, seed=seed)
    return [bench.save(instance, solution, f"wholesaler/{seed}.json"), len(solution.routes)]


def wholesaler(bench: Bench) -> None:
    rows = {str(seed): each for (seed,), each in bench.each(search_wholesaler, range(8)).items()}
    print_table(["seed", "cost", "vehicles"], rows)


def search_fewest(bench: Bench, path: Path) -> list[float]:
    instance = read(path, fewest_vehicles=True)
    lines = path.with_suffix(".sol").read_text("latin-1").splitlines()
    stops = [line.partition(":")[2].split() for line in lines if line.startswith("Route")]
    record = [[0, *map(int, each), 0] for each in stops if each]
    length = sum(instance.distance(*leg) for route in record for leg in pairwise(route))
    solution = solve(instance, time=3 * SECONDS)
    cost = bench.save(instance, solution, f"fewest/{path.stem}.json")
    return [len(record), len(solution.routes) - len(record), gap_of(cost, length)]


def fewest(bench: Bench) -> None:
    found = bench.each(search_fewest, sorted((data_folder() / "homberger").glob("*.txt")))
    rows = {path.stem: figures for (path,), figures in found.items()}
    print_table(["instance", "the record's vehicles", "ours over those", "% longer"], rows, False)


def search_option(bench: Bench, customers: int, option: str) -> list[float]:
    instance = generate("uniform", customers=customers, depots=4, seed=1)
    if option == "a further kind":
        usual = [replace(each, name="usual") for each in instance.vehicle_types]
        large = {"name": "large", "capacity": 1.5 * instance.capacity[0], "distance_cost": 1.6}
        instance = instance.with_fleet(usual + [replace(each, **large) for each in usual])
    elif option != "none":
        instance = read(instance, **{option: True})
    METHOD.compile_kinds([KernelSet.of(instance)])
    began = time.perf_counter()
    solution = solve(instance, time=SECONDS)
    took = time.perf_counter() - began
    cost = bench.save(instance, solution, f"options/{customers}-{option}.json")
    return [cost, len(solution.unserved or ()), took]


def options(bench: Bench) -> None:
    found = bench.each(search_option, (1_000, 10_000, 50_000), OPTIONS)
    rows = {
        f"{customers:,}: {option}": [gap_of(cost, found[customers, "none"][0]), *others]
        for (customers, option), (cost, *others) in found.items()
    }
    print_table(["customers: option", "% dearer", "unserved", "seconds"], rows, False)


ROWS = {
    "twins": twins,
    "dlp": lambda bench: roads(bench, "dlp", "best_known"),
    "ortec": lambda bench: roads(bench, "ortec", "cost"),
    "wholesaler": wholesaler,
    "fewest": fewest,
    "options": options,
}


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=2, help="for twins, dlp and ortec")
    args = parse_rows(parser, ROWS)
    for label in args.rows:
        print(f"\n### {label}\n")
        ROWS[label](Bench(args.out, args.seeds))


if __name__ == "__main__":
    main()
