"""Each paper's method against the paper's own costs, and the manual's experiments."""

import math
import re
import time
from collections.abc import Iterator
from functools import partial
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks.bench import Bench
from benchmarks.instances import CLASSIC, CORDEAU, INTER_DEPOT, best_known, instance_named
from benchmarks.pages import ROOT, Row
from benchmarks.searches import judged
from parallel_mdvrp import Solution, analyse, run
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.model.support.bundled import bundled_rows
from parallel_mdvrp.model.support.gaps import gap_of
from parallel_mdvrp.store.reader import open_run
from parallel_mdvrp.store.schema import TABLES

_JUAN = {"p16": "0.06", "p20": "0.14", "pr02": "0.00", "pr08": "0.19"}
"""The gaps of the best of the paper's five runs."""
_GRID = ["lar:a1=1,5,20", "lar:m=1,10,50", "lar:p=0.8,0.95,1"]


class Paper(NamedTuple):
    algorithm: str
    budget: str
    """In words."""
    columns: dict[str, str]
    """Of the method in data/published/, each with its words for the table."""
    seconds: float
    names: tuple[str, ...] = CORDEAU
    agents: int = 1
    """Several run on Ray, and the best counts."""
    seeds: int = 1
    most_phases: float = math.inf


_JUANS, _BRANKES = (
    {"best": "Juan et al., Table 1 (1,385 s)"},
    {"default": "Branke et al., default (5 s)"},
)
_RENAUDS, _UNLIMITED = (
    {"table 3": "Renaud et al., Table 3"},
    tuple(f"{n}+unlimited" for n in CLASSIC),
)
_CGL = {"table 2": "p01 to p23 in Branke's Table 2", "table 3": "pr01 to pr10 in Branke's Table 3"}
_CREVIERS = {"best": "Crevier et al., Table 8, best", "mean": "its mean of runs (113 min)"}
PAPERS = {
    "brils": Paper("brils", "the best of 5 agents of 8 s", _JUANS, 8, agents=5),
    "brils-literal": Paper(
        "brils:literal=true", "the best of 5 agents of 8 s", _JUANS, 8, agents=5
    ),
    "brils-regional": Paper("brils:regional=true,refinement=0", "4 s", _JUANS, 4),
    "lar": Paper("lar", "to its end", _BRANKES, 60),
    "lar-feasible": Paper("lar:feasible_assignment=true", "to its end", _BRANKES, 60),
    "lar-no-replan": Paper("lar:replan=false", "to its end", _BRANKES, 60),
    "lar-grid": Paper(
        "lar-grid", "2 agents of 10 s", {"table 4": "Branke et al., Table 4"}, 10, agents=2
    ),
    "find-once": Paper(
        "find", "its first run, on p01 to p11", _RENAUDS, 600, _UNLIMITED[:11], 1, 10, 3
    ),
    "find": Paper("find", "10 s", _RENAUDS, 10, _UNLIMITED),
    "cgl": Paper("cgl", "10 s", _CGL, 10),
    "crevier": Paper("crevier", "60 s", _CREVIERS, 60, INTER_DEPOT),
}


def by_one_agent(bench: Bench, label: str, name: str, seed: int) -> dict[str, Any]:
    paper, instance, best, phases = PAPERS[label], instance_named(name), None, 0
    method_name, _, settings = paper.algorithm.partition(":")
    (method := method_named(method_name)).compile()
    params = method.params.parse(dict(each.split("=") for each in settings.split(",") if each))
    budget = Budget(bench.seconds(paper.seconds), clock=time.process_time)
    for step in method.search(Task(instance.anonymous(), seed, budget), params):
        best, phases = step.best or best, phases + len(step.trials)
        if phases >= paper.most_phases:
            break
    return judged(name, instance, best and Solution.from_tours(instance, best))


def on_ray(bench: Bench, label: str, names: list[str], **options: Any) -> dict[str, float]:
    stored = open_run(bench.run_folder(label, run, *names, pool=False, **options))
    return {n: judged(n, stored.instance(n), stored.solution(n))["cost"] for n in names}


