"""Grafting a few neighbouring routes of one solution onto another, after SREX."""

import numpy as np

from parallel_mdvrp.algorithms.sisr.population import Member
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Longs
from parallel_mdvrp.model.tours import Tours, new_tour, stops_of, type_of


def crossover(
    problem: Problem, host: Member, donor: Member, customers: int, rng: np.random.Generator
) -> tuple[Tours, Longs]:
    """A child that may lack some customers, and the customers of the routes that were changed.

    The donor gives routes with about so many `customers`, from a place where the two differ.
    """
    if donor.route_of.max() == UNROUTED:
        return host.tours, np.arange(problem.num_depots, problem.num_nodes)
    shared = _shared(host, donor)
    given = _routes_around(shared[:-1, :-1], _first_route(host, donor, rng), customers)
    lost = shared[given, :-1].sum(axis=0)
    replaced = np.argsort(-lost / shared[:, :-1].sum(axis=0), kind="stable")[: len(given)]
    dropped, child = set(replaced.tolist()), [donor.tours[route] for route in given]
    taken = {stop for tour in child for stop in stops_of(tour) if stop >= problem.num_depots}
    for route, (tour, loses) in enumerate(zip(host.tours, lost.tolist(), strict=True)):
        if not loses:
            child.append(tour)
        elif route not in dropped:
            child.append(new_tour(type_of(tour), [s for s in stops_of(tour) if s not in taken]))
    changed = _on_routes(donor, given) | _on_routes(host, lost.nonzero()[0])
    return tuple(child), changed.nonzero()[0]


def _shared(host: Member, donor: Member) -> Longs:
    """[donor's route, host's route]: how many nodes are on both. The last row and the last
    column are for the nodes that are on no route, as `UNROUTED` is -1."""
    rows, columns = len(donor.tours) + 1, len(host.tours) + 1
    cells = donor.route_of % rows * columns + host.route_of % columns
    return np.bincount(cells, minlength=rows * columns).reshape(rows, columns)


def _first_route(host: Member, donor: Member, rng: np.random.Generator) -> int:
    offered = donor.route_of != UNROUTED
    differing = offered & host.differs_from(donor)
    routes = donor.route_of[differing if differing.any() else offered]
    return int(routes[rng.integers(len(routes))])


def _routes_around(shared: Longs, first: int, customers: int) -> list[int]:
    """Grow from the first route, each time by the route that leaves the least to repair."""
    sizes, given = shared.sum(axis=1).tolist(), [first]
    ties, wanted = np.zeros(len(shared), np.int64), customers - sizes[first]
    while wanted > 0:
        ties += shared @ shared[given[-1]]
        ties[given] = 0
        if not ties[tightest := int(ties.argmax())]:
            break
        given.append(tightest)
        wanted -= sizes[tightest]
    return given


def _on_routes(member: Member, routes: Longs | list[int]) -> np.ndarray:
    """For each node, whether it is on one of these routes."""
    chosen = np.zeros(len(member.tours) + 1, bool)  # `UNROUTED` indexes the spare last one.
    chosen[routes] = True
    return chosen[member.route_of]
