"""The sweep of Cordeau, Gendreau and Laporte (1997): an order of customers, cut into routes."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.jit.compile import kernel, signed
from parallel_mdvrp.core.moves.geni import (
    Geni,
    apply_insertion,
    lay_out,
    new_geni,
    price_insertion,
    survey,
)
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.layout import new_routes
from parallel_mdvrp.model.arrays import Floats, Ints

Path = tuple[int, ...]
"""A depot, stops, and the same depot or another."""


class Line(NamedTuple):
    """Where some routes start and end, how many there may be, and what each may hold."""

    start: int
    end: int
    most: int
    capacity: float
    max_duration: float


def depot_line(problem: Problem, depot: int) -> Line:
    limits = float(problem.capacity[depot]), float(problem.max_duration[depot])
    return Line(depot, depot, int(problem.vehicles[depot]), *limits)


def sweep(problem: Problem, keys: Ints, line: Line, order: Ints, neighbours: int) -> list[Path]:
    """Fill route after route by GENI. The last that the line allows takes all who are left."""
    routes = new_routes(problem, 1, len(order))
    geni = new_geni(problem.matrix, keys, routes, neighbours)
    nodes, needs = routes.nodes[0], (problem.demand, problem.service)
    empty_duration = problem.service[line.start] + problem.matrix[line.start, line.end]
    paths: list[Path] = []
    while len(order):
        nodes[:2] = line.start, line.end
        last = len(paths) + 1 >= line.most
        slack = (np.inf, np.inf) if last else (line.capacity, line.max_duration - empty_duration)
        size = _fill(geni, nodes, routes.position, order, needs, *slack)
        paths.append(tuple(nodes[: size + 2].tolist()))
        order = order[size:]
    return paths


@kernel
def _fill(
    geni: Geni,
    nodes: Ints,
    position: Ints,
    order: Ints,
    needs: tuple[Floats, Floats],
    load_left: float,
    time_left: float,
) -> int:
    """Insert customers into an empty row until one does not fit. Returns how many did."""
    demand, service = needs
    survey(geni, 0, nodes, 0)
    for size in range(len(order)):
        customer = signed(order[size])
        lay_out(geni, 0, nodes, size + 1, position)
        move = price_insertion(geni, 0, size + 1, position, customer)
        load_left -= demand[customer]
        time_left -= move.change + service[customer]
        if size and min(load_left, time_left) < 0.0:
            return size
        apply_insertion(geni, 0, nodes, size, move, customer)
        for at in range(1, size + 2):
            position[nodes[at]] = at
    return len(order)
