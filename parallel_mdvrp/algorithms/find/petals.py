"""The improved petal heuristic (Renaud, Boctor and Laporte, 1996), for one depot.

A petal is a run of customers that are consecutive by angle, served by one vehicle or by two.
The cheapest partition into petals is a shortest path round the circle.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.find.cheapest_leg import cheapest_leg
from parallel_mdvrp.algorithms.find.four_opt import four_opt_star
from parallel_mdvrp.core.jit.compile import kernel, signed
from parallel_mdvrp.core.moves.insertion import insert
from parallel_mdvrp.core.moves.rewiring import NOBODY
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.layout import get_tours, new_routes
from parallel_mdvrp.core.routes.pricing import overload_of, overtime_of
from parallel_mdvrp.core.routes.refresh import close
from parallel_mdvrp.core.routes.state import Routes, assign, type_of_route
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.tours import Tours

_MOST_WORK = 4e7
"""Petals times the square of their size. Past this, only every few customers may begin one."""
_ONE_VEHICLE_FROM, _SHORTEST_FROM = 0.25, 0.5
_MISSES = 3
"""So many infeasible petals in a row, and no longer one is tried."""


class _Petal(NamedTuple):
    """What it takes to serve one run of consecutive customers."""

    cost: float
    vehicles: int


class Petals:
    """The petals of one depot's customers. The problem must be plain, dense and symmetric."""

    def __init__(
        self, problem: Problem, depot: int, order: Ints, vehicles: int, longest_chain: int
    ) -> None:
        """`vehicles` is the most that a petal may take; `longest_chain` is that of 4-opt*."""
        self._problem, self._depot, self._vehicles = problem, depot, vehicles
        self._customers, self._circle = len(order), np.tile(order, 2)
        self._longest_chain = longest_chain
        self._routes = new_routes(problem, 2, len(order))
        for route in range(2):
            assign(problem, self._routes, route, depot)
        self._ring = np.zeros(len(order) + 2, np.int32)
        self._cuts: list[int] = []
        self._found: list[list[_Petal]] = []
        """[first block, blocks - 1]. Blocks lie between cuts."""

    def generate(self, time_used: Callable[[], float]) -> Iterator[None]:
        """Yields after each petal, and tries fewer as the share of time that is used grows."""
        bounds = self._bounds(self._stride())
        blocks = len(bounds) - 1
        self._cuts = bounds + [bound + self._customers for bound in bounds[1:]]
        for first in range(blocks):
            ends = self._cuts[first + 1 : first + blocks + 1]
            most = 1 if time_used() > _ONE_VEHICLE_FROM else self._vehicles
            self._found.append([])
            for petal in self._grow(bounds[first], ends, most):
                self._found[first].append(petal)
                yield
                if time_used() > _SHORTEST_FROM:
                    break

    def select(self, random: np.random.Generator, noise: float) -> Tours:
        """The cheapest partition, each petal seeming dearer by a random share of up to `noise`.

        A customer whom the depot cannot serve gets a route alone.
        """
        table = np.full((len(self._found), max(map(len, self._found))), np.inf)
        for first, row in enumerate(self._found):
            table[first, : len(row)] = [petal.cost for petal in row]
        tours: Tours = ()
        for first, count in _cheapest_circle(table * random.uniform(1, 1 + noise, table.shape)):
            vehicles = self._found[first][count - 1].vehicles
            self._build(self._cuts[first], self._cuts[first + count], vehicles)
            tours += get_tours(self._routes)
        return tours

    def _stride(self) -> int:
        longest = min(self._customers, self._vehicles * self._reach(0, self._customers))
        work = self._customers * longest**3
        return max(1, min(math.ceil(math.sqrt(work / _MOST_WORK)), math.ceil(longest / 2)))

    def _reach(self, first: int, most: int) -> int:
        """How many customers from `first` on one vehicle can take, by bisection; at least 1."""
        fits, fails = 1, most + 1
        while fails - fits > 1:
            count = most if fails > most else (fits + fails) // 2
            feasible = self._build(first, first + count, 1) < math.inf
            fits, fails = (count, fails) if feasible else (fits, count)
        return fits

    def _bounds(self, stride: int) -> list[int]:
        """Where petals may begin and end. One vehicle can serve all between two in a row."""
        bounds = [0]
        while left := self._customers - bounds[-1]:
            bounds.append(bounds[-1] + self._reach(bounds[-1], min(stride, left)))
        return bounds

    def _grow(self, first: int, ends: list[int], most: int) -> Iterator[_Petal]:
        """Ever longer petals that begin at `first`."""
        vehicles, misses = 1, 0
        for end in ends:
            cost = self._build(first, end, vehicles)
            if cost == math.inf and end == ends[0]:
                cost = 2 * self._problem.matrix[self._depot, self._circle[first]]
            elif cost == math.inf and vehicles < most:
                vehicles += 1
                cost = self._build(first, end, vehicles)
            misses = misses + 1 if cost == math.inf else 0
            if misses == _MISSES:
                return
            yield _Petal(cost, vehicles)

    def _build(self, first: int, end: int, vehicles: int) -> float:
        problem, members = self._problem, self._circle[first:end]
        load = problem.demand[members].sum()
        if len(members) > 1 and load > vehicles * problem.capacity[self._depot]:
            return math.inf
        members = members[np.argsort(-problem.matrix[self._depot, members], kind="stable")]
        if vehicles == 2:
            apart = problem.matrix[members[:, None], members]
            seeds = sorted(divmod(int(apart.argmax()), len(members)))
            for place, seed in enumerate(seeds):
                members[place : seed + 1] = members[[seed, *range(place, seed)]]
        return _route(problem, self._routes, members, vehicles, self._longest_chain, self._ring)


