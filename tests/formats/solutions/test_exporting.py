import json

import openpyxl
import pytest

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.solutions.exporting import export, require_exportable
from parallel_mdvrp.formats.solutions.route_sheet import read_route_sheet
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Solution
from tests.analysis.folders import tiny, write_run
from tests.command_line import pmdvrp
from tests.sheets import saved

STOPS = """id,name,type,x,y,demand,service,opens,closes
D,Yard,depot,0,0,,,08:00,18:00
007,=SUM(A1),customer,3,4,0.1,10,08:00,08:05
8,Café,customer,3,0,0.2,5,09:00,12:00
"""
SHEET = """depot,vehicle,order,id,name,action,demand,load,distance,arrival,start,departure,x,y
D,1,0,D,Yard,start,,0.3,0,08:00,08:00,08:00,0,0
D,1,1,007,'=SUM(A1),deliver,0.1,0.2,5,08:05,08:05,08:15,3,4
D,1,2,8,Café,deliver,0.2,0,9,08:19,09:00,09:05,3,0
D,1,3,D,Yard,return,,0,12,09:08,,,0,0
"""


@pytest.fixture
def plan(tmp_path):
    instance = read(saved(tmp_path, STOPS))
    return instance, Solution.from_tours(instance, ((0, 1, 2),))


def test_the_route_sheet(tmp_path, plan):
    export(*plan, saved(tmp_path, SHEET.replace("Yard", "an earlier plan"), "routes.csv"))
    assert (tmp_path / "routes.csv").read_text("utf-8-sig") == SHEET


def test_ids_and_formulas_stay_text_in_a_workbook(tmp_path, plan):
    export(*plan, tmp_path / "routes.XLSX")
    row = openpyxl.load_workbook(tmp_path / "routes.XLSX").active[3]
    cells = [(row[at].value, row[at].data_type) for at in (3, 4, 8)]
    assert cells == [("007", "s"), ("=SUM(A1)", "s"), (5, "n")]


def test_a_planners_own_sheet_is_read(tmp_path, plan):
    text = "Monday\nVehicle;Depot;ID;Order\nvan;D;8;2\nvan;D;7;1\n"
    own = read_route_sheet(saved(tmp_path, text, "own.csv"), plan[0])
    assert (own.routes[0].stops, own.cost) == (("007", "8"), 12)


def test_geojson_puts_longitude_first_and_cuts_at_the_antimeridian(tmp_path):
    instance = Instance.from_arrays([(179, -16)], [(-179, -18)], metric=Metric.GREAT_CIRCLE)
    export(instance, Solution.from_tours(instance, ((0, 1),)), tmp_path / "a.geojson")
    route, depot, customer = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert route["geometry"]["coordinates"] == [
        [[179, -16], [180, -17]],
        [[-180, -17], [-179, -18], [-180, -17]],
        [[180, -17], [179, -16]],
    ]
    assert (depot["geometry"]["coordinates"], customer["properties"]["id"]) == ([179, -16], "1")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a.pdf", "must end in"),
        ("stops.csv", "would be lost"),
        ("a.geojson", "needs latitudes"),
        ("stops.csv/a.csv", "cannot be"),
    ],
)
def test_a_hopeless_target_is_known_before_the_search(tmp_path, plan, name, cause):
    with pytest.raises(InputError, match=cause):
        require_exportable(plan[0], tmp_path / name)


def test_an_invalid_plan_is_not_written(tmp_path, plan):
    with pytest.raises(InputError, match="'8' is not visited"):
        export(plan[0], Solution.from_tours(plan[0], ((0, 1),)), tmp_path / "routes.csv")
    assert not (tmp_path / "routes.csv").exists()


def test_the_command_finds_the_instance_beside_the_solution(tmp_path, plan):
    export(*plan, tmp_path / "plan.json")
    pmdvrp("export", tmp_path / "plan.json", "-o", tmp_path / "routes.csv")
    assert (tmp_path / "routes.csv").read_text("utf-8-sig") == SHEET


def test_the_command_takes_a_run_and_asks_which_of_several_instances(tmp_path):
    run, out = write_run(tmp_path / "run", [], [tiny("a"), tiny("b")]), tmp_path / "routes.tsv"
    assert "--instance" in pmdvrp("export", run, "-o", out, status=2).stderr
    pmdvrp("export", run, "--instance", "b", "-o", out)
    assert [route.stops for route in read_route_sheet(out, tiny()).routes] == [(c,) for c in "123"]
    pmdvrp("export", run / "solutions" / "b.json", "-o", tmp_path / "same.tsv")
    assert (tmp_path / "same.tsv").read_bytes() == out.read_bytes()
