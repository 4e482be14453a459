"""The optimum of a tiny instance, by trying everything that the plain checker allows."""

import math
from functools import partial
from itertools import combinations, permutations, product

from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.unserved import forfeits
from parallel_mdvrp.model.vehicles import calling_places


def partitions(items):
    if not items:
        yield []
        return
    for groups in partitions(items[1:]):
        yield [(items[0],), *groups]
        for at, group in enumerate(groups):
            yield [*groups[:at], (items[0], *group), *groups[at + 1 :]]


def orders(instance, group):
    """With at most one call at a depot between two stops."""
    between = [(), *((depot,) for depot in calling_places(instance.reloads))]
    lasts = [(), *((tip,) for tip in (instance.reloads.tips if instance.reloads else ()))]
    for first, *rest in filter(partial(has_whole_shipments, instance), permutations(group)):
        for *reloads, last in product(*[between] * len(rest), lasts):
            stops = (n for r, stop in zip(reloads, rest, strict=True) for n in (*r, stop))
            yield (first, *stops, *last)


def has_whole_shipments(instance, stops):
    ends = ([own.pickup, own.delivery] for own in instance.shipments or ())
    return all([node for node in stops if node in pair] in ([], pair) for pair in ends)


def cheapest_tour(instance, vehicle_type, group):
    tours = ((vehicle_type, *stops) for stops in orders(instance, group))
    feasible = (tour for tour in tours if not any(tour_faults(instance, tour)))
    return min(feasible, key=lambda tour: tour_cost(instance, tour), default=None)


def groupings(instance):
    """Every way to share out the required customers and some of the optional ones."""
    customers = range(instance.num_depots, len(instance.ids))
    optional = [node for node in customers if forfeits(instance)[node] < math.inf]
    for count in range(len(optional) + 1):
        for out in combinations(optional, count):
            yield from partitions([node for node in customers if node not in out])


def optimum(instance):
    """The least objective. Infinite if nothing is feasible. For 6 customers, or 5 with reloads."""
    known, best = {}, math.inf
    for groups in groupings(instance):
        for types in product(range(len(instance.vehicle_types)), repeat=len(groups)):
            keys = list(zip(types, groups, strict=True))
            known |= {key: cheapest_tour(instance, *key) for key in keys if key not in known}
            tours = tuple(known[key] for key in keys)
            if None not in tours and (verdict := check_tours(instance, tours)).feasible:
                best = min(best, verdict.objective)
    return best
