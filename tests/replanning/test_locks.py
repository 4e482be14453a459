"""Locks in the stops' table and in a route sheet, and VROOM's steps."""

import csv
import json

import pytest

from parallel_mdvrp import InputError, Solution, check, export, read, replan, solve
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.sheets import files_in, refusal, saved

# On a line from the depot: the cheapest plan is one route to C and back, of length 6.
HEAD = "id,type,x,y,Vehicle,Sequence,Locked\nBase,depot,0,0,,,\n"
FLEET = "Vehicle\nVan\nTruck\n"


def line(folder, *cells):
    rows = (
        f"{stop},stop,0,{y},{own}\n"
        for y, (stop, own) in enumerate(zip("ABC", cells, strict=True), 1)
    )
    return files_in(folder, HEAD + "".join(rows), FLEET)


def locked(folder, *cells):
    files = line(folder, *cells)
    return read(files.pop("path"), **files)


def routes(plan):
    return {route.vehicle: "".join(route.stops) for route in plan.routes}


@pytest.mark.parametrize(
    ("cells", "cost", "own"),
    [
        (("Van,2,Y", "Van,1,Y", "Van,3,Y"), 8, {"Van": "BAC"}),
        (("Van,,vehicle", "Truck,,vehicle", "Van,,no"), 8, {"Van": "A"}),
        (("Truck,2,sequence", "Van,1,", "Truck,1,sequence"), 6, {}),
        (("Van,1,", "Truck,1,route", "Van,2,"), 10, {"Truck": "B"}),
    ],
    ids=["sequence", "vehicle", "others between", "route"],
)
def test_a_column_locks_stops(tmp_path, cells, cost, own):
    plan = solve(locked(tmp_path, *cells), iterations=300)
    assert plan.cost == pytest.approx(cost)
    assert own.items() <= routes(plan).items()


def test_the_checker_and_a_run_folder_know_the_locks(tmp_path):
    save_instance(tmp_path, instance := locked(tmp_path, "Van,2,Y", "Van,1,Y", "Van,3,Y"))
    stored = load_instance(tmp_path, instance.name)
    assert stored.fingerprint == instance.fingerprint
    route = {"depot": "Base", "vehicle": "Van", "stops": ["A", "B", "C"]}
    [fault] = check(stored, Solution.from_dict({"cost": 6, "routes": [route]})).violations
    assert "lock" in fault


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (("Van,1,Y", "Van,1,Y", ",,"), "different numbers"),
        ((",1,Y", "Van,1,Y", ",,"), "locked, but to 0 vehicles"),
        (("Van,1,Y", "Van,2,Y", "Van,3,maybe"), "'maybe' is no lock"),
    ],
)
def test_a_lock_that_is_unclear_is_refused(tmp_path, cells, words):
    assert words in refusal(**line(tmp_path, *cells))


def test_a_lock_that_cannot_be_kept_is_refused_before_the_search(tmp_path):
    files = line(tmp_path, "Van,2,Y", "Van,1,Y", "Van,3,Y")
    with pytest.raises(InputError, match=r"locked to it.*unlock some"):
        solve(files.pop("path"), **files, max_duration=7, iterations=10)


def edited_sheet(folder, instance, marks):
    """Of the detour B, A, C in the truck."""
    route = {"depot": "Base", "vehicle": "Truck", "stops": ["B", "A", "C"]}
    export(instance, Solution.from_dict({"cost": 8, "routes": [route]}), folder / "routes.csv")
    rows = list(
        csv.DictReader((folder / "routes.csv").read_text(encoding="utf-8-sig").splitlines())
    )
    with (folder / "routes.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, [*rows[0], "Locked"])
        writer.writeheader()
        writer.writerows(row | {"Locked": marks.get(at, "")} for at, row in enumerate(rows))
    return folder / "routes.csv"


@pytest.mark.parametrize(
    ("marks", "cost"),
    [
        ({}, 6),
        ({0: "yes"}, 8),
        ({2: "route"}, 8),
        ({1: "x", 2: "x", 3: "x"}, 8),
        ({1: "vehicle"}, 6),
    ],
)
def test_a_route_sheet_locks_stops_in_solve_and_replan(tmp_path, marks, cost):
    stops = "id,type,x,y\nBase,depot,0,0\nA,stop,0,1\nB,stop,0,2\nC,stop,0,3\n"
    instance = read(saved(tmp_path, stops), fleet=saved(tmp_path, FLEET, "fleet.csv"))
    sheet = edited_sheet(tmp_path, instance, marks)
    plans = (
        solve(instance, start_from=sheet, iterations=300),
        replan(instance, sheet, now=0, iterations=300),
    )
    for plan in plans:
        assert plan.cost == pytest.approx(cost)
        assert not marks or "B" in routes(plan)["Truck"]
        assert check(instance, plan).feasible


def test_vrooms_steps_are_a_start_and_no_lock(tmp_path):
    steps = [{"type": "start"}, *({"type": "job", "id": k} for k in (2, 1, 3)), {"type": "end"}]
    problem = {
        "vehicles": [{"id": 7, "start_index": 0, "end_index": 0, "steps": steps}],
        "jobs": [{"id": k, "location_index": k} for k in (1, 2, 3)],
        "matrix": [[abs(a - b) for b in range(4)] for a in range(4)],
    }
    said = []
    plan = solve(
        saved(tmp_path, json.dumps(problem), "day.json"), iterations=300, notify=said.append
    )
    assert "starting from a plan that costs 8.00" in said
    assert plan.cost == pytest.approx(6)
