"""Finds a plan and its instance, given a run folder or a solution file."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from parallel_mdvrp.formats.benchmarks.catalog import may_hold_instance
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.solutions.exporting import SUFFIXES
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.text import read_text
from parallel_mdvrp.model.checker import objective_of
from parallel_mdvrp.model.errors import InfeasibleError, InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.amending import as_planned
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import listed
from parallel_mdvrp.store.manifest import MANIFEST
from parallel_mdvrp.store.reader import Run, open_run


class Plan(NamedTuple):
    """A solution with the instance that it belongs to."""

    instance: Instance
    solution: Solution


def find_plan(source: str, instance: str | None, options: dict[str, Any], notify: Notify) -> Plan:
    """`instance` names one of a run's, or the one that a solution file belongs to."""
    path = Path(source)
    if not path.is_file() or path.name == MANIFEST:
        if not path.exists() and path.suffix.lower() in SUFFIXES:
            raise InputError(f"{path}: no such file; check the path")
        return _of_run(open_run(source), instance, options)
    folder = path.resolve().parent
    if instance is None and folder.name == "solutions" and (folder.parent / MANIFEST).is_file():
        run = open_run(folder.parent)
        if (name := _stated_name(path)) in run.names:
            solved = _of_run(run, name, options).instance
            return Plan(solved, read_solution(path, solved, notify))
    if instance is not None:
        problem = read(instance, notify=notify, **options)
    else:
        problem = _instance_beside(path, options, notify)
    solution = read_solution(path, problem, notify)
    return Plan(as_planned(problem, solution), solution)


def best_plan(runs: Sequence[Run], name: str, notices: list[str]) -> Plan | None:
    """The one that serves the most required stops, and then the cheapest."""
    found = []
    for run in runs:
        try:
            if solution := run.solution(name):
                found.append(Plan(run.instance(name), solution))
        except InputError as error:
            notices.append(f"Left out: {error}.")
    return min(found, key=_objective, default=None)


def _objective(plan: Plan) -> float:
    instance, solution = plan
    return (
        objective_of(instance, solution.tours(instance))
        if solution.unserved or instance.fewest_vehicles
        else solution.cost
    )


def _of_run(run: Run, name: str | None, options: dict[str, Any]) -> Plan:
    if options:
        raise InputError("a run holds its instances as solved; leave out the options for them")
    if name is None and len(run.names) != 1:
        raise InputError(f"{run.path} holds {listed(run.names)}; choose one with --instance")
    name = name or run.names[0]
    if (solution := run.solution(name)) is None:
        raise InfeasibleError(f"{run.path} has no feasible solution of {name}; give it more time")
    return Plan(run.instance(name), solution)


def _stated_name(path: Path) -> str:
    with suppress(ValueError, KeyError, TypeError, RecursionError):
        return str(json.loads(read_text(path))["instance"])
    return path.stem


def _instance_beside(path: Path, options: dict[str, Any], notify: Notify) -> Instance:
    """The file of that name next to the solution or in the working folder, or else a benchmark."""
    name = _stated_name(path)
    files = (
        file
        for folder in (path.parent, Path())
        for file in sorted(folder.iterdir())
        if file.stem == name and may_hold_instance(file) and not file.samefile(path)
    )
    source = next(files, name)
    try:
        instance = read(source, notify=notify, **options)
    except InputError as error:
        raise InputError(f"{error}\nName the instance of {path} with --instance FILE") from None
    notify(f"{path} is taken as a solution of {source} (--instance)")
    return instance
