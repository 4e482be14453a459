"""Seeded random instances with any mix of constraints."""

import numpy as np
from hypothesis import strategies as st

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import Reloads

FEATURES = (
    *("duration", "windows", "reloads", "asymmetric", "durations"),
    *("open", "vehicle_cost", "depot_capacity", "mixed_fleet", "speed"),
)


def random_instance(seed, customers, depots=2, features=()):
    rng = np.random.default_rng(seed)
    nodes = depots + customers
    points = rng.uniform(0, 100, (nodes, 2))
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    opens = np.append(np.zeros(depots), rng.uniform(0, 300, customers))
    widths = np.append(np.full(depots, 700), rng.uniform(150, 250, customers))
    extras = {
        "duration": {"max_duration": 330.0},
        "windows": {"windows": np.column_stack([opens, opens + widths])},
        "reloads": {"reloads": Reloads(tuple(range(depots)), 3, 5.0, 0.25)},
        "asymmetric": {"distances": straight * rng.uniform(0.6, 1.2, straight.shape)},
        "durations": {"durations": straight * rng.uniform(0.6, 1.2, straight.shape)},
        "open": {"open_routes": True},
        "vehicle_cost": {"vehicle_cost": 40.0},
        "depot_capacity": {"depot_capacity": 9 + 6.5 * customers / depots},
        "mixed_fleet": {"capacity": rng.integers(12, 26, depots)},
        "speed": {"speed": 1.25},
    }
    options = {"capacity": 18.0, "vehicles": 1 + (customers + 1) // 2 // depots}
    for feature in features:
        options |= extras[feature]
    demand, service = rng.integers(1, 10, customers), rng.uniform(0, 10, customers)
    return Instance.from_arrays(
        points[:depots], points[depots:], demand=demand, service=service, **options
    )


def instances(most=12, features=FEATURES):
    return st.builds(
        random_instance,
        st.integers(0, 10**6),
        st.integers(1, most),
        st.integers(1, 3),
        st.sets(st.sampled_from(features)).map(sorted),
    )
