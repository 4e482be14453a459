import math
import zipfile
from datetime import datetime, time, timedelta

import pandas as pd
import pyarrow as pa
import pytest

from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.reading import read, read_all
from parallel_mdvrp.formats.tables.frames import from_table
from parallel_mdvrp.formats.tables.sheets import marking as xlsx
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.support.bundled import bundled
from tests.sheets import refusal, saved, told, workbook

CLEAN = """id,name,type,latitude,longitude,demand,service,opens,closes,vehicles,capacity
D1,Dépôt Nord,depot,52.5321,13.3849,,,06:00,20:00,3,12500.5
007,Café Müller,customer,52.5011,13.4502,1250.75,10,08:00,12:00,,
012,"Bäckerei, Mitte",customer,52.5203,13.4049,0,5,09:15,14:30,,
"""
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",").replace("; Mitte", ", Mitte")
PLANE = "id,type,x,y,demand\nD,depot,0,0,\n"


def assert_clean(instance):
    assert instance.ids == ("D1", "007", "012")
    assert instance.labels == ("Dépôt Nord", "Café Müller", "Bäckerei, Mitte")
    assert instance.coords.tolist() == [[13.3849, 52.5321], [13.4502, 52.5011], [13.4049, 52.5203]]
    assert instance.demand.tolist() == [0, 1250.75, 0]
    assert instance.service.tolist() == [0, 10, 5]
    assert instance.windows.tolist() == [[360, 1200], [480, 720], [555, 870]]
    assert (instance.vehicles.tolist(), instance.capacity.tolist()) == ([3], [12500.5])
    assert instance.metric is Metric.GREAT_CIRCLE and instance.clock_times


SAVED_WAYS = {
    "clean, though it splits at blanks like Cordeau's format": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\t M", ", M").encode("utf-16"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "padded with zero bytes": CLEAN.replace("Nord", "Nord\0\0"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1250,", "1.250,").replace("12500,", "12.500,"),
    "thousands commas": CLEAN.replace("1250.75", '"1,250.75"'),
    "declared separator": "sep=;\n" + EUROPEAN,
    "title rows": "Deliveries, week 12\nExported,2025-03-01\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "capitals and blanks": HEADER.upper().replace(",", " , ") + "\n" + BODY,
    "units row": HEADER + "\n,,,deg,deg,kg,min,,,,kg\n" + BODY,
    "totals row": CLEAN + "Total,,,,,1250.75,15,,,,\n",
    "header on each page": CLEAN.replace("012", HEADER + "\n012"),
    "other clocks": CLEAN.replace("14:30", "2:30 pm").replace(",10,", ",0:10:00,"),
    "ids guarded for Excel": CLEAN.replace("007", '="007"'),
}


@pytest.mark.parametrize("way", SAVED_WAYS)
def test_every_way_of_saving_reads_alike(tmp_path, way):
    assert_clean(read(saved(tmp_path, SAVED_WAYS[way])))


def test_a_table_is_known_by_its_content(tmp_path):
    assert_clean(read(saved(tmp_path, CLEAN, "stops.txt")))


def test_a_workbook_of_two_sheets_and_a_cover(tmp_path):
    depots = [
        ["Depot ID", "Name", "Lat", "Lng", "Open", "Close", "Trucks", "Capacity (kg)"],
        ["D1", "Dépôt Nord", 52.5321, 13.3849, time(6), time(20), 3, 12500.5],
    ]
    orders = [
        ["Monday's orders"],
        ["Customer ID", "Name", "Lat", "Lng", "Weight (kg)", "Service time", "Time window"],
        ["007", "Café Müller", 52.5011, 13.4502, 1250.75, timedelta(minutes=10), "8:00 - 12:00"],
        ["012", "Bäckerei, Mitte", 52.5203, 13.4049, 0, 5, "09:15-14:30"],
    ]
    book = workbook(Notes=[["Made up"]], Depots=depots, Monday=orders)
    instance, notices = told(saved(tmp_path, book, "week.xlsx"))
    assert_clean(instance)
    assert "not used: 'Notes'" in notices
    book = workbook(Depots=depots, Monday=orders, Tuesday=orders)
    assert "'Monday', 'Tuesday'" in refusal(saved(tmp_path, book, "week.xlsx"))


