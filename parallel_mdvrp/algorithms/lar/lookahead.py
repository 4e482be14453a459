"""The savings method with look-ahead: each merge is the first of the best sequence in a tree."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.lar.params import LarParams
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.core.construction.savings import (
    Chains,
    Vehicle,
    can_link,
    ends_of,
    link_pair,
    new_chains,
    tours_from,
    vehicle_of,
    write_chains,
)
from parallel_mdvrp.core.construction.savings_list import (
    SavingsList,
    begin_chains,
    list_savings,
    new_savings_list,
)
from parallel_mdvrp.core.jit.compile import inlined, kernel
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import scramble
from parallel_mdvrp.model.arrays import Floats, Ints, Longs
from parallel_mdvrp.model.tours import Tours

_SLICE_WORK = 5_000_000
"""Pairs looked at between returns to Python."""
_MOST_WORK = 200_000_000
"""For one decision. A tree with r = 0 grows exponentially, so it has to be cut somewhere."""
_LINK_WORK = 10
_SEEN_SLOTS = 1 << 14

_LEVEL = np.dtype(
    [
        *((name, np.int64) for name in ("width", "tried", "first", "next", "head", "tail")),
        *((name, np.float64) for name in ("saved", "head_load", "tail_load")),
        *((name, np.float64) for name in ("head_time", "tail_time")),
        ("key", np.uint64),
    ],
    align=True,
)
"""A level of the tree: its place among the pairs, and what it takes to undo its merge."""


class MergeTree(NamedTuple):
    """The state of the depth-first search over sequences of merges."""

    levels: NDArray[np.void]
    seen: NDArray[np.uint64]
    """Hashes of the sets of merges met for this decision: other orders lead to the same place."""
    decisions: NDArray[np.uint64]


class _Decision(NamedTuple):
    """The outcome of one search of the tree."""

    chosen: int
    """The place of the pair to merge."""
    reach: int
    """The farthest place among the pairs that was looked at."""
    work: int


class LookAhead:
    """Routes one depot's customers at a time, and remembers the outcomes."""

    def __init__(self, problem: Problem, params: LarParams, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._chains, self._savings = new_chains(problem), new_savings_list(problem)
        levels = np.zeros(params.lookahead_depth + 1, _LEVEL)
        narrowed = params.second_alternatives - params.narrowing * np.arange(len(levels) - 2)
        levels["width"][:-1] = [params.first_alternatives, *np.maximum(1, narrowed)]
        self._tree = MergeTree(levels, np.zeros(_SEEN_SLOTS, np.uint64), np.zeros(1, np.uint64))
        self._known: dict[tuple[int, bytes], Tours] = {}

    def plan(self, depot_of: Ints) -> Generator[Step, None, Tours]:
        """Tours for the customers that have a depot."""
        tours: Tours = ()
        for depot in np.unique(depot_of[depot_of >= 0]).tolist():
            customers = np.flatnonzero(depot_of == depot).astype(np.int32)
            key = (depot, customers.tobytes())
            if key not in self._known:
                self._known[key] = tours_from(depot_of, (yield from self._route(depot, customers)))
            tours += self._known[key]
        return tours

    def _route(self, depot: int, customers: Ints) -> Generator[Step, None, Ints]:
        matrix, chains, stops = self._problem.matrix, self._chains, np.empty_like(customers)
        vehicle = vehicle_of(self._problem, depot)
        pairs = self._savings.pairs[: _begin(matrix, depot, customers, chains, self._savings)]
        while True:
            if self._budget.seconds_left == 0:
                self._tree.levels["width"][0] = 1  # Out of time: finish by plain savings.
            pairs = pairs[_advance(matrix, chains, vehicle, pairs, self._tree, customers, stops) :]
            if not len(pairs):
                return stops
            yield Step()


@kernel
def _begin(
    matrix: Floats, depot: int, customers: Ints, chains: Chains, savings: SavingsList
) -> int:
    begin_chains(matrix, depot, customers, chains)
    return list_savings(matrix, depot, customers, savings)


@kernel
def _advance(
    matrix: Floats,
    chains: Chains,
    vehicle: Vehicle,
    pairs: Longs,
    tree: MergeTree,
    customers: Ints,
    stops: Ints,
) -> int:
    """Make some merges and write the chains to `stops`. Returns how many pairs are done with."""
    done = work = 0
    while done < len(pairs) and work < _SLICE_WORK:
        if not can_link(matrix, chains, vehicle, pairs[done]):
            done += 1
            continue
        chosen, reach = done, done
        if tree.levels[0]["width"] > 1:
            chosen, reach, looked_at = _best_merge(matrix, chains, vehicle, pairs, done, tree)
            work += looked_at
        link_pair(matrix, chains, pairs[chosen])
        # Close up the part of the list in use, so that the next tree skips less.
        kept = reach
        for at in range(reach - 1, done - 1, -1):
            if can_link(matrix, chains, vehicle, pairs[at]):
                kept -= 1
                pairs[kept] = pairs[at]
        done = kept
    write_chains(chains, customers, stops)
    return done


@inlined
def _best_merge(
    matrix: Floats, chains: Chains, vehicle: Vehicle, pairs: Longs, first: int, tree: MergeTree
) -> _Decision:
    """Search the tree depth first."""
    levels = tree.levels
    tree.decisions[0] += np.uint64(1)
    levels[0]["next"], levels[0]["tried"], levels[0]["key"] = first, 0, scramble(tree.decisions[0])
    chosen, most, reach, work, depth = first, -1.0, first, 0, 0
    while depth >= 0:
        level, at = levels[depth], len(pairs)
        if level["tried"] < level["width"] and (work < _MOST_WORK or level["tried"] == 0):
            at = level["next"]
            while at < len(pairs) and not can_link(matrix, chains, vehicle, pairs[at]):
                at += 1
            reach, work = max(reach, at), work + at - level["next"] + _LINK_WORK
        if at == len(pairs):
            if level["tried"] == 0 and level["saved"] > most * (1 + 1e-12):
                chosen, most = levels[0]["next"] - 1, level["saved"]
            depth -= 1
            if depth >= 0:
                _undo(chains, pairs[levels[depth]["next"] - 1], levels[depth])
            continue
        if level["tried"] == 0:
            level["first"] = at
        level["next"], level["tried"] = at + 1, level["tried"] + 1
        key = level["key"] ^ scramble(np.uint64(pairs[at]))
        slot = key & np.uint64(_SEEN_SLOTS - 1)
        if tree.seen[slot] != key:
            tree.seen[slot] = key
            _remember(chains, pairs[at], level)
            depth += 1
            below = levels[depth]
            below["saved"] = level["saved"] + link_pair(matrix, chains, pairs[at])
            below["next"], below["tried"], below["key"] = level["first"], 0, key
    return _Decision(chosen, reach, work)


@inlined
def _remember(chains: Chains, pair: int, level: np.void) -> None:
    one, other = ends_of(pair)
    level["head"], level["tail"] = chains.far_end[one], chains.far_end[other]
    level["head_load"], level["tail_load"] = chains.load[one], chains.load[other]
    level["head_time"], level["tail_time"] = chains.duration[one], chains.duration[other]


@inlined
def _undo(chains: Chains, pair: int, level: np.void) -> None:
    one, other = ends_of(pair)
    head, tail = level["head"], level["tail"]
    chains.linked[one] ^= other
    chains.linked[other] ^= one
    chains.far_end[one], chains.far_end[head] = head, one
    chains.far_end[other], chains.far_end[tail] = tail, other
    chains.load[head], chains.load[tail] = level["head_load"], level["tail_load"]
    chains.duration[head], chains.duration[tail] = level["head_time"], level["tail_time"]