def _costs(bench: Bench, label: str) -> dict[str, float]:
    paper = PAPERS[label]
    names, seeds = bench.sample(paper.names), bench.sample(range(paper.seeds))
    if paper.agents > 1:
        budget = {"agents": paper.agents, "agent_time": bench.seconds(paper.seconds)}
        return on_ray(bench, label, names, algorithm=paper.algorithm, **budget)
    found = iter(bench.results(by_one_agent, [(label, n, seed) for n in names for seed in seeds]))
    return {name: fmean(next(found)["cost"] for _ in seeds) for name in names}


def rows_of(label: str, bench: Bench) -> Iterator[Row]:
    paper, costs = PAPERS[label], _costs(bench, label)
    method = paper.algorithm.partition(":")[0]
    published = [row for row in bundled_rows("published/*.csv") if row["method"] == method]
    ours, over = {name.partition("+")[0]: cost for name, cost in costs.items()}, []
    for column in paper.columns:
        rows = (row for row in published if row["column"] == column and row["instance"] in ours)
        gaps = [gap_of(ours[row["instance"]], float(row["cost"])) for row in rows]
        over += [f"{fmean(gaps):+z.2f}"] if gaps else []
    has_best = paper.names is CORDEAU and len(paper.columns) == 1
    gap = (
        f"{fmean(gap_of(cost, best_known(n)) for n, cost in costs.items()):z.2f}"
        if has_best
        else ""
    )
    whose = "; ".join(paper.columns.values())
    yield Row("papers", [label, f"`{paper.algorithm}`", paper.budget, whose, "; ".join(over), gap])


def juan(bench: Bench) -> Iterator[Row]:
    """It also draws the surfaces in docs/analyses.md."""
    names, config = bench.sample(_JUAN), ROOT / "benchmarks/juan.toml"
    on_ray(bench, "juan", names, config=config, agent_time=bench.seconds(2))
    points = analyse(folder := bench.folder / "runs/juan", "curve").to_pylist()
    gaps = {(each["instance"], each["agents"]): each["gap"] for each in points}
    for name in names:
        yield Row("juan", [name, *(f"{gaps[name, k]:.2f}" for k in (1, 5, 30)), _JUAN[name]])
    bench.draw(folder, "surface")


def race(bench: Bench) -> Iterator[Row]:
    for title, label in (("the whole grid", "grid"), ("`--race`", "race")):
        options = {"grid": _GRID, "agents": 1, "agent_time": 600, "race": label == "race"}
        on_ray(bench, label, bench.sample(CORDEAU), **options)
        trials = open_run(folder := bench.folder / "runs" / label).table("trials", TABLES["trials"])
        first, seconds = analyse(folder, "points").to_pylist()[0], sum(trials["cpu_s"].to_pylist())
        yield Row("race", [title, str(len(trials)), f"{seconds:.0f}", f"`{first['setting']}`"])


def alns(bench: Bench) -> Iterator[Row]:
    page = (ROOT / "docs/own-method.md").read_text(encoding="utf-8")
    bench.folder.mkdir(parents=True, exist_ok=True)
    code = re.findall(r"```python\n(.*?)```", page, re.DOTALL)[-1]
    (file := bench.folder / "alns.py").write_text(code, encoding="utf-8")
    options = {"algorithm": file, "agents": 1, "agent_time": bench.seconds(10)}
    costs = on_ray(bench, "alns", bench.sample(CORDEAU), **options)
    gap = fmean(gap_of(cost, best_known(name)) for name, cost in costs.items())
    yield Row(
        "papers",
        ["alns", "[the manual's own](own-method.md#the-kit)", "10 s", "", "", f"{gap:z.2f}"],
    )


PARTS = {f"paper-{label}": partial(rows_of, label) for label in PAPERS}
PARTS |= {"juan": juan, "race": race, "alns": alns}
