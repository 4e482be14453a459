"""Stretches of a route under time windows, joined in constant time (Vidal et al., 2013)."""

from typing import NamedTuple

from parallel_mdvrp.core.jit.compile import inlined
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Floats


class Segment(NamedTuple):
    """All that matters of a stretch's times when it is joined to others."""

    duration: float
    """The least, waiting included, over all times at which the stretch may begin."""
    lateness: float
    """How far the clock must be turned back in all for every window to be met."""
    earliest: float
    """From this beginning on, up to the next, the stretch is shortest and least late."""
    latest: float


@inlined
def visit(problem: Problem, node: int) -> Segment:
    return Segment(problem.service[node], 0.0, problem.opens[node], problem.closes[node])


@inlined
def arrival(problem: Problem, node: int) -> Segment:
    """The end of a route, where nothing is served."""
    return Segment(0.0, 0.0, problem.opens[node], problem.closes[node])


@inlined
def held_until(call: Segment, ready: float) -> Segment:
    """A call at a depot that must wait for goods."""
    ready = max(call.earliest, ready)
    late = max(0.0, ready - call.latest)
    return Segment(call.duration + late, late, min(ready, call.latest), call.latest)


@inlined
def join(first: Segment, travel: float, second: Segment) -> Segment:
    offset = first.duration - first.lateness + travel
    wait = max(second.earliest - offset - first.latest, 0.0)
    late = max(first.earliest + offset - second.latest, 0.0)
    return Segment(
        first.duration + travel + wait + second.duration,
        first.lateness + late + second.lateness,
        max(second.earliest - offset, first.earliest) - wait,
        min(second.latest - offset, first.latest) + late,
    )


@inlined
def stored(table: Floats, route: int, at: int) -> Segment:
    return Segment(
        table[route, at, 0], table[route, at, 1], table[route, at, 2], table[route, at, 3]
    )


@inlined
def store(table: Floats, route: int, at: int, segment: Segment) -> None:
    table[route, at, 0], table[route, at, 1], table[route, at, 2], table[route, at, 3] = segment
