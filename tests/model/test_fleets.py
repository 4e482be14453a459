"""The rules of real fleets, each on a case that is worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import InputError, Instance, Reloads, Route, Solution, VehicleType, check
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.timing.costs import cost_parts
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import loads_on_board
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.fleets import FLEET_FEATURES, random_fleet

TOUR = (0, 2, 3, 4)


def line(*types, **others):
    """Depots at 0 and 40, and customers at 10, 20 and 30."""
    places = [(0, 0), (40, 0)], [(10, 0), (20, 0), (30, 0)]
    return Instance.from_arrays(*places, vehicle_types=types or [VehicleType()], **others)


def faults(instance, *tours):
    return [fault.removeprefix("route 1: ") for fault in check_tours(instance, tours).violations]


@pytest.mark.parametrize(
    ("where", "length"), [({}, 60), ({"end": "D2"}, 40), ({"open_route": True}, 30)]
)
def test_a_route_costs_its_distance_its_time_and_its_vehicle(where, length):
    instance = line(VehicleType(fixed_cost=7, distance_cost=2, time_cost=0.5, **where), service=4)
    assert cost_parts(instance, TOUR) == (2 * length, (length + 12) / 2, 7)


def test_waiting_is_paid_for_only_where_leaving_later_cannot_avoid_it():
    windows = [(0, 500), (0, 500), (100, 110), (150, 160), (0, 500)]
    assert cost_parts(line(VehicleType(time_cost=1), windows=windows), TOUR).time == 90


@pytest.mark.parametrize(
    ("limit", "kept", "broken", "fault"),
    [
        ("max_distance", 60, 59, "distance 60 is over the limit of 59 by 1"),
        ("max_stops", 3, 2, "stop count 3 is over the limit of 2 by 1"),
        ("hours", (10, 70), (11, 70), "passes the end of work at 70 by 1"),
    ],
)
def test_limits(limit, kept, broken, fault):
    assert faults(line(VehicleType(**{limit: kept})), TOUR) == []
    assert faults(line(VehicleType(**{limit: broken})), TOUR) == [fault]


def test_an_open_route_must_finish_its_last_service_within_the_hours():
    instance = line(VehicleType(open_route=True, hours=(0, 44)), service=5)
    assert faults(instance, TOUR) == ["passes the end of work at 44 by 1"]


def test_every_load_must_fit():
    instance = line(VehicleType(capacity=(9, 2)), demand=[(3, 1)] * 3, load_names=["kg", "m3"])
    assert faults(instance, TOUR) == [
        "on leaving 'D1', the load of 'm3' 3 is over the capacity of 2 by 1"
    ]


def test_the_load_must_fit_on_every_leg():
    instance = line(VehicleType(capacity=10), demand=[0, 0, 8], pickup=[6, 3, 0])
    assert loads_on_board(instance, TOUR).ravel().tolist() == [8, 14, 17, 9]
    assert faults(instance, TOUR) == ["on leaving '2', the load 17 is over the capacity of 10 by 7"]
    assert faults(instance, (0, 4, 3, 2)) == []
    assert faults(replace(instance, reloads=Reloads((0,))), (0, 2, 3, 0, 4)) == []


def test_strict_backhauls():
    instance = line(demand=[1, 0, 1], pickup=[0, 1, 0], deliveries_first=True)
    assert faults(instance, TOUR) == ["delivers to '3' after the pickup at '2'"]
    assert faults(instance, (0, 3), (0, 2, 4)) == []
    assert faults(replace(instance, pickups_alone=False), (0, 3), (0, 2, 4)) == [
        "has a trip with pickups and no delivery"
    ]


@pytest.mark.parametrize(
    ("asked", "why"),
    [
        ({"skills": [None, ["ice"], None]}, "needs the skill 'ice'"),
        ({"allowed_vehicles": [None, "cold", None]}, "may be served only by 'cold'"),
        ({"allowed_depots": [None, "D2", None]}, "may be served only from 'D2'"),
    ],
)
def test_who_may_serve(asked, why):
    instance = line(VehicleType(), VehicleType(name="cold", depot=1, skills=["ice"]), **asked)
    assert faults(instance, TOUR) == [f"its vehicle may not serve '2', which {why}"]
    assert faults(instance, (1, 2, 3, 4)) == []


def test_each_trip_waits_for_its_own_goods():
    instance = line(release=[5, 0, 100], reloads=Reloads((0,)))
    assert timetable(instance, TOUR).starts[0] == 100
    windows = np.array([(0, 500), (0, 500), (0, 15), (0, 500), (0, 500)], float)
    instance = replace(instance, windows=windows)
    assert timetable(instance, (0, 2, 3, 0, 4)).starts == [5, 15, 25, 100, 130, 160]
    assert "misses the time window of '1'" in faults(instance, TOUR)[0]


def test_a_prize_is_lost_and_its_stop_is_listed():
    instance = line(prizes=[math.inf, math.inf, 7])
    solution = Solution.from_tours(instance, ((0, 2, 3),))
    assert (solution.cost, solution.to_dict()["unserved"]) == (47, ["3"])
    assert check(instance, Solution.from_dict(solution.to_dict())).feasible
    assert "not listed as unserved" in check(instance, replace(solution, unserved=())).violations[0]
    assert faults(instance, (0, 2)) == ["customer '2' is not visited"]


def test_serving_one_more_stop_outweighs_any_cost_and_all_prizes():
    instance = line(VehicleType(fixed_cost=1e4), prizes=[1e6, 1e6, math.inf], allow_unserved=True)
    fewer, more = check_tours(instance, ((0, 2, 3),)), check_tours(instance, ((0, 4),))
    assert (fewer.violations, fewer.cost) == ((), 1e4 + 40)
    assert more.objective == more.cost < fewer.objective


def test_vehicles_that_are_alike_are_one_type_and_keep_their_names():
    instance = line(*(VehicleType(name=name, count=1, capacity=2) for name in "AB"))
    assert [each.count for each in instance.vehicle_types] == [2, 0]
    solution = Solution.from_tours(instance, ((0, 2), (0, 3, 4)))
    assert [route.vehicle for route in solution.routes] == ["A", "B"]
    twice = replace(solution, routes=tuple(replace(r, vehicle="A") for r in solution.routes))
    assert "vehicle 'A': vehicle count 2 is over" in check(instance, twice).violations[0]
    unlisted = replace(instance, fleet=None)
    assert instance.fingerprint == unlisted.fingerprint


@pytest.mark.parametrize(
    ("name", "fault"), [(None, "names no vehicle"), ("C", "has no vehicle 'C'")]
)
def test_a_route_must_say_which_vehicle_drives_it(name, fault):
    instance = line(VehicleType(name="A", capacity=5), VehicleType(name="B", capacity=6))
    plan = Solution("", 60.0, (Route("D1", ("1", "2", "3"), vehicle=name),))
    assert fault in check(instance, plan).violations[0]


@pytest.mark.parametrize(
    ("types", "stops", "message"),
    [
        ([{}], {"skills": [None, "ice", None]}, "'2' needs the skill 'ice', which no vehicle has"),
        (
            [{"skills": "a"}, {"skills": "b"}],
            {"skills": [["a", "b"], None, None]},
            "no such vehicle",
        ),
        (
            [{"capacity": 9}, {"capacity": 2, "skills": "ice"}],
            {"skills": [None, "ice", None], "demand": 3},
            "'2' has demand 3, but no vehicle that may serve it can take more than 2",
        ),
        ([{"capacity": (9, 1)}, {"capacity": (1, 9)}], {"demand": [(5, 5)] * 3}, "take together"),
        ([{"capacity": 4}], {"pickup": [0, 0, 5]}, "'3' has pickup 5"),
        ([{"max_distance": 50}], {}, "'3' is too far .* distance limit of 50"),
        ([{"hours": (0, 100)}], {"release": [0, 0, 50]}, "'3' cannot be served after its release"),
        (
            [{"count": 1, "max_stops": 2}],
            {},
            "3 stops, but the whole fleet may make 2.*--allow-uns",
        ),
    ],
)
def test_an_impossible_stop_is_named_with_its_cause(types, stops, message):
    instance = line(*(VehicleType(**each) for each in types), **stops)
    with pytest.raises(InputError, match=message):
        require_servable(instance)
    require_servable(replace(instance, allow_unserved=True))
    require_servable(replace(instance, prizes=np.ones(5)))


@pytest.mark.parametrize(
    ("types", "others", "message"),
    [
        ([{"depot": "D9"}], {}, "'type 1' starts at 'D9', which is no depot"),
        ([{"end": 2}], {}, "ends at 2"),
        ([{"end": 1, "open_route": True}], {}, "keep one of the two"),
        ([{"count": 1.5}], {}, "whole number"),
        ([{"fixed_cost": math.nan}], {}, "fixed_cost nan"),
        ([{"hours": (9, 8)}], {}, "must start before they end"),
        ([{"capacity": 5}], {"demand": [(1, 1)] * 3}, "1 capacities, but the stops have 2 loads"),
        ([{"name": "A"}, {"name": "A"}], {}, "different names"),
        ([{}], {"capacity": 5}, "capacity and vehicle_types exclude each other"),
        ([{}], {"allowed_vehicles": ["Z", None, None]}, "'1' asks for the vehicle 'Z'"),
        ([{}], {"pickup": [0, -1, 0]}, "customer '2' has pickup"),
        ([{}], {"skills": ["a"]}, "one per customer"),
    ],
)
def test_bad_fleets_are_refused(types, others, message):
    with pytest.raises(InputError, match=message):
        line(*(VehicleType(**each) for each in types), **others)


def test_a_limit_for_all_cannot_be_set_past_the_listed_vehicles():
    with pytest.raises(InputError, match="with_fleet"):
        replace(line(), capacity=np.array([5.0, 5.0]))


def test_each_constraint_changes_the_fingerprint_and_is_stored_whole(tmp_path):
    (tmp_path / "instances").mkdir()
    variants = [random_fleet(1, 30, 2, features) for features in ([], *zip(FLEET_FEATURES))]
    assert len({each.fingerprint for each in variants}) == len(variants)
    for instance in variants:
        save_instance(tmp_path, instance)
        stored = load_instance(tmp_path, instance.name)
        assert (stored.fingerprint, stored.fleet) == (instance.fingerprint, instance.fleet)
        assert stored.access == instance.access
