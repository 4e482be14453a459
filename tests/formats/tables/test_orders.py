"""Loads, pickups, skills, ties to vehicles and depots, prizes and release times of stops."""

import math

import pytest

from parallel_mdvrp import solve
from tests.sheets import refusal, saved, told

VANS = (
    "Vehicle,Type,Driver,Depot,Skills,Tail lift\n"
    "V1,van,early,N,Cold; ADR,no\nV2,van,late,N,,yes\nT1,truck,night,S,cold,yes\n"
)


def files(folder, headings, first, second, fleet=None):
    empty = "," * headings.count(",")
    text = f"id,type,x,y,{headings}\nN,depot,0,0,{empty}\nS,depot,100,0,{empty}\n"
    given = {"path": saved(folder, f"{text}A,customer,10,0,{first}\nB,customer,90,0,{second}\n")}
    return given | ({"fleet": saved(folder, fleet, "fleet.csv")} if fleet else {})


def orders(folder, *table, **options):
    return told(**files(folder, *table), **options)[0]


def vans(headings, values):
    return f"Depot,{headings}\nN,{values}\n"


MATCHED = {
    "by unit": ("Weight (kg),Volume (m3)", "Capacity (m3),Capacity (kg)", "8,900"),
    "converted": ("Weight (kg),Volume (m³)", "Capacity (l),Capacity (t)", "8000,0.9"),
    "by name": ("Weight,Volume", "Max volume,Payload", "8,900"),
    "name and unit": ("TOTAL_WEIGHT,Cube", "capacity_m3,capacity_kg", "8,900"),
    "cubic metres": ("kg,Volume (cubic metres)", "Litres,Max weight", "8000,900"),
    "pallets": ("Delivery (kg),No. of pallets", "Pallet spaces,Capacity (kg)", "8,900"),
    "goods": ("Demand,Crates", "Max crates,Capacity", "8,900"),
    "any word": ("Demand,Bultos", "Capacity bultos,Capacity", "8,900"),
    "by number": ("Demand 1,Demand 2", "Capacity 2,Capacity 1", "8,900"),
    "compartments": ("Dry (kg),Frozen (kg)", "Frozen capacity (kg),Dry capacity (kg)", "8,900"),
}


@pytest.mark.parametrize("way", MATCHED)
def test_loads_find_their_capacities(tmp_path, way):
    loads, *fleet = MATCHED[way]
    instance, notices = told(**files(tmp_path, loads, "60,2", "70,", vans(*fleet)))
    assert instance.deliveries[2:].tolist() == [[60, 2], [70, 0]]
    assert instance.fleet[0].capacity == (900, 8)
    assert "loads: " in notices and "means 0" in notices


def test_loads_and_capacities_can_be_mapped(tmp_path):
    columns = {"demand": "Q", "demand2": "P", "fleet.capacity": "V", "fleet.capacity2": "U"}
    table = "P,Q,R", "1,2,3", "4,5,6", vans("U,V", "7,8")
    instance = orders(tmp_path, *table, columns=columns | {"pickup2": "R"})
    assert (*instance.deliveries[2], *instance.pickup[2]) == (2, 1, 0, 3)
    assert instance.fleet[0].capacity == (8, 7)


def test_a_depots_row_may_hold_several_capacities_and_skills(tmp_path):
    text = "id,type,x,y,kg,m3,Capacity (m3),Capacity (t),Skills,Stock (m3),Vehicles\n"
    text += "N,depot,0,0,,,8,1,cold,20,2\nS,depot,9,0,,,,2,,,\nA,stop,1,1,60,2,,,Cold,,\n"
    instance, _ = told(saved(tmp_path, text))
    assert instance.load_names == ("m3", "kg") and instance.depot_capacity[0] == 20
    assert [(each.count, each.capacity, each.skills) for each in instance.fleet] == [
        (2, (8, 1000), ("cold",)),
        (math.inf, (math.inf, 2000), ()),
    ]


def test_a_capacity_without_a_load_is_reported(tmp_path):
    fleet = vans("Capacity (kg),Capacity (m3)", "900,8")
    instance, notices = told(**files(tmp_path, "Weight", 60, 70, fleet))
    assert instance.fleet[0].capacity == (900,)
    assert "'Capacity (m3)' limits none of the stops' loads" in notices
    given = files(tmp_path, "Weight,Inhoud", "60,5", "70,6", fleet)
    assert "--column demand2=Inhoud" in refusal(**given)
    assert told(**given, columns={"demand2": "Inhoud"})[0].fleet[0].capacity == (900, 8)


