"""A few good solutions that differ from one another."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf, new_shelf, put, tours_in
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, signed, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Ints, Longs
from parallel_mdvrp.model.tours import Tours

ROUNDING = 1 + 1e-12
"""A solution is better than another only if that costs more than so many times as much."""
_APART = 0.35
"""The share of the customers at which members must differ at first."""


class Priced(NamedTuple):
    """Feasible tours, and their objective by the kernels. The cheaper sorts first."""

    cost: float
    tours: Tours


@by_reference
class Population(NamedTuple):
    """Feasible solutions on a shelf. A row that is vacant has an infinite cost."""

    size: int
    rows: Longs
    """First `size` for the members, the best first. Then one per agent, for its newcomer."""
    shelf: Shelf
    route_of: Ints
    """[row, node]. It is `UNROUTED` for a depot, and for a customer that is left out."""
    links: Longs
    """[row, node]: one number that stands for the two nodes next to it, in either order."""


def new_population(problem: Problem, size: int, agents: int) -> Population:
    shape = size + agents, problem.num_nodes
    route_of, links = np.zeros(shape, np.int32), np.zeros(shape, np.int64)
    return Population(size, np.arange(shape[0]), new_shelf(problem, shape[0]), route_of, links)


def offer(problem: Problem, population: Population, found: Priced, progress: float) -> None:
    row = int(population.rows[population.size])
    put(population.shelf, row, PackedTours.of(found.tours), np.zeros(0, np.int32), found.cost)
    _enrol(problem, population, progress)


@kernel
def _enrol(problem: Problem, population: Population, progress: float) -> None:
    describe(problem, population, population.rows[population.size])
    admit(problem, population, 0, progress)


def members_of(population: Population, most: int | None = None) -> list[Priced]:
    rows, costs = population.rows[: population.size][:most], population.shelf.labels["cost"]
    rows = rows[costs[rows] < math.inf].tolist()
    return [Priced(float(costs[row]), tours_in(population.shelf, row)) for row in rows]


@inlined
def cost_at(population: Population, rank: int) -> float:
    return population.shelf.labels[population.rows[rank]].cost


@inlined
def count_members(population: Population) -> int:
    count = 0
    while count < population.size and cost_at(population, count) < math.inf:
        count += 1
    return count


@routine
def describe(problem: Problem, population: Population, row: int) -> None:
    """Work out what is needed to compare the row with another."""
    shelf, route_of, links = population.shelf, population.route_of[row], population.links[row]
    for node in range(problem.num_nodes):
        route_of[node], links[node] = UNROUTED, 0
    for route in range(shelf.labels[row].entries):
        entry = shelf.entries[row, route]
        stops = shelf.nodes[row, entry.first : entry.first + entry.size]
        before = depot = signed(problem.type_depot[entry.vehicle_type])
        for at in range(len(stops)):
            node, after = signed(stops[at]), signed(stops[at + 1]) if at + 1 < len(stops) else depot
            if node >= problem.num_depots:
                route_of[unsigned(node)] = route
                links[unsigned(node)] = 1 + min(before, after) * len(links) + max(before, after)
            before = node


@routine
def distance(population: Population, row: int, other: int) -> int:
    """How many customers have other neighbours there."""
    own, others, count = population.links[row], population.links[other], 0
    for node in range(len(own)):
        count += own[node] != others[node]
    return count


@routine
def admit(problem: Problem, population: Population, agent: int, progress: float) -> None:
    """The agent's newcomer, if it has one, which must beat all members that are like it. It then
    takes the place of the nearest. If it ousted them all, one child that lies between its kin could
    leave no one to breed with. Ever fewer count as alike as `progress` nears 1."""
    rows, own = population.rows, population.size + agent
    cost, place = ROUNDING * cost_at(population, own), population.size - 1
    nearest = _APART * (problem.num_nodes - problem.num_depots) * (1 - progress)
    apart = nearest
    for rank in range(count_members(population) if cost < cost_at(population, place) else 0):
        away = distance(population, rows[own], rows[rank])
        if away <= apart and cost_at(population, rank) <= cost:
            place = rank
            break
        if away <= nearest:
            place, nearest = rank, away
    if cost < cost_at(population, place):
        rows[own], rows[place] = rows[place], rows[own]
        while place and cost < cost_at(population, place - 1):
            rows[place], rows[place - 1], place = rows[place - 1], rows[place], place - 1
    population.shelf.labels[rows[own]].cost = math.inf
