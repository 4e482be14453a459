"""Headings are recognised as people write them, and none that could bind is passed over."""

import pytest

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.headings import fields_named, unit_of_heading
from tests.sheets import refusal, saved, told, workbook

HEADINGS = {
    "TOTAL_WEIGHT_KG": ("demand", "kg"),
    "OrderWeightLbs": ("demand", "lbs"),
    "totalweightkg": ("demand", "kg"),
    "SERVICETIMESECONDS": ("service", "seconds"),
    "Demand1": ("demand", ""),
    "Quantities": ("demand", ""),
    "No. of pallets": ("demand", "pallets"),
    "NumberOfBoxes": ("demand", ""),
    "Gewicht [in kg]": ("demand", "kg"),
    "CUSTOMER_DELIVERY_SERVICE_TIME_MIN": ("service", "min"),
    "Service times (seconds)": ("service", "seconds"),
    "EstUnloadingMinutes": ("service", "minutes"),
    "Time on site (h)": ("service", "h"),
    "DEPOT_AVAILABLE_TIME_FROM_MIN": ("opens", "min"),
    "DEPOT_AVAILABLE_TIME_TO_MIN": ("closes", "min"),
    "TimeWindowStart1": ("opens", ""),
    "TWEnd_1": ("closes", ""),
    "tw_min": ("opens", ""),
    "Earliest delivery time": ("opens", ""),
    "Deliver before": ("closes", ""),
    "Delivery time windows": ("window", ""),
    "Number of trucks": ("vehicles", ""),
    "MaxWeightKg": ("capacity", "kg"),
    "Maximum working hours": ("max_duration", "hours"),
    "Working hours (min)": ("max_duration", "min"),
    "ShipToLatitude": ("latitude", ""),
    "Dest. lng": ("longitude", ""),
}


@pytest.mark.parametrize("heading", HEADINGS)
def test_a_heading_gives_its_field_and_unit(heading):
    ranks = fields_named(heading, Role.STOPS) | fields_named(heading, Role.DEPOTS)
    field, unit = HEADINGS[heading]
    assert (ranks[field], unit_of_heading(heading)) == (min(ranks.values()), unit)


@pytest.mark.parametrize(
    "heading", ["Total amount", "Truck no", "Vehicle", "Ship to", "Order date"]
)
def test_a_vague_heading_gives_none(heading):
    assert fields_named(heading, Role.DEPOTS) == {}


def test_loads_and_times_under_long_headings_are_planned(tmp_path):
    stops = "SITE_CODE,LATITUDE,LONGITUDE,TOTAL_WEIGHT_KG,SITE_DELIVERY_SERVICE_TIME_MIN\n"
    depots = "HUB_CODE,LATITUDE,LONGITUDE,HUB_AVAILABLE_TIME_FROM_MIN,HUB_AVAILABLE_TIME_TO_MIN\n"
    depots = saved(tmp_path, depots + "9,48,2,420,1020\n", "depots.csv")
    instance = read(saved(tmp_path, stops + "1,48.1,2,70,15\n"), depots=depots)
    assert (instance.demand[1], instance.service[1], *instance.windows[0]) == (70, 15, 420, 1020)


def with_column(folder, heading, first, second):
    text = f"id,type,x,y,demand,{heading}\nN,depot,0,0,,\nS,depot,9,0,,\n"
    return saved(folder, text + f"A,customer,1,0,1,{first}\nB,customer,8,0,1,{second}\n")


SUSPECTS = {
    "Volume (m3)": (2, 3, "a load"),
    "Masse (kg)": (2, 3, "a load"),
    "Demand 3": (2, 3, "a load"),
    "ActualWeight": (2, 3, "a load"),
    "Pallet number": (2, 3, "a load"),
    "Latest ETA": ("08:00", "09:00", "could miss"),
    "Opening times": ("Mon-Fri 9-17", "", "a time"),
    "Pickup time": ("08:00", "09:00", "could miss"),
    "Pickup address": ("1 High St", "2 Low St", "shipments"),
    "Lunch break": ("12:00", "12:30", "breaks"),
    "Rolls": (2, 3, "a load"),
    "Wartezeit (min)": (5, 5, "a time"),
    "Appointment": (480, 600, "a time"),
    "Vanaf": ("08:00", "09:00", "could miss"),
    "Wann": ("08:00-09:00", "", "could miss"),
    "Delivery date": ("2025-03-01", "2025-03-02", "several days"),
    "Day": ("Mon", "Tue", "several days"),
    "TimeWindowStart4": (5, 6, "a further window"),
    "Max distance": (50, 50, "a limit"),
    "capacity": (7, 7, "a limit"),
    "Vehicle type": ("van", "truck", "a demand on the vehicle"),
    "Needs tail lift": ("yes", "no", "a demand on the vehicle"),
    "Preferred depot": ("S", "N", "holds depots"),
    "Region": ("S", "N", "holds depots"),
    "Customer frozen weight": (2, 3, "a load"),
}