PICKUPS = {
    "two columns": ("Delivery,Pickup", "5,", ",7"),
    "units": ("Delivery (kg),Pick-up (t)", "5,0", "0,0.007"),
    "other words": ("Dropoff,Collection", "5,0", "0,7"),
    "a kind of order": ("Quantity,Order type", "5,Delivery", "7,Pick-up"),
    "letters": ("Quantity,P/D", "5,D", "7,P"),
    "any heading": ("Quantity,Soort", "5,drop off", "7,collection"),
    "yes and no": ("Quantity,Backhaul", "5,no", "7,yes"),
    "a kind and two columns": ("Weight,Pickup weight,Action", "5,,deliver", ",7,pickup"),
}


@pytest.mark.parametrize("way", PICKUPS)
def test_pickups(tmp_path, way):
    instance = orders(tmp_path, *PICKUPS[way], capacity=10)
    assert (*instance.demand[2:], *instance.pickup[2:, 0]) == (5, 0, 0, 7)


@pytest.mark.parametrize("kinds", [("delivery", "pickup"), ("D", "P"), ("linehaul", "backhaul")])
def test_the_type_of_a_place_may_be_its_kind_of_order(tmp_path, kinds):
    text = "type,x,y,demand\ndepot,0,0,\n{},1,1,5\n{},2,2,7\n".format(*kinds)
    instance, notices = told(saved(tmp_path, text))
    assert (*instance.demand, *instance.pickup[:, 0]) == (0, 5, 0, 0, 0, 7)
    assert "stops: 1 with a pickup" in notices and "means a" not in notices


def test_pickups_per_load(tmp_path):
    headings = "Pickup (m3),Delivery (kg),Pickup (kg),Delivery (m3)"
    fleet = vans("Capacity (kg),Capacity (m3)", "900,8")
    instance = orders(tmp_path, headings, "1,2,3,4", "0,0,5,0", fleet)
    assert instance.load_names == ("kg", "m3") and instance.deliveries[2].tolist() == [2, 4]
    assert instance.pickup[2:].tolist() == [[3, 1], [5, 0]]


def test_nothing_is_delivered_where_there_are_only_pickups(tmp_path):
    instance = orders(tmp_path, "Pickup (kg)", 5, 7, vans("Capacity", 10))
    assert (*instance.demand[2:], *instance.pickup[2:, 0], instance.capacity[0]) == (0, 0, 5, 7, 10)


@pytest.mark.parametrize(
    ("table", "skills"),
    [
        (("Skills", '"COLD, adr"', ""), ("ADR", "Cold")),
        (("Required skills", "cold adr", "none"), ("ADR", "Cold")),
        (("Skill 1,Skill 2", "cold,tail-lift", ","), ("Cold", "tail lift")),
        (("Needs tail lift,Cold", "yes,1", "no,0"), ("Cold", "tail lift")),
        (("Requirements", "ADR", ""), ("ADR",)),
        (("Skills", "\uff41\uff44\uff52; cold.", ""), ("ADR", "Cold")),
    ],
)
def test_skills(tmp_path, table, skills):
    instance = orders(tmp_path, *table, VANS)
    assert [each.skills for each in instance.access[2:]] == [skills, ()]
    assert set(skills) <= {skill for each in instance.fleet for skill in each.skills}


def test_two_mapped_columns_of_yes_and_no_are_one_skill(tmp_path):
    table = "Chilled", "yes", "no", vans("Reefer", "yes")
    assert "--column skills=Chilled" in refusal(**files(tmp_path, *table))
    instance = orders(tmp_path, *table, columns={"skills": "Chilled", "fleet.skills": "Reefer"})
    assert instance.access[2].skills == instance.fleet[0].skills == ("reefer",)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Allowed vehicles", "v1; V2"),
        ("Vehicles", "V1 or V2"),
        ("Vehicle type", "Van"),
        ("Driver", "early/late"),
    ],
)
def test_allowed_vehicles(tmp_path, heading, cell):
    access = orders(tmp_path, heading, cell, "any", VANS).access
    assert [each.vehicles for each in access[2:]] == [("V1", "V2"), ()]


@pytest.mark.parametrize("heading", ["depot", "AssignedWarehouseID", "Allowed depots"])
def test_each_stop_is_served_from_its_own_depot(tmp_path, heading):
    instance = orders(tmp_path, heading, "S", "n")
    assert instance.labels is None and solve(instance, iterations=50).cost == 360
    access = orders(tmp_path, heading, "N", "").access
    assert [each.depots for each in access[2:]] == [(0,), ()]


