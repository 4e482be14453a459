"""Each paper's method against the paper's own costs, instance by instance.

    python -m benchmarks.papers OUT [ROW ...] [--only p01,pr05] [--seed N]

Prints Markdown tables, and saves every solution as OUT/ROW-SEED/INSTANCE.json. It needs the Cordeau
instances (`pmdvrp fetch cordeau`). Rows with several agents run on Ray and want two idle cores;
the others run in this process and go by its CPU time. Recombination is off.
"""

import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.script import new_parser, parse_rows, print_cells
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.formats.benchmarks.best_known import published_costs
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.bundled import bundled_rows

CLASSIC = tuple(f"p{number:02}" for number in range(1, 24))
CORDEAU = CLASSIC + tuple(f"pr{number:02}" for number in range(1, 11))
INTER_DEPOT = tuple(f"{letter}2" for letter in "abcdefghij")


@dataclass(frozen=True)
class Row:
    method: str
    columns: tuple[str, ...]
    """Of the method, in data/published/."""
    seconds: float
    agents: int = 1
    instances: tuple[str, ...] = CORDEAU
    params: dict[str, Any] = field(default_factory=dict)
    seconds_per_agent: bool = False
    """Whether each of several agents has `seconds` of CPU time."""
    fleet_limit: bool = True
    """Like the next two, it applies to rows of one agent."""
    most_trials: float = math.inf
    """The search is stopped when it has reported so many phases."""
    seeds: int = 1


ROWS = {
    "brils": Row("brils", ("best",), 8, agents=5, seconds_per_agent=True),
    "brils-literal": Row(
        "brils", ("best",), 8, 5, params={"literal": True}, seconds_per_agent=True
    ),
    "brils-rate": Row("brils", ("best",), 1, params={"refinement": 0}),
    "brils-regional": Row("brils", ("best",), 4, params={"regional": True, "refinement": 0}),
    "lar": Row("lar", ("default",), 60),
    "lar-feasible": Row("lar", ("default",), 60, params={"feasible_assignment": True}),
    "lar-no-replan": Row("lar", ("default",), 60, params={"replan": False}),
    "lar-grid": Row("lar-grid", ("table 4",), 10, agents=2),
    "find": Row("find", ("table 3",), 10, instances=CLASSIC, fleet_limit=False),
    "find-once": Row(
        "find",
        ("table 3",),
        600,
        instances=CLASSIC[:11],
        fleet_limit=False,
        most_trials=3,
        seeds=10,
    ),
    "cgl": Row("cgl", ("table 2", "table 3"), 10),
    "crevier": Row("crevier", ("best", "mean"), 60, instances=INTER_DEPOT),
}


@dataclass(frozen=True)
class Outcome:
    instance: str
    solution: Solution | None
    effort: dict[str, float] = field(default_factory=dict)


def run_here(row: Row, names: list[str], seed: int) -> Iterator[Outcome]:
    method = method_named(row.method)
    method.compile()
    for name in names:
        instance, best, trials = read(name, fleet_limit=row.fleet_limit), None, 0
        budget = Budget(row.seconds, clock=time.process_time)
        task = Task(instance.anonymous(), seed, budget)
        for step in method.search(task, method.params.parse(row.params)):
            best, trials = step.best or best, trials + len(step.trials)
            if trials >= row.most_trials:
                break
        effort = {"CPU s": budget.elapsed, "iterations per second": budget.done / budget.elapsed}
        yield Outcome(name, Solution.from_tours(instance, best) if best else None, effort)


def run_on_ray(row: Row, names: list[str], seed: int) -> Iterator[Outcome]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "run"
        settings = ",".join(f"{key}={value}" for key, value in row.params.items())
        options = {"algorithm": f"{row.method}:{settings}".rstrip(":"), "agents": row.agents}
        options |= {"agent-time" if row.seconds_per_agent else "time": row.seconds}
        options |= {"cores": 2, "seed": seed, "out": folder}
        command = [sys.executable, "-m", "pmdvrp_cli", "run", "--no-pool", *names]
        command += [f"--{key}={value}" for key, value in options.items()]
        # Status 1 says that some instance has no feasible solution, which the table will show.
        if (status := subprocess.run(command, stdout=sys.stderr).returncode) not in (0, 1):
            sys.exit(status)
        for name in names:
            path = folder / "solutions" / f"{name}.json"
            solution = Solution.from_dict(json.loads(path.read_bytes())) if path.exists() else None
            yield Outcome(name, solution if solution and solution.feasible else None)


