"""What more cores buy, the main job, and the records."""

import csv
from collections.abc import Iterator
from functools import partial
from statistics import fmean
from typing import NamedTuple

from benchmarks import instances
from benchmarks.bench import Bench
from benchmarks.instances import Names, best_known, file_of, instance_named, names_in
from benchmarks.pages import ROOT, Row
from benchmarks.peers import pyvrp_files
from benchmarks.searches import OURS, THREADS, judged, mean_costs
from parallel_mdvrp import analyse, run, scale
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.model.support.gaps import gap_of
from parallel_mdvrp.store.reader import open_run

_HIT = 0.006
"""Best-known costs are published to two decimals."""
_CURVE_CORES, _CURVE_SECONDS = (1, 2, 4, 8, 16, 32), 5


class Team(NamedTuple):
    title: str
    names: Names
    solver: str = "32 cores"
    seconds: float = 10
    seeds: int = 1
    alone_seconds: float = 0
    """Of the one agent that it is set beside."""


TEAMS = {
    "x": Team("the nine X instances", instances.X),
    "ortec": Team("the grocer's six days", "roads/ortec/*.txt"),
    "vidal": Team("Vidal's 28", instances.VIDAL),
    "leuven": Team("Leuven2, 4,000 customers", ("Leuven2",), seeds=2, alone_seconds=150),
    "antwerp": Team("Antwerp1, 6,000 customers", ("Antwerp1",), seeds=2, alone_seconds=200),
    "ghent": Team("Ghent1, 10,000 customers", ("Ghent1",), seeds=2, alone_seconds=200),
    "brussels": Team("Brussels2, 16,000 customers", ("Brussels2",), seeds=2, alone_seconds=150),
    "nodes": Team("Ghent1 on 8 nodes", ("Ghent1",), "256 cores", 2, 2, 200),
    "threads": Team("the seven", instances.SEVEN, THREADS, 30, 2, 50),
}
MAIN_JOBS = {
    "cordeau": ("Cordeau's 33", instances.CORDEAU),
    "seven": ("the seven", instances.SEVEN),
}


def team(label: str, bench: Bench) -> Iterator[Row]:
    own = TEAMS[label]

    def gap(solver: str, seconds: float) -> str:
        costs = mean_costs(bench, [solver], bench.sample(names_in(own.names)), seconds, own.seeds)
        return f"{fmean(gap_of(cost, best_known(n)) for n, cost in costs[solver].items()):z.2f}"

    alone = (
        [f"{own.alone_seconds} s", gap(OURS, own.alone_seconds)] if own.alone_seconds else ["", ""]
    )
    yield Row(
        "teams", [own.title, f"{own.solver}, {own.seconds} s", gap(own.solver, own.seconds), *alone]
    )


def curve(bench: Bench) -> Iterator[Row]:
    """It also draws the README's picture."""
    agents = list(_CURVE_CORES[: 2 if bench.is_trial else None])
    options = {"agents": agents, "time": max(1, bench.seconds(_CURVE_SECONDS)), "seeds": 1}
    folder = bench.run_folder("curve", scale, "Ghent1", **options)
    instance = instance_named("Ghent1")
    for path in sorted(folder.glob("plans/*.json")):
        judged("Ghent1", instance, read_solution(path, instance))
    points = {
        (each["strategy"], each["agents"]): each for each in analyse(folder, "scale").to_pylist()
    }
    for count in agents:
        gaps = (f"{points[own, count]['gap']:.2f}" for own in ("independent", "team", "serial"))
        yield Row("curve", [str(count), *gaps])
    bench.draw(folder, "scale", "scale.png")


def main_job(label: str, bench: Bench) -> Iterator[Row]:
    title, names = MAIN_JOBS[label][0], bench.sample(MAIN_JOBS[label][1])
    stored = open_run(bench.run_folder(label, run, *names, agents=32, time=2 * bench.seconds(30)))
    costs = {n: judged(n, stored.instance(n), stored.solution(n))["cost"] for n in names}
    gap = fmean(gap_of(cost, best_known(name)) for name, cost in costs.items())
    hits = sum(cost <= best_known(name) + _HIT for name, cost in costs.items())
    yield Row("main-job", [title, f"{gap:z.3f}", f"{hits} of {len(names)}"])


def records(bench: Bench) -> Iterator[Row]:
    """It judges the solutions in data/solutions, and searches for none."""
    lines = (ROOT / "data/solutions/records.csv").read_text(encoding="utf-8").splitlines()
    for row in bench.sample(csv.DictReader(lines)):
        instance = instance_named(name := row["instance"])
        solution = read_solution(ROOT / f"data/solutions/{name}.sol", instance)
        cost, former = pyvrp_files.confirm(file_of(name), instance, solution), float(row["former"])
        if not {"below": cost < former, "equal": cost == former}[row["claim"]]:
            raise AssertionError(f"{name}: {cost} is not {row['claim']} {former}")
        theirs = f"{former:,.3f}" if cost < former else "the same"
        yield Row("records", [name, f"{cost:,.3f}", theirs, row["source"], row["found_by"]])


PARTS = {f"team-{label}": partial(team, label) for label in TEAMS}
PARTS |= {f"main-job-{label}": partial(main_job, label) for label in MAIN_JOBS}
PARTS |= {"curve": curve, "records": records}