def test_options_fill_in_and_the_notices_say_what_was_assumed(tmp_path):
    path = saved(tmp_path, "Name,Is depot,X,Y,Phone\nshop,no,3,4,555\nyard,yes,0,0,\n")
    instance, notices = told(path, capacity=100, max_duration=50)
    assert (instance.ids, instance.demand.tolist()) == (("yard", "shop"), [0, 1])
    assert (*instance.capacity, *instance.vehicles, *instance.max_duration) == (100, math.inf, 50)
    for fact in ("1 depot and 1 customer", "demand of 1", "unlimited fleet", "not used: 'Phone'"):
        assert fact in notices
    assert "--capacity" not in notices


def test_depots_differ_and_may_come_from_a_second_file(tmp_path):
    text = "id,x,y,vehicles,capacity,max duration,depot capacity\n1,0,0,2,10,,15\n2,9,9,0,,70,\n"
    depots = saved(tmp_path, text, "depots.csv")
    instance = read(saved(tmp_path, "id,x,y\n1,3,4\n"), depots=depots, capacity=30)
    assert instance.ids == ("D1", "D2", "1")
    assert (instance.vehicles.tolist(), instance.capacity.tolist()) == ([2, 0], [10, 30])
    assert instance.max_duration.tolist() == [math.inf, 70]
    assert instance.depot_capacity.tolist() == [15, math.inf]
    assert "marks a depot" in refusal(saved(tmp_path, PLANE), depots=depots)


def test_columns_by_name_or_by_position_without_a_header(tmp_path):
    named = saved(tmp_path, "Art;Ost;Nord;Gewicht\nLager;0;0;\nKunde;3,5;4;7\n")
    assert "--column x=" in refusal(named)
    instance = read(named, columns={"x": "ost", "y": "Nord", "demand": "Gewicht"})
    bare = saved(tmp_path, "1\t0\t0\t0\n0\t3.5\t4\t7\n", "bare.tsv")
    same = read(bare, columns={"depot": "1", "x": "2", "y": "3", "demand": "4"})
    assert instance.fingerprint == same.fingerprint
    assert (same.coords[1].tolist(), same.demand[1]) == ([3.5, 4], 7)
    assert "no column 'Masse'" in refusal(named, columns={"demand": "Masse"})


def test_degrees_give_kilometres_and_the_speed_minutes(tmp_path):
    path = saved(tmp_path, "type,lat,lon\ndepot,10°30'N,20 W\ncustomer,11.5,-20\n")
    instance = read(path, speed=60)
    assert instance.distance(0, 1) == pytest.approx(111.195, abs=1e-3)
    assert instance.travel_time(0, 1) == pytest.approx(111.195, abs=1e-3)
    assert "40 km/h" in told(path)[1]


def test_an_ambiguous_number_is_settled_by_an_option(tmp_path):
    path = saved(tmp_path, "id;type;x;y;demand\nD;depot;0;0;\nA;customer;1;1;1,250\n")
    assert "line 3, column 'demand': '1,250' may mean 1.25 or 1250" in refusal(path)
    assert [read(path, decimal=mark).demand[1] for mark in ",."] == [1.25, 1250]


GEO = "id,type,lat,lon,opens,closes\nD,depot,52.1,13.1,,\n"
REFUSED = {
    PLANE + "A,customer,1,,2\n": "line 3, column 'y'",
    PLANE + "A,customer,1,1,\nB,customer,2,2,2\n": "line 3, column 'demand'",
    PLANE + "A,customer,1,1,-2\n": "is negative",
    PLANE + "A,customer,1,1,1_0\n": "'1_0' is not a number",
    PLANE + "A,customer,1,5,1,5,2\n": "line 3 has 7 cells",
    PLANE + 'A,"customer,1,1,2\nB,customer,2,2,2\n': "line 3: a quotation mark",
    PLANE + "A,customer,1,1,2\nA,customer,2,2,2\n": "duplicate id 'A', also in row 3",
    PLANE + "A,pickup later,1,1,2\n": "is unclear",
    "id,type,x,y,precedence\nD,depot,0,0,\nA,customer,1,1,2\n": "precedence",
    "type,x,y,weight,volume,capacity\ndepot,0,0,,,9\nc,1,1,2,3,\n": "could both be demand",
    "type,x,y,demand (kg),capacity (m3)\ndepot,0,0,,2\ncustomer,1,1,2,\n": "one unit",
    "type,x,y,vehicles\ndepot,0,0,1.5\n": "not a whole number",
    "id,x,y\nA,1,1\n": "no row is marked as a depot",
    GEO + "A,customer,5210.5,13.1,,\n": "is no latitude",
    GEO + "A,customer,0,0,,\n": "at sea",
    GEO + "A,customer,52.2,13.1,8,17\n": "may be hours or minutes",
    GEO + "A,customer,52.2,13.1,800,1730\n": "may be hours or minutes",
    GEO + "A,customer,52.2,13.1,9:00,5:00\n": "before the window opens",
    "type,lat,lon\ndepot,121.5,31.2\ncustomer,121.4,31.1\n": "swapped",
}


