"""A program against release 8ae7a19. That release printed planner.txt, and every later one must."""

from dataclasses import fields, replace

import numpy as np

from parallel_mdvrp import InputError, Instance, VehicleType, check, read, solve

POINTS = [(3, 4), (6, 8), (-5, 12), (8, -6)]
TYPES = [
    VehicleType(name="van", count=2, capacity=(10, 3), fixed_cost=7, hours=(0, 90), skills="ice"),
    VehicleType(name="bike", depot=1, capacity=(4, 1), distance_cost=0.5, time_cost=0.1, end=0),
]


def instances():
    plain = Instance.from_arrays([(0, 0), (9, 9)], POINTS, demand=[1, 2, 3, 4], capacity=6)
    yield plain
    yield replace(plain, capacity=np.array([10.0, 3.0]), vehicle_cost=5.0, open_routes=True)
    yield replace(plain, windows=np.tile([5.0, 60.0], (6, 1)), speed=2.0, name="other")
    yield replace(plain, distances=np.arange(36.0).reshape(6, 6) % 7, coords=None)
    yield read(plain, reload=True, docking_time=2, allow_unserved=True)
    mixed = Instance.from_arrays(
        [(0, 0), (9, 9)],
        POINTS,
        demand=[(1, 1), (2, 0), (3, 1), (4, 2)],
        pickup=[(0, 0), (3, 1), (0, 0), (0, 0)],
        prizes=[np.inf, np.inf, 9, np.inf],
        release=[0, 0, 0, 20],
        skills=["ice", None, None, None],
        vehicle_types=TYPES,
    )
    yield mixed
    yield mixed.with_fleet(TYPES[:1], deliveries_first=True)
    yield Instance(**{spec.name: getattr(mixed, spec.name) for spec in fields(mixed)}).anonymous()


def lines():
    for each in instances():
        solution = solve(each, iterations=5_000)
        sums = each.vehicles.tolist(), each.capacity.tolist(), each.vehicle_cost, each.open_routes
        yield f"{each.fingerprint} {sums} {each.travel_time(0, 2)} {len(each.vehicle_types)}"
        yield f"{solution.cost:.6f} {check(each, solution).feasible}"
    try:
        replace(each, capacity=np.array([1.0, 1.0]))
    except InputError as error:
        yield str(error)


if __name__ == "__main__":
    print(*lines(), sep="\n")
