"""A table of vehicles is the fleet, or is refused by what the model cannot hold."""

import math

import pytest

from parallel_mdvrp.formats.reading import read
from tests.sheets import refusal, saved, told, workbook

STOPS = (
    "id,name,type,x,y,Weight (kg),service\nN,North,depot,0,0,,\nS,South,depot,9,0,,\n"
    "A,Ash,customer,1,0,60,5\nB,Elm,customer,8,0,60,5\n"
)


def files(folder, fleet):
    return {"path": saved(folder, STOPS), "fleet": saved(folder, fleet, "fleet.csv")}


@pytest.mark.parametrize(
    "fleet",
    [
        "Vehicle,Depot,Capacity\nv1,N,100\nv2,S,80\nv3,N,100\n",
        "Truck no;Home base;MaxWeightKg;Plate\n11;north;100;X1\n12;North;100;X2\n13;South;80;X3\n",
        "Type,Warehouse ID,Number of vehicles,Payload\nvan,N,2,100\ncar,S,1,80\nbike,S,0,5\n",
        "Vehicle,Start,End,Count,Capacity (m3),Capacity (kg)\na,N,N,2,7,100\nb,S,,1,9,80\n",
        "VEHICLE_DEPOT,VEHICLE_TOTAL_WEIGHT_KG,Cost per km\nN,100,1\nN,100,1\nS,80,1\n",
        "Vehicle,Depot,Count,Capacity\na,N,2,100\nb,S,1,80\nTotal,,3,180\n",
        "Our vans\n\nName,Depot,Qty,Weight,Skills\na,N,2,100,cold\nb,S,1,80,\n",
    ],
)
def test_vehicles_are_counted_per_depot(tmp_path, fleet):
    instance, _ = told(**files(tmp_path, fleet))
    assert (instance.vehicles.tolist(), instance.capacity.tolist()) == ([2, 1], [100, 80])


def test_hours_limits_and_costs(tmp_path):
    fleet = "Depot,Start,End,Max duration (h),Fixed cost\nN,08:00,17:00,7.5,40\n"
    instance, notices = told(**files(tmp_path, fleet))
    assert instance.windows[0].tolist() == [480, 1020] and instance.clock_times
    assert (instance.max_duration[0], instance.vehicle_cost) == (450, 40)
    assert instance.vehicles.tolist() == [1, 0] and "no vehicle is based at 1" in notices


def test_a_common_speed_and_a_count_without_limit(tmp_path):
    given = files(tmp_path, "Depot,Count,Shift,Speed (mph)\nN,unlimited,08:00-17:00,30\n")
    instance, _ = told(**given)
    assert (instance.vehicles[0], instance.speed) == (math.inf, pytest.approx(0.804672))
    assert told(**given, speed=30)[0].speed == 0.5


def test_on_open_routes_the_last_stop_ends_within_the_working_hours(tmp_path):
    instance, _ = told(**files(tmp_path, "Depot,Shift\nN,08:00-17:00\n"), open_routes=True)
    assert instance.windows[2:, 1].tolist() == [1015, 1015]


def test_a_sheet_of_vehicles_beside_places_and_distances(tmp_path):
    book = workbook(
        Sites=[["ID", "TYPE"], ["W", "Warehouse"], ["A", "Store"]],
        Vehicles=[["ID", "TYPE", "WEIGHT(KG)"], [1, "petrol", 800], [2, "electric", 500]],
        Distances=[["id", "W", "A"], ["W", 0, 4], ["A", 4, 0]],
    )
    path = saved(tmp_path, book, "plan.xlsx")
    instance, notices = told(path, matrix=path)
    assert (*instance.vehicles, *instance.capacity, instance.distance(0, 1)) == (2, 500, 4)
    assert "each could carry everything" in notices and "sheets not used" not in notices
    assert read(path, matrix=path, ignore_sheet="vehicles").vehicles.tolist() == [math.inf]


REFUSED = {
    "Depot,Capacity\nN,100\nN,80\n": "row 2 and row 3 differ in capacity, but several kinds",
    "Depot,Shift start\nN,08:00\nN,09:00\n": "differ in working hours",
    "Depot,Fixed cost\nN,10\nS,20\n": "differ in fixed cost",
    "Vehicle,Capacity\na,100\n": "at which depot",
    "Depot,Capacity\nW,100\n": "line 2, column 'Depot': 'W' is no depot",
    "Start,End,Capacity\nN,S,100\n": "another place to end",
    "Depot,Capacity (t)\nN,1\n": "one unit",
    "Depot,Capacity\nN,100\nS,about 80\n": "line 3, column 'Capacity': 'about 80' is not a number",
    "Depot,Count\nN,1.5\n": "not a whole number",
    "Depot,Count\nN,0\n": "lists no vehicle",
    "Depot,Max distance\nN,200\n": "'Max distance' looks like a limit",
    "Depot,Cost per km\nN,0.4\n": "'Cost per km' looks like a cost",
    "Depot,Laadvermogen\nN,900\n": "--column fleet.FIELD=Laadvermogen",
    "Depot,Count\nN,2\nS,\n": "the empty cell is no count",
    "Depot,Available\nN,yes\nS,no\n": "a vehicle that is not in use",
    "Depot,Return to depot\nN,no\n": "open routes",
    "Depot,Start lat,Start lon\nN,52,5\n": "own place to start",
    "Depot,Speed\nN,40\nS,50\n": "differs from the first row's speed",
    "Depot,Number\nN,3\n": "--column fleet.ignore=Number",
}


@pytest.mark.parametrize(("fleet", "cause"), REFUSED.items(), ids=REFUSED.values())
def test_what_cannot_be_held_is_named(tmp_path, fleet, cause):
    message = refusal(**files(tmp_path, fleet))
    assert "fleet.csv" in message and cause in message


def test_columns_of_the_fleet_can_be_mapped_and_ignored(tmp_path):
    columns = {"fleet.capacity": "Laadvermogen", "fleet.ignore": "3", "ignore": "Range"}
    given = files(tmp_path, "Depot,Laadvermogen,Max stops,Range\nN,900,5,50\n")
    assert told(**given, columns=columns)[0].capacity[0] == 900


def test_a_depots_own_limit_must_agree(tmp_path):
    stops = saved(tmp_path, "id,type,x,y,capacity\nD,depot,0,0,50\nA,customer,1,1,\n")
    assert read(stops, fleet=saved(tmp_path, "Van,Count\na,3\n", "f.csv")).capacity[0] == 50
    message = refusal(stops, fleet=saved(tmp_path, "Van,Capacity\na,60\n", "f.csv"))
    assert "capacity 60, but the depot's own row says 50" in message
