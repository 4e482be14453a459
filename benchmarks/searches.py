"""One search of one solver. Its solution must pass the checker, and then PyVRP's evaluation."""

import math
import shlex
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from statistics import fmean
from threading import Event
from typing import Any, NamedTuple

from pyvrp.stop import MaxRuntime

from benchmarks import pyvrp_peer
from benchmarks.bench import Bench, LackingError
from benchmarks.instances import file_of, instance_named
from benchmarks.peers import pyvrp_files, pyvrp_roads, pyvrp_shipments, vroom_peer
from parallel_mdvrp import InfeasibleError, Instance, Solution, check, solve
from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.sisr.team.method import METHOD
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.scale.simulation import SimulatedRun

OURS, THREADS = "pmdvrp", "2 threads"
SIMULATED = {"32 cores": 32, "256 cores": 256}
_NODE_CORES = 32


class Search(NamedTuple):
    solver: str
    instance: str
    seconds: float
    seed: int = 0


def plans(bench: Bench, searches: Iterable[Search]) -> list[dict[str, Any]]:
    """In their JSON form. Where nothing feasible was found, there is only an infinite cost."""
    keys = [each._replace(seconds=bench.seconds(each.seconds)) for each in searches]
    for key in (key for key in keys if not bench.path_of(plan, key).exists()):
        _require_solver(bench, key.solver)
    bench.results(plan, [key for key in keys if key.solver == THREADS], alone=True)
    return bench.results(plan, keys)


def mean_costs(
    bench: Bench, solvers: Sequence[str], names: Sequence[str], seconds: float, seeds: int = 1
) -> dict[str, dict[str, float]]:
    """[solver][instance]. The solvers take turns, so that all meet the same noise."""
    own = bench.sample(range(seeds))
    keys = [Search(s, name, seconds, seed) for name, seed, s in product(names, own, solvers)]
    costs = {key: each["cost"] for key, each in zip(keys, plans(bench, keys), strict=True)}
    return {
        s: {name: fmean(costs[s, name, seconds, seed] for seed in own) for name in names}
        for s in solvers
    }


def plan(bench: Bench, solver: str, name: str, seconds: float, seed: int) -> dict[str, Any]:
    instance = instance_named(name)
    try:
        solution = _solved(bench, Search(solver, name, seconds, seed), instance)
    except InfeasibleError:
        solution = None
    return judged(name, instance, solution)


def judged(name: str, instance: Instance, solution: Solution | None) -> dict[str, Any]:
    if solution is None:
        return {"cost": math.inf}
    if violations := check(instance, solution).violations:
        raise AssertionError(f"{name}: {violations[0]}")
    if name.startswith("shipments/"):
        pyvrp_shipments.confirm(instance, solution)
    elif name.startswith("roads/"):
        pyvrp_roads.confirm(instance, solution)
    elif is_vrplib(name):
        pyvrp_files.confirm(file_of(name), instance, solution)
    else:
        pyvrp_peer.confirm(instance, solution.tours(instance), solution.cost)
    return solution.to_dict()


def is_vrplib(name: str) -> bool:
    return name.startswith(("fleets/", "X-")) or name[0].isupper()


def simulated(instance: Instance, cores: int, seconds: float, seed: int = 0) -> SimulatedRun:
    METHOD.compile_kinds([KernelSet.of(instance)])
    config = Config(cooperate=True, agents=cores, time=seconds, seed=seed)
    simulation = SimulatedRun(instance, config, min(cores, _NODE_CORES))
    for _ in simulation.steps(Event()):
        pass
    return simulation


def _require_solver(bench: Bench, solver: str) -> None:
    if solver == "HGS" and not find_spec("hygese"):
        raise LackingError("it needs the package hygese")
    if solver not in (OURS, THREADS, *SIMULATED, "PyVRP", "VROOM", "HGS", *bench.peers):
        raise LackingError(f"it needs --peer {solver}=COMMAND")


def _solved(bench: Bench, search: Search, instance: Instance) -> Solution | None:
    solver, _, seconds, seed = search
    if solver in (OURS, THREADS):
        return solve(instance, time=seconds, seed=seed, cores=1 + (solver == THREADS))
    if solver in SIMULATED:
        return simulated(instance, SIMULATED[solver], seconds, seed).solution
    if solver in bench.peers:
        return _by_command(bench.peers[solver], search, instance)
    return {"PyVRP": _by_pyvrp, "VROOM": _by_vroom, "HGS": _by_hgs}[solver](search, instance)


def _by_pyvrp(search: Search, instance: Instance) -> Solution | None:
    name, limits = search.instance, (MaxRuntime(search.seconds), search.seed)
    if name.startswith("shipments/"):
        return pyvrp_shipments.solve(instance, *limits)
    if name.startswith("roads/"):
        return pyvrp_roads.solve(instance, *limits)
    if name.startswith("fleets/"):
        return pyvrp_files.solve(file_of(name), instance, *limits)
    tours = pyvrp_peer.solve(instance, *limits)
    return tours and Solution.from_tours(instance, tours)


def _by_vroom(search: Search, instance: Instance) -> Solution | None:
    scale = 1 if instance.distances is not None else 1000
    answer, _ = vroom_peer.solve(vroom_peer.problem_of(instance, scale), search.seconds)
    tours = [(0, *(step["id"] for step in route["steps"][1:-1])) for route in answer["routes"]]
    return None if answer["unassigned"] else Solution.from_tours(instance, tuple(tours))


def _by_hgs(search: Search, instance: Instance) -> Solution:
    import hygese

    settings = hygese.AlgorithmParameters(timeLimit=search.seconds, seed=search.seed)
    data = {
        "x_coordinates": instance.coords[:, 0].copy(),
        "y_coordinates": instance.coords[:, 1].copy(),
        "distance_matrix": distances_between(instance.metric, instance.coords, instance.coords),
        "demands": instance.demand.copy(),
        "vehicle_capacity": instance.capacity[0],
    }
    routes = hygese.Solver(settings, verbose=False).solve_cvrp(data).routes
    return Solution.from_tours(instance, tuple((0, *route) for route in routes))


def _by_command(command: str, search: Search, instance: Instance) -> Solution:
    with tempfile.TemporaryDirectory() as folder:
        files = {"instance": file_of(search.instance), "solution": Path(folder, "plan.sol")}
        words = [word.format(**search._asdict() | files) for word in shlex.split(command)]
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
        found = read_solution(files["solution"], instance)
    return Solution.from_tours(instance, found.tours(instance))