@kernel
def _route(
    problem: Problem, routes: Routes, members: Ints, vehicles: int, longest_chain: int, ring: Ints
) -> float:
    """The first members seed a route each. Returns the length, or infinity if infeasible."""
    vehicle_type, length = type_of_route(routes, 0), 0.0
    for route in range(2):
        close(problem, routes, route, 0)
    for placed in range(len(members)):
        customer, best = signed(members[placed]), (math.inf, math.inf, 0, 0)
        for route in range(vehicles):
            added, at = cheapest_leg(problem, routes, route, customer, NOBODY)
            duration = routes.duration[route] + added + problem.service[customer]
            overtime = overtime_of(problem, vehicle_type, duration)
            if overload_of(problem, vehicle_type, routes.load[route] + problem.demand[customer]):
                overtime = math.inf
            if (placed >= vehicles or route == placed) and (overtime, added) < best[:2]:
                best = (overtime, added, route, at)
        insert(problem, routes, best[2], best[3], customer)
    for route in range(vehicles):
        size = signed(routes.size[route])
        four_opt_star(problem.matrix, routes.nodes[route], size, longest_chain, ring)
        close(problem, routes, route, size)
        length += math.inf if routes.overload[route] or routes.overtime[route] else 0.0
        length += routes.length[route]
    return length


def _cheapest_circle(table: Floats) -> list[tuple[int, int]]:
    """The (first block, blocks) of the best partition, given the costs by those two."""
    blocks, longest = table.shape
    # Some petal begins among the first `longest` blocks; all those starts are tried at once.
    starts = np.arange(longest)
    best = np.full((longest, blocks + longest), np.inf)
    best[:, 0] = 0.0
    last = np.zeros(best.shape, int)
    for done in range(blocks):
        ahead = slice(done + 1, done + 1 + longest)
        reached = best[:, done, None] + table[(starts + done) % blocks]
        last[:, ahead] = np.where(reached < best[:, ahead], done, last[:, ahead])
        best[:, ahead] = np.minimum(reached, best[:, ahead])
    start, done, petals = int(best[:, blocks].argmin()), blocks, []
    while done:
        before = int(last[start, done])
        petals.append(((start + before) % blocks, done - before))
        done = before
    return petals
