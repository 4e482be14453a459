"""Shipments, windows, breaks, speeds, overtime, tips and split orders, as tables state them."""

import math

import pytest

from parallel_mdvrp import Break, InputError, Shipment, check, read, solve
from parallel_mdvrp.formats.writing import write_instance
from parallel_mdvrp.model.parts.stops import windows_at
from parallel_mdvrp.model.servable import require_servable
from tests.sheets import files_in, likeliest, refusal, saved, told

YARD = "id,type,x,y"
ONE_STOP = f"{YARD}\nBase,depot,0,0\nA,stop,0,30\n"
SHIPMENTS = {
    "two places": "id,type,x,y,Pickup x,Pickup y,kg\nBase,depot,0,0,,,\nK,stop,0,3,0,4,5\n",
    "from and to": "id,type,To x,To y,From x,From y,kg\nBase,depot,0,0,,,\nK,stop,0,3,0,4,5\n",
    "a shared order": f"{YARD},Action,Order no,kg\nBase,depot,0,0,,,\n"
    "B,stop,0,4,pickup,K1,5\nA,stop,0,3,delivery,K1,\n",
    "each names the other": f"{YARD},Action,Pair,kg\nBase,depot,0,0,,,\n"
    "B,stop,0,4,pickup,A,5\nA,stop,0,3,delivery,B,5\n",
}


@pytest.mark.parametrize("form", SHIPMENTS)
def test_a_shipment_is_picked_up_first(tmp_path, form):
    instance = read(saved(tmp_path, SHIPMENTS[form]), capacity=5)
    assert instance.shipments == (Shipment(1, 2, (5.0,)),) and not instance.demand.any()
    [route] = solve(instance, iterations=200).routes
    assert (route.stops, route.distance) == (instance.ids[1:], 8)


def test_each_end_of_a_row_has_its_own_times(tmp_path):
    head = f"{YARD},Pickup x,Pickup y,Pickup window,Deliver by,Max ride (min),Service (min),Prize"
    rows = "Base,depot,0,0,,,,,,,\nK,stop,0,3,0,4,09:00-10:00,12:00,40,5,70\nL,stop,1,1,,,,,,2,\n"
    instance, notices = told(saved(tmp_path, f"{head}\n{rows}"))
    assert instance.ids == ("Base", "K pickup", "K delivery", "L")
    assert instance.windows[1:3].tolist() == [[540, 600], [0, 720]]
    assert (instance.shipments[0].max_time, instance.service.tolist()) == (40, [0, 5, 5, 2])
    assert instance.prizes[1:].tolist() == [70, 0, math.inf] and "both ends" in notices


def test_a_column_that_pairs_the_rows_is_proposed(tmp_path):
    stops = f"{YARD},Patient,Action\nBase,depot,0,0,,\nA,stop,0,3,P-17,Drop off\n"
    given = files_in(tmp_path, stops + "B,stop,0,4,P-17,Pick up\n", "Vehicle,Capacity\nCar,4\n")
    assert solve(likeliest(**given), iterations=200).routes[0].stops == ("B", "A")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,stop,0,3,pickup,K,5\nB,stop,0,4,pickup,K,5", "2 of them a pickup"),
        ("A,stop,0,3,pickup,K,5\nB,stop,0,4,delivery,K,6", "amounts differ"),
        ("A,stop,0,3,pickup,K,5\nB,stop,0,4,delivery,L,5", "has 1 of its rows"),
    ],
)
def test_a_broken_shipment_is_named(tmp_path, rows, cause):
    path = saved(tmp_path, f"{YARD},Action,Pair,kg\nBase,depot,0,0,,,\n{rows}\n")
    assert cause in refusal(path)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Window", "08:00-12:00; 14:00-17:00"),
        ("Opening hours", "2pm-5pm & 8am-12pm"),
        ("Window,Closed for lunch", "08:00-17:00,12:00-14:00"),
        ("Opens,Closes,Closed from,Closed until", "08:00,17:00,12:00,14:00"),
        ("Opens,Closes,Opens 2,Closes 2", "08:00,12:00,14:00,17:00"),
        ("Window 1,Window 2", "08:00-12:00,14:00-17:00"),
    ],
)
def test_several_windows(tmp_path, headings, cells):
    empty = "," * (headings.count(",") + 1)
    path = saved(tmp_path, f"{YARD},{headings}\nBase,depot,0,0{empty}\nA,stop,0,3,{cells}\n")
    assert windows_at(read(path), 1) == ((480, 720), (840, 1020))


