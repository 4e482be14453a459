"""Whatever an instance can ask has a name, so that a method or a writer can refuse it."""

from dataclasses import fields, replace

import numpy as np
import pytest

from parallel_mdvrp.model.constraints import Constraint, constraints_of, unhandled
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import Reloads

PLAIN = Instance.from_arrays([(0, 0)], [(0, 1)])
HONOURED_BY_ALL = {"demand", "service", "vehicles", "capacity", "max_duration", "metric", "speed"}
DESCRIPTIVE = {"name", "ids", "labels", "clock_times", "published"}
NAMED = {
    Constraint.TIME_WINDOWS: {"windows": np.array([(0.0, 9.0), (0.0, 9.0)])},
    Constraint.RELOADS: {"reloads": Reloads((0,))},
    Constraint.ASYMMETRY: {"distances": np.array([(0.0, 1.0), (2.0, 0.0)])},
    Constraint.TRAVEL_TIMES: {"durations": 1 - np.eye(2)},
    Constraint.OPEN_ROUTES: {"open_routes": True},
    Constraint.VEHICLE_COST: {"vehicle_cost": 5.0},
    Constraint.DEPOT_CAPACITY: {"depot_capacity": np.array([7.0])},
    Constraint.NO_COORDINATES: {"coords": None, "distances": 1 - np.eye(2)},
}


def test_a_new_field_of_an_instance_must_be_given_a_constraint():
    known = HONOURED_BY_ALL.union(DESCRIPTIVE, *NAMED.values())
    assert {spec.name for spec in fields(Instance)} == known


@pytest.mark.parametrize("constraint", NAMED)
def test_a_constraint_is_refused_unless_it_is_listed(constraint):
    instance = replace(PLAIN, **NAMED[constraint])
    assert constraints_of(PLAIN) == set()
    assert unhandled(instance, set(Constraint) - {constraint}) == {constraint}
    assert unhandled(instance, {constraint}) == set()
