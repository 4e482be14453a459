"""How the parameters are fitted to an instance's shape. None of this looks at a solution."""

import math
from itertools import repeat
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.algorithms.sisr.drafts.atlas import Atlas, atlas_of
from parallel_mdvrp.algorithms.sisr.iteration.state import Settings
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.core.jit.records import new_record
from parallel_mdvrp.core.problem import Problem, leaders_of, problem_of
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.shipments import NO_PARTNER

SWEPT_FROM = 2000
"""With more customers, the ruins sweep over the map."""
_LEVELS = 1 << 13
_ORDERS: WeakKeyDictionary[Instance, NDArray[np.int16]] = WeakKeyDictionary()
_WIDER = 2.5
"""So many times the neighbours make offers, as they are asked only now and then."""
_HEAT_IN_WINDOWS = ((0, 400), (1.0, 2.5))
"""By the customers. Windows make legs longer than the way to a neighbour, most in a crowd."""
_SHORTER_IN_WINDOWS = 0.5
"""The `string_share`. Not where stops are optional, as a whole run of them must go at once."""
_SWING_IF_FEWEST = 8
_SHORT_ROUTE = 5
"""Past so many stops per route, the tax falls with their square."""
_STEMS = (1.5, 4.0)
"""The way to a depot and back, over the way from stop to stop, between which the tax sets in."""


def whole_swing(params: SisrParameters, instance: Instance) -> float:
    """With the fewest vehicles, far higher penalties are needed in the heat than at the end."""
    return params.penalty_swing * (_SWING_IF_FEWEST if instance.fewest_vehicles else 1)


def heat_unit(problem: Problem) -> float:
    customers = problem.num_nodes - problem.num_depots
    return problem.scale * float(np.interp(customers * problem.has_windows, *_HEAT_IN_WINDOWS))


def dearness(problem: Problem) -> float:
    """What distance costs on the vehicles that carry the load, over `Problem.cost_rate`."""
    types, room = problem.types, problem.vehicles * problem.capacity.clip(1e-100, 1e100)
    rates = types["distance_cost"] + types["time_cost"]
    return max(1.0, float((rates * room).sum() / (room.sum() + 1e-300) / problem.cost_rate))


def fitted_settings(
    problem: Problem, atlas: Atlas, params: SisrParameters, customers: Ints
) -> Settings:
    given = {
        name: value for name, value in vars(params).items() if name in Settings.__annotations__
    }
    settings, forfeits = new_record(Settings, **given), problem.forfeit[customers]
    has_prizes = bool((forfeits < problem.least_forfeit)[leaders_of(problem)[customers]].any())
    settings.neighbours = min(int(params.neighbours * _WIDER), problem.neighbours.shape[1])
    # With a handful of customers, greed would otherwise rebuild the same routes every time.
    settings.blink_rate = max(params.blink_rate, 0.5 / len(customers))
    settings.string_share = _SHORTER_IN_WINDOWS if problem.has_windows and not has_prizes else 1.0
    settings.eager_rate *= has_prizes
    settings.sweeps = len(customers) > SWEPT_FROM
    largest = max(problem.capacity.max(), 1e-100)
    trips = math.ceil(min(problem.demand[customers].sum() / largest, len(customers)))
    settings.fewest_routes = fewest_routes(problem, customers[np.isinf(forfeits)])
    settings.packing *= _tax_share(problem, atlas, customers, trips) / largest
    return settings


def fewest_routes(problem: Problem, customers: Ints) -> int:
    """That could carry the loads of those of the customers that have no prize."""
    wanted = customers[problem.forfeit[customers] >= problem.least_forfeit]
    if problem.has_day:  # The room that a shipment takes is free again after its delivery.
        wanted = wanted[problem.day.sites["partner"][wanted] == NO_PARTNER]
    totals = problem.loads.amount[wanted].sum(axis=0) / (1 + problem.max_reloads)
    counts = np.minimum(problem.vehicles, len(wanted))
    return max(map(_vehicles_for, totals, problem.loads.capacity.T, repeat(counts)))


def _vehicles_for(load: float, capacities: Floats, counts: Ints) -> int:
    needed = 0
    for capacity, count in sorted(zip(capacities.tolist(), counts.tolist(), strict=True))[::-1]:
        if load > 0 and capacity > 0 and count:
            taken = min(count, max(1, math.ceil(min(load / capacity, count))))
            load, needed = load - taken * capacity, needed + taken
    return needed


def _tax_share(problem: Problem, atlas: Atlas, customers: Ints, routes: int) -> float:
    """Fewer routes are better where routes are short and far from their depots. Elsewhere the
    best solution often has spare ones, and the tax does harm."""
    if not routes or problem.max_reloads or atlas.has.kin or atlas.has.day:
        return 0.0
    stops = len(customers) / routes
    stem = atlas.lone_costs[customers, 0].mean(dtype=float) / (stops * problem.scale)
    return min(1.0, _SHORT_ROUTE / stops) ** 2 * float(np.interp(stem, _STEMS, (0.0, 1.0)))


def levels_of(instance: Instance) -> NDArray[np.int16]:
    """See `State.levels`. At random, by demand, far ones first or near ones first, as
    3 : 6 : 2 : 1; or by window, or by the prize for the load."""
    if instance in _ORDERS:
        return _ORDERS[instance]
    problem, way = problem_of(instance), atlas_of(instance).lone_costs[:, 0]
    loads, prizes = problem.loads.amount[:-1].sum(axis=1), problem.forfeit[:-1]
    has_prizes = bool((prizes < problem.least_forfeit)[leaders_of(problem)[:-1]].any())
    by_prize = 4 if has_prizes else int(instance.allow_unserved)
    orders = [(np.zeros(len(way)), 3), (-loads, 6 - by_prize), (-way, 2), (way, 1)]
    orders += [(np.where(np.isinf(prizes), -loads, loads / (prizes + 1e-200)), by_prize)]
    if problem.has_windows:
        opens, closes = problem.opens[:-1], problem.closes[:-1]
        orders += [(closes - opens, 2), (opens, 1)]
    ranks = [np.unique(key[problem.num_depots :], return_inverse=True)[1] for key, _ in orders]
    levels = np.array([rank * _LEVELS // (rank.max() + 1) for rank in ranks], np.int16)
    levels = np.pad(levels, ((0, 0), (problem.num_depots, 0)))
    return _ORDERS.setdefault(instance, levels.repeat([times for _, times in orders], axis=0))
