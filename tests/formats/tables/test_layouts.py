"""Merged cells, blanks between columns, depots named by an option, and hints."""

import io
import shlex

import openpyxl
import pytest

from parallel_mdvrp.formats.options import as_flags
from parallel_mdvrp.formats.reading import read
from tests.command_line import pmdvrp
from tests.sheets import refusal, saved, told, workbook


def merged(folder, rows, *ranges):
    book, data = openpyxl.load_workbook(io.BytesIO(workbook(Stops=rows))), io.BytesIO()
    for cells in ranges:
        book.active.merge_cells(cells)
    book.save(data)
    return saved(folder, data.getvalue(), "stops.xlsx")


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    rows = [["Monday"], ["id", "type", "x", "y", "closes"], ["D", "depot", 0, 0, 99]]
    rows += [["A", "customer", 1, 0, 7], ["B", None, 2, 0], [], ["C", None, 3, 0], ["E", "c", 4, 0]]
    instance, notices = told(merged(tmp_path, rows, "A1:E1", "B4:B7", "E4:E7"))
    assert instance.windows[:, 1].tolist() == [99, 7, 7, 7, float("inf")]
    assert "merged" in notices


@pytest.mark.parametrize(
    ("top", "below", "ranges"),
    [(["Window"], ["from", "to"], ["E1:F1"]), (["opens", "closes"], ["min", "min"], [])],
)
def test_a_header_of_two_rows(tmp_path, top, below, ranges):
    rows = [["id", "type", "x", "y", *top], [None] * 4 + below, ["D", "depot", 0, 0, 30, 90]]
    path = merged(tmp_path, rows, "A1:A2", "B1:B2", "C1:C2", "D1:D2", *ranges)
    assert read(path).windows.tolist() == [[30, 90]]


SPACED = {
    "single": 'id name type x y demand\nD Yard depot 0 0 -\nA "Old Mill" customer 3.5 4 2\n',
    "decimal commas": 'id name type x y demand\nD Yard depot 0 0 0\nA "Old Mill" c 3,5 4 2\n',
    "aligned, with a gap and a title": (
        "Stops, week 9\n"
        "id  name      demand  type      x    y\n"
        "--  --------  ------  --------  ---  -\n"
        "D   Yard              depot     0    0\n"
        "A   Old Mill       2  customer  3.5  4\n"
    ),
}


@pytest.mark.parametrize("way", SPACED)
def test_columns_between_blanks(tmp_path, way):
    instance = read(saved(tmp_path, SPACED[way], "stops.txt"))
    assert instance.labels == ("Yard", "Old Mill")
    assert (*instance.coords[1], instance.demand[1]) == (3.5, 4, 2)


def test_blanks_inside_the_cells_of_a_tsv_separate_nothing(tmp_path):
    text = "name\ttype\tx\ty\n1 High St\tdepot\t0\t0\n2 Low St\tstop\t3\t4\n"
    assert read(saved(tmp_path, text, "stops.tsv")).ids == ("1 High St", "2 Low St")


def test_a_gap_between_single_blanks_is_not_guessed(tmp_path):
    path = saved(tmp_path, "id type x y demand capacity\nD depot 0 0 9\nA customer 3 4 2 -\n")
    assert "line 2 has 5 cells, but the header has 6; write -" in refusal(path)


UNMARKED = "id,name,x,y,demand\n001,Ash,3,4,5\n002,Yard,0,0,0\n003,Elm,6,8,0\n"


@pytest.mark.parametrize(
    ("given", "ids"),
    [
        ("002", ("002", "001", "003")),
        (2, ("002", "001", "003")),
        (["yard", "003"], ("002", "003", "001")),
    ],
)
def test_depots_by_id_or_name(tmp_path, given, ids):
    assert read(saved(tmp_path, UNMARKED), depot_id=given).ids == ids


def test_the_depot_is_proposed_and_must_exist(tmp_path):
    path = saved(tmp_path, UNMARKED)
    assert "--depot-id 002" in refusal(saved(tmp_path, UNMARKED[:-2] + "5\n", "one.csv"))
    assert "'5' would be lost, as its row becomes a depot" in refusal(path, depot_id="001")
    assert "'9' is not the id of exactly one place" in refusal(path, depot_id="9")
    assert "drop --depot-id" in refusal(path, depot_id="002", depots=path)
    assert "--depot-id applies to tables" in refusal("p12", depot_id="1")


def test_the_flag_is_repeatable_and_a_run_can_repeat_it(tmp_path):
    flags = list(as_flags({"depot_id": ["002", "003"]}))
    pmdvrp("convert", saved(tmp_path, UNMARKED), tmp_path / "out.csv", *flags)
    assert read(tmp_path / "out.csv").num_depots == 2


@pytest.mark.parametrize(
    ("rows", "hint"),
    [
        ("depot,1,52.0,5.0\nc,2,52.0,5.4\n", "--column latitude=Een --column longitude=Twee"),
        ("depot,1,121.5,31.2\nc,2,121.4,31.1\n", "--column latitude=Twee --column longitude=Een"),
        ("depot,1,500,0\nc,2,640,20\n", "--column x=Een --column y=Twee"),
    ],
)
def test_the_hint_follows_the_values(tmp_path, rows, hint):
    path = saved(tmp_path, "type,Nul,Een,Twee\n" + rows)
    assert hint in refusal(path)
    columns = dict(word.split("=") for word in shlex.split(hint) if "=" in word)
    assert read(path, columns=columns).num_customers == 1
