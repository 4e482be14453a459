"""A team beside one agent with a larger budget, on instances of 1,000 to 16,000 customers.

    python -m benchmarks.teams OUT [ROW ...] [--only NAME,NAME] [--seeds 2]

Prints Markdown tables, and saves every solution as OUT/SEARCH/INSTANCE-SEED.json. One that is
there already is not searched for again. The instances are looked for under PMDVRP_DATA. The timed
rows want two idle cores: a team has both, and then two single agents have one each.
"""

import json
import sys
import tempfile
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.script import new_parser, parse_rows, pinned_pool, print_cells
from parallel_mdvrp import Solution, check, read, run, solve

INSTANCES = ("X-n1001-k43", "Leuven1", "Antwerp1", "Ghent1", "Brussels2", "PR16A", "PR24A")
ITERATIONS = 500_000

SEARCHES = {
    "run-60": {"agents": 32, "time": 60},
    "one-80": {"time": 80},
    "threads-30": {"cores": 2, "time": 30},
    "one-50": {"time": 50},
    # Under iterations `solve` with k cores finds what `run --cooperate` does with k agents.
    **{f"team-{k}": {"cores": k, "iterations": ITERATIONS} for k in (8, 32)},
    **{f"one-{k}x": {"iterations": k * ITERATIONS} for k in (5, 12, 20)},
}
ROWS = {
    "run": ("run-60", "one-80"),
    "threads": ("threads-30", "one-50"),
    "8": ("team-8", "one-5x"),
    "32": ("team-32", "one-12x"),
    "32-aim": ("team-32", "one-20x"),
}


class Search(NamedTuple):
    label: str
    instance: str
    seed: int
    out: Path

    @property
    def path(self) -> Path:
        return self.out / self.label / f"{self.instance}-{self.seed}.json"

    @property
    def needs_both_cores(self) -> bool:
        options = SEARCHES[self.label]
        return "time" in options and bool(options.keys() & {"agents", "cores"})


def carry_out(search: Search) -> None:
    options = SEARCHES[search.label] | {"seed": search.seed}
    if "agents" in options:
        with tempfile.TemporaryDirectory() as folder:
            solution = run(search.instance, cores=2, out=folder, **options).results[0].solution
    else:
        solution = solve(search.instance, **options)
    search.path.parent.mkdir(parents=True, exist_ok=True)
    search.path.write_text(json.dumps(solution.to_dict()), encoding="utf-8")
    print(*search[:3], f"{gap_of(search):.2f}", file=sys.stderr, flush=True)


def gap_of(search: Search) -> float:
    instance = read(search.instance)
    verdict = check(instance, Solution.from_dict(json.loads(search.path.read_bytes())))
    if not verdict.feasible:
        sys.exit(f"{search.path}: {verdict.violations[0]}")
    return 100 * (verdict.cost / instance.best_known - 1)


def carry_out_all(searches: Iterable[Search]) -> None:
    started = []
    with pinned_pool(2) as pool:
        for search in (search for search in searches if not search.path.exists()):
            if not search.needs_both_cores:
                started.append(pool.apply_async(carry_out, (search,)))
                continue
            while started:
                started.pop().get()
            carry_out(search)
        for each in started:
            each.get()


def report(labels: tuple[str, ...], names: list[str], seeds: range, out: Path) -> None:
    carry_out_all(
        Search(label, name, seed, out) for name, label, seed in product(names, labels, seeds)
    )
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
    parser.add_argument("--seeds", type=int, default=2)
    args = parse_rows(parser, ROWS)
    names = args.only.split(",") if args.only else list(INSTANCES)
    for row in args.rows:
        report(ROWS[row], names, range(args.seeds), args.out)


if __name__ == "__main__":
    main()
