"""The kit's kernels. Each change of a plan is one call, since a call costs as much as a change."""

from enum import IntEnum, auto

import numpy as np

from parallel_mdvrp.algorithms.kit import descent, insertions, removals
from parallel_mdvrp.algorithms.kit.bench import Bench, put_down, take_up
from parallel_mdvrp.core.construction import savings
from parallel_mdvrp.core.construction.savings import Chains
from parallel_mdvrp.core.construction.savings_list import (
    SavingsList,
    begin_chains,
    list_savings,
    new_savings_list,
)
from parallel_mdvrp.core.jit.compile import kernel
from parallel_mdvrp.model.arrays import Ints, Longs
from parallel_mdvrp.model.tours import Tours


class Change(IntEnum):
    """What `change` is to do."""

    REMOVE_LISTED = auto()
    REMOVE_AT_RANDOM = auto()
    REMOVE_WORST = auto()
    REMOVE_STRINGS = auto()
    INSERT_GREEDILY = auto()
    INSERT_BY_REGRET = auto()
    IMPROVE = auto()


@kernel
def change(
    bench: Bench, types: Ints, sizes: Longs, stops: Ints, routes: int, how: int, count: int
) -> tuple[int, int, float]:
    take_up(bench, types, sizes, stops, routes)
    if how == Change.REMOVE_LISTED:
        removals.listed(bench, count)
    elif how == Change.REMOVE_AT_RANDOM:
        removals.at_random(bench, count)
    elif how == Change.REMOVE_WORST:
        removals.worst(bench, count)
    elif how == Change.REMOVE_STRINGS:
        removals.strings(bench, count)
    elif how == Change.INSERT_GREEDILY:
        insertions.greedily(bench)
    elif how == Change.INSERT_BY_REGRET:
        insertions.by_regret(bench)
    else:
        descent.descend(bench)
    return put_down(bench, types, sizes, stops)


def chained(bench: Bench, bias: float) -> Tours:
    """Each depot joins its nearest customers. The tours may break windows and fleet sizes."""
    problem, depot_of = bench.problem, savings.serving_distances(bench.problem).argmin(axis=0)
    depot_of[: problem.num_depots] = -1
    chains, pairs, tours = savings.new_chains(problem), new_savings_list(problem), Tours()
    for depot in range(problem.num_depots):
        customers = np.flatnonzero(depot_of == depot).astype(np.int32)
        _join(bench, depot, customers, chains, pairs, bias)
        tours += savings.tours_from(depot_of.astype(np.int32), bench.chosen[: len(customers)])
    return tours


@kernel
def _join(
    bench: Bench, depot: int, customers: Ints, chains: Chains, pairs: SavingsList, bias: float
) -> None:
    matrix, vehicle = bench.problem.matrix, savings.vehicle_of(bench.problem, depot)
    begin_chains(matrix, depot, customers, chains)
    count = list_savings(matrix, depot, customers, pairs)
    savings.merge(matrix, chains, vehicle, pairs.pairs[:count], bias, bench.rng)
    savings.write_chains(chains, customers, bench.chosen)
