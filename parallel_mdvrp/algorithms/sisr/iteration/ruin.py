"""Cutting strings of customers out of routes that lie near one another."""

import math

from parallel_mdvrp.algorithms.sisr.drafts import editing, table
from parallel_mdvrp.algorithms.sisr.drafts.roster import any_member
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, head_of, is_customer, node_in
from parallel_mdvrp.algorithms.sisr.iteration.state import State
from parallel_mdvrp.algorithms.sisr.iteration.values import draft_of, rework
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.rng import below, exponential, uniform

_SPLIT_RATE = 0.5
"""How often a string spares some stops in its middle; alpha in the paper."""
_STAY, _SWEPT = 2, 128
"""A sweep moves on by one customer in so many iterations, and draws among so many."""
_WALK_LENGTH = 0.6
"""The most strings that a walk cuts beyond two, as a share of those drawn."""
_MOST_STRINGS = table.SPARE_SLOTS // 3


@inlined
def pick_centre(drafts: Drafts, state: State) -> int:
    """A customer in focus; or, now and then, one that is missed or whose route needs repair."""
    settings, rng = state.settings, state.rng
    if state.faulty.size[0] and uniform(rng) < settings.repair_rate:
        node = any_stop(drafts, state, drafts.heads[any_member(state.faulty, rng)])
        if is_customer(drafts, node):
            return node
    if state.tally.lacking + state.tally.forfeits and uniform(rng) < settings.repair_rate:
        return signed(any_member(state.absent, rng))
    if settings.sweeps:
        # Ruins that follow one another then find their routes in the processor's cache.
        state.scratch.cursor += 1
        at = state.scratch.cursor // _STAY + below(rng, _SWEPT)
        return signed(state.focus[unsigned(at) % unsigned(settings.in_focus)])
    return signed(state.focus[below(rng, settings.in_focus)])


@inlined
def any_stop(drafts: Drafts, state: State, head: Head) -> int:
    return signed(node_in(drafts, head.first + 1 + below(state.rng, head.size)))


@routine
def ruin(drafts: Drafts, state: State, centre: int) -> float:
    """Cut one string from each of the first few routes that are met going out from the centre,
    and that `seen` does not have under the present stamp. Gives what that adds to the value.

    A walk goes on from any stop of the route just cut, so load can pass along a chain of routes.
    """
    keep_loops_rolled()
    settings, neighbours = state.settings, drafts.problem.neighbours
    usual = settings.customers / max(1, drafts.counts.routes)
    longest = min(settings.longest_string, max(1.0, settings.string_share * usual))
    strings = 1 + int(uniform(state.rng) * (4 * settings.mean_removed / (1 + longest) - 1))
    walks = uniform(state.rng) < settings.walk_rate
    if walks:
        strings = 2 + int(uniform(state.rng) * _WALK_LENGTH * strings)
    stamp = state.seen[0] = state.scratch.stamp
    added, rank, strings = 0.0, -1, min(max(strings, 1), _MOST_STRINGS)
    while strings and rank < neighbours.shape[1]:
        customer = unsigned(centre if rank < 0 else neighbours[centre, rank])
        route, rank = drafts.route_of[customer], rank + 1
        if drafts.has.locks and drafts.stops[customer].fence:
            continue
        if state.seen[unsigned(route + 1)] != stamp:
            state.seen[unsigned(route + 1)], strings = stamp, strings - 1
            if walks:
                centre, rank = any_stop(drafts, state, head_of(drafts, route)), 0
            head = draft_of(drafts, state, route)
            _cut(drafts, state, head, drafts.position[customer], longest)
            added += rework(drafts, state, head)
    return added


@inlined
def _cut(drafts: Drafts, state: State, head: Head, around: int, longest: float) -> None:
    rng, size = state.rng, head.size
    length, spared = 1 + int(uniform(rng) * min(size, longest)), 0
    if 1 < length < size and uniform(rng) < _SPLIT_RATE:
        grown = exponential(rng) / -math.log1p(-state.settings.split_depth)
        spared = 1 + int(min(size - length - 1, grown))
    span = length + spared
    lowest, highest = max(1, around - span + 1), min(around, size - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    past = first + span
    if spared:
        gap = first + 1 + below(rng, length - 1)
        _remove(drafts, state, head, gap + spared, past)
        past = gap
    _remove(drafts, state, head, first, past)


@inlined
def _remove(drafts: Drafts, state: State, head: Head, first: int, past: int) -> None:
    """It spares fenced stops, and half of the time the reloads."""
    spares = bool(drafts.has.reloads) and head.reloads > 0 and uniform(state.rng) < 0.5
    for at in range(past - 1 if spares or head.is_split else 0, first - 1, -1):
        node = node_in(drafts, head.first + at)
        if drafts.stops[node].fence or not is_customer(drafts, node):
            if at + 1 < past:
                editing.remove(drafts, head, at + 1, past)
            past = at
    if first < past:
        editing.remove(drafts, head, first, past)
