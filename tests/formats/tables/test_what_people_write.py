"""Vehicles' own places, priorities, windows in words, and the choice of sheets and rows."""

import math
import re
from pathlib import Path

import pytest

from parallel_mdvrp import read
from parallel_mdvrp.formats.tables.meaning.fields import FIELDS, Role
from parallel_mdvrp.formats.tables.meaning.headings import fields_named
from tests.sheets import files_in, likeliest, refusal, saved, told, workbook

STOPS = "id,x,y\nA,1,0\nB,8,0\n"
WITH_DEPOT = "id,type,x,y\nD,depot,0,0\nA,stop,1,0\n"


def column(folder, heading, *cells):
    rows = "".join(f'S{at},stop,{at + 1},0,"{cell}"\n' for at, cell in enumerate(cells))
    return saved(folder, f"id,type,x,y,{heading}\nD,depot,0,0,\n{rows}")


def test_vehicles_start_and_end_at_their_own_coordinates(tmp_path):
    fleet = "Driver,Home x,Home y,End x,End y\nearly,0,5,,\nlate,9,5,0,5\nnight,0,5,4,4\n"
    instance, _ = told(**files_in(tmp_path, STOPS, fleet))
    assert instance.ids == ("early start", "late start", "night end", "A", "B")
    assert instance.coords[:3].tolist() == [[0, 5], [9, 5], [4, 4]]
    assert [(each.depot, each.end) for each in instance.fleet] == [(0, None), (1, 0), (0, 2)]


def test_some_vehicles_have_a_depot_and_others_their_own_start(tmp_path):
    fleet = "Van,Depot,Start x,Start y\na,D,,\nb,,7,7\nc,,0,0\n"
    instance, _ = told(**files_in(tmp_path, WITH_DEPOT, fleet))
    assert [instance.ids[each.depot] for each in instance.fleet] == ["D", "b start", "D"]
    given = files_in(tmp_path, WITH_DEPOT, "Van,Depot,Start x,Start y\na,D,7,7\n")
    assert "'Start x' differs from the place in 'Depot'" in refusal(**given)


@pytest.mark.parametrize(
    "cells",
    [("P1", "P3", "P2", "P3"), ("High", "low", "", "Low"), ("A", "C", "B", "C"), (100, 0, 20, 0)],
)
def test_priorities(tmp_path, cells):
    path = column(tmp_path, "Priority", *cells)
    first, last, second, also_last = read(path, allow_unserved=True).priorities[1:]
    assert first > second + last + also_last and second > last == also_last
    assert read(path).priorities is None


def test_small_numbers_do_not_show_which_priority_comes_first(tmp_path):
    path = column(tmp_path, "Priority", 1, 3)
    assert likeliest(path, allow_unserved=True).priorities.tolist() == [0, 1, 0]
    chosen = read(path, allow_unserved=True, columns={"priority": "Priority"})
    assert chosen.priorities.tolist() == [0, 1, 3]


WINDOWS = {
    "before 10am": (0, 600),
    "By noon": (0, 720),
    "after 2.30pm": (870, math.inf),
    "AM": (0, 720),
    "pm": (720, math.inf),
    "any": (0, math.inf),
    "from 9:00 to 11:00": (540, 660),
}


@pytest.mark.parametrize("heading", ["Appointment", "Deliver by"])
def test_windows_in_words(tmp_path, heading):
    windows = read(column(tmp_path, heading, *WINDOWS)).windows[1:]
    assert list(map(tuple, windows.tolist())) == list(WINDOWS.values())


def test_hours_without_a_clock_are_settled_without_touching_the_service(tmp_path):
    text = "id,type,lat,lon,opens,closes,service\nD,depot,48,2,7,19,\nA,stop,48.1,2,9,9.5,10\n"
    instance = likeliest(saved(tmp_path, text))
    assert (*instance.windows[1], instance.service[1]) == (540, 570, 10)


