"""The commands, the files that they write, and the report in a real browser."""

import csv
import json
from xml.etree import ElementTree

import pyarrow.parquet as pq
import pytest

from parallel_mdvrp.analysis.catalog import Question, named_views
from parallel_mdvrp.analysis.data.study import open_study
from parallel_mdvrp.analysis.output.saving import save
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.vehicles import Reloads
from pmdvrp_cli.tables import print_closing
from tests.analysis.folders import agent, tiny, write_run
from tests.browser import chromium, visit
from tests.command_line import pmdvrp

NAMES = ["<script>", "[red]", "=1+$a_b$/é"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    agents = [
        agent((0.5, 109), (2.0 + lag, 101 + lag), instance=name, algorithm=method)
        for name in NAMES
        for lag, method in enumerate(("sisr", "cgl"))
    ]
    folder = tmp_path_factory.mktemp("runs") / "my run"
    return write_run(folder, agents, [tiny(name) for name in NAMES])


@pytest.fixture(scope="module")
def reported(run):
    return pmdvrp("report", run, env={"COLUMNS": "80"}).stdout


def texts(svg):
    return " ".join(ElementTree.parse(svg).getroot().itertext())


def test_report_prints_names_as_text_within_80_columns(reported):
    *lines, last = reported.splitlines()
    assert all(name in reported for name in NAMES)
    assert "Gap against time" in reported
    assert max(map(len, lines)) <= 80
    assert last.endswith("report.html")


def test_report_in_a_browser(run, reported):
    with chromium() as browser:
        page = browser.new_page()
        assert visit(page, run / "report.html") == []
        assert page.locator("script").count() == 0
        assert page.locator("#results td:first-child").all_inner_texts() == NAMES
        assert page.locator("pre").inner_text() == "pmdvrp run " + " ".join(NAMES)
        assert "mean gap of 1.00%" in page.locator("#findings").inner_text()
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) > 10 and all(widths)
        for width in (360, 1280):
            page.set_viewport_size({"width": width, "height": 700})
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_agents_as_json(run):
    document = json.loads(pmdvrp("agents", run, "--target", 1, "--json").stdout)
    curve = [(row["instance"], row["agents"], round(row["gap"], 9)) for row in document["curve"]]
    assert curve == [(name, *point) for name in NAMES for point in ((1, 1.5), (2, 1))]
    assert [row["gap"] for row in document["curve-mean"]] == pytest.approx([1.5, 1])
    assert [row["agents"] for row in document["target"]] == [90, 90, 90]


def test_compare_writes_its_main_table_as_latex(run, tmp_path):
    assert "Holm" in pmdvrp("compare", run, "--out", tmp_path / "table.tex").stdout
    table = (tmp_path / "table.tex").read_text()
    assert r"{[}red{]} & 100.00 & \textbf{101.00} & \textbf{101.00} & - & 1.000 &" in table
    assert r"=1+\$a\_b\$/é" in table


def test_a_folder_gets_every_format(run, tmp_path):
    answer = named_views(open_study(run), ["results"], Question())
    save(answer, tmp_path, ["png", "svg", "pdf", "csv", "parquet"])
    assert (tmp_path / "results.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "results.pdf").read_bytes().startswith(b"%PDF")
    assert all(name in texts(tmp_path / "results.svg") for name in NAMES)
    assert pq.read_table(tmp_path / "results.parquet")["instance"].to_pylist() == NAMES
    rows = csv.DictReader((tmp_path / "results.csv").read_text().splitlines())
    assert [row["instance"] for row in rows] == [*NAMES[:2], "'" + NAMES[2]]


@pytest.mark.parametrize("place", ["table.docx", "run.json", "events/more.parquet", ".lock/a.csv"])
def test_places_that_are_refused(run, place):
    (run / ".lock").touch()
    with pytest.raises(InputError, match=place):
        save(named_views(open_study(run), ["results"], Question()), run / place)


def test_a_second_view_is_not_dropped_in_silence(run, tmp_path):
    with pytest.raises(InputError, match="only one view"):
        save(named_views(open_study(run), ["time", "curve"], Question()), tmp_path / "both.csv")


def test_plot_shows_reloads_of_a_run_and_of_a_solution_file(tmp_path):
    reloading = tiny(reloads=Reloads((0, 1)), capacity=2)
    run = write_run(tmp_path / "run", [agent(101)], [reloading], tours=[(0, 2, 4, 1, 3)])
    pmdvrp("plot", run, "--out", tmp_path / "run.svg")
    assert "D2 (1 reload)" in texts(tmp_path / "run.svg")
    solution = tmp_path / "p12.json"
    solution.write_text('{"cost": 1, "routes": [{"depot": "81", "stops": ["1"]}]}')
    assert "invalid" in pmdvrp("plot", "p12", solution, status=2).stderr


def test_runs_are_listed_and_an_empty_folder_is_named(run, tmp_path):
    [row] = json.loads(pmdvrp("runs", run.parent, "--json").stdout)["runs"]
    assert (row["run"], row["status"], row["budget"]) == ("my run", "done", "10 CPU s")
    assert f"{tmp_path} is not a run folder" in pmdvrp("report", tmp_path, status=2).stderr


def test_closing_table(run, capsys):
    print_closing(run)
    printed = capsys.readouterr().out
    assert "1.500" in printed and "1.000" in printed
    assert printed.endswith(f"pmdvrp report '{run}'\n")
