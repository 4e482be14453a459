"""The randomized savings search with route cache and splitting (SR-GCWS-CS), for one depot."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.brils.routing import (
    GAIN,
    Router,
    construct,
    construct_plainly,
    fleet_penalty,
    length_of,
    reorder_routes,
)
from parallel_mdvrp.core.construction.savings import tours_from
from parallel_mdvrp.core.construction.savings_list import list_savings
from parallel_mdvrp.core.jit.compile import by_reference, kernel, routine
from parallel_mdvrp.core.rng import below
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.tours import Tours, stops_of, type_of

BEST, CURRENT, TRIAL, PART = range(4)
_PLAIN = 2
_SPLITS = 10
"""Splits in a row that gain nothing, after which a solution is dropped."""
_MOST_ROUTES = 5
_TRIES = 20
"""Constructions for the routes of one split."""
_SPLIT_WORK = 500_000
"""Pairs of customers that the constructions of one split may go through."""


@by_reference
class Refinement(NamedTuple):
    """The state of the search that improves the routes of one depot."""

    depot: int
    stops: Ints
    """Rows: the best routes, those being split, a construction, and the customers for it."""
    value: Floats
    """The values of the first two rows, and that of the plain savings method."""
    splits_left: Ints
    remoteness: Floats
    """The distance of each route from the centre of a split."""


def new_refinement(router: Router, tours: Tours) -> Refinement:
    """The tours, all of one depot, are the first to be split."""
    depot = type_of(tours[0])
    routes = map(stops_of, tours)
    stops = np.array([stop for first, *rest in routes for stop in (-first, *rest)], np.int32)
    value = np.array([length_of(router.matrix, depot, stops), np.inf, np.inf])
    splits_left = np.array([_SPLITS], np.int32)
    return Refinement(depot, np.tile(stops, (4, 1)), value, splits_left, np.zeros(len(stops)))


def best_tours(state: Refinement) -> Tours:
    stops = state.stops[BEST]
    return tours_from(np.full(np.abs(stops).max() + 1, state.depot), stops)


@kernel
def refine(router: Router, state: Refinement, count: int) -> None:
    """An iteration is a new construction or, after a promising one, a split of it."""
    for _ in range(count):
        if state.value[CURRENT] == np.inf:
            state.value[CURRENT] = reorder_routes(router, state.depot, state.stops[CURRENT])
        elif state.splits_left[0]:
            state.splits_left[0] -= 1
            if _split(router, state):
                state.splits_left[0] = _SPLITS
        else:
            _start_afresh(router, state)
        if state.value[CURRENT] < state.value[BEST] * GAIN:
            state.value[BEST] = state.value[CURRENT]
            for at in range(state.stops.shape[1]):
                state.stops[BEST, at] = state.stops[CURRENT, at]


@routine
def _start_afresh(router: Router, state: Refinement) -> None:
    depot, customers, stops = state.depot, state.stops[PART], state.stops[CURRENT]
    for at in range(len(stops)):
        customers[at] = abs(stops[at])
    if state.value[_PLAIN] < np.inf:
        pairs = list_savings(router.matrix, depot, customers, router.savings)
        penalty = fleet_penalty(router, depot, construct(router, depot, customers, pairs, stops))
    else:
        penalty = fleet_penalty(router, depot, construct_plainly(router, depot, customers, stops))
        state.value[_PLAIN] = penalty + length_of(router.matrix, depot, stops)
    state.value[CURRENT] = penalty + reorder_routes(router, depot, stops)
    if state.value[CURRENT] < state.value[_PLAIN] * GAIN:
        state.splits_left[0] = _SPLITS


@routine
def _split(router: Router, state: Refinement) -> bool:
    """Route a few neighbouring routes anew, several times. Returns whether that helped."""
    depot, stops, trial = state.depot, state.stops[CURRENT], state.stops[TRIAL]
    size, kept_routes = _part_to_front(router, state)
    customers, before = state.stops[PART, :size], state.value[CURRENT]
    kept_length = length_of(router.matrix, depot, stops[size:])
    pairs = list_savings(router.matrix, depot, customers, router.savings)
    for _ in range(min(_TRIES, 1 + _SPLIT_WORK // (1 + pairs))):
        routes = kept_routes + construct(router, depot, customers, pairs, trial)
        value = kept_length + fleet_penalty(router, depot, routes)
        if value < state.value[CURRENT]:
            value += reorder_routes(router, depot, trial[:size])
        if value < state.value[CURRENT] * GAIN:
            state.value[CURRENT] = value
            for at in range(size):
                stops[at] = trial[at]
    return state.value[CURRENT] < before


@routine
def _part_to_front(router: Router, state: Refinement) -> tuple[int, int]:
    """Put the routes around a random customer first, and list their customers.

    Returns the number of those customers, and of the other routes.
    """
    stops, moved, remoteness = state.stops[CURRENT], state.stops[TRIAL], state.remoteness
    away = router.matrix[abs(stops[below(router.rng, len(stops))])]
    routes = size = 0
    for stop in stops:  # The mean distance to each route's stops.
        if stop < 0:
            remoteness[routes], routes, size = 0.0, routes + 1, 0
        size += 1
        remoteness[routes - 1] += (away[abs(stop)] - remoteness[routes - 1]) / size
    chosen = min(routes, 2 + below(router.rng, max(1, min(routes - 1, _MOST_ROUTES) - 1)))
    for _ in range(chosen):
        nearest = 0
        for route in range(routes):
            if remoteness[route] < remoteness[nearest]:
                nearest = route
        remoteness[nearest] = np.inf
    size, kept, route = 0, 0, -1
    for stop in stops:
        route += stop < 0
        if remoteness[route] == np.inf:
            stops[size], state.stops[PART, size] = stop, abs(stop)
            size += 1
        else:
            moved[kept] = stop
            kept += 1
    for at in range(kept):
        stops[size + at] = moved[at]
    return size, routes - chosen
