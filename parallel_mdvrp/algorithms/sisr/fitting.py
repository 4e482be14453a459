"""Cutting any plan down to one that the annealer can start from."""

from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.tours import Tours, new_tour, stops_of, type_of


def fitted(problem: Problem, tours: Tours, most_stops: int) -> Tours:
    """Without second visits, forbidden reloads, and a type's shortest routes past its count."""
    free, seen = problem.vehicles.tolist(), set()
    allowed, kept = set(problem.reload_depots.tolist()), []
    for tour in sorted(tours, key=len, reverse=True):
        stops: list[int] = []
        vehicle_type, reloads = type_of(tour), 0
        for node in stops_of(tour)[:most_stops] if free[vehicle_type] else ():
            if node >= problem.num_depots and node not in seen:
                seen.add(node)
                stops.append(node)
            elif node in allowed and reloads < problem.max_reloads and stops and stops[-1] in seen:
                reloads += 1
                stops.append(node)
        if stops:
            free[vehicle_type] -= 1
            kept.append(new_tour(vehicle_type, stops if stops[-1] in seen else stops[:-1]))
    return tuple(kept)
