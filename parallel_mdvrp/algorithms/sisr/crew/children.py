"""A population that a crew breeds. Each agent rears one child at a time, through as many laps
as that takes.

Most children are worse than their hosts, so they are given up as early as that shows: at birth, or
after a brief trial at half the heat. Only the rest are annealed.
"""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.crew import crossover
from parallel_mdvrp.algorithms.sisr.crew.crossover import Graft
from parallel_mdvrp.algorithms.sisr.crew.laps import Lap
from parallel_mdvrp.algorithms.sisr.crew.population import (
    Population,
    admit,
    cost_at,
    count_members,
    describe,
)
from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf, new_shelf
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts
from parallel_mdvrp.algorithms.sisr.iteration.anneal import set_cooling
from parallel_mdvrp.algorithms.sisr.iteration.keeping import shortfall_of
from parallel_mdvrp.algorithms.sisr.iteration.pressure import FIRST_PENALTY, STRICT, swing_of
from parallel_mdvrp.algorithms.sisr.iteration.setting import lay_out, put_routes
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import by_reference, inlined, kernel, routine, signed
from parallel_mdvrp.core.jit.records import Padded, Records, new_records
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, below, uniform
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.model.arrays import Floats, Ints

_NONE, _NEWBORN, _ON_TRIAL, _ANNEALING = range(4)
_MOST_TRIES = 8.0
"""For a graft. With many more, the same few would be chosen again and again."""
_LET_THROUGH, _GATE_STEP, _GATES = 0.5, 0.2, (-3.0, 30.0)
"""The share of the newborn that get a trial; and how fast and how far `Child.gate` moves."""
_TRIAL = 0.15
"""The share of its iterations in which a child is first mended."""
_NARROWING = 0.9
"""The share of the members, the worse ones, that no longer breed at the end."""
_MELT_LENGTH = 100
"""Iterations per customer, where two parents are the same and a part of one is melted."""


class Rearing:
    """How children are made."""

    largest_graft: float
    length: float
    """The least iterations per changed customer."""
    most_effort: float
    """A child gets up to so many times that, and more heat with it."""
    hope: float
    """By how much it may be dearer than its host, per root of the changed customers."""
    hot: float
    """Like the next three, the root of a temperature."""
    warm: float
    half_warm: float
    cold: float
    harvest_below: float
    most_routes: int
    """That a child may come to. It may begin with up to `room`."""
    room: int


class Child(Padded):
    """The one that an agent is rearing."""

    stage: int
    left: int
    """Of that stage's iterations."""
    length: float
    heating: float
    """What the roots of its temperatures are multiplied by."""
    host_cost: float
    gate: float
    """The logarithm of how much dearer than that it may be at birth, in `Problem.scale`."""
    bar: float
    """What it must cost after its trial."""
    load: float
    """Like the next, the agent's penalty from before."""
    time: float


@by_reference
class Brood(NamedTuple):
    """A population and its children. The arrays have a row per agent."""

    problem: Problem
    rearing: Rearing
    population: Population
    customers: Ints
    children: Records
    cradles: Shelf
    ties: Floats
    lost: Ints
    free: Ints
    changed: Ints


def new_brood(problem: Problem, rearing: Rearing, population: Population, customers: Ints) -> Brood:
    agents, nodes = len(population.rows) - population.size, problem.num_nodes
    widths = 2 * nodes, len(problem.vehicles) + 1, nodes
    return Brood(
        problem,
        rearing,
        population,
        customers,
        new_records(Child, agents, gate=1.0),
        new_shelf(problem, agents),
        np.zeros((agents, 2 * nodes)),
        *(np.zeros((agents, width), np.int32) for width in widths),
    )


@kernel
def rear(drafts: Drafts, state: State, brood: Brood, now: Lap, agent: int, most: int) -> int:
    """Gives how many of `most` iterations to make next. With 0, the agent's time is up."""
    child = brood.children[agent]
    if child.stage != _NONE and (child.left == 0 or most == 0):
        _move_on(drafts, state, brood, now, agent, (most + now.left) * (most > 0))
    if child.stage == _NONE and most:
        _begin(drafts, state, brood, now, agent, most + now.left)
    count = min(most, child.left)
    child.left -= count
    return count


@inlined
def _move_on(drafts: Drafts, state: State, brood: Brood, now: Lap, agent: int, most: int) -> None:
    """A stage is over. The next may take `most` iterations."""
    child, rearing = brood.children[agent], brood.rearing
    cost = state.tally.best_cost + state.tally.best_shortfall
    if most and child.stage == _NEWBORN and _passes_gate(drafts, state, child):
        child.stage = _ON_TRIAL
        _cool(state, brood, child, rearing.half_warm, min(_TRIAL * child.length, most))
    elif most and child.stage == _ON_TRIAL and cost <= child.bar:
        state.heat.harvest_below, child.stage = rearing.harvest_below, _ANNEALING
        _cool(state, brood, child, rearing.warm, min(child.length, most))
    else:
        _hand_in(drafts, state, brood, now, agent)


