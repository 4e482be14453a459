"""A quick first plan for any instance: each customer picks a type of vehicle, and savings among
neighbours join those of one type into trips. Whoever is left over has to be inserted."""

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.algorithms.sisr.drafts.atlas import Atlas, atlas_of
from parallel_mdvrp.core.construction import savings
from parallel_mdvrp.core.construction.savings import Chains, Vehicle, begin_chain, link, saving_of
from parallel_mdvrp.core.construction.savings_list import SavingsList, new_savings_list, sort_pairs
from parallel_mdvrp.core.evaluation import evaluate, tour_costs
from parallel_mdvrp.core.jit.compile import inlined, kernel, signed
from parallel_mdvrp.core.moves.reorder import reverse
from parallel_mdvrp.core.plane import rough_points
from parallel_mdvrp.core.problem import Problem, distance, problem_of
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.shipments import NO_PARTNER
from parallel_mdvrp.model.parts.stops import partners_of
from parallel_mdvrp.model.tours import Tours, new_tour

_NEIGHBOURS, _PASSES = 40, 4
_TRIES = 8
"""Of other vehicles for a chain that is left without one."""
_LONGEST_ROUTE = 100
"""A route is taken to share its cost among no more stops than this."""
_NO_TYPE = -1


class _Plan(NamedTuple):
    """The chains, and how they are read out."""

    chains: Chains
    type_of: Ints
    """[node]: what it has picked, or `_NO_TYPE`."""
    stops: Ints
    """The chains, as `write_chains` lists them; until then, scratch space."""
    room: Floats
    """[type]: for so much more of the first load."""
    stock: Floats
    """[depot]: the same."""
    checks_all: bool
    """Whether one load and the duration are not all that limits a chain."""


def first_plan(instance: Instance, customers: Ints) -> Tours:
    """Feasible tours, which may lack some of the customers."""
    problem, atlas = problem_of(instance), atlas_of(instance)
    has, nodes = atlas.has, problem.num_nodes
    customers = customers[partners_of(instance)[customers] == NO_PARTNER]
    checks_all = any((has.windows, has.more_loads, has.rates, has.durations, has.one_way))
    checks_all |= bool((problem.type_end != problem.type_depot).any())
    type_of, stops = np.full((2, nodes), _NO_TYPE, np.int32)
    fitting = _stops_per_trip(problem)
    trips, stock = problem.vehicles * (1.0 + problem.max_reloads), problem.depot_capacity.copy()
    room: Floats = np.minimum(problem.capacity, fitting * problem.loads.typical) * trips
    plan = _Plan(savings.new_chains(problem), type_of, stops, room, stock, checks_all)
    _pick_types(problem, *_choices(problem, atlas, customers, fitting), plan)
    chained = customers[type_of[customers] != _NO_TYPE]
    _join_chains(instance, chained, plan)
    _write_chains(plan.chains, chained, stops)
    return _within_fleet(problem, atlas, savings.tours_from(type_of, stops[: len(chained)]))


def _join_chains(instance: Instance, ends: Ints, plan: _Plan) -> None:
    """First among neighbours, and then among the ends of the chains that are left."""
    problem, points = problem_of(instance), rough_points(instance)
    near = problem.neighbours[ends, :_NEIGHBOURS]
    for _ in range(_PASSES):
        _link(problem, ends, np.ascontiguousarray(near), new_savings_list(problem, near.size), plan)
        former, ends = len(ends), ends[plan.chains.far_end[ends] >= 0]
        if len(ends) in (former, 2):
            return
        near = ends[KDTree(points[ends]).query(points[ends], min(_NEIGHBOURS, len(ends)))[1]]


def _within_fleet(problem: Problem, atlas: Atlas, tours: Tours) -> Tours:
    """Where a type has too many, the shortest take its kin or become further trips."""
    routes: list[deque[Ints]] = [deque() for _ in problem.vehicles]
    counts, left, costs = problem.vehicles.tolist(), [], tour_costs(problem, PackedTours.of(tours))
    for (kind, *stops), cost in sorted(zip(tours, costs, strict=True), key=lambda c: -len(c[0])):
        trip = np.array(stops if cost < np.inf else stops[::-1], np.int32)
        if cost < np.inf or _is_feasible(problem, kind, trip):
            if len(routes[kind]) < counts[kind]:
                routes[kind].append(trip)
            else:
                left.append((kind, trip))
    for kind, trip in left:
        kin = problem.kin[problem.types[kind].first_kin : problem.types[kind].past_kin].tolist()
        free = [other for other in kin if len(routes[other]) < counts[other]][-_TRIES:]
        if able := [other for other in free if _is_feasible(problem, other, trip)]:
            routes[able[0]].append(trip)
        elif atlas.has.reloads:
            _add_trip(problem, atlas, kind, trip, routes[kind])
    return tuple(new_tour(kind, each.tolist()) for kind, own in enumerate(routes) for each in own)