MONDAY = [["id", "x", "y"], ["A", 1, 0]]
SHEETS = {
    "Monday": MONDAY,
    "Tuesday": [*MONDAY, ["B", 2, 0]],
    "Depots": [["id", "x", "y"], ["D", 0, 0]],
    "Blad4": [["Name", "Count", "Capacity"], ["van", 2, 9]],
}


def test_a_sheet_as_the_instance_and_a_fleet_under_any_name(tmp_path):
    path = saved(tmp_path, workbook(**SHEETS), "week.xlsx")
    instance = read(f"{path}#monday")
    assert (instance.name, instance.ids, instance.vehicles[0]) == ("week-monday", ("D", "A"), 2)
    assert instance.carried.not_considered == {"sheets": ("Tuesday",)}
    assert "has no sheet 'Friday'" in refusal(f"{path}#Friday")
    assert "--strict forbids" in refusal(f"{path}#Monday", strict=True)


WEEK = (
    "id,type,x,y,Status,Date\nD,depot,0,0,,\nA,stop,1,0,Open,2025-03-03\n"
    "B,stop,,,Cancelled,2025-03-03\nA,stop,3,0,open,2025-03-04\nC,stop,4,0,New,2025-03-03\n"
)


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        (["status=open", "Date=Monday"], "DA"),
        (["Status=Open,New", "6=3.3.2025"], "DAC"),
        (["Status != cancelled", "Date!=Mon"], "DA"),
    ],
)
def test_rows_are_chosen_before_they_are_read(tmp_path, where, ids):
    instance, notices = told(saved(tmp_path, WEEK), where=where)
    assert instance.ids == tuple(ids) and "--where leaves out" in notices


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("Status=Shut", "leaves no row; it has 'Open', 'Cancelled'"),
        ("State=Open", "no column 'State' for --where"),
        ("Open", "must be COLUMN=VALUES"),
        ("fleet.Depot=D", "needs a table of vehicles"),
    ],
)
def test_a_faulty_choice_of_rows_is_named(tmp_path, where, cause):
    assert cause in refusal(saved(tmp_path, WEEK), where=where)


def test_a_table_does_not_lose_all_its_customers(tmp_path):
    assert "none a customer" in refusal(saved(tmp_path, "id,type,x,y\nA,D,0,0\nB,D,1,1\n"))
    assert read(saved(tmp_path, "id,type,x,y\nA,D,0,0\nB,C,1,1\n")).num_depots == 1


def test_a_limit_means_the_same_in_a_depots_row_and_in_a_vehicles(tmp_path):
    limits, cells = "Max stops,Range (miles),Shift length (h),Payload", "4,100,8,9"
    places = "id,type,lat,lon{}\nD,depot,48,2{}\nA,stop,48.1,2{}\n"
    by_depot = read(saved(tmp_path, places.format(f",{limits}", f",{cells}", ",,,,")))
    given = files_in(tmp_path, places.format("", "", ""), f"{limits},Count\n{cells},unlimited\n")
    assert by_depot.fingerprint == told(**given)[0].fingerprint
    assert by_depot.fleet[0].max_distance == pytest.approx(160.9344)


def test_an_option_for_the_stops_leaves_the_vehicles_column_alone(tmp_path):
    stops = "id,type,x,y,Range\nD,depot,0,0,\nA,stop,1,0,7\n"
    instance = likeliest(**files_in(tmp_path, stops, "Van,Range\na,50\n"))
    assert instance.fleet[0].max_distance == 50


def test_the_manual_lists_every_field_with_headings_that_name_it():
    manual = (Path(__file__).parents[3] / "docs/columns.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \| ([a-z, ]+) \| (.*?) \|", manual, re.MULTILINE)
    listed = {(field, Role(role)) for field, roles, _ in rows for role in roles.split(", ")}
    assert listed == {(f.name, r) for f in FIELDS for r in f.tables if r is not Role.CALLS}
    for field, roles, headings in rows:
        for heading in re.findall(r"`(.+?)`", headings):
            assert field in fields_named(heading, Role(roles.split(", ")[-1])), heading
