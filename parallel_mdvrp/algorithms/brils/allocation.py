"""Maps of customers to depots: the priority lists, and the policies that deal by them."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.construction.savings import fleet_loads, serving_distances
from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine, signed
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below, geometric, spread_of
from parallel_mdvrp.model.arrays import Floats, Ints

FREE = -1
EVERY_DEPOT = (FREE, FREE)
POLICIES = 3
ROUND_ROBIN, RANDOM_TURNS, MOST_ROOM = range(POLICIES)


@by_reference
class Allocator(NamedTuple):
    """Each depot's ranking of the customers, and scratch arrays for dealing them to depots."""

    priority: Ints
    """[depot]: the customers, by falling marginal savings."""
    margin: Floats
    """[depot]: those savings, in the same order; minus infinity if it cannot serve the customer."""
    ranking: Ints
    """[node]: the depots, by falling marginal savings, and so the nearest first."""
    demand: Floats
    fleet_load: Floats
    room: Floats
    cursor: Ints
    """[depot]: no customer before this place in its list is left for it."""
    players: Ints
    """The depots that still take turns."""


def new_allocator(problem: Problem) -> Allocator:
    depots = problem.num_depots
    away = serving_distances(problem)
    margin = marginal_savings(away[:, depots:])
    order = np.argsort(-margin, axis=1, kind="stable")
    return Allocator(
        priority=(order + depots).astype(np.int32),
        margin=np.take_along_axis(margin, order, axis=1),
        ranking=np.ascontiguousarray(away.T.argsort(kind="stable"), np.int32),
        demand=problem.demand,
        fleet_load=fleet_loads(problem),
        room=np.zeros(depots),
        cursor=np.zeros(depots, np.int32),
        players=np.zeros(depots, np.int32),
    )


def marginal_savings(away: Floats) -> Floats:
    """[depot, customer]: how much nearer the depot is than the nearest of the others."""
    nearest, second = np.sort(np.vstack([away, np.full(away.shape[1], np.inf)]), axis=0)[:2]
    return np.where(away == nearest, second, nearest) - away


@inlined
def draw_rival(allocator: Allocator, customer: int, own: int, bias: float, rng: Rng) -> int:
    """Another depot, drawn from the customer's ranking; `own` if there is no other."""
    ranking = allocator.ranking[customer]
    skip = geometric(rng, spread_of(bias)) % max(1, len(ranking) - 1)
    for depot in ranking:
        skip -= depot != own
        if skip < 0:
            return signed(depot)
    return own


@routine
def allocate(
    allocator: Allocator,
    depot_of: Ints,
    rivals: tuple[int, int],
    policy: int,
    bias: float,
    reach: float,
    rng: Rng,
) -> None:
    """The two `rivals`, or `EVERY_DEPOT`, take turns to draw a free customer, while they have room.

    At first they draw only those whose marginal savings are above minus `reach`. Customers for
    whom no depot has room go to the nearest.
    """
    room, depots, free = allocator.room, len(allocator.room), 0
    for depot in range(depots):
        room[depot] = allocator.fleet_load[depot]
    for customer in range(depots, len(depot_of)):
        if depot_of[customer] == FREE:
            free += 1
        else:
            room[depot_of[customer]] -= allocator.demand[customer]
    for floor in (-reach, -np.inf):
        if free:
            free -= _take_turns(allocator, depot_of, rivals, policy, bias, floor, rng)
    for customer in range(depots, len(depot_of) if free else depots):
        if depot_of[customer] == FREE:
            depot_of[customer] = allocator.ranking[customer, 0]


@routine
def _take_turns(
    allocator: Allocator,
    depot_of: Ints,
    rivals: tuple[int, int],
    policy: int,
    bias: float,
    floor: float,
    rng: Rng,
) -> int:
    """Until no depot finds a customer. Returns how many were drawn."""
    players, playing, drawn = allocator.players, 0, 0
    for depot in range(len(players)):
        if rivals[0] == FREE or depot in rivals:
            players[playing], allocator.cursor[depot] = depot, 0
            playing += 1
    turn, spread = below(rng, playing), spread_of(bias)
    while playing:
        turn = _next_turn(allocator, policy, turn, playing, rng)
        depot = signed(players[turn])
        customer = _draw(allocator, depot_of, depot, floor, geometric(rng, spread))
        if customer == FREE:
            playing -= 1
            players[turn], turn = players[playing], turn - 1
        else:
            depot_of[customer], drawn = depot, drawn + 1
            allocator.room[depot] -= allocator.demand[customer]
    return drawn


@inlined
def _next_turn(allocator: Allocator, policy: int, last: int, playing: int, rng: Rng) -> int:
    if policy == RANDOM_TURNS:
        return below(rng, playing)
    turn = last + 1 if last + 1 < playing else 0
    if policy == MOST_ROOM:
        for other in range(playing):
            if allocator.room[allocator.players[other]] > allocator.room[allocator.players[turn]]:
                turn = other
    return turn


@inlined
def _draw(allocator: Allocator, depot_of: Ints, depot: int, floor: float, skip: int) -> int:
    """Of the free customers that fit, the one after `skip` others, or else the last."""
    drawn = FREE
    for at in range(allocator.cursor[depot], allocator.priority.shape[1]):
        customer = allocator.priority[depot, at]
        if allocator.margin[depot, at] <= floor:
            break
        if depot_of[customer] == FREE and allocator.demand[customer] <= allocator.room[depot]:
            if drawn == FREE:
                allocator.cursor[depot] = at
            drawn, skip = customer, skip - 1
            if skip < 0:
                break
    return drawn
