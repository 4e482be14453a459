"""A table of vehicles is the fleet, in the units of the instance, or is refused with the cause."""

import math

import pandas as pd
import pytest

from parallel_mdvrp import InputError, check, from_table, read, solve
from parallel_mdvrp.model.constraints import fleet_constraints_of
from parallel_mdvrp.model.support.bundled import bundled
from parallel_mdvrp.model.vehicles import VehicleType
from tests.sheets import refusal, saved, told, workbook

STOPS = (
    "id,name,type,x,y,Weight (kg),service\nN,North,depot,0,0,,\nS,South,depot,9,0,,\n"
    "A,Ash,customer,1,0,60,5\nB,Elm,customer,8,0,60,5\n"
)


ON_EARTH = "id,type,lat,lon\nN,depot,52,5\nA,customer,52.1,5\n"
MILE = 1.609344


def files(folder, fleet, stops=STOPS):
    return {"path": saved(folder, stops), "fleet": saved(folder, fleet, "fleet.csv")}


def listed(folder, fleet, stops=STOPS, **options):
    return told(**files(folder, fleet, stops), **options)[0].fleet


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
    assert not fleet_constraints_of(instance)


FULL = (
    "Vehicle,Depot,Count,Capacity (t),Fixed cost,Cost per km,Cost per hour,Skills,Start,End,"
    "Max duration (h),Max distance,Max stops\n"
    "Van,N,2,1.1,40,0.5,30,cold,08:00,17:00,7.5,200,12\nBike,N,1,0.1,,0.1,,,,,,,\n"
)
SAVED_WAYS = {
    "clean": FULL,
    "semicolons": FULL.replace(",", ";").replace(".", ","),
    "money": FULL.replace(",40,0.5,", ",€ 40,0.5 EUR,").replace("Cost per hour", "Hourly rate"),
    "capitals": FULL.replace("Cost per km", "COST_PER_KM").replace("Max stops", "MaxStops"),
    "units row": FULL.replace(" (t)", "").replace("\n", "\n,,,t,EUR,EUR/km,,,,,,km,\n", 1),
    "other words": FULL.replace("Max distance", "Range (km)").replace("Cost per km", "€/km"),
    "other hours": FULL.replace("Start,End", "Available from,Latest return"),
    "short rates": FULL.replace("Fixed cost", "Fixed").replace("Cost per", "Per"),
    "one column of hours": FULL.replace("Start,End", "Working hours,Notes").replace(
        "08:00,17:00", "08:00-17:00,"
    ),
}


@pytest.mark.parametrize("way", SAVED_WAYS)
def test_every_field(tmp_path, way):
    instance, notices = told(**files(tmp_path, SAVED_WAYS[way]))
    costs = {"fixed_cost": 40, "distance_cost": 0.5, "time_cost": 0.5}
    limits = {"hours": (480, 1020), "max_duration": 450, "max_distance": 200, "max_stops": 12}
    assert instance.fleet == (
        VehicleType(name="Van", count=2, capacity=(1100,), skills=("cold",), **costs, **limits),
        VehicleType(name="Bike", count=1, capacity=(100,), distance_cost=0.1),
    )
    assert instance.clock_times and instance.windows is None
    for fact in ("vehicles: 2 of 'Van', 1 of 'Bike'", "is 1000 kg", "no vehicle is based at 1"):
        assert fact in notices


@pytest.mark.parametrize(
    ("fleet", "names"),
    [
        ("Vehicle,Depot\nVan,N\nVan,S\nVan,N\n", ["Van", "Van", "Van (2)"]),
        ("Type,Plate,Depot\nVan,X1,N\nVan,X2,N\n", ["X1", "X2"]),
        ("Driver,Truck no,Depot\nearly,007,N\nlate,8,N\n", ["007", "8"]),
        ("Depot,Capacity\nN,5\nS,5\n", ["Vehicle 1", "Vehicle 2"]),
    ],
)
def test_names(tmp_path, fleet, names):
    assert [each.name for each in listed(tmp_path, fleet)] == names


