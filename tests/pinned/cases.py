"""Seeded searches whose results are on record in results.json.

A refactoring must leave them as they are. After a deliberate change of method, record them again:

    python -m tests.pinned.cases [NAME...]
"""

import hashlib
import json
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from parallel_mdvrp import read, run, solve
from parallel_mdvrp.dynamic.requests import draw_day
from parallel_mdvrp.dynamic.settings import Policy, Scenario
from parallel_mdvrp.dynamic.simulator import drive_day
from parallel_mdvrp.model.generators.synthetic import generate
from tests.fleets import random_fleet
from tests.strategies import random_instance

RECORD = Path(__file__).with_name("results.json")

FEATURES = {
    "plain": (),
    "limits": ("duration", "mixed_fleet"),
    "windows": ("windows", "duration", "speed"),
    "reloads": ("reloads", "duration"),
    "roads": ("asymmetric", "durations", "open"),
    "costs": ("vehicle_cost", "depot_capacity", "mixed_fleet"),
    "all": ("windows", "reloads", "asymmetric", "vehicle_cost", "depot_capacity"),
}

FLEETS = {
    "fleet": ("kinds", "rates", "loads", "limits", "ends"),
    "orders": ("kinds", "pickups", "skills", "prizes", "hours", "time_cost", "unserved"),
    "trips": ("kinds", "reloads", "release", "backhauls", "windows"),
}


def instance_named(name):
    if name in FLEETS:
        return replace(random_fleet(3, 90, 3, FLEETS[name]), name=name)
    if name in FEATURES:
        return replace(random_instance(3, 90, 3, FEATURES[name]), name=name)
    if name == "large":
        return generate("clustered", customers=2500, depots=4, seed=1)
    return read(name)


def digest(value):
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def summary(solution):
    routes = [(route.depot, route.stops) for route in solution.routes]
    return f"{solution.cost:.6f} {digest(routes)}"


def solved(algorithm, instance, iterations):
    return summary(solve(instance_named(instance), algorithm=algorithm, iterations=iterations))


def as_a_team(instance, agents, iterations):
    return summary(solve(instance_named(instance), cores=agents, iterations=iterations))


def pooled():
    """Agents so brief that recombination has much to add."""
    instances = [instance_named(name) for name in ("p18", "windows", "reloads", "costs")]
    with tempfile.TemporaryDirectory() as folder:
        found = run(instances, agents=6, iterations=3000, seed=2, out=folder)
    assert "pool" in {result.found_by for result in found.results}
    return ", ".join(summary(result.solution) for result in found.results)


def driven(features, policy):
    instance = random_instance(5, 40, 2, ("windows", *features))
    outcome = drive_day(instance, draw_day(instance, Scenario(), 4), Scenario(), policy, seed=1)
    stops = [[stop for stop, _, _ in each.legs()] for each in outcome.itineraries]
    return f"{outcome.distance:.6f} {digest(stops)}"


SEARCHES = [
    *(("sisr", name, 20_000) for name in (*FEATURES, *FLEETS, "p21", "large")),
    ("sisr", "limits", 700_000),  # Long enough to breed and to partition.
    ("sisr", "windows", 120_000),
    *(
        (algorithm, name, iterations)
        for algorithm, iterations in {"brils": 150, "lar": 1, "lar-grid": 6}.items()
        for name in ("plain", "limits", "p13")
    ),
    *((algorithm, name, 300) for algorithm in ("find", "cgl") for name in ("plain", "limits")),
    ("brils:literal=true", "limits", 150),
    ("brils:regional=true", "limits", 300),
    ("crevier", "reloads", 600),
]
CASES = {" ".join(map(str, search)): partial(solved, *search) for search in SEARCHES} | {
    "pool": pooled,
    "team in regions": partial(as_a_team, "large", 4, 20_000),
    "team in between": partial(as_a_team, "p21", 8, 20_000),
    "team that breeds": partial(as_a_team, "all", 3, 20_000),
    "day partial": partial(driven, (), Policy()),
    "day reactive": partial(driven, ("duration",), Policy().reactive()),
    "day as published": partial(driven, (), Policy(as_published=True)),
    "day open": partial(driven, ("open", "vehicle_cost", "durations"), Policy()),
}


def recorded():
    return json.loads(RECORD.read_text(encoding="utf-8"))


if __name__ == "__main__":
    results = recorded() if sys.argv[1:] else {}
    results |= {name: CASES[name]() for name in sys.argv[1:] or CASES}
    RECORD.write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")
