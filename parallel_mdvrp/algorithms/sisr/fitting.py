"""Cutting any plan down to one that the annealer can start from."""

from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.tours import Tour, Tours, new_tour, stops_of, type_of


def fitted(problem: Problem, tours: Tours, most_stops: int) -> Tours:
    """Without second visits, forbidden stops and reloads, and routes that have no vehicle.

    Past a type's count, its shortest routes take what is left of its kin.
    """
    free, seen = problem.vehicles.tolist(), set[int]()
    kept, waiting = [], []
    for tour in sorted(tours, key=len, reverse=True):
        if not free[type_of(tour)]:
            waiting.append(tour)
        elif stops := _allowed_stops(problem, tour, most_stops, seen):
            free[type_of(tour)] -= 1
            kept.append(new_tour(type_of(tour), stops))
    for tour in waiting if problem.fleet else ():
        kin = problem.fleet.types[slice(*problem.fleet.kin_span[type_of(tour)])].tolist()
        if spare := [each for each in kin if free[each]]:
            largest = max(spare, key=lambda each: problem.capacity[each])
            if stops := _allowed_stops(
                problem, new_tour(largest, stops_of(tour)), most_stops, seen
            ):
                free[largest] -= 1
                kept.append(new_tour(largest, stops))
    return tuple(kept)


def _allowed_stops(problem: Problem, tour: Tour, most_stops: int, seen: set[int]) -> list[int]:
    """Adds the customers among them to `seen`."""
    given, depots = stops_of(tour)[:most_stops], problem.num_depots
    if problem.fleet and problem.fleet.has_access:
        given = tuple(node for node in given if problem.fleet.serves[type_of(tour), node])
    distinct = set(given)
    if (
        len(distinct) == len(given)
        and min(given, default=0) >= depots
        and seen.isdisjoint(distinct)
    ):
        seen |= distinct  # Most tours need no change, and a child has hundreds of them.
        return list(given)
    stops: list[int] = []
    reloads = 0
    for node in given:
        if node >= depots and node not in seen:
            seen.add(node)
            stops.append(node)
        elif (
            reloads < problem.max_reloads
            and stops
            and stops[-1] >= depots
            and node in problem.reload_depots
        ):
            reloads += 1
            stops.append(node)
    return stops[:-1] if stops and stops[-1] < depots else stops
