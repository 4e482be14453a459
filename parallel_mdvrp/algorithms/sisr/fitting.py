"""Cutting any plan down to one that the annealer can start from."""

from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.tours import Tour, Tours, new_tour, stops_of, type_of


def fitted(problem: Problem, tours: Tours, most_stops: int) -> Tours:
    """Without second visits, forbidden stops and reloads, and routes that have no vehicle.

    Past a type's count, its shortest routes take what is left of its kin.
    """
    free, seen = problem.vehicles.tolist(), set[int]()
    is_sound = _is_sound(problem, tours, most_stops)
    kept, waiting = [], []

    def keep(tour: Tour) -> None:
        if not is_sound:
            tour = new_tour(type_of(tour), _allowed_stops(problem, tour, most_stops, seen))
        if stops_of(tour):
            free[type_of(tour)] -= 1
            kept.append(tour)

    for tour in sorted(tours, key=len, reverse=True):
        if free[type_of(tour)]:
            keep(tour)
        else:
            waiting.append(tour)
    for tour in waiting:
        vehicle = problem.types[type_of(tour)]
        if spare := [k for k in problem.kin[vehicle.first_kin : vehicle.past_kin] if free[k]]:
            keep(new_tour(int(spare[-1]), stops_of(tour)))
    return tuple(kept)


def _is_sound(problem: Problem, tours: Tours, most_stops: int) -> bool:
    """Whether no stop can have to go. That is so of most children, and quick to tell."""
    routes = list(map(stops_of, tours))
    distinct, sizes = set().union(*routes), list(map(len, routes))
    has_reloads = not distinct.isdisjoint(range(problem.num_depots))
    is_short = max(sizes, default=0) <= most_stops and not len(problem.serves)
    is_short &= not problem.has_day
    return is_short and len(distinct) == sum(sizes) and not has_reloads


def _allowed_stops(problem: Problem, tour: Tour, most_stops: int, seen: set[int]) -> list[int]:
    """Adds the customers among them to `seen`."""
    duty = problem.day.duties[type_of(tour)] if problem.has_day else None
    if duty is not None and duty.past_locked > duty.first_locked:
        return _with_lock(problem, tour, seen)
    given, depots = stops_of(tour)[:most_stops], problem.num_depots
    if len(problem.serves):
        given = tuple(node for node in given if problem.serves[type_of(tour), node])
    if problem.has_day:
        given = _whole_shipments(
            problem, [node for node in given if node < depots or node not in seen]
        )
    stops: list[int] = []
    reloads, allowed = 0, problem.reload_depots
    has_tips = problem.has_day and problem.day.has_tips
    for node in given:
        if node >= depots and node not in seen:
            seen.add(node)
            stops.append(node)
        elif stops and (stops[-1] >= depots or has_tips) and node in allowed:
            reloads += 1
            stops += [node] * (reloads <= problem.max_reloads)
    return stops[:-1] if stops and stops[-1] < depots and not has_tips else stops


def _with_lock(problem: Problem, tour: Tour, seen: set[int]) -> list[int]:
    """Its calls at depots stay as they are. It must have its locked stops, and no other may."""
    depots, serves = (
        problem.num_depots,
        problem.serves[type_of(tour)] if len(problem.serves) else None,
    )
    own = (
        n for n in stops_of(tour) if n < depots or (n not in seen and (serves is None or serves[n]))
    )
    stops = list(_whole_shipments(problem, list(own)))
    seen.update(node for node in stops if node >= depots)
    return stops


def _whole_shipments(problem: Problem, stops: list[int]) -> tuple[int, ...]:
    """Without those that lack an end, or are delivered first."""
    place, sites = (
        {node: at for at, node in reversed(list(enumerate(stops)))},
        problem.day.sites[stops],
    )
    return tuple(
        node
        for node, (partner, is_pickup) in zip(
            stops, sites[["partner", "is_pickup"]].tolist(), strict=True
        )
        if partner < 0 or (partner in place and (place[partner] > place[node]) == is_pickup)
    )
