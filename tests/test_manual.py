"""The commands and code that the manual shows, run as they stand but at short budgets."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from parallel_mdvrp import check, read, solve
from parallel_mdvrp.algorithms.registry import MODULES
from tests.command_line import pmdvrp
from tests.streets import grid_server

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
CONTRIBUTING = ROOT / "CONTRIBUTING.md"
PAGES = [README, CONTRIBUTING, ROOT / "data/README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def run_commands(page, folder, roads=""):
    """Gives what each of the page's commands printed. `roads` takes the place of a map."""
    (folder / "data").symlink_to(ROOT / "data")
    printed = {}
    for line in re.findall(r"pmdvrp (.*)", "".join(blocks(page, "sh"))):
        short = re.sub(r"--agent-time \d+", "--agent-time 0.1", line)
        short = re.sub(r"--time (\d+)", lambda match: f"--time {int(match[1]) / 20}", short)
        short = re.sub(r"--iterations \d+", "--iterations 500", short)
        short = short.replace("monaco.osm.pbf", roads)
        done = pmdvrp(*shlex.split(short), cwd=folder)
        printed[line] = done.stdout + done.stderr
    return printed


def test_the_tutorial(tmp_path):
    page = ROOT / "docs/tutorial.md"
    with grid_server() as server:
        roads = f"{server.url} --roads-for bicycle={server.url}"
        solved, checked, later, *_ = run_commands(page, tmp_path, roads).values()
    quoted = re.findall(r"^monaco: assumed.*", page.read_text(encoding="utf-8"), re.M)
    assert len(quoted) == 2 and all(line in solved for line in quoted)
    assert "monaco: valid" in checked and "takes on S061" in later
    for name in ("curve", "scale"):
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "later.html").exists() and (tmp_path / "runs/first/report.html").exists()


def test_the_code_of_the_api_page(tmp_path):
    (tmp_path / "data").symlink_to(ROOT / "data")
    [code] = blocks(ROOT / "docs/api.md", "python")
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=tmp_path)
    assert done.stdout.split()[1:] == [b"True"] and (tmp_path / "routes.xlsx").exists()


def test_the_slurm_script_is_one_that_sbatch_takes():
    [script] = blocks(ROOT / "docs/cluster.md", "bash")
    assert script.startswith("#!/bin/bash\n#SBATCH ")
    assert all(" -c $cpus " in line for line in script.splitlines() if line.startswith("srun"))
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)


def test_the_readme_is_short():
    assert len(README.read_text(encoding="utf-8").splitlines()) < 130


def test_the_readmes_commands(tmp_path):
    assert next(iter(run_commands(README, tmp_path))) == "run --agents 32 --time 60"
    assert len(list(tmp_path.glob("runs/*/solutions/p21.json"))) == 3
    assert len(list(tmp_path.glob("runs/*/report.html"))) == 1
    assert "Chilled van" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert (tmp_path / "routes.png").read_bytes().startswith(b"\x89PNG")


def test_the_readmes_code():
    [code] = blocks(README, "python")
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    routes = [(line.split()[0], line.split()[-1]) for line in done.stdout.splitlines()]
    assert routes == [("D1", "7.6"), ("D2", "10.8")]


def test_the_code_on_fleets():
    [code] = blocks(ROOT / "docs/fleets.md", "python")
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["van ['3']", "truck ['1', '2']", "left out: ('4',)"]


def test_the_code_on_the_working_day():
    [code] = blocks(ROOT / "docs/working-day.md", "python")
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "('from', 'to', 'shop') 520.0 0.0\n"


def test_adding_a_method(tmp_path, monkeypatch):
    module, _ = blocks(ROOT / "docs/own-method.md", "python")
    [line] = blocks(CONTRIBUTING, "python")
    name, path = re.findall(r'"(.*?)"', line)
    (tmp_path / f"{path.rpartition('.')[2]}.py").write_text(module, encoding="utf-8")
    package = sys.modules["parallel_mdvrp.algorithms"]
    monkeypatch.setattr(package, "__path__", [*package.__path__, str(tmp_path)])
    monkeypatch.setitem(MODULES, name, path)
    solution = solve("p12", algorithm="shuffle:stops=8", iterations=200)
    assert check(read("p12"), solution).feasible
    assert {len(route.stops) for route in solution.routes} == {8}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
            assert anchor in slugs, path
