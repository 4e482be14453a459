"""A quick first plan for instances of any size: nearest depots, then savings among neighbours."""

import numpy as np

from parallel_mdvrp.core.construction.savings import (
    Chains,
    begin_chain,
    can_carry,
    ends_of,
    fleet_loads,
    has_time,
    link,
    new_chains,
    pack_pair,
    saving_of,
    tours_from,
    vehicle_of,
    write_chains,
)
from parallel_mdvrp.core.construction.savings_list import SavingsList, new_savings_list, sort_pairs
from parallel_mdvrp.core.jit.compile import inlined, kernel, signed
from parallel_mdvrp.core.problem import Problem, distance
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.tours import Tours

_NEIGHBOURS = 40


def savings_start(problem: Problem) -> Tours:
    """Tours that visit every customer, within capacities and duration limits.

    They may need more vehicles than there are. Windows and reloads are ignored, and distances
    are taken to be symmetric and to be the travel times.
    """
    customers = np.arange(problem.num_depots, problem.num_nodes, dtype=np.int32)
    chains, depot_of = new_chains(problem), np.zeros(problem.num_nodes, np.int32)
    room = np.minimum(fleet_loads(problem), problem.depot_capacity)
    savings = new_savings_list(problem, len(customers) * _NEIGHBOURS)
    stops = np.empty_like(customers)
    _build(
        problem, _most_attached_first(problem, customers), room, chains, savings, depot_of, stops
    )
    return tours_from(depot_of, stops)


def _most_attached_first(problem: Problem, customers: Ints) -> Ints:
    """Where a depot fills up, those who lose least by going to another should be the ones left."""
    nearest = problem.near_depots[customers, :2]
    if problem.dense:
        away = problem.matrix[nearest, customers[:, None]]
    else:
        away = np.linalg.norm(problem.points[nearest] - problem.points[customers, None], axis=2)
    return customers[np.argsort(away[:, 0] - away[:, -1], kind="stable")]


@kernel
def _build(
    problem: Problem,
    customers: Ints,
    room: Floats,
    chains: Chains,
    savings: SavingsList,
    depot_of: Ints,
    stops: Ints,
) -> None:
    farthest = 0.0
    for customer in customers:
        depot, outward = _nearest_with_room(problem, signed(customer), room)
        depot_of[customer] = depot
        room[depot] -= problem.demand[customer]
        begin_chain(chains, customer, outward)
        farthest = max(farthest, outward)
    count, unit = 0, 0.5 / farthest if farthest > 0.0 else 0.0
    for one in range(problem.num_depots, problem.num_nodes):
        for other in problem.neighbours[one, :_NEIGHBOURS]:
            if depot_of[other] == depot_of[one]:
                saving = saving_of(
                    chains, one, signed(other), distance(problem, one, signed(other))
                )
                savings.spare[count] = pack_pair(one, other, saving * unit)
                count += 1
    sort_pairs(savings, count)
    for pair in savings.pairs[:count]:
        one, other = ends_of(pair)
        vehicle = vehicle_of(problem, signed(depot_of[one]))
        if can_carry(chains, vehicle, one, other):
            saving = saving_of(chains, one, other, distance(problem, one, other))
            if has_time(chains, vehicle, one, other, saving):
                link(chains, one, other, saving)
    write_chains(chains, customers, stops)


@inlined
def _nearest_with_room(problem: Problem, customer: int, room: Floats) -> tuple[int, float]:
    """Failing that the nearest that can serve the customer at all, or just the nearest."""
    best, least_faults, nearest = 0, 4, 0.0
    listed, demand = problem.near_depots.shape[1], problem.demand[customer]
    for tried in range(listed + problem.num_depots):
        depot = problem.near_depots[customer, tried] if tried < listed else tried - listed
        outward, vehicle = distance(problem, depot, customer), vehicle_of(problem, depot)
        too_far = 2 * outward + problem.service[customer] > vehicle.time
        unfit = too_far | (demand > vehicle.capacity) | (problem.vehicles[depot] == 0)
        faults = 2 if unfit else int(demand > room[depot])
        if faults < least_faults or (faults == least_faults and outward < nearest):
            best, least_faults, nearest = depot, faults, outward
        if faults == 0 and tried < listed:
            break
    return best, nearest
