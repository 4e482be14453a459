"""What is written reads back the same, and damage raises nothing but `InputError`."""

import io
import json
import random
import unicodedata
import zipfile
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.shaping import is_timed
from parallel_mdvrp.formats.solutions.exporting import export
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.solutions.route_sheet import read_route_sheet
from parallel_mdvrp.formats.tables.writing import write_table
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance, who_may_serve
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.tours import new_tour
from parallel_mdvrp.model.vehicles import Reloads, VehicleType
from tests.fleets import FLEET_FEATURES, random_fleet
from tests.sheets import saved, workbook
from tests.strategies import instances, random_instance

TABLES = st.sampled_from([".csv", ".tsv", ".xlsx"])
AWKWARD = [
    "007",
    "7",
    "=1+1",
    "'=x",
    "-5",
    "@a",
    "a,b",
    'q"',
    "a;b",
    "a\nb",
    "_x0041_",
    "1e3",
    "#1",
]
TEXTS = st.sampled_from([*AWKWARD, "Total", "depot", "NA", '="7"']) | st.text(
    st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=6
).map(lambda text: unicodedata.normalize("NFC", text))


@st.composite
def named(draw, features):
    instance = draw(instances(6, features))
    size = len(instance.ids)
    ids, labels = (draw(st.lists(TEXTS, min_size=size, max_size=size, unique=True)) for _ in "ab")
    return replace(instance, ids=tuple(ids), labels=tuple(labels) if labels != ids else None)


def on_earth(instance):
    return replace(instance, coords=instance.coords / 2, metric=Metric.GREAT_CIRCLE, speed=40 / 60)


@given(named(("duration", "windows", "depot_capacity", "mixed_fleet")), TABLES, st.integers(0, 2))
def test_an_instance_reads_back(tmp_path_factory, instance, suffix, kind):
    if kind:
        instance = on_earth(instance)
    if kind == 2 and instance.windows is not None:
        instance = replace(instance, windows=np.round(instance.windows), clock_times=True)
    path = tmp_path_factory.getbasetemp() / f"instance{suffix}"
    write_table(instance, path)
    again = read(path)
    assert (again.ids, again.labels) == (instance.ids, instance.labels)
    assert again.fingerprint == instance.fingerprint
    assert again.clock_times or not instance.clock_times


