"""Seeded random instances with any mix of the constraints of real fleets, and of all others."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from parallel_mdvrp.model.fleet.access import ANYONE, Access
from tests.strategies import FEATURES, random_instance

FLEET_FEATURES = (
    *("kinds", "rates", "time_cost", "hours", "limits", "ends", "loads", "pickups"),
    *("backhauls", "no_lone_pickups", "skills", "named", "tied", "prizes", "unserved", "release"),
)


def random_fleet(seed, customers, depots=2, features=()):
    plain = random_instance(
        seed, customers, depots, [each for each in features if each in FEATURES]
    )
    rng = np.random.default_rng([seed, 1])
    loads = 2 if "loads" in features else 1
    types = [
        _vehicle(rng, replace(own, name=f"v{own.depot}{kind}"), depots, loads, features)
        for own in plain.vehicle_types
        for kind in "ab"[: 1 + ("kinds" in features)]
    ]
    return plain.with_fleet(types, **_orders(rng, plain, types, loads, features))


def _vehicle(rng, own, depots, loads, features):
    start, end = rng.uniform(0, 120), rng.choice([-1, *range(depots)])
    extras = {
        "kinds": {"count": math.ceil(own.count * rng.uniform(0.3, 1))},
        "rates": {"fixed_cost": rng.uniform(0, 150), "distance_cost": rng.uniform(0.5, 3)},
        "time_cost": {"time_cost": rng.uniform(0, 1)},
        "hours": {"hours": (start, start + rng.uniform(300, 600))},
        "limits": {"max_distance": rng.uniform(180, 300), "max_stops": rng.integers(2, 6)},
        "ends": {"open_route": end < 0, "end": None if end < 0 else end},
        "skills": {"skills": [skill for skill in "xy" if rng.random() < 0.7]},
    }
    capacity = own.capacity[0] * (rng.uniform(0.6, 1.6) if "kinds" in features else 1)
    changes = {"capacity": (capacity, rng.uniform(0.15, 0.3))[:loads]}
    for feature in set(features) & set(extras):
        changes |= extras[feature]
    return replace(own, **changes)


def _orders(rng, plain, types, loads, features):
    nodes, depots = len(plain.ids), plain.num_depots

    def some(share, values):
        return np.where((rng.random(nodes) < share) & (np.arange(nodes) >= depots), values, 0.0)

    demand, pickup = plain.demand, None
    if {"pickups", "backhauls", "no_lone_pickups"} & set(features):
        picked = some(0.4, rng.integers(1, 12, nodes))
        demand = np.where((picked > 0) & (rng.random(nodes) < 0.85), 0.0, demand)
        pickup = np.column_stack([picked, picked * 0.01])[:, :loads].copy()
    prizes = some(0.6, rng.uniform(1, 120, nodes))
    access = [_access(rng, types, depots, features) for _ in range(nodes - depots)]
    return {
        "demand": demand,
        "other_demand": (demand * rng.uniform(0, 0.02, nodes))[:, None] if loads > 1 else None,
        "pickup": pickup,
        "deliveries_first": "backhauls" in features,
        "pickups_alone": "no_lone_pickups" not in features,
        "prizes": np.where(prizes > 0, prizes, math.inf) if "prizes" in features else None,
        "allow_unserved": "unserved" in features,
        "release": some(0.5, rng.uniform(0, 200, nodes)) if "release" in features else None,
        "access": (ANYONE,) * depots + tuple(access),
    }


def _access(rng, types, depots, features):
    asks = {each: each in features and rng.random() < 0.25 for each in ("skills", "named", "tied")}
    return Access(
        skills=(str(rng.choice(["x", "y"])),) * asks["skills"],
        vehicles=tuple(types[k].name for k in rng.integers(0, len(types), 2)) * asks["named"],
        depots=(int(rng.integers(depots)),) * asks["tied"],
    )


def mixes(count, seed=0):
    """Lists of features, in which each comes in about a quarter."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        own = {str(rng.choice(FLEET_FEATURES)), *["kinds"] * (rng.random() < 0.5)}
        yield sorted(own.union(each for each in FLEET_FEATURES + FEATURES if rng.random() < 0.2))


def fleets(most=12):
    features = st.integers(0, 10**6).map(lambda seed: next(mixes(1, seed)))
    sizes = st.integers(1, most), st.integers(1, 3)
    return st.builds(random_fleet, st.integers(0, 10**6), *sizes, features)


def tours_with_a_stranger(count, each=6):
    """An instance, one of its tours, and a customer who is not on that."""
    for seed, features in enumerate(mixes(count)):
        rng = np.random.default_rng(seed)
        instance = random_fleet(seed, 12, rng.integers(1, 4), features)
        for _ in range(each):
            drawn = rng.permutation(12)[: rng.choice([2, 2, 3, 3, 4, 5, 6, 11])]
            customer, *stops = (instance.num_depots + drawn).tolist()
            if instance.reloads and len(stops) > 1 and rng.random() < 0.7:
                stops.insert(rng.integers(1, len(stops)), int(rng.integers(instance.num_depots)))
            kind = rng.choice(np.flatnonzero([each.count for each in instance.vehicle_types]))
            yield instance, (int(kind), *stops), customer
