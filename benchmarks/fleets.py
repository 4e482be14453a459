"""`pmdvrp solve` and PyVRP side by side on mixed fleets, backhauls, sites, prizes and releases.

    python -m benchmarks.fleets OUT [FOLDER ...] [--seconds 20] [--seeds 1] [--only X101 PR02]

The folders are those of PMDVRP_DATA/fleets. Prints Markdown tables, and saves every solution as
OUT/FOLDER/SOLVER-SEED/INSTANCE.sol; one that is there already is not searched for again. PyVRP
reads the files itself, with their published rounding, and has its default settings. Each search
has a process and a core to itself, and the two solvers take turns, so that both meet the same
noise. Both are judged by our checker.
"""

import math
import multiprocessing
import sys
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import pyvrp
from pyvrp.constants import MAX_VALUE
from pyvrp.stop import MaxRuntime

from benchmarks.script import new_parser, parse_rows, print_cells
from benchmarks.versus import SOLVERS, ours
from parallel_mdvrp import Instance, Solution, check, read
from parallel_mdvrp.formats.benchmarks.catalog import data_folder
from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.formats.solutions.files import read_solution, write_solution
from parallel_mdvrp.formats.solutions.sol import parse_sol
from parallel_mdvrp.model.support.gaps import gap_of

ROUNDINGS = {
    "mixed": "exact",
    "backhauls": "round",
    "site-dependent": "exact",
    "prizes": "dimacs",
    "release-times": "dimacs",
}
"""Each folder holds one TYPE. These are PyVRP's words for its published rounding."""

Gaps = dict[str, float]
"""By solver."""


class Search(NamedTuple):
    path: Path
    seed: int
    solver: str


def cost_of(search: Search, seconds: float, out: Path) -> float:
    """By the checker; infinite if the solver found nothing feasible."""
    path, seed, solver = search
    instance = read(path)
    saved = out / path.parent.name / f"{solver}-{seed}" / f"{path.stem}.sol"
    if not saved.exists():
        if solver == "pmdvrp":
            solution = ours(instance, seconds, seed)
        else:
            solution = _theirs(path, instance, seconds, seed)
        if solution is None:
            print(f"{solver} {path.stem} seed {seed}: nothing feasible", file=sys.stderr)
            return math.inf
        write_solution(saved, solution, instance)
    if not (verdict := check(instance, read_solution(saved, instance))).feasible:
        raise AssertionError(f"{saved}: {verdict.violations[0]}")
    print(f"{solver} {path.stem} seed {seed}: {verdict.cost:.2f}", file=sys.stderr, flush=True)
    return verdict.cost


def _theirs(path: Path, instance: Instance, seconds: float, seed: int) -> Solution | None:
    data = pyvrp.read(path, ROUNDINGS[path.parent.name])
    # A forbidden leg stays huge in length. If its duration is too, the penalty for lateness
    # overflows, and PyVRP's first search may never end.
    data = data.replace(duration_matrices=[m.clip(max=10**8) for m in data.duration_matrices()])
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    # It gives a leg that is forbidden a huge length.
    if not best.is_feasible() or best.distance() >= MAX_VALUE:
        return None
    # PyVRP names each type by the vehicles in it, counted from 0.
    free = [iter(each.name.split(",")) for each in data.vehicle_types()]
    lines = []
    for route in best.routes():
        stops = [stop.idx + data.num_depots * stop.is_client() for stop in route][1:-1]
        vehicle = int(next(free[route.vehicle_type()])) + 1
        lines.append(f"Route #{vehicle}: {' '.join(map(str, stops))}")
    return parse_sol("\n".join(lines), instance, ignore)


def report_folder(paths: list[Path], costs: dict[Search, float], seeds: int) -> list[Gaps]:
    print(f"\n### {paths[0].parent.name}\n")
    _print_head("instance", "best known")
    gaps = []
    for path in paths:
        best = read(path).best_known
        assert best is not None, f"{path} has no valid .sol beside it"
        found = {s: fmean(costs[Search(path, seed, s)] for seed in range(seeds)) for s in SOLVERS}
        gaps.append({solver: gap_of(cost, best) for solver, cost in found.items()})
        print_cells([path.stem, f"{best:.2f}", *_means(gaps[-1:])])
    print_cells(["mean", "", *_means(gaps)])
    return gaps


def report_means(gaps: dict[str, list[Gaps]], title: str) -> None:
    print(f"\n### Means: {title}\n")
    _print_head("folder", "instances")
    every = [each for of_folder in gaps.values() for each in of_folder]
    for label, rows in (gaps | {"all": every}).items():
        print_cells([label, str(len(rows)), *_means(rows)])


def _print_head(*titles: str) -> None:
    print_cells([*titles, *(f"{solver}, % over" for solver in SOLVERS)])
    print_cells(["---", "---:", "---:", "---:"])


def _means(gaps: list[Gaps]) -> list[str]:
    return [f"{fmean(each[solver] for each in gaps):z.3f}" for solver in SOLVERS]


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--only", nargs="+", default=[""], help="how the instances' names begin")
    args = parse_rows(parser, ROUNDINGS)
    root, folders = data_folder() / "fleets", {}
    for label in args.rows:
        paths = sorted((root / label).glob("*.vrp"))
        if chosen := [path for path in paths if path.stem.startswith(tuple(args.only))]:
            folders[label] = chosen
    if not folders:
        parser.error(f"there is no such instance under {root}; set PMDVRP_DATA")
    paths = [path for chosen in folders.values() for path in chosen]
    searches = [Search(*each) for each in product(paths, range(args.seeds), SOLVERS)]
    jobs = [(search, args.seconds, args.out) for search in searches]
    with multiprocessing.get_context("spawn").Pool(args.cores) as pool:
        costs = dict(zip(searches, pool.starmap(cost_of, jobs, chunksize=1), strict=True))
    gaps = {label: report_folder(chosen, costs, args.seeds) for label, chosen in folders.items()}
    report_means(gaps, f"{args.seconds:g} s, {args.seeds} seed(s)")


if __name__ == "__main__":
    main()
