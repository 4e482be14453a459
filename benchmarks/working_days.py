"""Shipments and the rules of a working day, beside the records, PyVRP and VROOM.

    python -m benchmarks.working_days OUT [ROW ...]

| row | what is measured |
| --- | --- |
| fewest | `--fewest-vehicles` against the records of Li and Lim's and Sartori and Buriol's sets |
| distance | the same instances by distance alone, beside PyVRP and VROOM |
| days | 20 generated days in VROOM's JSON, each for as long as VROOM takes at its best setting |
| balance | what `--balance 3` does to the wholesaler's day, seed by seed |

The instances are looked for under PMDVRP_DATA. Each search has a process and a core to itself.
Its result is kept under OUT, and is not measured again. Prints Markdown tables.
"""

import csv
import json
import math
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from pyvrp.stop import MaxRuntime

from benchmarks import pyvrp_shipments, vroom_days, vroom_peer
from benchmarks.script import measured, new_parser, parse_rows, print_cells
from parallel_mdvrp import Instance, Solution, check, read, solve
from parallel_mdvrp.formats.benchmarks.catalog import data_folder
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.vroom.solution import format_vroom, rounding_of
from parallel_mdvrp.model.support.gaps import gap_of

SECONDS, DAYS = 60, 20
SETS = {"li-lim": "Li and Lim", "sartori-buriol": "Sartori and Buriol"}
Result = dict[str, Any]


def records(folder: str) -> dict[str, dict[str, str]]:
    text = (data_folder() / "shipments" / folder / "best-known.csv").read_text(encoding="utf-8")
    return {row["instance"]: row for row in csv.DictReader(text.splitlines())}


def by_vroom(instance: Instance) -> Solution | None:
    scale = 1 if instance.distances is not None else 1000
    answer, _ = vroom_peer.solve(vroom_peer.problem_of(instance, scale), SECONDS)
    tours = [(0, *(step["id"] for step in route["steps"][1:-1])) for route in answer["routes"]]
    return None if answer["unassigned"] else Solution.from_tours(instance, tuple(tours))


SOLVERS: dict[str, Callable[[Instance], Solution | None]] = {
    "pmdvrp": partial(solve, time=SECONDS),
    "PyVRP": lambda instance: pyvrp_shipments.solve(instance, MaxRuntime(SECONDS), 0),
    "VROOM": by_vroom,
}


def search_shipments(solver: str, folder: str, name: str, fewest: bool = False) -> Result:
    instance = read(data_folder() / "shipments" / folder / f"{name}.txt", fewest_vehicles=fewest)
    if not (solution := SOLVERS[solver](instance)):
        return {"cost": math.inf}
    if violations := check(instance, solution).violations:
        raise AssertionError(f"{solver} on {name}: {violations[0]}")
    pyvrp_shipments.confirm(instance, solution)
    return solution.to_dict()


def print_table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for cells in (head, ["---", *["---:"] * (len(head) - 1)], *rows):
        print_cells(cells)


def fewest(out: Path) -> None:
    rows = []
    for folder, title in SETS.items():
        best = records(folder)
        keys = [("pmdvrp", folder, name, True) for name in best]
        pairs = list(zip(measured(out, search_shipments, keys), best.values(), strict=True))
        ours, theirs = (
            sum(len(p["routes"]) for p, _ in pairs),
            sum(int(r["vehicles"]) for _, r in pairs),
        )
        more = [gap_of(len(plan["routes"]), int(row["vehicles"])) for plan, row in pairs]
        gaps = [
            gap_of(p["cost"], float(r["cost"]))
            for (p, r), m in zip(pairs, more, strict=True)
            if not m
        ]
        counts = f"{ours} / {theirs}", f"{fmean(more):.2f}", f"{len(gaps)} of {len(pairs)}"
        rows.append([title, *counts, f"{fmean(gaps):z.2f}"])
    head = ["set", "vehicles, ours / the records'", "mean % more", "counts that match", "% longer"]
    print_table(head, rows)


def distance(out: Path) -> None:
    rows = []
    for folder, title in SETS.items():
        ours, *peers = (
            measured(out, search_shipments, [(solver, folder, name) for name in records(folder)])
            for solver in SOLVERS
        )
        for solver, found in zip(list(SOLVERS)[1:], peers, strict=True):
            gaps = [gap_of(b["cost"], a["cost"]) for a, b in zip(ours, found, strict=True)]
            sides = [sum(gap > 1e-4 for gap in gaps), sum(gap < -1e-4 for gap in gaps)]
            counts = map(str, (sides[0], len(gaps) - sum(sides), sides[1]))
            rows.append([f"{title}, {solver}", *counts, f"{fmean(gaps):.2f}"])
    print_table(["set, peer", "we are cheaper", "equal", "dearer", "the peer's % over us"], rows)


def search_day(number: int) -> Result:
    """Each solver's check must pass the other's plan, at its cost."""
    problem = vroom_days.new_day(number, vroom_days.size_of(number))
    theirs, seconds = vroom_peer.solve(problem)
    with tempfile.TemporaryDirectory() as folder:
        for name, document in (("day", problem), ("answer", theirs)):
            Path(folder, f"{name}.json").write_text(json.dumps(document), encoding="utf-8")
        instance = read(Path(folder, "day.json"))
        verdict = check(instance, read_solution(Path(folder, "answer.json"), instance))
    plan = solve(instance, time=seconds)
    judged = vroom_peer.judge(problem, json.loads(format_vroom(plan, instance)))
    if verdict.violations or judged["violations"]:
        raise AssertionError(f"day {number}: {verdict.violations or judged['violations']}")
    if abs(judged["cost"] - plan.cost) > sum(
        rounding_of(instance, t) for t in plan.tours(instance)
    ):
        raise AssertionError(f"day {number}: VROOM prices {plan.cost} at {judged['cost']}")
    return {
        "seconds": seconds,
        "VROOM": theirs["summary"],
        "pmdvrp": judged,
        "plan": plan.to_dict(),
    }


def days(out: Path) -> None:
    rows, savings = [], []
    for number, day in enumerate(measured(out, search_day, [(each,) for each in range(DAYS)])):
        tasks, both = vroom_days.size_of(number), (day["VROOM"], day["pmdvrp"])
        savings.append(-gap_of(day["pmdvrp"]["cost"], day["VROOM"]["cost"]))
        served = (f"{tasks - each['unassigned']:,}" for each in both)
        rows.append([f"{tasks:,}", f"{day['seconds']:.1f}", *served, f"{savings[-1]:.1f}"])
    head = ["tasks", "seconds", "served by VROOM", "by pmdvrp", "% cheaper"]
    print_table(head, [*rows, ["mean", "", "", "", f"{fmean(savings):.1f}"]])


def search_balance(seed: int) -> Result:
    return solve(data_folder() / "days/wholesaler.xlsx", time=30, seed=seed, balance=3).to_dict()


def balance(out: Path) -> None:
    rows = []
    for seed, plan in enumerate(measured(out, search_balance, [(seed,) for seed in range(4)])):
        own = plan["balance"]
        figures = own["former_spread"], own["spread"], gap_of(plan["cost"], own["cheapest"])
        rows.append([str(seed), *(f"{figure:.1f}" for figure in figures)])
    print_table(["seed", "the cheapest plan's spread, min", "balanced", "% dearer"], rows)


ROWS = {"fewest": fewest, "distance": distance, "days": days, "balance": balance}


def main() -> None:
    args = parse_rows(new_parser(__doc__), ROWS)
    for label in args.rows:
        print(f"\n### {label}\n")
        ROWS[label](args.out / label)


if __name__ == "__main__":
    main()
