"""Small files after real ones, in each of which a rule was once dropped or a good file refused."""

import json

import pytest

from parallel_mdvrp import solve
from tests.sheets import files_in, likeliest, refusal, saved, told, workbook

YARD = "id,type,x,y"
COSTS = {
    "D is a delivery": (
        140,
        f"{YARD},quantity\nBase,depot,0,0,\nA,D,0,30,4\nB,D,40,30,3\nC,D,40,0,2\n",
        "vehicle,depot,capacity\nvan,Base,10\n",
    ),
    "unlimited vans": (
        40,
        f"{YARD},weight\nBase,depot,0,0,\nA,stop,10,0,2\nB,stop,-10,0,2\n",
        "vehicle,max_weight,vehicle_cnt,cost per km\nvan,2,unlimited,1\ntruck,4,unlimited,5\n",
    ),
    "a trade is a skill": (
        14,
        f"{YARD},Trade\nBase,depot,0,0,\nA,stop,0,3,Gas\nB,stop,0,4,Electrical\n",
        "Name,Skills\nFirst,Gas\nSecond,Electrical\n",
    ),
    "a van out of service": (
        160,
        f"{YARD}\nBase,depot,0,0\nA,stop,0,5\n",
        "Vehicle,In service,Day rate\nOld,No,100\nNew,Yes,150\n",
    ),
    "a vehicle's own start": (
        66.72,
        "id,lat,lon,demand_kg\nA,50.3,10,20\nB,50.2,10,20\nC,50.1,10,20\n",
        "id,capacity_kg,start_lat,start_lon\nV,100,50,10\n",
    ),
    "a speed factor": (
        60.05,
        "id,type,lat,lon\nBase,depot,50,10\nA,stop,50.18,10\n",
        "vehicle,speed-multiplier,cost-per-km,cost-per-hour\nvan,1,1,20\n",
    ),
    "a limit in a depot's row": (
        8,
        f"{YARD},Max stops\nBase,depot,0,0,2\nA,stop,1,0,\nB,stop,2,0,\nC,stop,3,0,\n",
        None,
    ),
}


@pytest.mark.parametrize("case", COSTS)
def test_it_is_planned_as_it_stands(tmp_path, case):
    cost, *tables = COSTS[case]
    instance, _ = told(**files_in(tmp_path, *tables))
    assert solve(instance, iterations=300).cost == pytest.approx(cost, abs=0.005)


DOUBTS = {
    "last_receive_tm": (
        140,
        f"{YARD},first_receive_tm,last_receive_tm\nBase,depot,0,0,08:00,18:00\n"
        "A,stop,30,0,08:00,08:40\nB,stop,0,40,08:00,08:50\n",
        None,
    ),
    "Make delivery by": (
        140,
        f"{YARD},Make delivery by\nBase,depot,0,0,\nA,stop,30,0,00:35\nB,stop,0,40,00:45\n",
        None,
    ),
    "Fridge": (
        160,
        f"{YARD},Temp\nBase,depot,0,0,\nA,stop,0,5,Frozen\n",
        "Vehicle,Fridge,Day rate\nDry,N,100\nReefer,Y,150\n",
    ),
    "Collection day": (
        6,
        f"{YARD},Status,Collection day\nBase,depot,0,0,,\nA,stop,0,3,Open,Mon\n"
        "B,stop,0,9,Cancelled,Mon\nC,stop,0,20,Open,Tue\n",
        None,
    ),
}


@pytest.mark.parametrize("column", DOUBTS)
def test_it_stops_and_the_proposed_options_give_the_right_plan(tmp_path, column):
    cost, *tables = DOUBTS[column]
    given = files_in(tmp_path, *tables) | ({} if tables[1] else {"speed": 60})
    assert repr(column) in refusal(**given)
    assert solve(likeliest(**given), iterations=300).cost == pytest.approx(cost, abs=0.005)


@pytest.mark.parametrize("options", [{}, {"columns": {"latitude": "Latitute"}, "depot_id": 1}])
def test_the_sheet_of_orders_is_not_passed_over(tmp_path, options):
    sheets = {
        "Vehicles": [["Vehicle", "Count", "Capacity"], ["Trike", 2, 5]],
        "Export": [["Shipment ID", "Lat", "Lon"], [1, 50.1, 10], [2, 50.2, 10], [3, 50.3, 10]],
        "Store Location": [["Latitute", "Longitude"], [50, 10]],
    }
    instance = likeliest(saved(tmp_path, workbook(**sheets), "day.xlsx"), **options)
    assert solve(instance, iterations=300).cost == pytest.approx(66.72, abs=0.005)


