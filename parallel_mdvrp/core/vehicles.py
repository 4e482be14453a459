"""The vehicle types of an instance as kernels see them."""

from itertools import groupby
from statistics import fmean

import numpy as np

from parallel_mdvrp.core.jit.compile import inlined
from parallel_mdvrp.core.jit.records import Records, Short, new_records
from parallel_mdvrp.core.roads import Gait
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.travel import roads_of
from parallel_mdvrp.model.vehicles import end_of, longest_route


class Vehicle:
    """One type of vehicle. Times and limits are as in `Problem`.

    The evaluator knows a route's two ends by these fields alone, and either may be any node. So a
    route that is fixed up to an anchor is a vehicle that starts there, with what it has left.
    """

    start: Short
    end: Short
    profile: Short
    """Types with the same one travel by the same matrices, and at the same pace."""
    first_kin: Short
    """From here up to `past_kin`, `Problem.kin` lists those with the same ends and hours."""
    past_kin: Short
    fixed_cost: float
    distance_cost: float
    time_cost: float
    max_duration: float
    max_distance: float
    max_stops: float
    setup: float
    """The time that it spends at its start."""
    leave_from: float
    leave_by: float
    arrive_from: float
    arrive_by: float


@inlined
def driving_cost(vehicle: Vehicle, length: float, duration: float) -> float:
    return vehicle.fixed_cost + vehicle.distance_cost * length + vehicle.time_cost * duration


@inlined
def above_limits(vehicle: Vehicle, length: float, duration: float) -> float:
    return max(0.0, length - vehicle.max_distance) + max(0.0, duration - vehicle.max_duration)


def new_vehicles(
    instance: Instance, gaits: list[Gait], windows: Floats, hours: Floats, leeway: float
) -> Records:
    """`windows` are per node and `hours` per type, both in the times of `Problem`."""
    types, speed, sink = instance.vehicle_types, instance.speed, len(instance.ids)
    starts = np.array([each.depot for each in types])
    ends = np.array([sink if each.open_route else end_of(each) for each in types])

    def column(name: str) -> Floats:
        return np.array([getattr(each, name) for each in types], float)

    profiles = {gait[:2]: None for gait in gaits}
    units, times = np.array([gait[2:] for gait in gaits]).T
    is_priced_apart = [roads_of(instance, each).costs is not None for each in types]
    return new_records(
        Vehicle,
        len(types),
        start=starts,
        end=ends,
        fixed_cost=column("fixed_cost"),
        profile=[list(profiles).index(gait[:2]) for gait in gaits],
        distance_cost=column("distance_cost") * units + column("travel_time_cost") / speed * times,
        time_cost=column("time_cost") / speed,
        max_duration=np.array(list(map(longest_route, types))) * speed * leeway,
        max_distance=np.where(is_priced_apart, np.inf, column("max_distance") * leeway),
        max_stops=column("max_stops"),
        setup=instance.stop_time[starts] * speed,
        leave_from=np.maximum(windows[starts, 0], hours[:, 0]),
        leave_by=windows[starts, 1],
        arrive_from=windows[ends, 0],
        arrive_by=np.minimum(windows[ends, 1], hours[:, 1]),
    )


def usable_counts(instance: Instance, types: Records) -> Ints:
    """A vehicle whose hours miss those of its depots can drive no route."""
    usable = types["leave_from"] <= types["leave_by"]
    usable &= types["arrive_from"] <= types["arrive_by"]
    counts = np.array([min(each.count, instance.num_customers) for each in instance.vehicle_types])
    return (counts * (usable | ~usable[counts > 0].any())).astype(np.int32)


def group_kin(types: Records, counts: Ints, capacity: Floats) -> Ints:
    """The types with vehicles, kin side by side and the smaller first. Notes where each lies."""
    ways = types[["start", "end", "profile", "leave_from", "arrive_by"]].tolist()
    order = sorted(np.flatnonzero(counts).tolist(), key=lambda k: (ways[k], capacity[k]))
    first = 0
    for _, group in groupby(order, ways.__getitem__):
        kin = list(group)
        types["first_kin"][kin], types["past_kin"][kin] = first, first + len(kin)
        first += len(kin)
    return np.array(order, np.int32)


def cost_rate(instance: Instance, vehicles: Records, gaits: list[Gait], scale: float) -> float:
    """What a unit of distance costs on the cheaper vehicles, whose routes need the coldest end."""
    staffed = np.array([each.count > 0 for each in instance.vehicle_types])
    staffed |= ~staffed.any()
    times = np.array([gait.time_per_distance for gait in gaits])
    rates = (vehicles["distance_cost"] + vehicles["time_cost"] * times)[staffed].tolist()
    # Where there are only fixed costs, a route is taken to be ten `scale` long.
    rates = rates if any(rates) else (vehicles["fixed_cost"][staffed] / (10 * scale)).tolist()
    return max(min(rates), fmean(rates) / 4) or 1.0
