"""`pmdvrp replan` on a wholesaler's day, and on a day that can be followed by hand."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from parallel_mdvrp import (
    Break,
    InputError,
    Instance,
    Solution,
    VehicleType,
    check,
    export,
    read,
    replan,
    solve,
)
from parallel_mdvrp.model.vehicles import Reloads
from tests.command_line import pmdvrp
from tests.plans import plan_of
from tests.replanning.test_any_day import assert_the_past_stays
from tests.streets import grid_server

NOW = 10 * 60 + 30
EXAMPLES = Path(__file__).parents[2] / "data/examples"


@pytest.fixture(scope="module")
def morning(public_data, tmp_path_factory):
    """A folder with the plan, and with the workbook as it is after one more order."""
    folder, path = tmp_path_factory.mktemp("day"), public_data("days") / "wholesaler.xlsx"
    export(instance := read(path), plan := solve(instance, iterations=20_000), folder / "plan.json")
    book = openpyxl.load_workbook(path)
    orders = book["Orders"]
    orders.append(["LATE", *[cell.value for cell in orders[3]][1:]])
    book.save(folder / "wholesaler.xlsx")
    return folder, instance, plan


def planned_again(folder, *options):
    files = folder / "wholesaler.xlsx", folder / "plan.json"
    done = pmdvrp("replan", *files, "--now", "10:30", "--iterations", 20_000, "--json", *options)
    document = json.loads(done.stdout)
    plan = Solution.from_dict(document)
    assert check(read(files[0]), plan).violations == ()
    return plan, document["changes"]


def test_a_late_order_is_served_and_few_stops_move(morning):
    folder, instance, former = morning
    plan, changes = planned_again(folder)
    assert_the_past_stays(instance, former, plan, NOW)
    assert sum(len(each["removed"]) for each in changes) <= 5
    [route] = (each for each in plan.routes if "LATE" in each.stops)
    assert route.departure >= NOW, "its goods are loaded after the order"
    assert not plan.unserved


def test_after_a_breakdown_the_rest_is_fetched_or_listed(morning):
    folder, _, former = morning
    ahead = [[s for s, t in zip(r.stops, r.starts, strict=True) if t > NOW] for r in former.routes]
    at = max(
        range(len(ahead)), key=lambda k: len(ahead[k]) * (former.routes[k].departure < NOW - 60)
    )
    plan, changes = planned_again(folder, "--broken", at + 1, "-o", folder / "later.html")
    assert [each["was"] for each in changes if each["is_broken"]] == [at + 1]
    assert not set(ahead[at]) & set(plan.routes[at].stops)
    for stop in set(ahead[at]) - set(plan.unserved):
        [stops] = (each.stops for each in plan.routes if stop in each.stops)
        assert stops.index(f"{stop} fetch") < stops.index(stop)
    assert "has broken down" in (folder / "later.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("cores", [1, 2])
def test_a_late_order_that_fits_is_served_however_short_the_time(cores):
    with grid_server() as server:
        roads = {"roads": server.url, "roads_for": f"bicycle={server.url}"}
        day, later = (read(EXAMPLES / f"monaco{end}.xlsx", **roads) for end in ("", "-1030"))
    former = solve(day, iterations=300)
    assert not replan(later, former, now="10:30", time=1e-6, cores=cores).unserved


def street(vehicles=("Van", "Spare"), **others):
    """The van leaves at 08:00, and is at a at 08:10 and at b at 08:25. The order c comes later."""
    fleet = [VehicleType(name=name, count=1, hours=(480, 900)) for name in vehicles]
    options = {"ids": list("Dabc"), "service": 5, "clock_times": True, "vehicle_types": fleet}
    instance = Instance.from_arrays([(0, 0)], [(10, 0), (20, 0), (21, 0)], **options | others)
    return instance, plan_of(instance, ("Van", "a", "b"))


def again(instance, former, **options):
    plan = replan(instance, former, iterations=300, **options)
    return plan, {route.vehicle: "".join(route.stops) for route in plan.routes}


def test_a_new_delivery_needs_a_vehicle_that_has_not_left_or_a_trip_back():
    assert len(again(*street(), now="07:59")[1]) == 1
    assert again(*street(), now="08:05")[1] == {"Van": "ab", "Spare": "c"}
    assert again(*street(["Van"], reloads=Reloads((0,))), now="08:05")[1] in (
        {"Van": "abDc"},
        {"Van": "aDbc"},
        {"Van": "aDcb"},
    )
    assert again(*street(["Van"]), now="08:05")[0].unserved == ("c",)


def test_a_new_pickup_needs_no_goods():
    assert again(*street(demand=[1, 1, 0], pickup=[0, 0, 1]), now="08:20")[1] == {"Van": "abc"}


def test_a_delay_breaks_a_promise_and_the_rest_is_still_planned():
    instance, former = street(windows=[(0, 900), (0, 900), (0, 515), (0, 900)])
    plan, routes = again(instance, former, now="08:22", late={"Van": 15})
    assert list(plan.replanning.broken_promises) == ["b"]
    assert routes == {"Van": "a", "Spare": "c"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"now": "soon"}, "--now is 'soon'"),
        ({"now": "10"}, "write a time of day"),
        ({"now": "08:05", "broken": "Bus"}, "'Bus'"),
        ({"now": "08:05", "late": {"Van": -5}}, "--late is -5"),
        ({"now": "08:05", "move_price": -1}, "--move-price is -1"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(InputError, match=words):
        again(*street(), **options)


@pytest.mark.parametrize("rule", [Break(45, after=270), Break(30, [(690, 810)])])
@pytest.mark.parametrize("seed", range(6))
def test_with_nothing_changed_no_break_moves(rule, seed):
    points = np.random.default_rng(seed).uniform(0, 20, (20, 2))
    fleet = [VehicleType(name="Van", count=1, hours=(421.3, 1200), breaks=[rule])]
    instance = Instance.from_arrays(
        [(0, 0)], points, service=9.1, clock_times=True, vehicle_types=fleet
    )
    former = plan_of(instance, ("Van", *instance.ids[1:]))
    whole = replace(former.routes[0], locks={"1": "route"})
    for now in ("08:30", "10:00"):
        plan = replan(instance, replace(former, routes=(whole,)), now=now, iterations=1)
        assert plan.replanning.changes == ()
