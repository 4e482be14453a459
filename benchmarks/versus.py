"""`pmdvrp solve` and PyVRP side by side: the same files, cores, seconds and checker.

    python -m benchmarks.versus OUT [ROW ...] [--cores 2]

Prints Markdown tables, and saves every solution as OUT/ROW/SOLVER-SEED/INSTANCE.json. The
instances are looked for under PMDVRP_DATA. Each search has a process and a core to itself, and
the two solvers take turns, so that both meet the same noise.
"""

import json
import math
import multiprocessing
import sys
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import fmean

from pyvrp.stop import MaxRuntime

from benchmarks import pyvrp_peer
from benchmarks.papers import CORDEAU, INTER_DEPOT
from benchmarks.script import new_parser, parse_rows, print_cells
from parallel_mdvrp import InfeasibleError, Instance, Solution, check, read, solve
from parallel_mdvrp.model.generators.synthetic import generate

SOLVERS = ("pmdvrp", "PyVRP")
MATCH = 0.006
"""Best-known costs are published to two decimals."""


@dataclass(frozen=True)
class Row:
    instances: tuple[str, ...]
    seconds: float
    seeds: int = 1


ROWS = {
    "cordeau-1": Row(CORDEAU, 1, seeds=3),
    "cordeau-10": Row(CORDEAU, 10, seeds=3),
    "windows": Row(tuple(f"tw-pr{number:02}" for number in range(1, 11)), 10),
    "reloads": Row(INTER_DEPOT, 30),
    "x": Row(("X-n101-k25", "X-n251-k28", "X-n502-k39", "X-n1001-k43"), 30),
    "large": Row(("Leuven1", "Ghent1"), 60),
    "large-windows": Row(("PR11A", "PR12A", "PR17A"), 60),
    "generated": Row(("uniform-200", "clustered-200", "uniform-600", "clustered-600"), 10),
}


def instance_named(name: str) -> Instance:
    kind, _, customers = name.partition("-")
    if kind in ("uniform", "clustered"):
        return generate(kind, customers=int(customers), depots=5, seed=1)
    return read(name)


def cost_of(solver: str, name: str, seed: int, seconds: float, folder: Path) -> float:
    """By the checker; infinite if the solver found nothing feasible."""
    instance = instance_named(name)
    solution = (ours if solver == "pmdvrp" else _theirs)(instance, seconds, seed)
    if solution is None:
        return math.inf
    if not (verdict := check(instance, solution)).feasible:
        raise AssertionError(f"{solver} on {name}: {verdict.violations[0]}")
    path = folder / f"{solver}-{seed}" / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(solution.to_dict()), encoding="utf-8")
    print(f"{solver} {name} seed {seed}: {verdict.cost:.2f}", file=sys.stderr, flush=True)
    return verdict.cost


def ours(instance: Instance, seconds: float, seed: int) -> Solution | None:
    try:
        return solve(instance, time=seconds, seed=seed)
    except InfeasibleError:
        return None


def _theirs(instance: Instance, seconds: float, seed: int) -> Solution | None:
    tours = pyvrp_peer.solve(instance, MaxRuntime(seconds), seed)
    return tours and Solution.from_tours(instance, tours)


def report(label: str, row: Row, out: Path, cores: int) -> None:
    keys = list(product(row.instances, range(row.seeds), SOLVERS))
    jobs = [(solver, name, seed, row.seconds, out / label) for name, seed, solver in keys]
    with multiprocessing.get_context("spawn").Pool(cores) as pool:
        costs = dict(zip(keys, pool.starmap(cost_of, jobs, chunksize=1), strict=True))
    print(f"\n### {label}: {row.seconds:g} s, {row.seeds} seed(s)\n")
    print_cells(["instance", "reference", *(f"{solver}, % over" for solver in SOLVERS)])
    print_cells(["---", "---:", "---:", "---:"])
    gaps, matched = {solver: [] for solver in SOLVERS}, dict.fromkeys(SOLVERS, 0)
    for name in row.instances:
        found = {s: [costs[name, seed, s] for seed in range(row.seeds)] for s in SOLVERS}
        reference = instance_named(name).best_known or min(map(min, found.values()))
        for solver in SOLVERS:
            gaps[solver].append(100 * (fmean(found[solver]) / reference - 1))
            matched[solver] += sum(cost <= reference + MATCH for cost in found[solver])
        print_cells([name, f"{reference:.2f}", *(f"{gaps[s][-1]:z.2f}" for s in SOLVERS)])
    print_cells(["mean", "", *(f"{fmean(gaps[s]):z.3f}" for s in SOLVERS)])
    print_cells(["reached, a seed", "", *(f"{matched[s] / row.seeds:.1f}" for s in SOLVERS)])


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--cores", type=int, default=2)
    args = parse_rows(parser, ROWS)
    for label in args.rows:
        report(label, ROWS[label], args.out, args.cores)


if __name__ == "__main__":
    main()
