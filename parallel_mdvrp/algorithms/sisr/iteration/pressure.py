"""Steering the penalties of all routes, and the weight of each."""

import math

from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.core.jit.compile import inlined, routine
from parallel_mdvrp.core.rng import exponential, uniform

STRICT = 1e4
"""Times the `stakes`, it makes the penalties outweigh all else."""
FIRST_PENALTY = 5.0
"""In `load_unit` and in `time_unit`, as is the next. High `stakes` raise the top of the range."""
_RANGE = (0.05, 1e7)
_PERIOD = 100
_STUCK = 1e3
"""A penalty that a search which is merely between two feasible solutions does not reach."""
_KICK_PERIOD = 5
"""In iterations per customer."""
_FASTEST = 0.4
"""The most by which the logarithm of a penalty changes in a period."""
_GROWTH = 6e-4
"""Of a weight's logarithm per iteration. Ruins seek out the routes at fault, in any instance."""
_EASING = 0.05
"""Of the same, per as many iterations as there are customers in focus."""
_HEAVIEST = 1e4
_EASING_STEP = 0.05
"""Weights are eased all at once, when so much has come due."""


@inlined
def is_strict(state: State) -> bool:
    """While stops are absent that no cost makes up for, breaking a limit would always pay."""
    return state.tally.forfeits > 0 or state.settings.guidance > 0


@inlined
def _has_been_feasible(state: State) -> bool:
    return state.pressure.is_proven or state.tally.best_cost < math.inf


@inlined
def draw_allowance(drafts: Drafts, state: State) -> float:
    """By how much the next iteration may make the solution dearer.

    While nothing is feasible, the penalties grow until the heat counts for nothing. So now and
    then a step may add a typical leg or load to the excess, lest the search stay in a hollow.
    """
    pressure, heat = state.pressure, state.heat.temperature
    pressure.factor = STRICT * pressure.stakes if is_strict(state) else 1.0
    if not _has_been_feasible(state):
        penalty = max(pressure.load / pressure.load_unit, pressure.time / pressure.time_unit)
        is_stuck = penalty > _STUCK * pressure.stakes
        if is_stuck and uniform(state.rng) * _KICK_PERIOD * state.settings.customers < 1:
            heat = drafts.problem.scale * penalty
    return heat * exponential(state.rng)


@inlined
def swing_of(state: State, customers: int) -> float:
    """A swing of the penalties upsets all routes at once, which many are slow to settle from."""
    return state.pressure.swing * min(max(200 / customers, 0.3), 1.0)


@inlined
def observe(drafts: Drafts, state: State) -> None:
    """Call this after each iteration."""
    pressure, tally = state.pressure, state.tally
    pressure.observed += 1
    pressure.observed_overloaded += tally.overloaded > 0 or tally.depot_excess > 0
    pressure.observed_late += tally.late > 0
    if pressure.observed == _PERIOD:
        _adapt(drafts, state)


@routine
def _adapt(drafts: Drafts, state: State) -> None:
    pressure = state.pressure
    load, time = pressure.load / pressure.load_unit, pressure.time / pressure.time_unit
    pressure.load = _steered(state, load, pressure.observed_overloaded) * pressure.load_unit
    pressure.time = _steered(state, time, pressure.observed_late) * pressure.time_unit
    pressure.observed = pressure.observed_overloaded = pressure.observed_late = 0
    _adapt_weights(drafts, state)


@inlined
def _steered(state: State, penalty: float, broken: int) -> float:
    """So that its constraint holds in the wanted share of the iterations."""
    if is_strict(state):
        return FIRST_PENALTY
    pace = _FASTEST
    if _has_been_feasible(state):
        pace = min(state.pressure.pace * _PERIOD, pace)
    penalty *= math.exp(pace * (broken / _PERIOD - (1 - state.settings.feasible_share)))
    return min(max(penalty, _RANGE[0]), _RANGE[1] * state.pressure.stakes)


@inlined
def _adapt_weights(drafts: Drafts, state: State) -> None:
    pressure, weight = state.pressure, state.weight
    for route in state.faulty.members[: state.faulty.size[0]]:
        weight[route] = min(_HEAVIEST, weight[route] * math.exp(_GROWTH * _PERIOD))
    pressure.easing += _EASING * _PERIOD / state.settings.in_focus
    if pressure.easing > _EASING_STEP:
        factor, pressure.easing = math.exp(-pressure.easing), 0.0
        for row in range(drafts.counts.rows):
            weight[row] = max(1.0, weight[row] * factor * (drafts.heads[row].size > 0))
