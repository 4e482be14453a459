"""Plans that are made by hand, for instances with every kind of constraint on the fleet."""

import math

import numpy as np

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.solution import Solution, types_by_name
from parallel_mdvrp.model.tours import new_tour
from parallel_mdvrp.model.vehicles import Reloads, VehicleType

NAMES = ("Van", "Truck", "Anna", "Bob")


def day(names=NAMES, **others):
    """All distances are whole. Anna and Bob are alike, and the truck ends at H."""
    van, truck, *alike = names
    fleet = [
        VehicleType(name=van, count=2, capacity=(10, 2), fixed_cost=20, hours=(480, 1020)),
        VehicleType(
            name=truck,
            count=1,
            capacity=(50, 9),
            distance_cost=2,
            time_cost=0.5,
            hours=(480, 1020),
            end="H",
            skills=["crane"],
        ),
        *(VehicleType(name=name, count=1, capacity=(5, 1), open_route=True) for name in alike),
    ]
    always = (0, math.inf)
    given = {
        "name": "monday",
        "ids": ["D", "H", "a", "b", "c", "d", "e", "f"],
        "labels": ("Yard", "Home", "Bakery", "", "", "", "Far farm", "Quarry"),
        "demand": [(4, 1), (0, 0), (30, 2), (1, 0.5), (1, 0), (99, 1)],
        "pickup": [(0, 0), (6, 1.5), (5, 0), (0, 0), (0, 0), (0, 0)],
        "load_names": ["Weight (kg)", "Pallets"],
        "skills": [None, None, "crane", None, None, None],
        "prizes": [*[math.inf] * 4, 7, math.inf],
        "windows": [always, always, (480, 490), (540, 600), *[always] * 4],
        "service": 5,
        "clock_times": True,
        "allow_unserved": True,
    }
    customers = [(3, 4), (3, 0), (-6, 8), (0, -2), (20, 0), (-9, -9)]
    return Instance.from_arrays([(0, 0), (-6, 0)], customers, vehicle_types=fleet, **given | others)


def plan_of(instance, *routes):
    """Each route is a vehicle's name at the first depot, then the ids of its stops."""
    types = types_by_name(instance)
    tours = [
        new_tour(types[instance.ids[0], name], [instance.index[stop] for stop in stops])
        for name, *stops in routes
    ]
    return Solution.from_tours(instance, tours)


def day_plan(names=NAMES, **others):
    instance = day(names, **others)
    return instance, plan_of(instance, (names[0], "a", "b"), (names[1], "c"), (names[2], "d"))


def random_plan(seed, customers, names=NAMES, **others):
    """Stops go in the order of their bearing to the vehicle at hand, as long as it is valid."""
    rng = np.random.default_rng(seed)
    depots, points = rng.uniform(0.3, 0.7, (3, 2)), rng.uniform(0, 1, (customers, 2))
    ends = [{}, {"end": 2}, {"open_route": True}]
    fleet = [
        VehicleType(
            name=name,
            depot=depot,
            count=customers,
            capacity=(rng.choice([60, 120]), 30),
            fixed_cost=rng.choice([0, 40]),
            time_cost=rng.choice([0, 0.3]),
            hours=(420, 1080),
            **ends[rng.integers(3)],
        )
        for depot in (0, 1)
        for name in names
    ]
    opens = np.append(np.zeros(3), rng.choice([420, 420, 480, 540], customers))
    given = {
        "demand": rng.integers(0, 9, (customers, 2)) / [1, 4],
        "pickup": rng.integers(0, 9, (customers, 2)) * (rng.random((customers, 1)) < 0.3),
        "load_names": ["Weight (kg)", "Volume (m3)"],
        "prizes": np.where(rng.random(customers) < 0.3, 12.5, math.inf),
        "windows": np.column_stack([opens, opens + np.repeat([1440, 480], [3, customers])]),
        "reloads": Reloads((0, 1)),
        "service": 8,
        "speed": 0.6,
        "metric": "great-circle",
        "clock_times": True,
        "allow_unserved": True,
    }
    places = ([13.1, 52.35] + each * [0.6, 0.3] for each in (depots, points))
    instance = Instance.from_arrays(*places, vehicle_types=fleet, **given | others)
    tours, kinds = [], sorted(set(types_by_name(instance).values()))
    for node in 3 + np.argsort(np.arctan2(*(points - 0.5).T)):
        stops = [int(rng.integers(2)), int(node)] if rng.random() < 0.05 else [int(node)]
        if rng.random() < 0.1:
            continue
        if tours and rng.random() < 0.95 and not any(tour_faults(instance, (*tours[-1], *stops))):
            tours[-1] += tuple(stops)
        elif not any(tour_faults(instance, tour := new_tour(int(rng.choice(kinds)), stops[-1:]))):
            tours.append(tour)
    return instance, Solution.from_tours(instance, tours)