@pytest.mark.parametrize("feature", ["reloads", "asymmetric", "open", "vehicle_cost", "speed"])
def test_no_constraint_is_dropped(tmp_path, feature):
    with pytest.raises(InputError, match="a table cannot hold"):
        write_table(random_instance(0, 3, features=("duration", feature)), tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


WRITTEN = [f for f in FLEET_FEATURES if f not in ("backhauls", "no_lone_pickups", "unserved")]
WRITTEN += ["duration", "windows", "depot_capacity", "open", "vehicle_cost", "speed"]


@given(st.integers(0, 10**6), st.sets(st.sampled_from(WRITTEN)), st.booleans(), st.booleans())
def test_a_fleet_reads_back(tmp_path_factory, seed, features, geographic, has_names):
    instance = random_fleet(seed, 12, 1 + seed % 3, features)
    if has_names and "loads" in features:
        instance = replace(instance, load_names=("Weight (kg)", "Bultos"))
    instance = on_earth(instance) if geographic else instance
    write_table(instance, path := tmp_path_factory.getbasetemp() / "fleet.xlsx")
    again = read(path)
    assert (again.fleet, again.load_names) == (instance.fleet, instance.load_names)
    assert again.speed == pytest.approx(instance.speed) or not is_timed(instance)
    for field in ("deliveries", "pickup", "release", "prizes", "windows", "depot_capacity"):
        written = getattr(instance, field)
        if written is not None and (np.isfinite(written) & (written > 0)).any():
            assert np.array_equal(getattr(again, field), written), field
    assert np.array_equal(who_may_serve(again), who_may_serve(instance))


def test_one_table_holds_pickups_depots_prizes_and_release_times(tmp_path):
    stops = {
        "pickup": [1, 0],
        "allowed_depots": [1, None],
        "prizes": [0, np.inf],
        "release": [0, 5],
    }
    instance = Instance.from_arrays([(0, 0), (9, 0)], [(1, 1), (2, 2)], capacity=3, **stops)
    write_table(instance, tmp_path / "a.csv")
    assert read(tmp_path / "a.csv").fingerprint == instance.fingerprint


@pytest.mark.parametrize(
    ("feature", "suffix", "cause"),
    [
        ("kinds", ".csv", "several kinds of vehicle at one depot; write an .xlsx file"),
        ("skills", ".csv", "skills or named vehicles"),
        ("backhauls", ".xlsx", "strict backhauls"),
        ("unserved", ".xlsx", "--allow-unserved"),
    ],
)
def test_what_a_table_cannot_say_of_a_fleet_is_named(tmp_path, feature, suffix, cause):
    with pytest.raises(InputError, match=cause):
        write_table(random_fleet(0, 12, features=[feature]), tmp_path / f"a{suffix}")


def test_skills_that_would_read_back_as_one_are_refused(tmp_path):
    types = [VehicleType(name=skill * 2, skills=[skill]) for skill in "aA"]
    instance = Instance.from_arrays([(0, 0)], [(1, 1)], skills=["a"], vehicle_types=types)
    with pytest.raises(InputError, match="differ in more than case"):
        write_table(instance, tmp_path / "a.xlsx")


@given(named(("open", "vehicle_cost")), TABLES | st.just(".geojson"), st.randoms())
def test_a_plan_reads_back(tmp_path_factory, instance, suffix, rng):
    depots = range(instance.num_depots)
    unlimited = np.full(len(depots), np.inf)
    instance = replace(
        on_earth(instance), vehicles=unlimited, capacity=unlimited, reloads=Reloads(tuple(depots))
    )
    routes = [[], [], []]
    for customer in range(len(depots), len(instance.ids)):
        stops = rng.choice(routes)
        stops += [rng.choice(depots), customer] if stops and rng.random() < 0.3 else [customer]
    tours = tuple(new_tour(rng.choice(depots), stops) for stops in routes)
    plan = Solution.from_tours(instance, tours)
    path = tmp_path_factory.getbasetemp() / f"plan{suffix}"
    export(instance, plan, path)
    again = (read_solution if suffix == ".geojson" else read_route_sheet)(path, instance)
    assert (again.tours(instance), again.cost) == (plan.tours(instance), plan.cost)


STOPS = (
    "id,type,lat,lon,demand,service,window,vehicles,capacity,max duration\n"
    "D,depot,52.4,13.3,,,,2,10,8:00\nA,customer,52.5,13.4,1.5,5,08:00-12:00,,,\n"
)
WAYPOINTS = [{"location": [13.3, 52.4], "distance": 1}, {"location": [13.4, 52.5]}]
SAMPLES = {
    "table": STOPS,
    "matrix": "km,D,A\nD,0,1.5\nA,2,0\n",
    "durations": json.dumps({"durations": [[0, 1], [2, 0]], "sources": WAYPOINTS}),
    "plan": "depot,vehicle,order,id\nD,1,0,D\nD,1,1,A\n",
}
ROUNDS = 150
JUNK = [b"", b"\0", b"\xff", b"9" * 400, "²٣".encode(), *(b'" , ; \t - . : [ { < /'.split(b" "))]
JUNK += [b"\n", b"\r", b"nan", b"inf", b"1e999", b"null", b"[]", b"Total", b"0", b"D", b"A", b"id"]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice(JUNK) + data[at + rng.choice([0, 1, 3, 8, 1000]) :]
    return data


ORDERS = (
    "id,type,x,y,kg,m3,Pickup kg,Skills,Vehicle,Depot,Prize,Optional,Release\n"
    "D,depot,0,0,,,,,,,,,\nE,depot,5,0,,,,,,,,,\nA,delivery,1,1,5,1,2,cold,van,D,9,yes,08:00\n"
    "H,home,2,2,,,,,,,,,\n"
)
FLEET = (
    "Vehicle,Start,End,Count,Capacity (t),m3,Fixed cost,Cost per km,Skills,Shift,Max stops\n"
    "van,D,H,2,1.5,8,40,0.5,cold,08:00-17:00,9\nbike,E,open,1,0.1,1,,,,,\n"
)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("target", range(2))
def test_damaged_orders_and_fleets_raise_only_input_errors(tmp_path, target):
    rng, survived = random.Random(0), 0
    for _ in range(ROUNDS):
        texts = [ORDERS.encode(), FLEET.encode()]
        texts[target] = damaged(texts[target], rng)
        with suppress(InputError):
            read(saved(tmp_path, texts[0]), fleet=saved(tmp_path, texts[1], "fleet.csv"))
            survived += 1
    assert 0 < survived < ROUNDS


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("role", SAMPLES)
def test_damaged_text_raises_only_input_errors(tmp_path, role):
    stops, rng, survived = saved(tmp_path, STOPS), random.Random(0), 0
    instance = read(stops)
    for _ in range(ROUNDS):
        path = saved(tmp_path, damaged(SAMPLES[role].encode(), rng), "damaged.csv")
        with suppress(InputError):
            if role == "plan":
                read_route_sheet(path, instance)
            else:
                read(path) if role == "table" else read(stops, **{role: path})
            survived += 1
    assert 0 < survived < ROUNDS


def test_a_damaged_workbook_raises_only_input_errors(tmp_path):
    whole = workbook(Stops=[["type", "x", "y"], ["depot", 0, 0], ["customer", 1.5, 2]])
    with zipfile.ZipFile(io.BytesIO(whole)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "theme" not in name}
    rng, survived = random.Random(0), 0
    for _ in range(ROUNDS):
        target, data = rng.choice([None, "xl/worksheets/sheet1.xml", *parts]), io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, damaged(part, rng) if name == target else part)
        content = data.getvalue() if target else damaged(whole, rng)
        with suppress(InputError):
            read(saved(tmp_path, content, "damaged.xlsx"))
            survived += 1
    assert 0 < survived < ROUNDS
