"""`pmdvrp solve` beside the solvers that hold the records, on one core each.

    python -m benchmarks.records OUT [ROW ...] [--peer NAME=COMMAND ...]

A peer is any installed program for one depot. In its command, {instance} stands for a VRPLIB
file, {seconds} and {seed} for those, and {solution} for the .sol file that it must write. HGS is
a peer if the package `hygese` is installed. A peer that is not given has no column.

Prints Markdown tables, and saves every solution as OUT/ROW/SOLVER-SEED/INSTANCE.sol. One that is
there already is not searched for again. The instances are looked for under PMDVRP_DATA.
"""

import importlib.util
import math
import os
import shlex
import subprocess
import sys
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.papers import CORDEAU
from benchmarks.script import new_parser, parse_rows, pinned_pool, print_cells
from parallel_mdvrp import Instance, Solution, check, read, solve
from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.formats.solutions.sol import format_sol, parse_sol
from parallel_mdvrp.model.constraints import DENSE_LIMIT
from parallel_mdvrp.model.metric import distances_between

OURS, HGS = "pmdvrp", "HGS"


class Row(NamedTuple):
    tuned: tuple[str, ...]
    """The instances on which the search's constants were chosen."""
    held_back: tuple[str, ...]
    seconds: float
    seeds: int = 1


def _vidal(first: int) -> tuple[str, ...]:
    return tuple(f"PR{number}{kind}" for number in range(first, 25, 2) for kind in "AB")


ROWS = {
    "x": Row(
        ("X-n200-k36", "X-n251-k28", "X-n336-k84", "X-n670-k130", "X-n1001-k43"),
        ("X-n101-k25", "X-n469-k138", "X-n502-k39", "X-n801-k40"),
        seconds=30,
        seeds=3,
    ),
    "vidal": Row(_vidal(12), _vidal(11), seconds=60),
    "large": Row(("Brussels2", "Antwerp1"), ("Leuven2",), seconds=60, seeds=3),
    "cordeau": Row((*CORDEAU[1::2], "pr10"), CORDEAU[:-1:2], seconds=10, seeds=3),
}


class Search(NamedTuple):
    solver: str
    command: str | None
    instance: str
    seconds: float
    seed: int
    folder: Path

    @property
    def path(self) -> Path:
        return self.folder / f"{self.solver}-{self.seed}" / f"{self.instance}.sol"


def gap_of(search: Search) -> float:
    """By the checker; not a number where the solver cannot take the instance."""
    instance = read(search.instance)
    if not _suits(search.solver, instance):
        return math.nan
    if not search.path.exists():
        search.path.parent.mkdir(parents=True, exist_ok=True)
        _carry_out(search, instance)
    verdict = check(instance, parse_sol(search.path.read_text(encoding="utf-8"), instance, ignore))
    if not verdict.feasible:
        raise AssertionError(f"{search.path}: {verdict.violations[0]}")
    gap = 100 * (verdict.cost / instance.best_known - 1)
    print(search.solver, search.instance, search.seed, f"{gap:.3f}", file=sys.stderr, flush=True)
    return gap


def _suits(solver: str, instance: Instance) -> bool:
    """HGS needs a full matrix, and minutes for its first population on a large instance."""
    too_large = solver == HGS and instance.num_customers > DENSE_LIMIT
    return solver == OURS or (instance.num_depots == 1 and not too_large)


def _carry_out(search: Search, instance: Instance) -> None:
    if search.command:
        file = next(Path(os.environ["PMDVRP_DATA"]).rglob(f"{search.instance}.vrp"))
        values = search._asdict() | {"instance": file, "solution": search.path}
        words = [word.format(**values) for word in shlex.split(search.command)]
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
        return
    finder = _by_hgs if search.solver == HGS else solve
    solution = finder(instance, time=search.seconds, seed=search.seed)
    search.path.write_text(format_sol(solution, instance), encoding="utf-8")


def _by_hgs(instance: Instance, time: float, seed: int) -> Solution:
    import hygese

    settings = hygese.AlgorithmParameters(timeLimit=time, seed=seed)
    data = {
        "x_coordinates": instance.coords[:, 0].copy(),
        "y_coordinates": instance.coords[:, 1].copy(),
        "distance_matrix": distances_between(instance.metric, instance.coords, instance.coords),
        "demands": instance.demand.copy(),
        "vehicle_capacity": instance.capacity[0],
    }
    routes = hygese.Solver(settings, verbose=False).solve_cvrp(data).routes
    return Solution.from_tours(instance, tuple((0, *route) for route in routes))


def report(label: str, solvers: dict[str, str | None], out: Path, cores: int) -> None:
    row = ROWS[label]
    keys = list(product(row.tuned + row.held_back, range(row.seeds), solvers))
    searches = [
        Search(s, solvers[s], name, row.seconds, seed, out / label) for name, seed, s in keys
    ]
    with pinned_pool(cores) as pool:
        gaps = dict(zip(keys, pool.map(gap_of, searches, chunksize=1), strict=True))

    def print_means(title: str, names: tuple[str, ...]) -> None:
        means = (fmean(gaps[key] for key in product(names, range(row.seeds), [s])) for s in solvers)
        print_cells([title, *("" if math.isnan(mean) else f"{mean:z.3f}" for mean in means)])

    print(f"\n### {label}: {row.seconds:g} s, {row.seeds} seed(s), % over the best known\n")
    print_cells(["instance", *solvers])
    print_cells(["---", *["---:"] * len(solvers)])
    for title, names in (("used in tuning", row.tuned), ("held back", row.held_back)):
        for name in names:
            print_means(name, (name,))
        print_means(f"**{title}**", names)
    print_means("**all**", row.tuned + row.held_back)


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--cores", type=int, default=2)
    args = parse_rows(parser, ROWS)
    solvers: dict[str, str | None] = {OURS: None}
    for peer in args.peer:
        name, _, command = peer.partition("=")
        if "{solution}" not in command:
            parser.error(f"--peer {peer!r}: give NAME=COMMAND, with {{solution}} in the command")
        solvers[name] = command
    if importlib.util.find_spec("hygese"):
        solvers.setdefault(HGS)
    for label in args.rows:
        report(label, solvers, args.out, args.cores)


if __name__ == "__main__":
    main()
