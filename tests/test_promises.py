"""What programs and stored runs may rely on.

`released/interface.txt` may gain lines, and none may go. `released/` also holds a run folder of
each format version, which is never written again.
"""

import inspect
import runpy
import shutil
import subprocess
import sys
from dataclasses import fields
from enum import Enum
from importlib import import_module, metadata
from pathlib import Path

import pytest
import typer

from parallel_mdvrp import InputError, analyse, check, read, report, solve
from parallel_mdvrp.algorithms.registry import MODULES, method_named
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.store.instances import load_instance
from pmdvrp_cli.main import app
from tests.command_line import pmdvrp

RELEASED = Path(__file__).parent / "released"
COMMANDS = typer.main.get_command(app).commands
FOR_OWN_METHODS = {
    "algorithms.parameters": ("parameter",),
    "algorithms.callbacks": ("steps_of",),
    "model.checker": ("check_tours",),
    "model.constraints": ("Constraint",),
}
"""`tests/released/shuffle.py` pins how the others are used."""


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        by_place = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        optional = "" if parameter.default is parameter.empty else "="
        yield f"{name}({parameter.name}{optional})" + f" at {place}" * by_place


def own_names(cls):
    bases = (base for base in cls.__mro__ if base.__module__.startswith("parallel_mdvrp"))
    return {key for base in bases for key in vars(base) if not key.startswith("_")}


def described(name, thing):
    yield name
    if not callable(thing):
        return
    if not inspect.isclass(thing):
        yield from arguments(name, thing)
    elif issubclass(thing, Enum):
        yield from (f"{name}.{member}" for member in thing.__members__)
    elif not issubclass(thing, BaseException):
        yield from arguments(name, thing)
        for key in sorted(own_names(thing)):
            yield f"{name}.{key}"
            if inspect.isroutine(member := getattr(thing, key)) and callable(member):
                yield from arguments(f"{name}.{key}", member)


def interface():
    for module in ("parallel_mdvrp", "parallel_mdvrp.dynamic", "parallel_mdvrp.algorithms.kit"):
        for name in import_module(module).__all__:
            yield from described(f"{module}.{name}", getattr(import_module(module), name))
    for module, names in FOR_OWN_METHODS.items():
        for name in names:
            path = f"parallel_mdvrp.{module}"
            yield from described(f"{path}.{name}", getattr(import_module(path), name))
    for name, command in COMMANDS.items():
        yield f"pmdvrp {name}"
        for option in command.params:
            yield from (f"pmdvrp {name} {flag}" for flag in (*option.opts, *option.secondary_opts))
    for name in MODULES:
        yield from (f"--algorithm {name}:{spec.name}" for spec in fields(method_named(name).params))


def test_the_interface_is_the_one_on_record():
    recorded = set((RELEASED / "interface.txt").read_text(encoding="utf-8").splitlines())
    present = set(interface())
    assert recorded - present == set(), "released programs would break"
    assert present - recorded == set(), "add these to interface.txt"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_commands_help_has_an_example(name):
    assert f"pmdvrp {name}" in f"{COMMANDS[name].help} {COMMANDS[name].epilog}"


@pytest.mark.parametrize("command", [(), ("solve",)])
def test_help_shows_switches_without_a_value(command):
    shown = pmdvrp(*command, "--help").stdout
    assert "--help" in shown and "bool" not in shown


def test_the_version_is_printed():
    assert pmdvrp("--version").stdout == f"pmdvrp {metadata.version('pmdvrp')}\n"


def test_help_loads_nothing_heavy():
    code = "import sys, pmdvrp_cli.main; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "typer" in loaded.split()
    assert not {"ray", "numba", "numpy", "pyarrow", "matplotlib"} & set(loaded.split())


def test_a_run_of_format_1_opens_whole(tmp_path):
    folder = shutil.copytree(RELEASED / "run-1", tmp_path / "run")
    [result] = analyse([folder], "results").to_pylist()
    assert (result["instance"], round(result["cost"], 2)) == ("p12", 1318.95)
    assert analyse([folder], "curve")["agents"].to_pylist() == [1, 2, 3, 4]
    assert analyse([folder], "grid").num_rows == 2
    assert "p12" in report([folder], tmp_path / "report.html").read_text(encoding="utf-8")
    instance = read("p12")
    assert check(instance, read_solution(folder / "solutions/p12.json", instance)).feasible
    pmdvrp("export", folder, "-o", tmp_path / "routes.csv")
    assert len((tmp_path / "routes.csv").read_text(encoding="utf-8").splitlines()) > 80


def test_a_fleets_run_of_format_2_opens_whole(tmp_path):
    folder = shutil.copytree(RELEASED / "run-2", tmp_path / "run")
    instance = read(Path(__file__).parents[1] / "data/examples/fleet.xlsx")
    stored = read_solution(folder / "solutions/fleet.json", instance)
    assert instance.fingerprint == load_instance(folder, "fleet").fingerprint == "4459841eedfe8c86"
    assert check(instance, stored).feasible
    assert analyse([folder], "results")["cost"].to_pylist() == pytest.approx([stored.cost])
    assert solve(instance, start_from=stored, iterations=10).cost <= stored.cost
    pmdvrp("export", folder, "-o", tmp_path / "plan.html")


def test_a_working_days_run_of_format_3_opens_whole(tmp_path):
    folder = shutil.copytree(RELEASED / "run-3", tmp_path / "run")
    instance = load_instance(folder, "day")
    verdict = check(instance, read_solution(folder / "solutions/day.json", instance))
    assert instance.fingerprint == "4373ad2349675a31"
    assert (verdict.violations, round(verdict.cost, 2)) == ((), 163.01)
    pmdvrp("export", folder, "-o", tmp_path / "routes.csv")
    sheet = (tmp_path / "routes.csv").read_text(encoding="utf-8")
    assert all(word in sheet for word in ("B pickup", "break", "overtime", "4 Sample Street"))


def test_a_program_against_8ae7a19_prints_what_it_printed_then():
    printed = runpy.run_path(RELEASED / "planner.py")["lines"]()
    assert list(printed) == (RELEASED / "planner.txt").read_text(encoding="utf-8").splitlines()


def test_simulated_days_of_format_1_open_whole(tmp_path):
    folder = shutil.copytree(RELEASED / "days-1", tmp_path / "days")
    shown = pmdvrp("report", folder).stdout
    assert all(policy in shown for policy in ("static", "partial", "reactive"))


@pytest.mark.parametrize("part", ["days", "stops", "instances"])
def test_no_analysis_writes_among_a_runs_own_files(tmp_path, part):
    folder = shutil.copytree(RELEASED / "days-1", tmp_path / "days")
    with pytest.raises(InputError, match="a run's own files"):
        report(folder, folder / part)


@pytest.mark.parametrize("name", ["run.json", "start.json", "history.json"])
def test_no_analysis_takes_the_name_of_a_runs_own_file(tmp_path, name):
    folder = shutil.copytree(RELEASED / "run-1", tmp_path / "run")
    assert "own files" in pmdvrp("agents", folder, "--out", folder / name, status=2).stderr