def vehicle(folder, headings, cells, **options):
    fleet = f"Vehicle,Shift start,Shift end,{headings}\nVan,08:00,17:00,{cells}\n"
    return told(**files_in(folder, ONE_STOP, fleet), **options)[0].fleet[0]


LUNCH = Break(30.0, ((720, 810),))


@pytest.mark.parametrize(
    ("headings", "cells", "breaks"),
    [
        ("Break", "45 min after 4.5h", [Break(45.0, after=270)]),
        ("Pause", "0:45 nach 4:30", [Break(45.0, after=270)]),
        ("Break (min),Break after (h)", "45,4.5", [Break(45.0, after=270)]),
        ("Break", "30 min 12:00-14:00", [LUNCH]),
        ("Lunch (min),Lunch window", "30,12:00-14:00", [LUNCH]),
        ("Break", "12:00-12:30", [Break(30.0, ((720, 720),))]),
        ("Break", "30 min 12:00-14:00; 10 min at 10:00", [Break(10.0, ((600, 600),)), LUNCH]),
        ("Break", "none", []),
    ],
)
def test_breaks(tmp_path, headings, cells, breaks):
    found = vehicle(tmp_path, headings, cells).breaks
    assert [(b.length, b.windows, b.after) for b in found] == [
        (b.length, b.windows, b.after) for b in breaks
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("Break", "30 min", "a break needs a length, and either"),
        ("Break", "when hungry", "is no break"),
        ("Max overtime", "2", "may be hours or minutes"),
    ],
)
def test_an_unclear_shift_is_named(tmp_path, headings, cells, cause):
    with pytest.raises(ValueError, match=cause):
        vehicle(tmp_path, headings, cells)


@pytest.mark.parametrize(
    "overtime", ["Overtime rate,Max overtime (h)", "Overtime factor,Overtime (h)"]
)
def test_overtime_is_paid_at_its_own_rate(tmp_path, overtime):
    rate = 90 if "rate" in overtime else 1.5
    fleet = f"Vehicle,Start,End,Cost per km,Hourly rate,{overtime}\nVan,08:00,08:40,0,60,{rate},1\n"
    plan = solve(told(**files_in(tmp_path, ONE_STOP, fleet), speed=60)[0], iterations=100)
    assert (plan.cost, plan.routes[0].overtime) == pytest.approx((40 + 1.5 * 20, 20))


@pytest.mark.parametrize(
    "column", ["Speed\nBike,1,15\nVan,50,", "Speed factor\nBike,1,0.25\nVan,50,"]
)
def test_only_the_faster_vehicle_is_in_time(tmp_path, column):
    stops = f"{YARD},Deliver by\nBase,depot,0,0,\nA,stop,0,30,00:45\n"
    instance = told(**files_in(tmp_path, stops, f"Vehicle,Fixed cost,{column}\n"), speed=60)[0]
    [route] = solve(instance, iterations=200).routes
    assert (route.vehicle, route.duration) == ("Van", 60)


def test_a_kind_of_vehicle_has_matrices_of_its_own(tmp_path):
    given = files_in(tmp_path, "id,type\nD,depot\nA,stop\n", "Vehicle,Mode\nVan,car\nCargo,Bike\n")
    given["matrix"] = saved(tmp_path, "km,D,A\nD,0,9\nA,9,0\n", "car.csv")
    lanes = saved(tmp_path, "km,D,A\nD,0,4\nA,5,0\n", "bike.csv")
    plan = solve(told(**given, matrix_for=f"bike={lanes}")[0], iterations=200)
    assert (plan.routes[0].vehicle, plan.cost) == ("Cargo", 9)
    assert "no vehicle's profile" in refusal(**given, matrix_for=f"boat={lanes}")


