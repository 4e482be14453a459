"""Grafting a few neighbouring routes of one solution onto another, after SREX."""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.sisr.crew.population import Population
from parallel_mdvrp.algorithms.sisr.drafts import shelf as shelves
from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf
from parallel_mdvrp.algorithms.sisr.drafts.table import NO_TYPE
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.records import Records
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below, uniform
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Floats, Ints

_GIVEN = -1.0
_COUNT_MISFIT = 2
"""A route more or fewer in the child is as bad as so many stops that do not fit."""


class Graft(NamedTuple):
    """Two rows of a population, and what is known of their routes."""

    host: int
    donor: int
    ties: Floats
    """[donor's route]: `_GIVEN`, or how far the host's routes of its stops are being emptied."""
    lost: Ints
    """[host's route]: how many stops it loses. If that is most of them, it is given up."""
    free: Ints
    """[type]: the vehicles that the child has left; and last, the routes of any type."""


@routine
def choose_graft(
    population: Population, graft: Graft, largest: float, tries: int, rng: Rng
) -> bool:
    """Grow so many grafts, from places where the two differ, and keep that which fits best for
    its size. Nearly all good children have few stops to mend. Tells whether there is a place."""
    best, best_size, least = UNROUTED, 0.0, math.inf
    for _ in range(tries):
        first = _first_route(population, graft, rng)
        size, misfit = _grow(population, graft, first, largest * (0.1 + 0.9 * uniform(rng)))
        if misfit < least:
            best, best_size, least = first, size, misfit
    _grow(population, graft, best, best_size)
    return best != UNROUTED


@inlined
def _first_route(population: Population, graft: Graft, rng: Rng) -> int:
    own, other = population.links[graft.donor], population.links[graft.host]
    for _ in range(len(own)):
        node = unsigned(below(rng, len(own)))
        if own[node] and own[node] != other[node]:
            return signed(population.route_of[graft.donor, node])
    return UNROUTED


@routine
def _grow(population: Population, graft: Graft, route: int, most: float) -> tuple[float, float]:
    """Up to so many stops. Gives the size at which it fitted best, and how ill that was."""
    shelf, size, misfits, surplus = population.shelf, 0.0, 0, 0
    donors, hosts = shelf.entries[graft.donor], shelf.entries[graft.host]
    for each in range(shelf.labels[graft.donor].entries):
        graft.ties[each] = 0.0
    for each in range(shelf.labels[graft.host].entries):
        graft.lost[each] = 0
    best_size, least = 0.0, math.inf
    while route != UNROUTED and size < most:
        entry, graft.ties[route] = donors[route], _GIVEN
        for node in shelf.nodes[graft.donor, entry.first : entry.first + entry.size]:
            other = population.route_of[graft.host, unsigned(node)]
            if other != UNROUTED:
                lead = 2 * _take_stop(population, graft, other) - hosts[other].size
                misfits, surplus = misfits + (lead <= 0) - (lead > 1), surplus - (0 < lead <= 2)
        size, surplus = size + entry.size, surplus + 1
        misfit = (1 + misfits + _COUNT_MISFIT * abs(surplus)) / math.sqrt(size)
        best_size, least = (size, misfit) if misfit < least else (best_size, least)
        route = _tightest(donors[: shelf.labels[graft.donor].entries], graft.ties)
    return best_size, least


@inlined
def _take_stop(population: Population, graft: Graft, route: int) -> int:
    """From one of the host's routes. Gives how many that has lost."""
    entry = population.shelf.entries[graft.host, route]
    for node in population.shelf.nodes[graft.host, entry.first : entry.first + entry.size]:
        other = population.route_of[graft.donor, unsigned(node)]
        if other != UNROUTED and graft.ties[other] != _GIVEN:
            graft.ties[other] += 1 / entry.size
    graft.lost[route] += 1
    return graft.lost[route]


@inlined
def _tightest(entries: Records, ties: Floats) -> int:
    tightest, most = UNROUTED, 0.0
    for route in range(len(entries)):
        if ties[route] > most * entries[route].size:
            tightest, most = route, ties[route] / entries[route].size
    return tightest


@inlined
def is_taken(population: Population, graft: Graft, customer: int) -> bool:
    route = population.route_of[graft.donor, unsigned(customer)]
    return route != UNROUTED and graft.ties[route] == _GIVEN


@inlined
def is_changed(population: Population, graft: Graft, customer: int) -> bool:
    """Whether its route in the child is not that in the host."""
    route = population.route_of[graft.host, unsigned(customer)]
    return (route != UNROUTED and graft.lost[route] != 0) or is_taken(population, graft, customer)


@routine
def write_child(
    problem: Problem, population: Population, graft: Graft, customers: Ints, out: Shelf, row: int
) -> None:
    """Vehicles go first to the routes that stay as they are, and then to the donor's."""
    labels = population.shelf.labels
    shelves.vacate(out, row)
    for kind in range(len(problem.vehicles)):
        graft.free[kind] = problem.vehicles[kind]
    for turn in range(3):
        parent = graft.donor if turn == 1 else graft.host
        for route in range(labels[parent].entries):
            if graft.ties[route] == _GIVEN if turn == 1 else (graft.lost[route] != 0) == (turn > 0):
                _add_route(problem, population, graft, turn, route, out, row)
    for customer in customers:
        is_out = population.route_of[graft.host, unsigned(customer)] == UNROUTED
        if is_out and not is_taken(population, graft, customer):
            shelves.add_absent(out, row, customer)


@inlined
def _add_route(
    problem: Problem,
    population: Population,
    graft: Graft,
    turn: int,
    route: int,
    out: Shelf,
    row: int,
) -> None:
    """Without a vehicle its customers are absent. A reload stays only between two customers."""
    parent = graft.donor if turn == 1 else graft.host
    entry, kind = population.shelf.entries[parent, route], NO_TYPE
    if graft.free[-1] and (turn < 2 or 2 * graft.lost[route] <= entry.size):
        kind = _vehicle_for(problem, graft.free, signed(entry.vehicle_type))
    reload, is_begun = UNROUTED, False
    for node in population.shelf.nodes[parent, entry.first : entry.first + entry.size]:
        if node < problem.num_depots:
            reload = signed(node)
        elif turn == 2 and is_taken(population, graft, node):
            continue
        elif kind == NO_TYPE:
            shelves.add_absent(out, row, node)
        else:
            if not is_begun:
                shelves.begin_entry(out, row, kind, 1.0)
                graft.free[kind], graft.free[-1] = graft.free[kind] - 1, graft.free[-1] - 1
            elif reload != UNROUTED:
                shelves.add_stop(out, row, reload)
            shelves.add_stop(out, row, node)
            reload, is_begun = UNROUTED, True


@inlined
def _vehicle_for(problem: Problem, free: Ints, kind: int) -> int:
    """Its own type, or else the largest of its kin that is free."""
    chosen, vehicle = NO_TYPE, problem.types[kind]
    for other in problem.kin[vehicle.first_kin : vehicle.past_kin * (free[kind] <= 0)]:
        chosen = signed(other) if free[other] > 0 else chosen
    return kind if free[kind] > 0 else chosen
