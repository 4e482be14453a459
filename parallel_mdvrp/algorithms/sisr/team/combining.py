"""Joining the gains that crews have made at the same time, in different parts of one solution."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.tours import Tour, Tours, depot_of, stops_of, type_of
from parallel_mdvrp.model.unserved import forfeits, has_optional, vehicle_charge

_AKIN = 0.4
"""The share of its routes that a child must have in common with a member to count as its kin."""


class _Swap(NamedTuple):
    """Routes of two solutions that visit the same customers, optional ones aside."""

    gain: float
    dropped: list[Tour]
    added: list[Tour]


def joined(instance: Instance, members: Sequence[Priced], child: Priced) -> Priced:
    """Another crew may have bettered the child's host elsewhere. This keeps both gains."""
    own = set(child.tours)
    for member in members:
        if len(own.intersection(member.tours)) >= _AKIN * len(own):
            tours, gain = with_better_parts(instance, member.tours, child.tours)
            return min(child, Priced(member.cost - gain, tours)) if gain > 0 else child
    return child


def with_better_parts(instance: Instance, host: Tours, donor: Tours) -> tuple[Tours, float]:
    """The host with each group of the donor's routes that is cheaper and fits, and the gain."""
    tours, gain = list(host), 0.0
    for swap in sorted(_swaps(instance, host, donor), reverse=True):
        if swap.gain <= 0:
            break
        dropped = set(swap.dropped)
        swapped = [tour for tour in tours if tour not in dropped] + swap.added
        if _fits(instance, swapped, swap.added):
            tours, gain = swapped, gain + swap.gain
    return tuple(tours), gain


def _swaps(instance: Instance, host: Tours, donor: Tours) -> list[_Swap]:
    shared, first = set(host) & set(donor), instance.num_depots
    dropped, added = ([tour for tour in tours if tour not in shared] for tours in (host, donor))
    home = {stop: route for route, tour in enumerate(dropped) for stop in stops_of(tour)}
    groups = DisjointSet(range(len(dropped) + len(added)))
    for route, tour in enumerate(added, len(dropped)):
        for other in {home[stop] for stop in stops_of(tour) if stop >= first and stop in home}:
            groups.merge(route, other)
    swaps = []
    for group in map(sorted, groups.subsets()):
        old = [dropped[route] for route in group if route < len(dropped)]
        new = [added[route - len(dropped)] for route in group if route >= len(dropped)]
        swaps.append(_Swap(_cost(instance, old) - _cost(instance, new), old, new))
    return swaps


def _cost(instance: Instance, tours: list[Tour]) -> float:
    """With any charge per route, and less what leaving out their optional stops would cost."""
    cost = math.fsum(tour_cost(instance, tour) for tour in tours) + vehicle_charge(instance) * len(
        tours
    )
    if not has_optional(instance):
        return cost
    saved = forfeits(instance)[[s for t in tours for s in stops_of(t) if s >= instance.num_depots]]
    return cost - math.fsum(saved[saved < math.inf])


def _fits(instance: Instance, tours: list[Tour], added: list[Tour]) -> bool:
    """Whether the fleets and depots of the added routes can take them."""
    used = Counter(map(type_of, tours))
    if any(used[kind] > instance.vehicle_types[kind].count for kind in map(type_of, added)):
        return False
    return all(
        _load_of(instance, tours, depot) <= instance.depot_capacity[depot]
        for depot in {depot_of(instance, tour) for tour in added}
        if instance.depot_capacity[depot] < math.inf
    )


def _load_of(instance: Instance, tours: list[Tour], depot: int) -> float:
    own = [stop for tour in tours if depot_of(instance, tour) == depot for stop in stops_of(tour)]
    return float(instance.demand[own].sum())