def save(row: Row, outcome: Outcome, folder: Path) -> float:
    """The cost that the checker finds, or NaN if there is no solution."""
    path = folder / f"{outcome.instance}.json"
    path.unlink(missing_ok=True)
    if outcome.solution is None:
        return math.nan
    verdict = check(read(outcome.instance, fleet_limit=row.fleet_limit), outcome.solution)
    if not verdict.feasible:
        sys.exit(f"{row.method} on {outcome.instance}: {verdict.violations[0]}")
    path.write_text(json.dumps(outcome.solution.to_dict()), encoding="utf-8")
    return verdict.cost


def references(row: Row) -> dict[str, dict[str, float]]:
    """[column][instance]. The best known does not hold without the fleet limit."""
    costs: dict[str, dict[str, float]] = {column: {} for column in row.columns}
    for line in bundled_rows("published/*.csv"):
        if line["method"] == row.method and line["column"] in costs:
            costs[line["column"]][line["instance"]] = float(line["cost"])
    columns = {f"paper, {column}": values for column, values in costs.items()}
    if row.fleet_limit:
        columns["best known"] = {name: best.cost for name, best in published_costs().items()}
    return columns


def figures(row: Row, outcome: Outcome, cost: float) -> dict[str, float | None]:
    line: dict[str, float | None] = {"cost": cost}
    for column, costs in references(row).items():
        theirs = costs.get(outcome.instance)
        line |= {column: theirs, f"% over {column}": theirs and 100 * (cost / theirs - 1)}
    return line | outcome.effort


def print_table(lines: dict[str, dict[str, float | None]]) -> None:
    """With a last line of means, each over the instances that have a figure in its column."""
    headings = list(next(iter(lines.values())))
    columns = ([line[key] for line in lines.values() if line[key] is not None] for key in headings)
    means = [fmean(column) if column else None for column in columns]
    print_cells(["instance", *headings])
    print_cells(["---", *["---:"] * len(headings)])
    for name, values in [*((name, line.values()) for name, line in lines.items()), ("mean", means)]:
        print_cells([name, *("" if value is None else f"{value:z.2f}" for value in values)])


def report(label: str, row: Row, names: list[str], seed: int, out: Path) -> None:
    lines, costs = {}, defaultdict(list)
    for each in range(seed, seed + row.seeds):
        (folder := out / f"{label}-{each}").mkdir(parents=True, exist_ok=True)
        for outcome in (run_here if row.agents == 1 else run_on_ray)(row, names, each):
            (own := costs[outcome.instance]).append(save(row, outcome, folder))
            print(f"{label} {outcome.instance} {own[-1]:.2f}", file=sys.stderr, flush=True)
            lines[outcome.instance] = figures(row, outcome, fmean(own))
    unit = "CPU s each" if row.seconds_per_agent else "s on two cores"
    budget = f"{row.agents} agents, {row.seconds:g} {unit}"
    if row.agents == 1:
        # Linux counts the peak in kilobytes, macOS in bytes.
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
        budget = f"one agent, at most {row.seconds:g} CPU s, at most {megabytes:.0f} MB"
    print(f"\n### {label}: {budget}, {row.seeds} seed(s) from {seed}\n")
    print_table(lines)


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--only", help="instances, separated by commas")
    parser.add_argument("--seed", type=int, default=0)
    args = parse_rows(parser, ROWS)
    for label in args.rows:
        row = ROWS[label]
        if names := [n for n in row.instances if not args.only or n in args.only.split(",")]:
            report(label, row, names, args.seed, args.out)


if __name__ == "__main__":
    main()
