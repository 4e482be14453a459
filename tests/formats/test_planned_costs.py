"""Files that once gave a wrong plan or a needless refusal, solved to costs worked out by hand."""

import io
import json
import math

import openpyxl
import pytest

from parallel_mdvrp import solve
from tests.sheets import saved, workbook

KM_PER_DEGREE = 111.195
STOPS = "id,type\nW,depot\nP,customer\nQ,customer\n"
GRID = [["", "W", "P", "Q"], ["W", 0, 7, 9], ["P", 7, 0, 3], ["Q", 9, 3, 0]]
BOOK = workbook(
    Sites=[["ID", "TYPE"], ["W", "Warehouse"], ["P", "Store"], ["Q", "Store"]],
    Vehicles=[["ID", "Payload"], [1, 1], [2, 1]],
    Distances=GRID,
)
MERIDIAN = (
    "id,type,lat,lon,{}\nW,depot,40,3,{}\nP,customer,40.1,3,{}\nQ,customer,40.4,3,{}\n".format
)


def vrplib(kind="CVRP", key="", name="", window=""):
    """Place 2 fills a vehicle, so the routes cost 2 * 2 and 8 + 1 + 9."""
    return (
        f"TYPE: {kind}\nDIMENSION: 4\nCAPACITY: 6\nEDGE_WEIGHT_TYPE: EXPLICIT\n{key}"
        f"NODE_COORD_SECTION\n31 0 0{name}\n2 2 0{name}\n17 8 0{name}\n9 9 0{name}\n"
        "EDGE_WEIGHT_SECTION\n0 2 8 9\n2 0 6 7\n8 6 0 1\n9 7 1 0\n"
        f"DEMAND_SECTION\n31 0{window}\n2 6{window}\n17 3{window}\n9 3{window}\n"
        "DEPOT_SECTION\n31\n-1\nEOF\n"
    )


def with_merged_deadline():
    rows = [["type", "x", "y", "closes"], ["depot", 0, 0], ["stop", 4, 0, 4], ["stop", 0, 4]]
    book, data = openpyxl.load_workbook(io.BytesIO(workbook(Stops=rows))), io.BytesIO()
    book.active.merge_cells("D3:D4")
    book.save(data)
    return data.getvalue()


def matrix(content, **options):
    return STOPS, {"matrix": content, **options}, 19


REPLY = {"distances": [row[1:] for row in GRID[1:]], "metadata": {"query": {"units": "km"}}}
VROOM = {
    "vehicles": [{"id": 1, "start": [3, 40], "end": [3, 40]}],
    "jobs": [{"id": 1, "location": [3, 40.5]}],
}
SHEETS = workbook(**{"Weg (km)": GRID, "Dauer (min)": GRID})
CASES = {
    "a VRPLIB matrix in the file's order": (vrplib(), {}, 22),
    "named places": (vrplib(name=" MILL"), {}, 22),
    "a unit key": (vrplib(key="EDGE_WEIGHT_UNIT_OF_MEASUREMENT: km\n"), {}, 22),
    "windows among the demands": (vrplib("CVRPTW", window=" 0 90 0"), {}, 22),
    "a triangle filled with zeros": matrix(",W,P,Q\nW,0,0,0\nP,7,0,0\nQ,9,3,0\n"),
    "pairs": matrix("from,to,distance\nW,P,7\nW,Q,9\nP,Q,3\n"),
    "two labels": matrix(",,11,12,13\nzip,id,W,P,Q\n11,W,0,7,9\n12,P,7,0,3\n13,Q,9,3,0\n"),
    "no labels": matrix("0,7,9\n7,0,3\n9,3,0\n"),
    "a reply in km": matrix(json.dumps(REPLY)),
    "sheets told apart by their units": matrix(SHEETS, durations=SHEETS),
    "a sheet of vehicles": (BOOK, {"matrix": BOOK}, 32),
    "a merged window": (with_merged_deadline(), {}, 16),
    "a depot by option": ("id,x,y\n1,5,12\n2,0,0\n", {"depot_id": "2"}, 26),
    "VROOM": (json.dumps(VROOM), {}, KM_PER_DEGREE / 40 * 3600),
    "a load under a long heading": (
        MERIDIAN("TOTAL_WEIGHT_KG", "", 70, 70),
        {"capacity": 100},
        KM_PER_DEGREE,
    ),
    "windows in seconds": (
        MERIDIAN("tw_start,tw_end", "21600,64800", "36000,36600", "36000,36600"),
        {"time_unit": "s"},
        KM_PER_DEGREE,
    ),
    "a night shift": (
        MERIDIAN("opens,closes", "21:00,29:00", "00:30,02:00", "02:00,03:00"),
        {},
        0.8 * KM_PER_DEGREE,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_cost_is_the_true_one(tmp_path, case):
    content, options, cost = CASES[case]
    files = {
        option: saved(tmp_path, other, "stops" if other is content else "roads")
        for option, other in options.items()
        if option in ("matrix", "durations")
    }
    plan = solve(saved(tmp_path, content, "stops"), iterations=300, **options | files)
    assert math.isclose(plan.cost, cost, rel_tol=1e-5)
