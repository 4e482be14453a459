"""Giving customers to depots: core customers by distance, borderline ones by opportunity cost."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.core.construction.savings import fleet_loads, serving_distances
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, signed
from parallel_mdvrp.core.moves.insertion import detour, insert
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.pricing import overload_of, overtime_of
from parallel_mdvrp.core.routes.state import Routes, begin_route, depot_of, type_of_route
from parallel_mdvrp.model.arrays import Flags, Floats, Ints, Longs

_SLICE_WORK = 2_000_000


@by_reference
class Assignment(NamedTuple):
    """Which depot each customer has so far, and which depots may take the others."""

    depot_of: Ints
    """The depot of each node; -1 for depots and for customers that have none yet."""
    room: Floats
    """What each depot may still be assigned."""
    away: Floats
    """[depot, node], as `serving_distances` gives it."""
    candidate: Flags
    """[depot, node]: whether the depot is near enough to compete for the customer."""


@by_reference
class InsertionOffers(NamedTuple):
    """The cheapest insertion of each borderline customer at each depot."""

    cost: Floats
    place: Ints
    """The route, or -1 for a new one, and the leg."""
    stale: Flags
    """The depots whose tours have changed since their offers were worked out."""


class _DepotChoice(NamedTuple):
    """A customer's cheapest depot, and how much dearer the next is."""

    depot: int
    regret: float


def assign_core(problem: Problem, epsilon: float, depot_fill: float) -> Assignment:
    """Give each core customer its nearest depot, the clearest cases first, while it has room."""
    away = serving_distances(problem)
    nearest, second = np.sort(np.vstack([away, np.full(problem.num_nodes, np.inf)]), axis=0)[:2]
    ratio = np.divide(nearest, second, out=np.ones_like(nearest), where=second > 0)
    fleet = fleet_loads(problem)
    room = np.multiply(fleet, depot_fill, out=fleet, where=np.isfinite(fleet))
    depot_of, closest = np.full(problem.num_nodes, -1, np.int32), away.argmin(axis=0)
    for node in np.argsort(ratio, kind="stable").tolist():
        depot, demand = closest[node], problem.demand[node]
        if node >= problem.num_depots and ratio[node] <= epsilon and demand <= room[depot]:
            depot_of[node] = depot
            room[depot] -= demand
    closeness = np.divide(nearest, away, out=np.ones_like(away), where=away > 0)
    return Assignment(depot_of, room, away, (closeness > epsilon) | (away == nearest))


def assign_borderline(
    problem: Problem, routes: Routes, assignment: Assignment, feasible_only: bool
) -> Iterator[Step]:
    """Insert the customers without a depot into `routes`, which hold the others."""
    waiting = np.flatnonzero(assignment.depot_of < 0)[problem.num_depots :]
    offers = InsertionOffers(
        np.zeros((len(waiting), problem.num_depots)),
        np.zeros((len(waiting), problem.num_depots, 2), np.int32),
        np.ones(problem.num_depots, np.bool_),
    )
    at_once = 1 + _SLICE_WORK // problem.num_nodes**2
    for left in range(len(waiting), 0, -at_once):
        _insert_some(
            problem, routes, assignment, waiting, offers, min(left, at_once), feasible_only
        )
        yield Step()


@kernel
def _insert_some(
    problem: Problem,
    routes: Routes,
    assignment: Assignment,
    waiting: Longs,
    offers: InsertionOffers,
    count: int,
    feasible_only: bool,
) -> None:
    for _ in range(count):
        _renew_offers(problem, routes, assignment, waiting, offers, feasible_only)
        chosen, depot, most = 0, 0, -1.0
        for row, customer in enumerate(waiting):
            if assignment.depot_of[customer] < 0:
                demand = problem.demand[customer]
                best, regret = _best_depot(assignment, customer, demand, offers.cost[row])
                if regret > most:
                    chosen, depot, most = row, best, regret
        customer = waiting[chosen]
        route, at = offers.place[chosen, depot, 0], offers.place[chosen, depot, 1]
        if route < 0:
            route = _in_use(routes)
            begin_route(problem, routes, route, depot)
        insert(problem, routes, signed(route), signed(at), customer)
        assignment.depot_of[customer], offers.stale[depot] = depot, True
        assignment.room[depot] -= problem.demand[customer]


@routine
def _in_use(routes: Routes) -> int:
    """The number of routes with stops. They are the first rows."""
    count = 0
    for used in routes.used:
        count += used
    return count


@routine
def _renew_offers(
    problem: Problem,
    routes: Routes,
    assignment: Assignment,
    waiting: Longs,
    offers: InsertionOffers,
    feasible_only: bool,
) -> None:
    in_use = _in_use(routes)
    for depot in range(problem.num_depots):
        if not offers.stale[depot]:
            continue
        offers.stale[depot] = False
        for row, customer in enumerate(waiting):
            offers.cost[row, depot] = 2 * assignment.away[depot, customer]
            offers.place[row, depot, 0], offers.place[row, depot, 1] = -1, 0
        for route in range(in_use):
            if depot_of(routes, route) == depot:
                for row, customer in enumerate(waiting):
                    if assignment.depot_of[customer] < 0:
                        _offer_route(problem, routes, offers, route, row, customer, feasible_only)


@inlined
def _offer_route(
    problem: Problem,
    routes: Routes,
    offers: InsertionOffers,
    route: int,
    row: int,
    customer: int,
    feasible_only: bool,
) -> None:
    depot = depot_of(routes, route)
    for at in range(routes.size[route] + 1):
        added = detour(problem, routes, route, at, customer)
        if added < offers.cost[row, depot] and not (
            feasible_only and _breaks_limits(problem, routes, route, customer, added)
        ):
            offers.cost[row, depot] = added
            offers.place[row, depot, 0], offers.place[row, depot, 1] = route, at


@inlined
def _breaks_limits(
    problem: Problem, routes: Routes, route: int, customer: int, added: float
) -> bool:
    vehicle_type = type_of_route(routes, route)
    duration = routes.duration[route] + added + problem.service[customer]
    load = routes.load[route] + problem.demand[customer]
    overload = overload_of(problem, vehicle_type, load)
    return overload + overtime_of(problem, vehicle_type, duration) > 0.0


@inlined
def _best_depot(
    assignment: Assignment, customer: int, demand: float, costs: Floats
) -> _DepotChoice:
    """If all the customer's candidates are full, any depot with room will do; then any at all."""
    best, least, second, least_faults = 0, np.inf, np.inf, 4
    for depot in range(len(costs)):
        if assignment.away[depot, customer] < np.inf:
            faults = 2 * (demand > assignment.room[depot]) + (
                not assignment.candidate[depot, customer]
            )
            if faults < least_faults:
                best, least, second, least_faults = depot, costs[depot], np.inf, faults
            elif faults == least_faults:
                second = min(second, max(least, costs[depot]))
                if costs[depot] < least:
                    best, least = depot, costs[depot]
    return _DepotChoice(best, second - least)
