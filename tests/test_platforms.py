"""Systems that lack what Linux has, and programs that share a process with pmdvrp."""

import os
import subprocess
import sys

import highspy
import pytest

from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.partition import best_partition
from parallel_mdvrp.model.instance import Instance
from tests.runner.processes import ROOT

WITHOUT_UNIX = """
import os, signal, sys
# These have their own ways on other systems.
import numba, matplotlib.pyplot, psutil, filelock, platformdirs, scipy.stats
for name in ("resource", "fcntl", "pwd", "grp", "termios", "ray"):
    sys.modules[name] = None
for name in "sysconf getuid geteuid sched_getaffinity fork killpg setsid uname getloadavg".split():
    delattr(os, name)
for name in ("SIGKILL", "SIGHUP", "SIGALRM", "SIGUSR1", "alarm", "setitimer"):
    delattr(signal, name)
"""
WITHOUT_A_USER = """
import os, pwd
def unknown(number):
    raise KeyError(number)
pwd.getpwuid = unknown
for name in "HOME USER LOGNAME LNAME USERNAME XDG_CACHE_HOME PMDVRP_CACHE PMDVRP_DATA".split():
    os.environ.pop(name, None)
"""
COMMANDS = """
import shlex, sys
from pmdvrp_cli.main import main
for line in sys.argv[1:]:
    sys.argv = ["pmdvrp", *shlex.split(line)]
    try:
        main()
    except SystemExit as ending:
        print("status", ending.code)
"""


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done


def statuses(done):
    return [line for line in done.stdout.splitlines() if line.startswith("status")]


@pytest.mark.skipif(sys.platform != "linux", reason="it hides what Linux has")
def test_a_planner_needs_nothing_that_windows_or_macos_lacks(tmp_path):
    stops, folder = ROOT / "data/examples/fleet.xlsx", ROOT / "tests/released/scale-2"
    lines = [
        f"convert {stops} -o stops.xlsx",
        "solve p12 --cores 2 --time 0.3 -o plan.json",
        "solve p12 --iterations 200 -o plan.html",
        "check p12 plan.json",
        "plot p12 plan.json --out plan.png",
        f"export {folder} -o routes.csv",
        f"report {folder} --out report.html",
        "run p12 --out refused",
    ]
    done = python(WITHOUT_UNIX + COMMANDS, *lines, cwd=tmp_path)
    assert statuses(done) == ["status 0"] * 7 + ["status 2"], done.stderr
    assert "use pmdvrp solve --cores" in " ".join(done.stderr.split())
    assert not (tmp_path / "refused").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it has no table of users")
def test_a_user_with_no_name_and_no_home_gets_temporary_folders(tmp_path):
    (tmp_path / "work").mkdir()
    code = """
from parallel_mdvrp.core.jit.compile import cache_root
from parallel_mdvrp.formats.benchmarks.catalog import data_folder
print(cache_root(), data_folder())
"""
    env = os.environ | {"TMPDIR": str(tmp_path)}
    done = python(WITHOUT_A_USER + code, cwd=tmp_path / "work", env=env)
    own = tmp_path / f"pmdvrp-{os.getuid()}"
    assert done.stdout.split() == [str(own / "kernels"), str(own / "data")]
    assert not list((tmp_path / "work").iterdir())


def users_own_model():
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 3)
    model.addConstr(2 * model.addIntegral(0, 3) <= 3)
    return model.run()


def test_a_callers_own_use_of_highs_and_ours_leave_each_other_alone():
    problem = problem_of(Instance.from_arrays([(0, 0)], [(5, 0), (5, 1)], capacity=2))
    for _ in range(2):
        assert users_own_model() == highspy.HighsStatus.kOk
        assert best_partition(problem, [(0, 1, 2)], ((0, 1), (0, 2)), 10, None) == ((0, 1, 2),)


@pytest.mark.parametrize(
    ("change", "lacking"),
    [
        ("del ray._private.ray_constants.ENABLE_RAY_CLUSTER", "ENABLE_RAY_CLUSTER"),
        ("del ray._raylet.AuthenticationTokenLoader", "AuthenticationTokenLoader"),
        ("ray.__file__ = '/nowhere/ray.py'", "ray_bootstrap_config.yaml"),
    ],
)
def test_a_ray_that_cannot_be_kept_quiet_is_not_started(tmp_path, change, lacking):
    code = f"import ray\n{change}\nray.init = lambda **_: print('status started')\n"
    done = python(code + COMMANDS, "run p12 --out run", cwd=tmp_path)
    assert statuses(done) == ["status 3"]
    assert lacking in done.stderr and "contacting" in done.stderr
