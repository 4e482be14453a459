"""Route sheets, JSON and GeoJSON of plans with listed vehicles, pickups and unserved stops."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.formats.notices import ignore
from parallel_mdvrp.formats.solutions.exporting import export
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.runner.starts import read_start
from tests.plans import day, day_plan, plan_of, random_plan
from tests.sheets import saved

READ_BACK = (".csv", ".tsv", ".xlsx", ".json", ".geojson")
ROUTES = [("Van", ("a", "b")), ("Truck", ("c",)), ("Anna", ("d",))]


def written(folder, instance, plan):
    export(instance, plan, folder / "routes.csv")
    return list(csv.DictReader((folder / "routes.csv").read_text("utf-8-sig").splitlines()))


def columns(rows, *names):
    return [",".join(row[name] for name in names) for row in rows]


def named(plan):
    return [(route.vehicle, route.stops) for route in plan.routes]


def edited(folder, changes):
    """`changes` are the new cells of rows, by their index, or None for a row that is deleted."""
    instance, plan = day_plan()
    rows, notices = written(folder, instance, plan), []
    with (folder / "edited.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        kept = (at for at in range(len(rows)) if changes.get(at, {}) is not None)
        writer.writerows(rows[at] | changes.get(at, {}) for at in kept)
    back = read_solution(folder / "edited.csv", instance, notices.append)
    return back, check(instance, back).violations, "\n".join(notices)


def test_the_sheet_names_vehicles_and_actions_and_has_every_load(tmp_path):
    rows = written(tmp_path, *day_plan())
    loads = "demand", "pickup", "load", "load: Weight (kg)", "pickup: Pallets", "load: Pallets"
    assert columns(rows, "vehicle", "vehicle_name", "id", "action", *loads) == [
        "1,Van,D,start,,,4,4,,1",
        "1,Van,a,deliver,4,0,0,0,0,0",
        "1,Van,b,pick up,0,6,6,6,1.5,1.5",
        "1,Van,D,return,,,0,0,,0",
        "2,Truck,D,start,,,30,30,,2",
        "2,Truck,c,deliver and pick up,30,5,5,5,0,0",
        "2,Truck,H,end,,,0,0,,0",
        "3,Anna,D,start,,,1,1,,0.5",
        "3,Anna,d,deliver,1,0,0,0,0,0",
        ",,e,unserved,1,0,,,0,",
        ",,f,unserved,99,0,,,0,",
    ]
    assert "prize of 7" in rows[-2]["reason"] and "demand 99" in rows[-1]["reason"]


def test_the_sheets_costs_add_up_to_the_plans(tmp_path):
    instance, plan = day_plan()
    rows = [row for row in written(tmp_path, instance, plan) if row["cost"]]
    parts = "id", "distance_cost", "time_cost", "fixed_cost", "lost_prize", "cost"
    assert columns(rows, *parts) == ["D,12,0,20,,32", "H,36,11.5,0,,47.5", "d,2,0,0,,2", "e,,,,7,7"]
    assert plan.cost == 32 + 47.5 + 2 + 7


def test_a_workbook_has_the_totals_in_a_second_sheet(tmp_path):
    export(*day_plan(), tmp_path / "routes.xlsx")
    totals = dict(list(openpyxl.load_workbook(tmp_path / "routes.xlsx")["Costs"].values)[1:])
    assert totals == {"distance": 50, "time": 11.5, "fixed": 20, "lost prizes": 7, "total": 88.5}


def test_a_vehicle_cost_alone_is_a_part_too(tmp_path):
    instance = Instance.from_arrays([(0, 0)], [(3, 4)], vehicle_cost=9)
    last = written(tmp_path, instance, Solution.from_tours(instance, [(0, 1)]))[-1]
    assert list(last.items())[-4:] == [
        *(("distance_cost", "10"), ("time_cost", "0"), ("fixed_cost", "9"), ("cost", "19"))
    ]


def test_json_has_the_parts_of_the_cost(tmp_path):
    export(*day_plan(), tmp_path / "plan.json")
    document = json.loads((tmp_path / "plan.json").read_text())
    assert document["costs"] == {"distance": 50, "time": 11.5, "fixed": 20, "lost_prizes": 7}
    assert document["unserved"] == list(document["reasons"]) == ["e", "f"]


def test_geojson_has_every_stop_and_ends_a_route_where_it_ends(tmp_path):
    export(*day_plan(metric="great-circle", speed=1000), tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    truck, open_route = features[1:3]
    assert truck["geometry"]["coordinates"] == [[0, 0], [-6, 8], [-6, 0]]
    assert (truck["properties"]["vehicle_name"], truck["properties"]["end"]) == ("Truck", "H")
    assert open_route["geometry"]["coordinates"] == [[0, 0], [0, -2]]
    points = {each["properties"]["id"]: each["properties"] for each in features[3:]}
    kinds = [each["kind"] for each in points.values()]
    assert kinds == [*["depot"] * 2, *["customer"] * 4, *["unserved"] * 2]
    assert (points["b"]["action"], points["b"]["load: Pallets"]) == ("pick up", 1.5)


ODD_NAMES = ("007", "7", "=1+1", " padded ", "van", "VAN", 'Škoda, "big"', "Van 2", "unserved")


@given(
    st.integers(0, 10**6),
    st.integers(1, 30),
    st.lists(st.sampled_from(ODD_NAMES), min_size=1, max_size=4, unique=True),
    st.sampled_from(READ_BACK),
)
def test_any_plan_reads_back(tmp_path, seed, customers, names, suffix):
    instance, plan = random_plan(seed, customers, names)
    export(instance, plan, path := tmp_path / f"plan{suffix}")
    back = read_solution(path, instance)
    assert check(instance, back).violations == ()
    assert (named(back), back.unserved, back.cost) == (named(plan), plan.unserved, plan.cost)


@pytest.mark.parametrize("suffix", READ_BACK)
def test_a_plan_without_routes_reads_back(tmp_path, suffix):
    instance = day(metric="great-circle")
    export(instance, plan_of(instance), path := tmp_path / f"plan{suffix}")
    back = read_solution(path, instance)
    assert (back.routes, back.unserved, back.cost) == ((), tuple("abcdef"), 7)
    assert check(instance, back).feasible


def test_the_choice_between_vehicles_that_are_alike_is_kept(tmp_path):
    instance, plan = day_plan()
    plan = replace(plan, routes=(*plan.routes[:2], replace(plan.routes[2], vehicle="Bob")))
    assert columns(written(tmp_path, instance, plan), "vehicle_name")[7:9] == ["Bob", "Bob"]


def test_a_row_that_is_moved_takes_its_new_vehicle(tmp_path):
    back, violations, notices = edited(tmp_path, {8: {"vehicle": "2", "order": "0,5"}, 7: None})
    assert (named(back), violations) == ([ROUTES[0], ("Truck", ("d", "c"))], ())
    assert "vehicle 2 is 'Truck', as its first row says, and not 'Anna'" in notices


def test_a_route_is_given_to_another_vehicle_in_its_first_row(tmp_path):
    back, violations, notices = edited(tmp_path, {0: {"vehicle_name": "TRUCK."}})
    assert named(back)[0] == ("Truck", ("a", "b"))
    assert "vehicle 1 ends where the fleet says, not at 'D'" in notices
    assert violations == (
        "depot 'D', vehicle 'Truck': vehicle count 2 is over the fleet of 1 by 1",
    )


def test_an_unserved_stop_is_put_on_a_route_and_another_taken_off(tmp_path):
    served = {"depot": "D", "vehicle": "3", "order": "2", "action": ""}
    back, violations, _ = edited(
        tmp_path, {9: served, 1: None, 2: {"vehicle": "", "action": "Unserved"}}
    )
    assert named(back) == [("Van", ()), ROUTES[1], ("Anna", ("d", "e"))]
    assert (back.unserved, back.cost, violations) == (("a", "b", "f"), 47.5 + 2 + 404**0.5, ())


def test_a_sum_below_the_costs_is_no_stop(tmp_path):
    blank = {"depot": "Total", "id": "", "action": "", "cost": "88.5"}
    back, violations, notices = edited(tmp_path, {10: blank})
    assert (named(back), back.unserved, violations, notices) == (ROUTES, ("e", "f"), (), "")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {9: {"depot": "D", "vehicle": "3"}},
            "line 11, column 'action': the stop is unserved, but",
        ),
        ({0: None, 2: {"vehicle_name": "Bob"}}, "line 3.*vehicle 1 is both 'Van' and 'Bob'"),
        ({1: {"vehicle": ""}}, "line 3, column 'vehicle': the cell is empty"),
    ],
)
def test_an_edit_with_two_readings_is_refused(tmp_path, changes, cause):
    with pytest.raises(InputError, match=cause):
        edited(tmp_path, changes)


def test_an_unknown_vehicle_is_for_the_checker_to_report(tmp_path):
    _, violations, notices = edited(tmp_path, {at: {"vehicle_name": "Bus"} for at in range(4)})
    assert "vehicle 1 is 'Bus', which depot 'D' does not list" in notices
    assert violations[0] == "route 1: depot 'D' has no vehicle 'Bus'"


def test_a_planners_own_sheet_may_name_the_vehicles_in_place_of_numbers(tmp_path):
    text = "Depot,Vehicle,ID\nYard,van 2,Bakery\nD,van 2,b\nD,Truck,c\nD,Truck,Home\nD,anna,d\n"
    assert named(read_solution(saved(tmp_path, text, "own.csv"), day())) == ROUTES


def test_a_sheet_without_names_is_a_start_but_no_valid_plan(tmp_path):
    instance = day()
    back = read_solution(saved(tmp_path, "depot,vehicle,id\nD,1,D\nD,1,c\nD,1,D\n"), instance)
    assert back.tours(instance) == plan_of(instance, ("Truck", "c")).tours(instance)
    assert "names no vehicle" in check(instance, back).violations[0]


def test_a_plan_without_routes_is_a_start_too(tmp_path):
    export(day(), plan_of(day()), tmp_path / "routes.csv")
    assert read_start(tmp_path / "routes.csv", day(), ignore) == ()
