"""Options, from keywords and from TOML. Bad ones are refused before Ray starts."""

import json
import math
import resource
import shlex
import subprocess
from functools import partial

import pytest
import typer
from typer.main import get_command

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.config.file import with_config_file
from parallel_mdvrp.runner.config.options import Config
from parallel_mdvrp.runner.lifecycle import resume
from parallel_mdvrp.runner.running import run
from pmdvrp_cli.main import app
from tests.command_line import COMMAND, pmdvrp

TOML = """# Größe
instances = ["p21", "near.txt"]
Agents = 8
agent-time = 2.5
no_fleet_limit = true
out = "results"

[grid.lar]
a1 = [1, 5]
"""


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"agents": 0}, "--agents is 0"),
        ({"agents": 10**9}, "--agents"),
        ({"agents": 1.5}, "whole number"),
        ({"time": math.nan}, "--time is nan"),
        ({"time": 0}, "--time is 0"),
        ({"agent_time": "5"}, "--agent-time"),
        ({"time": 1, "iterations": 1}, "--time and --iterations exclude"),
        ({"seed": -1}, "--seed"),
        ({"cores": 0}, "--cores"),
        ({"address": "ray://127.0.0.1:10001"}, "HOST:PORT"),
        ({"algorithm": "simplex"}, "unknown algorithm"),
        ({"algorithm": "lar:colour=red"}, "lar: unknown parameter"),
        ({"algorithm": "lar", "grid": "lar:a1"}, "must look like"),
        ({"capacty": 3}, "unknown instance option"),
        ({"config": "nowhere.toml"}, "no such file"),
        ({"start_from": "nowhere.json"}, "no such file"),
    ],
)
def test_bad_options_leave_no_folder(options, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        run(out=tmp_path / "run", **options)
    assert not (tmp_path / "run").exists()


def test_an_unservable_instance_leaves_no_folder(tmp_path):
    heavy = Instance.from_arrays([(0, 0)], [(1, 1)], name="heavy", demand=11, capacity=10)
    with pytest.raises(InputError, match=r"heavy: .*'1'"):
        run("p21", heavy, out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("name", ["history.json", "start.json", "methods", "solutions", "events"])
def test_a_folder_that_holds_one_of_a_runs_names_is_refused(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"already holds '{name}'"):
        run(out=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_occupied_or_unwritable_folder_is_refused(tmp_path):
    (tmp_path / "run.json").write_text("mine")
    assert "already holds a run" in pmdvrp("run", "--out", tmp_path, status=2).stderr
    with pytest.raises(InputError, match="cannot write"):
        run(out=tmp_path / "run.json" / "below")
    with pytest.raises(InputError, match="damaged"):
        resume(tmp_path)
    assert (tmp_path / "run.json").read_text() == "mine"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_toml_file_gives_the_command_that_it_stands_for(encoding, tmp_path):
    (path := tmp_path / "run.toml").write_bytes(TOML.replace("\n", "\r\n").encode(encoding))
    (tmp_path / "near.txt").touch()
    values = with_config_file(path, {}, print)
    assert values.pop("out") == str(tmp_path / "results")
    assert Config.of(values, 60).command() == (
        f"pmdvrp run p21 {tmp_path}/near.txt --no-fleet-limit --agents 8 --agent-time 2.5 "
        "--grid lar:first_alternatives=1,5 --seed 0"
    )


def test_flags_overrule_the_file_and_its_kind_of_budget(tmp_path):
    (path := tmp_path / "run.toml").write_text("agents = 8\ntime = 5\nseed = 3")
    given = {"iterations": 9, "seed": 0}
    assert with_config_file(path, given, print) == given | {"agents": 8, "instances": []}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("agnts = 3", "did you mean agents"),
        ("agents = = 3", "line 1"),
        ("agents = true", "--agents is True"),
        ("pool = 'no'", "true or false"),
        ("instances = [3]", "in quotes"),
        ("algorithm = {a = 1}", "must be text"),
        ("pool = true\nno-pool = true", "twice"),
        ("grid = 3", "must be text"),
    ],
)
def test_a_faulty_toml_file_is_named_with_the_cause(text, cause, tmp_path):
    (path := tmp_path / "run.toml").write_text(text)
    with pytest.raises(InputError, match=f"run.toml: .*{cause}"):
        with_config_file(path, {}, print)


def test_algorithms_lists_parameters_and_constraints():
    listed = json.loads(pmdvrp("algorithms", "--json").stdout)
    assert {"portfolio", "sisr", "brils", "lar", "lar-grid", "find", "cgl"} <= listed.keys()
    assert "time windows" in listed["sisr"]["handles"]
    assert "(a1) = " in pmdvrp("algorithms", "LAR").stdout


def _example(parameter):
    """Words that give an option of `pmdvrp run` a value other than its default."""
    special = {"columns": "demand=Weight", "decimal": ",", "time_unit": "h", "distance_unit": "mi"}
    special |= {"address": "auto", "algorithm": "lar", "grid": "lar:a1=1,2", "where": "Day=Mon"}
    special |= dict.fromkeys(("roads_for", "matrix_for", "durations_for"), "bike=bicycle")
    flag = max(parameter.opts, key=len)
    needed = ["--roads", "7"] if parameter.name == "roads_for" else []
    return [flag] if parameter.is_flag else [*needed, flag, special.get(parameter.name, "7")]


RUN_OPTIONS = [
    each
    for each in get_command(app).commands["run"].params
    if each.name not in ("instances", "out", "config", "as_json")
]


@pytest.mark.parametrize("option", RUN_OPTIONS, ids=lambda option: option.name)
def test_every_option_comes_back_in_the_stored_command(option, monkeypatch):
    def note_command(values, *_):
        commands.append(shlex.split(Config.of(values, 60).command()))
        raise typer.Exit

    commands = []
    monkeypatch.setattr("parallel_mdvrp.runner.running._run", note_command)
    app(["run", "p12", *_example(option)], standalone_mode=False)
    app(commands[0][1:], standalone_mode=False)
    assert shlex.join(_example(option)) in shlex.join(commands[0]) and commands[0] == commands[1]


def test_a_run_that_could_not_begin_advises_no_resume_and_leaves_room_for_another(tmp_path):
    small_files = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (2000, 2000))
    command = [*COMMAND, "run", "p21", "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=small_files)
    assert done.returncode == 3 and "start it again" in done.stderr and "resume" not in done.stderr
    assert [path.name for path in tmp_path.iterdir() if path.name != ".lock"] == []
