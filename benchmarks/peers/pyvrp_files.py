"""PyVRP as the peer and the judge on VRPLIB files, which it reads itself."""

import tempfile
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

import pyvrp
from pyvrp.constants import MAX_VALUE

from parallel_mdvrp import Instance, Solution, export
from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.formats.solutions.sol import parse_sol

_PUBLISHED = {
    "mixed": ("exact", 100_000),
    "site-dependent": ("exact", 1000),
    "prizes": ("dimacs", 10),
    "release-times": ("dimacs", 10),
}
"""By folder: PyVRP's word for the rounding, and by what that and the file multiply a cost."""


def solve(
    path: Path, instance: Instance, stop: Callable[[int], bool], seed: int
) -> Solution | None:
    data = _data(path)
    # A forbidden leg stays huge in length. If its duration is too, the penalty for lateness
    # overflows, and PyVRP's first search may never end.
    data = data.replace(duration_matrices=[m.clip(max=10**8) for m in data.duration_matrices()])
    best = pyvrp.solve(data, stop, seed, collect_stats=False).best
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


def confirm(path: Path, instance: Instance, solution: Solution) -> float:
    """That PyVRP finds it feasible, at its cost but for the rounding. Gives PyVRP's cost."""
    data = _data(path)
    with tempfile.TemporaryDirectory() as folder:
        export(instance, solution, file := Path(folder, "plan.sol"))
        judged = pyvrp.read_solution(file, data)
    cost = pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(judged) / _form(path)[1]
    if not (judged.is_feasible() and abs(cost - solution.cost) < 2e-5 * cost):
        raise AssertionError(f"PyVRP refuses a solution of {solution.cost}, at {cost}")
    return cost


def _form(path: Path) -> tuple[str, int]:
    return _PUBLISHED.get(
        path.parent.name, ("exact", 1000) if path.stem[:2] == "PR" else ("round", 1)
    )


@lru_cache(1)
def _data(path: Path) -> pyvrp.ProblemData:
    return pyvrp.read(path, _form(path)[0])
