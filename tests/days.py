"""Seeded random instances with any mix of the rules of a working day, and of all the others."""

import math
from dataclasses import replace

import numpy as np

from parallel_mdvrp import Break, Profile, Reloads, Shipment, TaskTimes
from tests.fleets import mixes, random_fleet

DAY_FEATURES = (
    *("shipments", "rides", "closed", "breaks", "light_breaks", "rests", "speeds", "profiles"),
    *("costs", "drive", "setup", "task_times", "overtime", "tips"),
)


def random_day(seed, customers, depots=2, features=()):
    features = {
        *features,
        *["windows"] * ("closed" in features),
        *["pickups"] * ("tips" in features),
    }
    base = random_fleet(seed, customers, depots, sorted(features))
    rng = np.random.default_rng([seed, 2])
    types = [_vehicle(rng, base, each, features) for each in base.fleet]
    changes = _travel(rng, base, features) | _stops(rng, base, features)
    if features & {"shipments", "rides"}:
        changes |= _shipments(rng, base, features)
    return base.with_fleet(types, **changes)


def day_mixes(count, seed=0):
    """Each has a rule of the day, and each further one in about a quarter."""
    rng = np.random.default_rng([seed, 3])
    for number, features in enumerate(mixes(count, seed)):
        own = {DAY_FEATURES[number % len(DAY_FEATURES)]}
        yield sorted(own.union(features, (each for each in DAY_FEATURES if rng.random() < 0.25)))


def random_tours(count, each=6):
    """An instance and a tour. Most of its shipments are whole and in order."""
    for seed, features in enumerate(day_mixes(count)):
        rng = np.random.default_rng(seed)
        instance = random_day(seed, 10, rng.integers(1, 4), features)
        kinds = np.flatnonzero([each.count for each in instance.vehicle_types])
        for _ in range(each):
            yield instance, (int(rng.choice(kinds)), *_some_stops(rng, instance))


def _some_stops(rng, instance):
    stops = (
        instance.num_depots + rng.permutation(10)[: rng.choice([1, 2, 2, 3, 3, 4, 5])]
    ).tolist()
    if instance.windows is not None and rng.random() < 0.7:
        stops.sort(key=lambda node: instance.windows[node, 0])
    for own in instance.shipments or ():
        if {own.pickup, own.delivery} & set(stops) and rng.random() < 0.95:
            stops = [node for node in stops if node not in (own.pickup, own.delivery)]
            first, last = sorted(rng.integers(0, len(stops) + 1, 2))
            stops = [*stops[:first], own.pickup, *stops[first:last], own.delivery, *stops[last:]]
    if reloads := instance.reloads:
        if len(stops) > 1 and rng.random() < 0.5:
            stops.insert(
                rng.integers(1, len(stops)), int(rng.choice(reloads.depots + reloads.tips))
            )
        stops += reloads.tips[: rng.random() < 0.7]
    return stops


def _breaks(rng, base, own, features):
    if "rests" in features and (rng.random() < 0.5 or not features & {"breaks", "light_breaks"}):
        return [Break(rng.uniform(5, 40), after=rng.uniform(40, 150))]
    if not features & {"breaks", "light_breaks"}:
        return []
    start, limit = own.hours[0] + rng.uniform(0, 80), rng.choice([0.0, 6.0, math.inf])
    windows = [(start, start + 20), (start + 50, start + 70)][: rng.integers(1, 3)]
    first = Break(rng.uniform(5, 30), windows)
    if "light_breaks" in features:
        first = replace(first, max_load=[limit, math.inf][: base.deliveries.shape[1]])
    return [first, Break(10.0, [(start + 110, start + 170)], name="tea")][: rng.integers(1, 3)]


def _vehicle(rng, base, own, features):
    regular = {"max_duration": 200.0} if rng.random() < 0.5 else {"hours": (own.hours[0], 330.0)}
    extras = {
        "speeds": {"speed_factor": rng.uniform(0.8, 2), "speed": rng.choice([None, 1.5])},
        "profiles": {"profile": str(rng.choice(["", "own", "slow"]))},
        "drive": {"travel_time_cost": rng.uniform(0, 2), "max_travel_time": rng.uniform(200, 300)},
        "task_times": {
            "task_times": str(rng.choice(["", "quick"])),
            "task_time_cost": rng.random(),
        },
        "overtime": regular
        | {"overtime_cost": own.time_cost + 2, "max_overtime": rng.choice([None, 150])},
        "costs": {"profile": "tolls"},
    }
    for feature in filter(features.__contains__, extras):
        own = replace(own, **extras[feature])
    return replace(own, breaks=_breaks(rng, base, own, features))


def _travel(rng, base, features):
    def matrix(factor):
        straight = np.linalg.norm(base.coords[:, None] - base.coords, axis=2)
        return straight * factor * rng.uniform(0.8, 1.2, straight.shape)

    profiles = {
        "own": Profile(distances=matrix(1), durations=matrix(0.8)),
        "slow": Profile(durations=matrix(1.2)),
        "tolls": Profile(costs=matrix(5)),
    }
    return {"profiles": profiles} if features & {"profiles", "costs"} else {}


def _stops(rng, base, features):
    nodes, depots, changes = len(base.ids), base.num_depots, {}

    def times():
        return np.append(np.zeros(depots), rng.uniform(0, 15, nodes - depots))

    if "closed" in features:
        starts = (base.windows[:, 0] + rng.uniform(5, 60, nodes)).tolist()
        gaps = [((start, start + 30), (start + 45, start + 80)) for start in starts]
        changes["closed"] = tuple(own[: rng.integers(3)] for own in gaps)
    if "setup" in features:
        changes |= {"setup": times(), "sites": rng.integers(0, 4, nodes)}
    if "task_times" in features:
        changes["task_times"] = {"quick": TaskTimes(service=times(), setup=times() / 3)}
    if "tips" in features:
        tips = tuple(sorted({depots - 1, int(rng.integers(depots))}))
        changes["reloads"] = Reloads((0,) if base.reloads else (), docking_time=3.0, tips=tips)
    return changes


def _shipments(rng, base, features):
    order = base.num_depots + rng.permutation(base.num_customers)
    pairs = order[: 2 * rng.integers(1, 2 + base.num_customers // 2)].tolist()
    pairs = list(zip(pairs[::2], pairs[1::2], strict=False))
    if base.windows is not None:
        pairs = [sorted(pair, key=lambda node: base.windows[node, 0]) for pair in pairs]
    shipments, is_end = [], np.isin(np.arange(len(base.ids)), pairs)
    prizes = None if base.prizes is None else base.prizes.copy()
    for pickup, delivery in pairs:
        amount = (float(rng.integers(1, 10)), rng.uniform(0, 0.1))[: base.deliveries.shape[1]]
        limit = 1.3 * base.travel_time(pickup, delivery) + rng.uniform(0, 80)
        shipments.append(
            Shipment(pickup, delivery, amount, limit if "rides" in features else math.inf)
        )
        if prizes is not None:
            prizes[delivery] = prizes[pickup]
    own = {key: getattr(base, key) for key in ("demand", "other_demand", "pickup")}
    own = {key: (values.T * ~is_end).T.copy() for key, values in own.items() if values is not None}
    return own | {"shipments": tuple(shipments) or None, "prizes": prizes}
