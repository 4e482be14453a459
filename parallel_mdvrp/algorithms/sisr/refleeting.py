"""Trying other mixes of vehicles.

A vehicle's fixed cost is a step that no heat can climb, and a route is only emptied by way of much
overload, which a new route then relieves. So a trial takes one or two vehicles away, perhaps adds
others, and anneals with no vehicle to spare.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.algorithms.sisr.tuning import dearness
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.arrays import Flags, Ints, Longs
from parallel_mdvrp.model.tours import Tours, new_tour, stops_of

_DRAWS = 400
_SMALL_STEP = 40
"""A fixed cost of fewer `scale`, times the `dearness`, is within the reach of the anneal itself."""
_TRIAL, _MOST_MENDED = 150, 1000
"""A trial makes so many iterations per customer, for at most so many customers."""
_HEAT = 0.5


class Mix(NamedTuple):
    """A change to the vehicles of a solution."""

    dropped: list[int]
    """Routes, the fullest first."""
    added: list[int]
    """Types, the largest first."""
    vehicles: Ints
    """Per type, afterwards."""
    saving: float
    """In fixed costs."""


def has_large_steps(problem: Problem) -> bool:
    dearest = problem.fixed_cost[problem.vehicles > 0].max(initial=0)
    return bool(dearest > _SMALL_STEP * problem.scale * dearness(problem))


def improve_mix(series: AnnealSeries, budget: Budget, rng: np.random.Generator) -> Iterator[Step]:
    """Try mixes that would save something, each at most once, and mostly the best first."""
    tried: set[bytes] = set()
    while series.best and not budget.spent:
        mixes = saving_mixes(series.problem, series.best, rng)
        if not (mixes := [each for each in mixes if each.vehicles.tobytes() not in tried]):
            break
        mix = max(mixes, key=lambda each: each.saving * rng.random())
        tried.add(mix.vehicles.tobytes())
        yield from _try_mix(series, budget, mix)
    yield series.start(series.best or series.annealer.current())


def saving_mixes(problem: Problem, tours: Tours, rng: np.random.Generator) -> list[Mix]:
    """Different ones, each with room for all the loads. The emptier routes are dropped first."""
    packed, trips = PackedTours.of(tours), 1 + problem.max_reloads
    capacity, loads = problem.loads.capacity.clip(1e-100, 1e100), packed.sums(problem.loads.amount)
    used = np.bincount(packed.types, minlength=len(capacity)).astype(np.int32)
    fill = (loads / capacity[packed.types]).max(axis=1)
    mixes: dict[bytes, Mix] = {}
    for dropped, added in _changes(np.lexsort((packed.sizes, fill)), used < problem.vehicles, rng):
        vehicles, gone = used.copy(), packed.types[dropped]
        np.add.at(vehicles, np.append(added, gone), [1] * len(added) + [-1] * len(gone))
        saving = float(problem.fixed_cost[gone].sum() - problem.fixed_cost[added].sum())
        if saving <= 0 or (vehicles > problem.vehicles).any() or not vehicles.any():
            continue
        if ((trips * vehicles[:, None] * capacity).sum(axis=0) >= loads.sum(axis=0)).all():
            routes = sorted(dropped.tolist(), key=lambda route: -loads[route, 0])
            types = sorted(added.tolist(), key=lambda kind: -capacity[kind, 0])
            mixes.setdefault(vehicles.tobytes(), Mix(routes, types, vehicles, saving))
    return list(mixes.values())


def _changes(
    emptiest: Longs, is_free: Flags, rng: np.random.Generator
) -> Iterator[tuple[Longs, Longs]]:
    """One or two routes to drop, and up to two types to add."""
    free = np.flatnonzero(is_free)
    routes = emptiest[(rng.random((_DRAWS, 2)) ** 2 * len(emptiest)).astype(int)]
    types = rng.choice(free, (_DRAWS, 2)) if len(free) else np.zeros((_DRAWS, 0), int)
    for draw, (drops, adds) in enumerate(rng.integers((1, 0), 3, (_DRAWS, 2))):
        yield np.unique(routes[draw, :drops]), types[draw, :adds]


def _try_mix(series: AnnealSeries, budget: Budget, mix: Mix) -> Iterator[Step]:
    annealer, tours, penalties = series.annealer, series.best, series.annealer.penalties
    kept = [tour for route, tour in enumerate(tours) if route not in mix.dropped]
    kept += map(new_tour, mix.added, (stops_of(tours[route]) for route in mix.dropped))
    yield series.start(tuple(kept), vehicles=mix.vehicles)
    yield from series.anneal(budget, _HEAT, _TRIAL * min(len(annealer.customers), _MOST_MENDED))
    annealer.penalties = penalties
