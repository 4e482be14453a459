"""For each customer, the few vehicle types that are worth a thought for a new route."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.day.judging import judge
from parallel_mdvrp.core.jit.compile import inlined, kernel, needs, signed, unsigned
from parallel_mdvrp.core.jit.lanes import Singles
from parallel_mdvrp.core.jit.stack import on_stack
from parallel_mdvrp.core.problem import Problem, travel
from parallel_mdvrp.core.vehicles import driving_cost
from parallel_mdvrp.model.arrays import Ints, Longs

_new_pair = on_stack(np.int32, 2)
_MOST = 32
_MOST_OF_ONE_DEPOT = 24
"""Of a depot that has more, each customer gets to know others."""


class _ByDepot(NamedTuple):
    """The types with vehicles, under the depot at which they start, and that at which they end."""

    types: Longs
    first: Longs
    """[depot]: where its types begin."""


def near_types(problem: Problem) -> tuple[Ints, Singles]:
    """See `Atlas`."""
    staffed = np.flatnonzero(problem.vehicles)
    starts, ends = problem.type_depot[staffed], problem.type_end[staffed]
    depots = np.append(starts, ends[ends != starts])
    order = depots.argsort(kind="stable")
    first = np.searchsorted(depots[order], np.arange(problem.num_depots + 1))
    by_depot = _ByDepot(np.append(staffed, staffed[ends != starts])[order], first)
    shape = problem.num_nodes, max(1, min(_MOST, len(staffed)))
    types, costs = np.full(shape, -1, np.int32), np.full(shape, np.inf, np.float32)
    _list_types(problem, by_depot, types, costs)
    return types, costs


@kernel
def _list_types(problem: Problem, by_depot: _ByDepot, types: Ints, costs: Singles) -> None:
    for node in range(problem.num_depots, problem.num_nodes):
        for depot in problem.near_depots[node]:
            first, count = by_depot.first[depot], by_depot.first[depot + 1] - by_depot.first[depot]
            for step in range(min(count, _MOST_OF_ONE_DEPOT)):
                at = first + (node * _MOST_OF_ONE_DEPOT + step) % count
                _consider(problem, node, by_depot.types[at], types[node], costs[node])
        # Only a customer that is tied to far vehicles has to look at all.
        for vehicle_type in problem.kin if types[node, 0] < 0 else problem.kin[:0]:
            _consider(problem, node, signed(vehicle_type), types[node], costs[node])


@inlined
def _consider(problem: Problem, node: int, vehicle_type: int, types: Ints, costs: Singles) -> None:
    if len(problem.serves) and not problem.serves[vehicle_type, node]:
        return
    vehicle, at = problem.types[vehicle_type], len(types) - 1
    length = travel(problem, 0, unsigned(vehicle.start), unsigned(node)).distance
    length += travel(problem, 0, unsigned(node), unsigned(vehicle.end)).distance
    cost = driving_cost(vehicle, length, 0.0)
    if problem.has_day:
        cost = _by_day(problem, node, vehicle_type, cost)
    if cost >= costs[at]:
        return
    for listed in types if vehicle.start != vehicle.end else types[:0]:
        if listed == vehicle_type:
            return
    while at and costs[at - 1] > cost:
        types[at], costs[at] = types[at - 1], costs[at - 1]
        at -= 1
    types[at], costs[at] = vehicle_type, cost


@needs("day")
@inlined
def _by_day(problem: Problem, node: int, vehicle_type: int, _: float) -> float:
    stops, site = _new_pair(), problem.day.sites[node]
    stops[0], stops[1] = (
        (signed(site.partner), node) if site.is_delivery else (node, signed(site.partner))
    )
    return judge(problem, signed(vehicle_type), stops[: 1 + (site.partner >= 0)]).cost