def _add_trip(problem: Problem, atlas: Atlas, kind: int, trip: Ints, routes: deque[Ints]) -> None:
    """After or before those of the next route that can take it. The routes take turns."""
    for _ in range(min(len(routes), _TRIES)):
        routes.rotate()
        for first, second in ((routes[0], trip), (trip, routes[0])):
            joined = np.concatenate([first, atlas.near_reloads[second[0], :1], second])
            if _is_feasible(problem, kind, joined):
                routes[0] = joined
                return


def _is_feasible(problem: Problem, vehicle_type: int, stops: Ints) -> bool:
    tour = PackedTours(np.array([vehicle_type], np.int32), np.array([len(stops)]), stops)
    return bool(tour_costs(problem, tour)[0] < np.inf)


def _stops_per_trip(problem: Problem) -> Floats:
    """[type]: about so many fit."""
    customers, types, loads = slice(problem.num_depots, -1), problem.types, problem.loads
    by_load = (loads.capacity / (np.abs(loads.amount[customers]).mean(axis=0) + 1e-200)).min(axis=1)
    hours = np.minimum(types["max_duration"], types["arrive_by"] - types["leave_from"])
    by_time = hours / (problem.service[customers].mean() + problem.scale / problem.cost_rate)
    return np.minimum.reduce([by_load, by_time, types["max_stops"]]).clip(1e-3, 1e9)


def _choices(problem: Problem, atlas: Atlas, customers: Ints, fitting: Floats) -> tuple[Ints, Ints]:
    """Each customer's types, by its share of a route's cost. Where a type fills up, those who lose
    least by taking another should be the ones left, so that order is given first."""
    near, stops = atlas.near_types[customers], fitting.clip(max=_LONGEST_ROUTE)
    onward = problem.types["distance_cost"] * problem.scale / problem.cost_rate
    shares = np.minimum(atlas.lone_costs[customers] / stops[near] + onward[near], 1e300)
    ranks = shares.argsort(axis=1, kind="stable")
    best = np.take_along_axis(shares, ranks[:, :2], 1)
    order = np.argsort(best[:, 0] - best[:, -1], kind="stable")
    return customers[order], np.take_along_axis(near, ranks, 1)[order]


@kernel
def _pick_types(problem: Problem, customers: Ints, choices: Ints, plan: _Plan) -> None:
    """The best that has room and can serve the customer."""
    for index, customer in enumerate(customers):
        plan.stops[0], demand = customer, problem.demand[customer]
        for kind in choices[index]:
            depot, room = problem.type_depot[kind], min(plan.room[kind], problem.capacity[kind])
            has_room = kind != _NO_TYPE and demand <= min(room, plan.stock[depot])
            if has_room and not evaluate(problem, signed(kind), plan.stops[:1]).overtime:
                plan.type_of[customer] = kind
                plan.room[kind] -= demand
                plan.stock[depot] -= demand
                back = distance(problem, customer, problem.type_end[kind])
                begin_chain(plan.chains, customer, (distance(problem, depot, customer) + back) / 2)
                break


@kernel
def _link(problem: Problem, ends: Ints, near: Ints, listed: SavingsList, plan: _Plan) -> None:
    chains = plan.chains
    for pair in listed.pairs[: _list_pairs(problem, ends, near, listed, plan)]:
        one, other = savings.ends_of(pair)
        vehicle = problem.types[plan.type_of[one]]
        limits = Vehicle(problem.capacity[plan.type_of[one]], vehicle.max_duration - vehicle.setup)
        if not savings.can_carry(chains, limits, one, other):
            continue
        saving = saving_of(chains, one, other, _between(problem, one, other))
        if plan.checks_all:
            fits = _fits(problem, plan, one, other)
        else:
            fits = savings.has_time(chains, limits, one, other, saving)
        if fits:
            link(chains, one, other, saving)


@kernel
def _write_chains(chains: Chains, customers: Ints, stops: Ints) -> None:
    savings.write_chains(chains, customers, stops)


@inlined
def _list_pairs(problem: Problem, ends: Ints, near: Ints, listed: SavingsList, plan: _Plan) -> int:
    count, farthest = 0, 1e-100
    for outward in plan.chains.outward:
        farthest = max(farthest, outward)
    for index in range(len(ends)):
        one = signed(ends[index])
        for other in near[index]:
            if plan.type_of[other] == plan.type_of[one] and other != one:
                between = _between(problem, one, signed(other))
                saving = saving_of(plan.chains, one, signed(other), between)
                listed.spare[count] = savings.pack_pair(one, other, saving / (2 * farthest))
                count += 1
    sort_pairs(listed, count)
    return count


@inlined
def _between(problem: Problem, one: int, other: int) -> float:
    return (distance(problem, one, other) + distance(problem, other, one)) / 2


@inlined
def _fits(problem: Problem, plan: _Plan, one: int, other: int) -> bool:
    """Whether the two chains can be driven as one, in either direction."""
    middle = savings.write_chain(plan.chains, signed(plan.chains.far_end[one]), plan.stops, 0)
    past = savings.write_chain(plan.chains, other, plan.stops, middle)
    for _ in range(2):
        figures = evaluate(problem, signed(plan.type_of[one]), plan.stops[:past])
        if not figures.overload + figures.overtime:
            return True
        reverse(plan.stops, 0, past - 1)
    return False
