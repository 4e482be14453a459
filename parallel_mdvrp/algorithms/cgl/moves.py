"""The neighbourhood: a customer leaves its trip and enters another, both by GENI."""

import math
from typing import NamedTuple

from parallel_mdvrp.algorithms.cgl.state import (
    COST,
    ITERATION,
    LOAD_WEIGHT,
    OVERLOAD,
    OVERTIME,
    TIME_WEIGHT,
    MovePrices,
    TabuMemory,
    TabuRules,
    TripLimits,
)
from parallel_mdvrp.core.jit.compile import inlined, routine, signed
from parallel_mdvrp.core.moves.geni import Geni, cheapest_pair, lay_out, price_removal
from parallel_mdvrp.core.moves.rewiring import ROUNDING
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import Routes


class Relocation(NamedTuple):
    """A customer and the trip that it moves to. Both are -1 if there is no move."""

    customer: int
    trip: int


class _Departure(NamedTuple):
    """What a customer's leaving adds to the cost, the overload and its vehicle's duration."""

    cost: float
    overload: float
    time: float


@routine
def price_trip(
    routes: Routes, geni: Geni, prices: MovePrices, trip: int, first_customer: int
) -> None:
    nodes, legs, insertion = routes.nodes[trip], routes.size[trip] + 1, prices.insertion[trip]
    lay_out(geni, trip, nodes, legs, routes.position)
    for customer in range(first_customer, len(insertion)):
        if routes.route_of[customer] == trip:
            insertion[customer] = math.inf
            at = signed(routes.position[customer])
            prices.removal[customer] = price_removal(geni, legs, at).change
        else:
            insertion[customer] = cheapest_pair(geni, trip, legs, routes.position, customer)[0]


@inlined
def _growth(slack: float, added: float) -> float:
    """By how much an excess grows when `added` meets this much slack."""
    return max(0.0, added - slack) - max(0.0, -slack)


@routine
def best_move(
    problem: Problem,
    routes: Routes,
    fleet: TripLimits,
    prices: MovePrices,
    memory: TabuMemory,
    rules: TabuRules,
) -> Relocation:
    """The best move that is not tabu."""
    figures, iteration = memory.figures, memory.counters[ITERATION]
    load_weight, time_weight = figures[LOAD_WEIGHT], figures[TIME_WEIGHT]
    penalty = load_weight * figures[OVERLOAD] + time_weight * figures[OVERTIME]
    repetition_cost = rules.diversification * figures[COST] / iteration
    for customer in range(problem.num_depots, problem.num_nodes):
        cost, load, time = _departure(problem, routes, fleet, prices, customer)
        vehicle = fleet.vehicle[routes.route_of[customer]]
        time = _growth(fleet.max_duration[vehicle] - fleet.duration[vehicle], time)
        prices.leaving[customer] = cost + load_weight * load + time_weight * time

    best, chosen = math.inf, Relocation(-1, -1)
    for trip in range(len(routes.size)):
        vehicle, empty, insertion = (
            fleet.vehicle[trip],
            routes.size[trip] == 0,
            prices.insertion[trip],
        )
        load_slack = fleet.capacity[trip] - routes.load[trip]
        time_slack = fleet.max_duration[vehicle] - fleet.duration[vehicle]
        opening = fleet.opening_cost[trip] if empty else 0.0
        least = opening - time_weight * max(0.0, -time_slack)
        for customer in range(len(insertion)):
            if prices.leaving[customer] + insertion[customer] + least >= best:
                continue  # Nearly all end here.
            cost, load, time = _departure(problem, routes, fleet, prices, customer)
            source = fleet.vehicle[routes.route_of[customer]]
            cost += insertion[customer] + opening
            load += _growth(load_slack, problem.demand[customer])
            longer = insertion[customer] + problem.service[customer]
            longer += fleet.opening_time[trip] if empty else 0.0
            if source == vehicle:
                time = _growth(time_slack, time + longer)
            else:
                time = _growth(fleet.max_duration[source] - fleet.duration[source], time)
                time += _growth(time_slack, longer)
            penalised = load_weight * load + time_weight * time
            value = cost + penalised
            if value >= 0.0:
                value += repetition_cost * memory.times_added[trip, customer]
            if value < best and (
                memory.tabu_until[trip, customer] < iteration
                or (
                    penalty + penalised <= ROUNDING * penalty
                    and figures[COST] + cost < memory.aspiration[trip, customer] * (1 - ROUNDING)
                )
            ):
                best, chosen = value, Relocation(customer, trip)
    return chosen


@inlined
def _departure(
    problem: Problem, routes: Routes, fleet: TripLimits, prices: MovePrices, customer: int
) -> _Departure:
    trip, cost = routes.route_of[customer], prices.removal[customer]
    time = cost - problem.service[customer]
    if routes.size[trip] == 1:
        cost, time = cost - fleet.opening_cost[trip], time - fleet.opening_time[trip]
    overload = _growth(fleet.capacity[trip] - routes.load[trip], -problem.demand[customer])
    return _Departure(cost, overload, time)