def test_miles_become_the_kilometres_of_the_instance(tmp_path):
    fleet = "Van,Cost per mile,Max miles,Cost per minute\na,2,100,3\n"
    [van] = listed(tmp_path, fleet, ON_EARTH)
    assert (van.distance_cost, van.max_distance, van.time_cost) == (2 / MILE, 100 * MILE, 3)
    assert (
        listed(tmp_path, "Range\n10\n", ON_EARTH, distance_unit="mi")[0].max_distance == 10 * MILE
    )


def test_a_plane_without_a_unit_takes_that_of_the_vehicles(tmp_path):
    instance, notices = told(**files(tmp_path, "Depot,Cost per mile,Max distance (km)\nN,2,16\n"))
    assert (instance.fleet[0].distance_cost, instance.fleet[0].max_distance) == (2, 16 / MILE)
    assert "distances are in the unit of 'Cost per mile'" in notices
    [van] = listed(tmp_path, "Depot,Cost per km\nN,2\n", STOPS.replace("x,y", "x (m),y (m)"))
    assert van.distance_cost == 0.002


def test_a_matrix_must_be_in_a_unit_that_the_costs_can_use(tmp_path):
    given = files(tmp_path, "Van,Cost per mile\na,2\n", "id,type\nN,depot\nA,customer\n")
    roads = saved(tmp_path, ",N,A\nN,0,10\nA,10,0\n", "roads.csv")
    assert "add --distance-unit" in refusal(**given, matrix=roads)
    assert "only travel times" in refusal(**given, durations=roads)
    instance, _ = told(**given, matrix=roads, distance_unit="mi")
    assert instance.distance(0, 1) * instance.fleet[0].distance_cost == pytest.approx(20)
    given = files(tmp_path, "Van,Cost per km\na,2\n", ON_EARTH)
    metres = saved(tmp_path, ",N,A\nN,0,13000\nA,13000,0\n", "far.csv")
    assert "looks like metres" in refusal(**given, matrix=metres, durations=roads)


@pytest.mark.parametrize(
    "fleet",
    [
        "Start,End\nN,south\nN,last stop\nN,\n",
        "Depot,End location,Return to depot\nN,S,\nN,,no\nN,depot,yes\n",
        "Start depot,End depot,Open route\nN,S,0\nN,,1\nN,N,0\n",
    ],
)
def test_places_to_end(tmp_path, fleet):
    ends = [(each.end, each.open_route) for each in listed(tmp_path, fleet)]
    assert ends == [(1, False), (None, True), (None, False)]


def test_numbers_under_start_and_end_are_depots_or_times(tmp_path):
    stops = "id,type,x,y\n1,depot,0,0\n2,depot,9,0\n3,customer,1,1\n"
    [van] = listed(tmp_path, "Start,End\n2,1\n", stops)
    assert (van.depot, van.end, van.hours) == (1, 0, (0, math.inf))
    [van] = listed(tmp_path, "Depot,Start,End\n2,1,300\n", stops)
    assert (van.depot, van.end, van.hours) == (1, None, (1, 300))


def test_a_listed_place_to_end_is_a_stop_only_if_it_has_an_order(tmp_path):
    given = files(tmp_path, "Van,Start,End\na,N,H\nb,S,B\n", STOPS + "H,Home,home,5,5,,\n")
    ids = ["N", "S", "A", "B", "H"]
    rows = [["km", *ids], *([a, *(10 * i + j for j in range(5))] for i, a in enumerate(ids))]
    roads = saved(tmp_path, workbook(Distances=rows), "roads.xlsx")
    instance, notices = told(**given, matrix=roads, reload=True)
    assert (instance.ids, instance.num_depots) == (("N", "S", "B (end)", "H", "A", "B"), 4)
    assert [each.end for each in instance.fleet] == [3, 2] and instance.reloads.depots == (0, 1)
    assert instance.distances[4].tolist() == [20, 21, 23, 24, 0, 23]
    assert instance.demand.tolist() == [0, 0, 0, 0, 60, 60]
    assert "'H', where routes end, is no stop" in notices


def test_an_open_vehicle_needs_no_road_back(tmp_path):
    given = files(tmp_path, "Van,End\na,open\n", "id,type\nN,depot\nA,stop\nB,stop\n")
    roads = saved(tmp_path, "from,to,km\nN,A,4\nA,N,-1\nA,B,3\nB,A,-1\nN,B,-1\nB,N,-1\n", "r.csv")
    assert solve(told(**given, matrix=roads)[0], iterations=50).cost == 7