@inlined
def _passes_gate(drafts: Drafts, state: State, child: Child) -> bool:
    """The gate moves so that a fixed share of the newborn pass."""
    pressure, value = state.pressure, state.tally.cost + shortfall_of(drafts, state)
    for route in state.faulty.members[: state.faulty.size[0]]:
        head = drafts.heads[route]
        excess = head.overload * pressure.load_unit + head.overtime * pressure.time_unit
        value += FIRST_PENALTY * excess
    passes = value - child.host_cost < drafts.problem.scale * math.exp(child.gate)
    child.gate = min(max(child.gate + _GATE_STEP * (_LET_THROUGH - passes), _GATES[0]), _GATES[1])
    return passes


@inlined
def _cool(state: State, brood: Brood, child: Child, root: float, length: float) -> None:
    child.left, cold = math.ceil(length), brood.rearing.cold
    set_cooling(state, max(root * child.heating, cold), cold, child.left)
    state.pressure.pace = swing_of(state, state.settings.in_focus) / child.left


@inlined
def _hand_in(drafts: Drafts, state: State, brood: Brood, now: Lap, agent: int) -> None:
    """Of several in one lap, the best waits for the lap's end."""
    child, population = brood.children[agent], brood.population
    cost, own = state.tally.best_cost + state.tally.best_shortfall, population.size + agent
    child.stage = child.left = 0
    if cost == math.inf:  # It would leave the penalties far too high for the next.
        state.pressure.load, state.pressure.time = child.load, child.time
    if cost < min(cost_at(population, population.size - 1), cost_at(population, own)):
        put_routes(drafts, state, True, population.shelf, population.rows[own])
        describe(brood.problem, population, population.rows[own])
        if len(brood.children) == 1:  # No one else is reading the population.
            admit(brood.problem, population, agent, now.start)


@inlined
def _begin(drafts: Drafts, state: State, brood: Brood, now: Lap, agent: int, most: int) -> None:
    child, rearing = brood.children[agent], brood.rearing
    host, changed, is_grafted = conceive(brood, now.start, agent, state.rng)
    lay_out(drafts, state, brood.cradles, agent)
    _queue_absent(drafts, state, brood.population.route_of[host])
    for at in range(changed):
        state.focus[at] = brood.changed[agent, at]
    state.settings.in_focus, state.settings.most_routes = changed, rearing.most_routes
    effort = rearing.most_effort ** (uniform(state.rng) ** 2)
    child.length, child.heating = effort * rearing.length * max(changed, 10), effort**0.125
    child.host_cost = brood.population.shelf.labels[host].cost
    child.bar = child.host_cost + rearing.hope * math.sqrt(changed)
    child.load, child.time, state.heat.harvest_below = state.pressure.load, state.pressure.time, 0.0
    child.stage = _NEWBORN if is_grafted else _ANNEALING
    if is_grafted:
        _cool(state, brood, child, rearing.cold, 1)
    else:
        _cool(state, brood, child, rearing.hot / child.heating, min(_MELT_LENGTH * changed, most))


@inlined
def _queue_absent(drafts: Drafts, state: State, route_in_host: Ints) -> None:
    """Those that the host serves are inserted before the first iteration."""
    for customer in state.absent.members[: state.absent.size[0]]:
        if route_in_host[customer] != UNROUTED:
            drafts.removed[drafts.counts.removed] = customer
            drafts.counts.removed += 1
        elif drafts.problem.forfeit[customer] >= drafts.problem.least_forfeit:
            state.pressure.factor = STRICT * state.pressure.stakes


@routine
def conceive(brood: Brood, progress: float, agent: int, rng: Rng) -> tuple[int, int, bool]:
    """Fill the agent's cradle and list the changed customers. Gives the host's row, their number,
    and whether the donor had anything to give. If not, they are the neighbours of one."""
    population, problem, changed, count = brood.population, brood.problem, brood.changed[agent], 0
    members = count_members(population)
    breeding = min(members, max(2, math.ceil(members * (1 - _NARROWING * progress))))
    first = below(rng, breeding)
    second = (first + 1 + below(rng, breeding - 1)) % breeding
    host, donor = signed(population.rows[first]), signed(population.rows[second])
    graft = Graft(host, donor, brood.ties[agent], brood.lost[agent], brood.free[agent])
    tries = int(_MOST_TRIES ** uniform(rng))
    is_grafted = crossover.choose_graft(population, graft, brood.rearing.largest_graft, tries, rng)
    graft.free[-1] = brood.rearing.room
    crossover.write_child(problem, population, graft, brood.customers, brood.cradles, agent)
    if not is_grafted:
        changed[0], count = brood.customers[below(rng, len(brood.customers))], 1
    for customer in brood.customers if is_grafted else problem.neighbours[changed[0]]:
        if not is_grafted or crossover.is_changed(population, graft, customer):
            changed[count], count = customer, count + 1
    return host, count, is_grafted
