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
    served, offered = _served(problem, host), _served(problem, donor)
    if not len(offered):
        return host.tours, np.arange(problem.num_depots, problem.num_nodes)
    differing = offered[host.differs_from(donor)[offered]]
    centre = int(rng.choice(differing if len(differing) else offered))
    given = _routes_around(problem, host, donor, centre, customers)
    grafted = offered[np.isin(donor.route_of[offered], given)]
    losers = host.route_of[grafted]
    lost = np.bincount(losers[losers != UNROUTED], minlength=len(host.tours))
    share_lost = lost / np.bincount(host.route_of[served], minlength=len(host.tours))
    replaced = np.argsort(-share_lost, kind="stable")[: len(given)]
    dropped = set(replaced[share_lost[replaced] > 0].tolist())
    taken, child = set(grafted.tolist()), [donor.tours[route] for route in given]
    for route, tour in enumerate(host.tours):
        if route not in dropped:
            left = (stop for stop in stops_of(tour) if stop not in taken)
            child.append(new_tour(type_of(tour), left) if lost[route] else tour)
    return tuple(child), np.union1d(grafted, served[lost[host.route_of[served]] > 0])


def _served(problem: Problem, member: Member) -> Longs:
    return problem.num_depots + np.flatnonzero(member.route_of[problem.num_depots :] != UNROUTED)


def _routes_around(
    problem: Problem, host: Member, donor: Member, centre: int, customers: int
) -> list[int]:
    """Grow from the centre's route, each time by the route that leaves the least to repair."""
    served = np.intersect1d(_served(problem, host), _served(problem, donor), assume_unique=True)
    shape = len(donor.tours), len(host.tours)
    cells = np.ravel_multi_index((donor.route_of[served], host.route_of[served]), shape)
    shared = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
    sizes, given = shared.sum(axis=1), [int(donor.route_of[centre])]
    while sizes[given].sum() < customers:
        ties = (shared * shared[given].sum(axis=0)).sum(axis=1)
        ties[given] = 0
        if not ties.any():
            break
        given.append(int(ties.argmax()))
    return given