@pytest.mark.parametrize("heading", SUSPECTS)
def test_what_looks_like_a_constraint_stops_until_it_is_ignored(tmp_path, heading):
    *values, what = SUSPECTS[heading]
    path = with_column(tmp_path, heading, *values)
    options = {} if heading == "capacity" else {"capacity": 10}
    message = refusal(path, **options)
    for part in ("stops.csv", repr(heading), what, "ignore="):
        assert part in message
    instance = read(path, columns={"ignore": heading}, **options)
    assert (instance.ids, instance.labels) == (("N", "S", "A", "B"), None)


HARMLESS = {
    "Address": ("1 High St", "2 Low St"),
    "Phone": (5551, 5552),
    "Driver notes": ("ring twice", "08:00 is best"),
    "Order value (EUR)": (20.5, 30),
    "Total amount": (20.5, 30),
    "Order date": ("2025-03-01", "2025-03-02"),
    "Delivery date": ("2025-03-01", "2025-03-01"),
    "Created at": ("2025-03-01 08:00", "2025-03-02 09:00"),
    "Distance to depot": (1, 1),
    "Credit limit": (5000, 100),
    "Item no": (123, 124),
    "PO Box": (12, 13),
    "Unit": ("4B", 2),
    "Region": ("N", "E"),
    "City": ("N", "S"),
    "Received": ("08:13", "09:47"),
    "Service level": ("gold", "basic"),
    "Volume": (0, 0),
    "Quantity": (1, 1),
}


@pytest.mark.parametrize("heading", HARMLESS)
def test_a_harmless_column_is_a_notice(tmp_path, heading):
    _, notices = told(with_column(tmp_path, heading, *HARMLESS[heading]), capacity=10)
    assert f"columns not used: {heading!r}" in notices


def test_a_second_load_binds_nothing_without_a_capacity(tmp_path):
    assert read(with_column(tmp_path, "Volume", 2, 3)).demand.sum() == 2


def test_a_capacity_without_a_demand_asks_for_the_column_that_could_be_the_load(tmp_path):
    text = "id,type,x,y,Priority,Bultos\nD,depot,0,0,,\nA,stop,1,0,60,80\nB,stop,2,0,50,70\n"
    path = saved(tmp_path, text)
    assert "'Bultos' looks like a load, but is not used [--column demand=Bultos" in (
        refusal(path, capacity=100)
    )
    assert read(path, capacity=2).demand.tolist() == read(path).demand.tolist() == [0, 1, 1]


def test_a_column_may_repeat_the_capacity_that_is_given(tmp_path):
    stops = saved(tmp_path, "id,x,y,vehicle capacity\nA,1,1,7\n")
    depots = saved(tmp_path, "id,x,y\nD,0,0\n", "depots.csv")
    assert "--capacity" in refusal(stops, depots=depots)
    assert read(stops, depots=depots, capacity=7).capacity.tolist() == [7]


def test_depots_assigned_by_number_are_not_taken_for_flags_or_ids(tmp_path):
    text = "id,type,x,y,depot\n0,depot,0,0,\n1,depot,9,0,\n2,customer,1,0,1\n3,customer,8,0,0\n"
    assert [each.depots for each in read(saved(tmp_path, text)).access[2:]] == [(1,), (0,)]
    stops = saved(tmp_path, "depot_id,customer_id,x,y\n2,A,1,0\n1,B,8,0\n")
    depots = saved(tmp_path, "depot_id,x,y\n1,0,0\n2,9,0\n", "depots.csv")
    instance = read(stops, depots=depots)
    assert instance.ids[2:] == ("A", "B")
    assert [each.depots for each in instance.access[2:]] == [(1,), (0,)]


PLACES = [["id", "type", "x", "y"], ["D", "depot", 0, 0], ["A", "customer", 3, 4]]
SHEETS = {
    "Demand": ([["id", "kg"], ["A", 5]], "a load"),
    "Sheet2": ([["id", "opens", "closes"], ["A", 5, 9]], "a time"),
    "Blad3": ([["wie", "wanneer"], ["A", "08:30"]], "times"),
    "Settings": ([["Vehicle capacity", 100], ["Currency", "EUR"]], "a limit"),
    "Distances": ([["", "D", "A"], ["D", 0, 7], ["A", 7, 0]], "--matrix"),
    "Pickups": ([["id", "x", "y"], ["P", 1, 1]], "rules for the stops"),
    "Assignments": ([["customer", "depot"], ["A", "D"]], "rules for the stops"),
    "Export": ([["x", "y"], [1, 1], [2, 2], [3, 3]], "the first has the most"),
}


@pytest.mark.parametrize("title", SHEETS)
def test_a_sheet_that_looks_like_a_constraint_stops_until_it_is_ignored(tmp_path, title):
    rows, what = SHEETS[title]
    path = saved(tmp_path, workbook(Stops=PLACES, **{title: rows}), "plan.xlsx")
    message = refusal(path)
    assert what in message and f"--ignore-sheet {title}" in message
    assert read(path, ignore_sheet=title).ids == ("D", "A")


def test_harmless_sheets_are_a_notice(tmp_path):
    others = {"Read me": [["Made in", 2025]], "Vehicle routes": [["vehicle", "load"], [1, 5]]}
    _, notices = told(saved(tmp_path, workbook(Stops=PLACES, **others), "plan.xlsx"))
    assert "sheets not used: 'Read me', 'Vehicle routes'" in notices
