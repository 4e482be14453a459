"""Plans under the rules of a working day, in each kind of file."""

import csv
import json
from dataclasses import fields, replace

import numpy as np
import pytest

from parallel_mdvrp import Break, Instance, Shipment, VehicleType, check, export, solve
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.days import day_mixes, random_day


@pytest.mark.parametrize(("seed", "features"), list(enumerate(day_mixes(14, seed=4))))
def test_a_plan_and_its_instance_read_back_the_same(tmp_path, seed, features):
    given = random_day(seed, 12, 2, [*features, "unserved"])
    save_instance(tmp_path, given)
    instance = load_instance(tmp_path, given.name)
    assert instance.fingerprint == given.fingerprint and instance.fleet == given.fleet
    assert all(type(vars(instance)[f.name]) is type(vars(given)[f.name]) for f in fields(given))
    plan = solve(instance, iterations=300)
    export(instance, plan, tmp_path / "plan.html")
    for suffix in ("csv", "xlsx", "json", "sol"):
        export(instance, plan, path := tmp_path / f"plan.{suffix}")
        again = read_solution(path, instance)
        assert check(instance, again).feasible
        assert sorted(again.tours(instance)) == sorted(plan.tours(instance))


def courier():
    """The van must rest on its way to the delivery, and comes back 10 minutes late."""
    van = VehicleType(name="van", count=1, hours=(480, 580), overtime_cost=2.0)
    return Instance.from_arrays(
        [(0, 0)],
        [(0, 10), (0, 40)],
        ids=["D", "from", "to"],
        shipments=[Shipment("from", "to", 3)],
        vehicle_types=[replace(van, breaks=[Break(30, [(500, 500)], name="<lunch>")])],
        windows=np.array([(0, 999), (490, 490), (0, 999)]),
        clock_times=True,
    )


def test_the_files_show_breaks_shipments_and_overtime(tmp_path):
    plan = solve(instance := courier(), iterations=50)
    for suffix in ("csv", "html", "json"):
        export(instance, plan, tmp_path / f"plan.{suffix}")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["action"], row["start"], row["other_end"]) for row in rows] == [
        ("start", "08:00", ""),
        ("pick up", "08:10", "to"),
        ("break", "08:20", ""),
        ("deliver", "09:10", "from"),
        ("return", "", ""),
    ]
    [route] = json.loads((tmp_path / "plan.json").read_text())["routes"]
    assert route["breaks"] == [{"start": 500, "end": 530, "after_stops": 1, "name": "<lunch>"}]
    assert (route["stops"], route["overtime"], plan.cost) == (["from", "to"], 10, 100)
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert "&lt;lunch&gt;" in page and "<lunch>" not in page and "Overtime" in page


def test_an_edited_sheet_that_delivers_first_is_refused_but_mended(tmp_path):
    plan = solve(instance := courier(), iterations=50)
    (path := tmp_path / "plan.csv").write_text("depot,vehicle,id\nD,1,to\nD,1,from\n")
    assert "without having picked" in check(instance, read_solution(path, instance)).violations[0]
    assert solve(instance, iterations=50, start_from=path) == plan