def test_the_vehicles_say_which_places_are_depots(tmp_path):
    stops = "id,x,y\nA,1,1\nYard,0,0\n"
    assert told(**files(tmp_path, "Van,Depot\na,yard\n", stops))[0].ids == ("Yard", "A")


def test_the_options_apply_to_listed_vehicles(tmp_path):
    fleet = "Van,Depot,Count,Capacity\na,N,unlimited,\nb,N,1,70\n"
    options = {"capacity": 90, "vehicles": 4, "max_duration": 50, "vehicle_cost": 7}
    first, second = listed(tmp_path, fleet, open_routes=True, **options)
    assert (first.count, *first.capacity, second.count, *second.capacity) == (4, 90, 1, 70)
    assert (second.max_duration, second.fixed_cost, second.open_route) == (50, 7, True)
    assert listed(tmp_path, fleet, fleet_limit=False)[1].count == math.inf
    assert "route is open" in refusal(**files(tmp_path, "Start,End\nN,S\n"), open_routes=True)


def test_a_common_speed_and_a_count_without_limit(tmp_path):
    given = files(tmp_path, "Depot,Count,Shift,Speed (mph)\nN,unlimited,08:00-17:00,30\n")
    instance, _ = told(**given)
    assert (instance.vehicles[0], instance.speed) == (math.inf, pytest.approx(0.804672))
    assert told(**given, speed=30)[0].speed == 0.5


def test_a_sheet_of_vehicles_beside_places_and_distances(tmp_path):
    book = workbook(
        Sites=[["ID", "TYPE"], ["W", "Warehouse"], ["A", "Store"]],
        Vehicles=[["ID", "TYPE", "WEIGHT(KG)"], [1, "petrol", 800], [2, "electric", 500]],
        Distances=[["id", "W", "A"], ["W", 0, 4], ["A", 4, 0]],
    )
    path = saved(tmp_path, book, "plan.xlsx")
    instance, notices = told(path, matrix=path)
    assert [(each.name, *each.capacity) for each in instance.fleet] == [("1", 800), ("2", 500)]
    assert instance.distance(0, 1) == 4 and "sheets not used" not in notices
    assert read(path, matrix=path, ignore_sheet="vehicles").vehicles.tolist() == [math.inf]


REFUSED = {
    "Vehicle,Capacity\na,100\n": "at which depot",
    "Depot,Capacity\nW,100\n": "line 2, column 'Depot': 'W' is no depot",
    "Start,End,Capacity\nN,W,100\n": "'W' is no listed place",
    "Depot,Capacity (m3)\nN,1\n": "one unit",
    "Depot,Capacity\nN,100\nS,about 80\n": "line 3, column 'Capacity': 'about 80' is not a number",
    "Depot,Count\nN,1.5\n": "not a whole number",
    "Depot,Count\nN,0\n": "lists no vehicle",
    "Depot,Max height\nN,2\n": "'Max height' looks like a limit",
    "Depot,Max length (m)\nN,7\n": "'Max length (m)' looks like a limit",
    "Depot,Cost per 100 km\nN,40\n": "'Cost per 100 km' looks like a cost",
    "Depot,Price per stop (EUR)\nN,4\n": "looks like a cost",
    "Depot,Rental (EUR)\nN,40\n": "'Rental (EUR)' looks like a cost",
    "Depot,Reloads\nN,yes\n": "a rule for reloading",
    "Depot,End\nN,S\nS,none\n": "'none' is no listed place",
    "Depot,Fixed cost\nN,-4\n": "is no cost",
    "Depot,Break start\nN,12:00\n": "a break needs a length",
    "Depot,Lunch break\nN,yes\n": "'yes' is no break",
    "Depot,Capacity (kg),Payload (kg)\nN,900,800\n": "could both be capacity",
    "Depot,Laadvermogen\nN,900\n": "--column fleet.capacity=Laadvermogen",
    "Depot,Count\nN,2\nS,\n": "the empty cell is no count",
    "Depot,Status\nN,fine\nS,workshop\n": "a vehicle that is not in use",
    "Depot,Standplaats\nN,S\nS,S\n": "'Standplaats' holds depots",
    "Depot,Start lat,Start lon\nN,52,5\n": "'Start lat' looks like a limit",
    "Depot,Number\nN,3\n": "--column fleet.ignore=Number",
}