def test_the_emergency_is_served_first(tmp_path):
    stops = f"{YARD},Priority,Service (min)\nBase,depot,0,0,,\n"
    stops += "A,stop,0,1,Low,60\nB,stop,0,5,Emergency,60\n"
    given = files_in(tmp_path, stops, "Vehicle,Start,End\nVan,08:00,09:30\n")
    plan = solve(told(**given, allow_unserved=True, speed=60)[0], iterations=300)
    assert (plan.cost, plan.unserved) == (10, ("A",))


def test_assigned_goods_are_loaded_at_their_depot(tmp_path):
    stops = f"{YARD},demand,assigned depot,vehicles,capacity\nW,depot,0,0,,,1,10\n"
    stops += "E,depot,100,0,,,1,10\nA,stop,90,0,10,W,,\nB,stop,110,0,10,W,,\n"
    assert solve(told(saved(tmp_path, stops), reload=True)[0], iterations=500).cost == 400


def test_a_depots_storage_is_no_vehicles_capacity(tmp_path):
    given = files_in(tmp_path, "id,x,y,demand\nA,10,0,30\nB,0,10,30\n", "id,capacity\nV,40\nW,40\n")
    depots = saved(tmp_path, "id,x,y,storage_capacity\nD,0,0,500\n", "depots.csv")
    instance, _ = told(**given, depots=depots)
    assert (instance.depot_capacity[0], solve(instance, iterations=300).cost) == (500, 40)


def test_a_stop_that_no_road_reaches_is_unserved_where_that_is_allowed(tmp_path):
    stops = saved(tmp_path, "id,type\nD,depot\nA,stop\nB,stop\n")
    roads = saved(tmp_path, "km,D,A,B\nD,0,5,x\nA,5,0,x\nB,x,x,0\n", "roads.csv")
    assert "'B' cannot be reached" in refusal(stops, matrix=roads)
    plan = solve(told(stops, matrix=roads, allow_unserved=True)[0], iterations=300)
    assert (plan.cost, plan.unserved) == (10, ("B",)) and "no road" in plan.reasons[0]


@pytest.mark.parametrize("service", ["OSRM", "Valhalla"])
def test_a_stop_that_the_router_moved_far_is_named(tmp_path, service):
    def reply(kilometres):
        spots = [(7.4, 43.7, 0), (7.4, 43.8 - kilometres / 111.195, 1000 * kilometres)]
        if service == "OSRM":
            ends = [{"location": spot[:2], "distance": spot[2]} for spot in spots]
            table = {"code": "Ok", "distances": [[0, 15000], [15000, 0]], "destinations": ends}
        else:
            ends = [{"lon": spot[0], "lat": spot[1]} for spot in spots]
            table = {"sources_to_targets": {"distances": [[0, 15], [15, 0]]}, "targets": ends}
        return saved(tmp_path, json.dumps(table | {"sources": ends}), "reply.json")

    stops = saved(tmp_path, "id,type,lon,lat\nD,depot,7.4,43.7\nfar,stop,7.4,43.8\n")
    assert "moved 'far' by 1.2 km" in told(stops, matrix=reply(1.2))[1]
    message = refusal(stops, matrix=reply(4.4))
    assert "'far'" in message and "4.4 km" in message
    assert told(stops, matrix=reply(4.4), max_snap=5)[0].distance(0, 1) == 15


def test_vrooms_times_in_milliseconds_are_refused(tmp_path):
    van = {"id": 1, "start": [5.1, 52.1], "time_window": [1740816000000, 1740852000000]}
    problem = {"vehicles": [van], "jobs": [{"id": 1, "location": [5.2, 52.1]}]}
    assert "milliseconds" in refusal(saved(tmp_path, json.dumps(problem), "day.json"))


def test_graphhoppers_hint_is_passed_on(tmp_path):
    reply = {"message": "Bad Request", "hints": [{"message": "Cannot find point 1"}]}
    stops = saved(tmp_path, "id,type\nD,depot\nA,stop\n")
    assert "Cannot find point 1" in refusal(
        stops, matrix=saved(tmp_path, json.dumps(reply), "r.json")
    )