@pytest.mark.parametrize(
    "table",
    [
        ("Prize", "50", ""),
        ("Penalty if skipped (EUR)", "€50", "-"),
        ("Reward,Optional", "50,x", "9,"),
        ("Prize,Optional", "50,optional", "9,Required"),
        ("Prize,Required", "50,no", "0,yes"),
    ],
)
def test_prizes(tmp_path, table):
    assert orders(tmp_path, *table).prizes[2:].tolist() == [50, math.inf]


def test_release_times_are_on_the_clock_of_the_windows(tmp_path):
    instance = orders(tmp_path, "Release time", "09:30", "")
    assert instance.release.tolist() == [0, 0, 570, 0] and instance.windows is None
    night = vans("Shift", "20:00-06:00")
    assert orders(tmp_path, "Goods ready", "01:00", "18:00", night).release[2:].tolist() == [
        1500,
        1080,
    ]
    assert orders(tmp_path, "Release", 2, 3, time_unit="h").release[3] == 180


def test_every_new_field_can_be_mapped_and_ignored(tmp_path):
    fields = ("demand", "order_type", "skills", "allowed_vehicles", "assigned_depot", "prize")
    columns = {field: at for at, field in enumerate((*fields, "release"), 5)}
    table = "A,B,C,D,E,F,G", "4,pickup,cold,T1,S,9,7", "1,,,,,,", VANS
    instance = orders(tmp_path, *table, columns=columns)
    assert (instance.pickup[2, 0], instance.prizes[2], instance.release[2]) == (4, 9, 7)
    assert vars(instance.access[2]) == {"skills": ("Cold",), "vehicles": ("T1",), "depots": (1,)}
    headings = "Pickup,Skills,Vehicle,Depot,Prize,Release"
    given = files(tmp_path, headings, "4,cold,T1,S,9,7", ",,,,,")
    plain, _ = told(**given, columns={"ignore": headings})
    assert (plain.pickup, plain.access, plain.prizes, plain.release) == (None,) * 4


BY_WEIGHT = vans("Capacity (kg)", 900)
BY_BOTH = vans("Capacity (kg),Capacity (m3)", "900,8")
REFUSED = {
    "'Volume (m3)' looks like a load": ("Weight (kg),Volume (m3)", "1,2", "3,4", BY_WEIGHT),
    "could both be demand": ("Weight,Volume", "1,2", "3,4", vans("Capacity", 9)),
    "could both be capacity": ("Quantity", 1, 2, BY_BOTH),
    "'Pickup' looks like pickups": ("Weight,Volume,Pickup", "1,2,5", "3,4,6", BY_BOTH),
    "in one unit": ("Weight (lb)", 1, 2, vans("Capacity (tons)", 9)),
    "is no demand": ("Delivery,Pickup", "1,2", ","),
    "may be an amount or mean yes": ("Quantity,Pickup", "5,0", "7,1"),
    "needs two amounts": ("Quantity,Order type", "5,pickup", "7,both"),
    "'yes' needs two amounts": ("kg,Delivery,Pickup", "5,yes,no", "7,yes,yes"),
    "looks like a ban": ("Excluded depot", "S", ""),
    "contradicts": ("Delivery,Pickup,Action", "5,2,pickup", "7,0,delivery"),
    "none are listed; give --fleet": ("Skills", "cold", ""),
    "'V9' is no listed vehicle": ("Vehicle", "V9", "", VANS),
    "line 4, column 'Depot': 'W' is no depot": ("Depot", "W", "S"),
    "is no prize": ("Prize", -1, ""),
    "optional that has no prize": ("Optional", "yes", "no"),
    "may be hours or minutes": ("Release,Closes", "9,17:00", ","),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_unclear_is_named(tmp_path, cause):
    message = refusal(**files(tmp_path, *REFUSED[cause]))
    assert ".csv" in message and cause in message


@pytest.mark.parametrize(
    "table",
    [
        ("Amount to collect", 20.5, 30),
        ("Pickup notes", "ring", ""),
        ("Prize", 0, 0),
        ("Requirements", "ring twice", ""),
        ("Required", "yes", "no"),
        ("Active", "yes", "yes"),
    ],
)
def test_what_only_resembles_them_changes_nothing(tmp_path, table):
    heading, *cells = table
    fleet = vans("Capacity,Active", "9,yes")
    given = files(tmp_path, f"Demand,{heading}", *(f"1,{cell}" for cell in cells), fleet)
    instance, notices = told(**given)
    assert (instance.pickup, instance.access, instance.prizes) == (None,) * 3
    assert f"not used: {heading!r}" in notices
