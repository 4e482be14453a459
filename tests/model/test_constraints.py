"""Whatever an instance can ask has a name, so that a method or a writer can refuse it."""

from dataclasses import fields, replace

import numpy as np
import pytest

from parallel_mdvrp import Break, Profile, Shipment, TaskTimes
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.constraints import Constraint, constraints_of, unhandled
from parallel_mdvrp.model.fleet.access import Access
from parallel_mdvrp.model.fleet.locks import Lock
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import Reloads, VehicleType

PLAIN = Instance.from_arrays([(0, 0)], [(0, 1)])
HONOURED_BY_ALL = {"demand", "service", "vehicles", "capacity", "max_duration", "metric", "speed"}
DESCRIPTIVE = {
    "name",
    "ids",
    "labels",
    "clock_times",
    "published",
    "load_names",
    "notes",
    "carried",
    "streets",
}
NAMED = {
    Constraint.TIME_WINDOWS: {"windows": np.array([(0.0, 9.0), (0.0, 9.0)])},
    Constraint.RELOADS: {"reloads": Reloads((0,))},
    Constraint.ASYMMETRY: {"distances": np.array([(0.0, 1.0), (2.0, 0.0)])},
    Constraint.TRAVEL_TIMES: {"durations": 1 - np.eye(2)},
    Constraint.OPEN_ROUTES: {"open_routes": True},
    Constraint.VEHICLE_COST: {"vehicle_cost": 5.0},
    Constraint.DEPOT_CAPACITY: {"depot_capacity": np.array([7.0])},
    Constraint.NO_COORDINATES: {"coords": None, "distances": 1 - np.eye(2)},
    Constraint.SEVERAL_LOADS: {"other_demand": np.array([[0.0], [1.0]])},
    Constraint.PICKUPS: {"pickup": np.array([[0.0], [1.0]])},
    Constraint.ACCESS: {"access": (Access(), Access(skills=("ice",)))},
    Constraint.OPTIONAL_STOPS: {"prizes": np.array([np.inf, 3.0])},
    Constraint.RELEASE_TIMES: {"release": np.array([0.0, 3.0])},
    Constraint.FEWEST_VEHICLES: {"fewest_vehicles": True},
    Constraint.SETUP: {"setup": np.array([0.0, 3.0]), "sites": np.array([0, 1])},
}
TESTED_BELOW = {"fleet", "deliveries_first", "pickups_alone", "allow_unserved"}
TESTED_BELOW |= {"shipments", "closed", "profiles", "task_times"}
UNDER_ALLOW_UNSERVED = {"priorities"}
OF_VEHICLES = {
    "fixed_cost": (5, Constraint.VEHICLE_RATES),
    "distance_cost": (2, Constraint.VEHICLE_RATES),
    "time_cost": (1, Constraint.VEHICLE_RATES),
    "hours": ((0, 9), Constraint.WORKING_HOURS),
    "max_distance": (9, Constraint.ROUTE_LIMITS),
    "max_stops": (9, Constraint.ROUTE_LIMITS),
    "end": (1, Constraint.END_PLACES),
    "open_route": (True, Constraint.END_PLACES),
    "breaks": ([Break(1, after=9)], Constraint.BREAKS),
    "profile": ("own", Constraint.OWN_TRAVEL),
    "speed": (2, Constraint.OWN_TRAVEL),
    "speed_factor": (2, Constraint.OWN_TRAVEL),
    "travel_time_cost": (1, Constraint.TRAVEL_TIME_RULES),
    "max_travel_time": (9, Constraint.TRAVEL_TIME_RULES),
    "task_times": ("own", Constraint.TASK_TIMES),
    "task_time_cost": (1, Constraint.TASK_TIMES),
    "overtime_cost": (1, Constraint.OVERTIME),
    "max_overtime": (9, Constraint.OVERTIME),
}


def test_a_new_field_of_an_instance_must_be_given_a_constraint():
    known = HONOURED_BY_ALL.union(DESCRIPTIVE, TESTED_BELOW, UNDER_ALLOW_UNSERVED, *NAMED.values())
    assert {spec.name for spec in fields(Instance)} == known


@pytest.mark.parametrize("constraint", NAMED)
def test_a_constraint_is_refused_unless_it_is_listed(constraint):
    instance = replace(PLAIN, **NAMED[constraint])
    assert constraints_of(PLAIN) == set()
    assert unhandled(instance, set(Constraint) - {constraint}) == {constraint}
    assert unhandled(instance, {constraint}) == set()


def test_a_new_field_of_a_vehicle_type_must_be_given_a_constraint():
    known = {"name", "depot", "count", "capacity", "max_duration", "skills", "lock", *OF_VEHICLES}
    assert {spec.name for spec in fields(VehicleType)} == known


@pytest.mark.parametrize("field", OF_VEHICLES)
def test_what_sets_a_vehicle_apart_has_a_name(field):
    value, constraint = OF_VEHICLES[field]
    types = [VehicleType(**{field: value}), VehicleType(depot=1)]
    named = {"profiles": {"own": Profile()}, "task_times": {"own": TaskTimes()}}
    instance = Instance.from_arrays([(0, 0), (5, 5)], [(0, 1)], vehicle_types=types, **named)
    assert constraints_of(instance) == {constraint}


def test_a_lock_and_a_day_that_has_begun_have_names():
    for lock, constraint in ((Lock(stops=("1",)), "LOCKS"), (Lock(not_before=5), "BEGUN")):
        types = [VehicleType(lock=lock, count=1)]
        instance = Instance.from_arrays([(0, 0)], [(0, 1)], vehicle_types=types)
        assert Constraint[constraint] in constraints_of(instance)


def test_shipments_and_gaps_in_windows_have_names():
    places, spans = ([(0, 0)], [(0, 1), (0, 2)]), [(0, 9), (0, 9), [(0, 1), (3, 9)]]
    paired = Instance.from_arrays(*places, shipments=[Shipment(1, 2, 1)])
    assert constraints_of(paired) == {Constraint.SHIPMENTS}
    gapped = constraints_of(Instance.from_arrays(*places, windows=spans))
    assert gapped == {Constraint.TIME_WINDOWS, Constraint.SEVERAL_WINDOWS}


def test_the_other_rules_have_names():
    two = PLAIN.with_fleet([VehicleType(capacity=1), VehicleType(capacity=2)])
    assert constraints_of(two) == {Constraint.VEHICLE_TYPES}
    assert constraints_of(replace(PLAIN, allow_unserved=True)) == {Constraint.OPTIONAL_STOPS}
    for rule in ({"deliveries_first": True}, {"pickups_alone": False}):
        instance = replace(PLAIN, **NAMED[Constraint.PICKUPS], **rule)
        assert constraints_of(instance) == {Constraint.PICKUPS, Constraint.BACKHAULS}


def test_assigned_goods_must_be_loaded_where_they_are():
    places = [(0, 0), (9, 0)], [(8, 0), (10, 0)]
    tied = Instance.from_arrays(*places, vehicles=[1, 0], allowed_depots=[0, 0], capacity=1)
    instance = replace(tied, reloads=Reloads((0, 1)))
    assert constraints_of(instance) == {Constraint.RELOADS, Constraint.ASSIGNED_GOODS}
    assert constraints_of(replace(tied, reloads=Reloads((0,)))) == {Constraint.RELOADS}
    assert check_tours(instance, ((0, 2, 0, 3),)).feasible
    [fault] = check_tours(instance, ((0, 2, 1, 3),)).violations
    assert "which does not have them" in fault
