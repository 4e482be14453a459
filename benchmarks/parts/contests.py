"""`solve` beside other solvers, on one core each."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean
from typing import NamedTuple

from benchmarks import instances
from benchmarks.bench import Bench
from benchmarks.instances import Names, best_known, names_in
from benchmarks.pages import Row
from benchmarks.searches import OURS, mean_costs
from parallel_mdvrp.model.support.gaps import gap_of

SOLVERS = (OURS, "PyVRP", "VROOM", "AILS-II", "FILO2", "HGS")
_EQUAL = 1e-4
"""In percent."""


class Contest(NamedTuple):
    title: str
    names: Names
    seconds: float
    seeds: int = 1
    peers: tuple[str, ...] = ("PyVRP",)
    in_readme: bool = True


CONTESTS = {
    "cordeau": Contest("Cordeau's 33, with several depots", instances.CORDEAU, 10, 3),
    "windows": Contest("10 of those with time windows", instances.WINDOWS, 10, in_readme=False),
    "reloads": Contest("Crevier's 10 with reloads", instances.INTER_DEPOT, 30, in_readme=False),
    "vidal": Contest("Vidal's 28, with several depots and windows", instances.VIDAL, 60),
    "x": Contest("9 X instances, of 100 to 1,000 customers", instances.X, 30, 3, SOLVERS[3:]),
    "cities": Contest(
        "3 cities, of 4,000 to 16,000 customers", instances.CITIES, 60, 3, SOLVERS[3:5]
    ),
    "fleets": Contest("23 with mixed fleets, backhauls, prizes and the like", "fleets/*/*.vrp", 20),
    "dlp": Contest("12 French counties on real roads, with mixed fleets", "roads/dlp/*.txt", 10, 2),
    "ortec": Contest("6 days of a grocer on real roads, with windows", "roads/ortec/*.txt", 10, 2),
    "li-lim": Contest(
        "Li and Lim's 18 with shipments", "shipments/li-lim/*.txt", 60, 1, SOLVERS[1:3]
    ),
    "sartori-buriol": Contest(
        "12 with shipments on real roads", "shipments/sartori-buriol/*-n*.txt", 60, 1, SOLVERS[1:3]
    ),
}


def rows_of(label: str, bench: Bench) -> Iterator[Row]:
    contest = CONTESTS[label]
    names, solvers = bench.sample(names_in(contest.names)), (OURS, *contest.peers)
    costs = mean_costs(bench, solvers, names, contest.seconds, contest.seeds)
    # The records for shipments put the number of vehicles first, so they are no reference.
    has_shipments = names[0].startswith("shipments/")
    best = {
        n: min(own[n] for own in costs.values()) if has_shipments else best_known(n) for n in names
    }
    gaps = {s: {name: gap_of(costs[s][name], best[name]) for name in names} for s in solvers}
    means, time = {s: fmean(gaps[s].values()) for s in solvers}, f"{contest.seconds:g} s"
    yield Row("peers", [contest.title, time, *(_figure(means.get(s)) for s in SOLVERS)])
    if contest.in_readme:
        rival = min(contest.peers, key=means.__getitem__)
        figures = f"{_figure(means[OURS])}%", f"{rival}, {_figure(means[rival])}%"
        yield Row("headline", [contest.title, time, *figures])
    if "AILS-II" in solvers:
        for name in names:
            own = (_figure(gaps[s][name] if s in gaps else None) for s in (OURS, *SOLVERS[3:]))
            yield Row("record-holders", [name, *own])
    if has_shipments:
        yield Row(
            "shipments", [contest.title, *(_tally(gaps[OURS], gaps[s]) for s in contest.peers)]
        )


def _tally(ours: dict[str, float], theirs: dict[str, float]) -> str:
    leads = [theirs[name] - ours[name] for name in ours]
    won, lost = sum(lead > _EQUAL for lead in leads), sum(lead < -_EQUAL for lead in leads)
    return f"{won}, {len(leads) - won - lost}, {lost}"


def _figure(gap: float | None) -> str:
    return "" if gap is None else f"{gap:z.2f}"


PARTS = {f"peers-{label}": partial(rows_of, label) for label in CONTESTS}
