"""Teams beside one agent with a larger budget, and beside the best-known costs.

    python -m benchmarks.teams OUT [ROW ...] [--only NAME,NAME] [--seeds N]

Prints Markdown tables, and saves every solution as OUT/SEARCH/INSTANCE-SEED.sol. One that is there
already is not searched for again. The instances are looked for under PMDVRP_DATA. A real team wants
two idle cores. A simulated one, which is that of `pmdvrp scale --time`, has one, like one agent.
"""

import csv
import sys
import tempfile
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from statistics import fmean
from threading import Event
from typing import NamedTuple

from benchmarks.records import ROWS as RECORDS
from benchmarks.script import new_parser, parse_rows, pinned_pool, print_cells
from parallel_mdvrp import Instance, Solution, check, read, run, solve
from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.sisr.team.method import METHOD
from parallel_mdvrp.formats.benchmarks.catalog import data_folder
from parallel_mdvrp.formats.solutions.files import read_solution, write_solution
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.scale.simulation import SimulatedRun

SEVEN = ("X-n1001-k43", "Leuven1", "Antwerp1", "Ghent1", "Brussels2", "PR16A", "PR24A")
ORTEC = data_folder() / "roads/ortec"

SEARCHES = {
    "run-60": {"agents": 32, "time": 60},
    "threads-30": {"cores": 2, "time": 30},
    "simulated-32x10": {"agents": 32, "time": 10, "node_cores": 32},
    "simulated-256x2": {"agents": 256, "time": 2, "node_cores": 32},
    **{f"one-{seconds}": {"time": seconds} for seconds in (50, 80, 150, 200)},
}


class Row(NamedTuple):
    searches: tuple[str, ...]
    instances: tuple[str, ...]
    seeds: int = 1


def _all_of(row: str) -> tuple[str, ...]:
    return tuple(sorted(RECORDS[row].tuned + RECORDS[row].held_back))


ROWS = {
    "run": Row(("run-60", "one-80"), SEVEN, 2),
    "threads": Row(("threads-30", "one-50"), SEVEN, 2),
    "long-routes": Row(("simulated-32x10", "one-150"), ("Leuven2", "Brussels2"), 2),
    "short-routes": Row(("simulated-32x10", "one-200"), ("Antwerp1", "Ghent1"), 2),
    "nodes": Row(("simulated-256x2", "one-200"), ("Ghent1",), 2),
    "x": Row(("simulated-32x10",), _all_of("x")),
    "ortec": Row(("simulated-32x10",), tuple(sorted(path.stem for path in ORTEC.glob("*.txt")))),
    "vidal": Row(("simulated-32x10",), _all_of("vidal")),
}


class Search(NamedTuple):
    label: str
    instance: str
    seed: int
    out: Path

    @property
    def path(self) -> Path:
        return self.out / self.label / f"{self.instance}-{self.seed}.sol"

    @property
    def needs_both_cores(self) -> bool:
        options = SEARCHES[self.label]
        return "node_cores" not in options and bool(options.keys() & {"agents", "cores"})


def instance_named(name: str) -> tuple[Instance, float]:
    """With its best-known cost."""
    if not (path := ORTEC / f"{name}.txt").exists():
        return (instance := read(name)), instance.best_known
    with (ORTEC / "best-known.csv").open(encoding="utf-8") as file:
        costs = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    return read(path), costs[name]


def simulated(instance: Instance, node_cores: int, **options: float) -> SimulatedRun:
    METHOD.compile_kinds([KernelSet.of(instance)])
    simulation = SimulatedRun(instance, Config(cooperate=True, **options), node_cores)
    for _ in simulation.steps(Event()):
        pass
    return simulation


def solution_by(instance: Instance, options: dict[str, float]) -> Solution:
    if "node_cores" in options:
        return simulated(instance, **options).solution
    if "agents" not in options:
        return solve(instance, **options)
    with tempfile.TemporaryDirectory() as folder:
        return run(instance, cores=2, out=folder, **options).results[0].solution


def carry_out(search: Search) -> None:
    instance, _ = instance_named(search.instance)
    solution = solution_by(instance, SEARCHES[search.label] | {"seed": search.seed})
    search.path.parent.mkdir(parents=True, exist_ok=True)
    write_solution(search.path, solution, instance)
    print(*search[:3], f"{gap_of(search):.3f}", file=sys.stderr, flush=True)


def gap_of(search: Search) -> float:
    instance, best_known = instance_named(search.instance)
    verdict = check(instance, read_solution(search.path, instance))
    if not verdict.feasible:
        sys.exit(f"{search.path}: {verdict.violations[0]}")
    return 100 * (verdict.cost / best_known - 1)


def carry_out_all(searches: Iterable[Search]) -> None:
    waiting = [search for search in searches if not search.path.exists()]
    for search in waiting:
        if search.needs_both_cores:
            carry_out(search)
    with pinned_pool(2) as pool:
        pool.map(carry_out, [each for each in waiting if not each.needs_both_cores], chunksize=1)


def report(row: Row, out: Path) -> None:
    labels, names, seeds = row.searches, row.instances, range(row.seeds)
    carry_out_all(Search(*each, out) for each in product(labels, names, seeds))
    print()
    print_cells(["instance", *labels])
    print_cells(["---", *["---:"] * len(labels)])
    gaps = {
        (name, label): fmean(gap_of(Search(label, name, seed, out)) for seed in seeds)
        for name, label in product(names, labels)
    }
    for name in names:
        print_cells([name, *(f"{gaps[name, label]:z.2f}" for label in labels)])
    means = (fmean(gaps[name, label] for name in names) for label in labels)
    print_cells(["mean", *(f"{mean:z.3f}" for mean in means)])


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--only", help="instances, separated by commas")
    parser.add_argument("--seeds", type=int, help="by default 2 for cities and for real teams")
    args = parse_rows(parser, ROWS)
    for row in map(ROWS.__getitem__, args.rows):
        names = args.only.split(",") if args.only else row.instances
        report(Row(row.searches, names, args.seeds or row.seeds), args.out)


if __name__ == "__main__":
    main()