@pytest.mark.parametrize(("fleet", "cause"), REFUSED.items(), ids=REFUSED.values())
def test_what_cannot_be_held_is_named(tmp_path, fleet, cause):
    message = refusal(**files(tmp_path, fleet))
    assert "fleet.csv" in message and cause in message


def test_columns_of_the_fleet_can_be_mapped_and_ignored(tmp_path):
    columns = {"fleet.capacity": "Laadvermogen", "fleet.ignore": "3", "ignore": "Range"}
    given = files(tmp_path, "Depot,Laadvermogen,Max stops,Range\nN,900,5,50\n")
    [van] = told(**given, columns=columns)[0].fleet
    assert (*van.capacity, van.max_stops, van.max_distance) == (900, math.inf, math.inf)
    fields = ("name", "depot", "distance_cost", "time_cost", "max_distance", "max_stops", "end")
    columns = {f"fleet.{field}": at for at, field in enumerate(fields, 1)} | {"capacity": "H"}
    [van] = listed(tmp_path, "A,B,C,D,E,F,G,H\nv,N,2,3,4,5,S,6\n", columns=columns)
    assert [getattr(van, field) for field in (*fields, "capacity")] == ["v", 0, 2, 3, 4, 5, 1, (6,)]


def test_a_depots_own_limit_must_agree(tmp_path):
    stops = saved(tmp_path, "id,type,x,y,capacity\nD,depot,0,0,50\nA,customer,1,1,\n")
    assert read(stops, fleet=saved(tmp_path, "Van,Count\na,3\n", "f.csv")).capacity[0] == 50
    message = refusal(stops, fleet=saved(tmp_path, "Van,Capacity\na,60\n", "f.csv"))
    assert "capacity 60, but the depot's own row says 50" in message


PLACES = {
    "id": ["N", "S", "A", "H"],
    "type": ["depot", "depot", "customer", "customer"],
    "x": [0, 9, 1, 2],
    "y": [0, 0, 1, 2],
    "Volume": [None, None, 2, None],
    "Weight": [None, None, 30, None],
    "Skills": [None, None, ["Cold", "lift"], None],
}


def test_vehicle_types_beside_a_frame():
    van = VehicleType(name="Van", depot="S", capacity=(5, 90), skills=["cold", "lift"], end="H")
    bike = VehicleType(depot=0, capacity=(1, 9), end=1)
    instance = from_table(pd.DataFrame(PLACES), vehicle_types=[van, bike])
    assert [(t.name, t.depot, t.end) for t in instance.fleet] == [("Van", 1, 2), ("type 2", 0, 1)]
    assert (instance.load_names, *instance.deliveries[3]) == (("Volume", "Weight"), 2, 30)
    assert instance.access[3].skills == ("cold", "lift")


@pytest.mark.parametrize("keyword", ["vehicle_types", "fleet"])
def test_a_frame_of_vehicles(keyword):
    vans = {"Van": ["a"], "Start": ["S"], "End": ["H"], "Weight": [90], "Volume": [5]}
    instance = from_table(PLACES, **{keyword: pd.DataFrame(vans)})
    assert (instance.fleet[0].capacity, instance.fleet[0].end) == ((90, 5), 2)


@pytest.mark.parametrize(
    ("types", "cause"),
    [
        ([], "at least one VehicleType"),
        ([VehicleType(capacity=(1, 2, 3))], "has 2 loads"),
        ([VehicleType(depot="W", capacity=(1, 2))], "starts at 'W', which is no depot"),
        ([VehicleType(end=2, capacity=(1, 2))], "ends at 2, which is no depot"),
        ([VehicleType(capacity=("much", 1))], "has capacity 'much'"),
    ],
)
def test_faulty_vehicle_types(types, cause):
    with pytest.raises(InputError, match=cause):
        from_table(PLACES, vehicle_types=types)


def test_the_example_needs_its_whole_mix_of_vehicles():
    instance = read(bundled("examples/fleet.xlsx"))
    assert instance.load_names == ("Weight (kg)", "Volume (m3)")
    plan = solve(instance, iterations=2000)
    assert check(instance, plan).feasible and len({route.vehicle for route in plan.routes}) >= 3