@pytest.mark.parametrize(("text", "cause"), REFUSED.items(), ids=REFUSED.values())
def test_a_fault_is_named(tmp_path, text, cause):
    message = refusal(saved(tmp_path, text))
    assert "stops.csv" in message and cause in message


def test_a_customer_called_total_is_kept(tmp_path):
    assert read(saved(tmp_path, PLANE + "A,customer,1,1,2\nTotal,customer,5,5,2\n")).ids[2:]


def test_a_formula_without_a_result_is_not_an_empty_cell(tmp_path):
    book = workbook(Stops=[["type", "x", "y", "capacity"], ["depot", 0, 0, "=5*20"]])
    assert "cell D2" in refusal(saved(tmp_path, book, "stops.xlsx"))


def test_limits_are_refused(tmp_path):
    assert "100,000 customers" in refusal(saved(tmp_path, PLANE + "A,c,1,1,1\n" * 103_000))
    path = saved(tmp_path, workbook(Stops=[["x"]]), "stops.xlsx")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("padding", b"")
        archive.getinfo("padding").file_size = xlsx.MAX_UNPACKED_BYTES
    assert "unpacks to 500 MB" in refusal(path)


def test_other_tables_in_a_folder_are_passed_over(tmp_path):
    saved(tmp_path, CLEAN)
    saved(tmp_path, "instance,cost\np01,576.87\n", "results.csv")
    notices = []
    (instance,) = read_all([tmp_path], InstanceOptions(), notices.append)
    assert instance.name == "stops" and "results.csv" in notices[0]


@pytest.mark.parametrize("kind", [dict, pa.table, pd.DataFrame])
def test_tables_in_memory(kind):
    columns = {
        "id": [2**53 + 1, 7],
        "is_depot": [True, False],
        "x": [0.0, 1.125],
        "y": [0, 4],
        "demand": [None, 2.5],
        "service": [None, timedelta(minutes=5)],
        "opens": [datetime(2025, 3, 1, 6), datetime(2025, 3, 2, 8)],
    }
    instance = from_table(kind(columns), name="day", capacity=9, open_routes=True)
    assert (instance.name, instance.ids) == ("day", ("9007199254740993", "7"))
    assert (*instance.coords[1], instance.demand[1], instance.service[1]) == (1.125, 4, 2.5, 5)
    assert instance.windows[:, 0].tolist() == [360, 1920]
    assert instance.capacity[0] == 9 and instance.open_routes


def test_frames_of_customers_and_depots():
    customers = pd.DataFrame({"id": ["a", "b"], "x": [1, None], "y": [1, 2]}).set_index("id")
    depots = pd.DataFrame({"x": [0], "y": [0]})
    assert from_table(customers[:1], depots).ids == ("D1", "a")
    with pytest.raises(InputError, match="row 1, column 'x'"):
        from_table(customers, depots)
    with pytest.raises(InputError, match="give an Arrow table"):
        from_table("stops.csv")


def test_the_example():
    instance = read(bundled("examples/stops.csv"), capacity=100)
    assert (instance.num_depots, instance.num_customers, instance.ids[9]) == (3, 40, "007")


def test_shanghai_drops(public_data):
    folder = public_data("wild/shanghai-drops")
    instance = read(folder / "city_drops1.csv", depots=folder / "city_depots1.csv")
    assert (instance.num_depots, instance.demand.sum()) == (19, 500)
    assert instance.coords[0].tolist() == [121.529457, 31.220285]
    assert instance.metric is Metric.GREAT_CIRCLE and instance.depot_capacity.sum() == 725


def test_carriers_whose_long_and_lat_are_not_degrees(public_data):
    folder = public_data("wild/carriers-tw")
    instance, notices = told(folder / "customers.csv", depots=folder / "depots.csv")
    assert instance.metric is Metric.EUCLIDEAN and "not degrees" in notices
    assert (instance.ids[4], *instance.coords[4], *instance.windows[4]) == ("0", 45, 68, 912, 967)
    assert "not used: 'carrier_id', 'value', 'reservation'" in notices