@pytest.mark.parametrize("name", ["out.vrp", "out.txt", "out.csv", "out.xlsx"])
def test_no_conversion_drops_a_shipment_or_advises_one_that_would(tmp_path, name):
    instance = read(saved(tmp_path, SHIPMENTS["two places"]))
    with pytest.raises(InputError, match="shipments cannot be converted; keep the original"):
        write_instance(tmp_path / name, instance)
    assert not (tmp_path / name).exists()


def test_setup_is_paid_once_per_place(tmp_path):
    stops = f"{YARD},Setup (min)\nBase,depot,0,0,\nA,stop,0,30,10\nB,stop,0,30,10\n"
    assert solve(saved(tmp_path, stops), speed=60, iterations=200).routes[0].duration == 70


@pytest.mark.parametrize("tip", ["Tip,depot,0,20,,yes", "Tip,tip,0,20,,"])
def test_what_is_collected_is_tipped_before_the_end(tmp_path, tip):
    stops = f"{YARD},Collection (kg),Tip here\nBase,depot,0,0,,no\n{tip}\n"
    stops += "A,stop,0,5,800,\nB,stop,0,6,800,\n"
    given = files_in(tmp_path, stops, "Vehicle,Depot,Payload (kg)\nLorry,Base,1000\n")
    plan = solve(told(**given)[0], iterations=300)
    assert (plan.routes[0].stops, plan.cost) == (("A", "Tip", "B", "Tip"), 68)


def test_a_vehicle_reloads_only_where_that_is_allowed(tmp_path):
    stops = f"{YARD},kg,Reload\nBase,depot,0,0,,no\nStore,depot,0,20,,yes\n"
    stops += "A,stop,0,5,800,\nB,stop,0,6,800,\n"
    given = files_in(tmp_path, stops, "Vehicle,Depot,Payload (kg)\nLorry,Base,1000\n")
    plan = solve(told(**given, reload=True)[0], iterations=300)
    assert (plan.routes[0].stops[1], plan.cost) == ("Store", 40)


def test_an_order_too_large_is_shared_between_the_fewest_visits(tmp_path):
    stops = f"{YARD},kg,Phone\nBase,depot,0,0,,\nA,stop,0,5,25,555\nB,stop,0,6,3,\n"
    given = files_in(tmp_path, stops, "Vehicle,Count,Payload (kg)\nVan,5,4\nLorry,3,10\n")
    with pytest.raises(ValueError, match="--split-orders"):
        require_servable(told(**given)[0])
    instance = told(**given, split_orders=True)[0]
    assert dict(zip(instance.ids[1:], instance.demand[1:], strict=True)) == {
        **{"A (1/3)": 10, "A (2/3)": 10, "A (3/3)": 5, "B": 3}
    }
    assert instance.carried.of_place("A (3/3)") == {"Phone": "555"}
    assert len(solve(instance, iterations=300).routes) == 3


@pytest.mark.parametrize("firm", ["courier", "field-service", "wholesaler"])
def test_a_firms_day_is_planned_as_it_was_typed(public_data, firm):
    path = public_data("days") / f"as-typed-{firm}.xlsx"
    options = {"allow_unserved": True} if firm == "field-service" else {}
    instance = likeliest(path) if firm == "wholesaler" else read(path, **options)
    rules = {
        "courier": instance.shipments and len({each.speed for each in instance.fleet}) > 1,
        "field-service": all(each.overtime_cost for each in instance.fleet),
        "wholesaler": instance.closed and all(each.breaks for each in instance.fleet),
    }
    plan = solve(instance, iterations=5000)
    assert rules[firm] and check(instance, plan).feasible
    assert len(plan.unserved or ()) < 0.1 * instance.num_customers
