"""What the annealing kernels keep beside the routes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.core.jit.compile import by_reference, inlined
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import Rng, new_rng
from parallel_mdvrp.core.routes.state import Routes, route_cost
from parallel_mdvrp.model.arrays import Flags, Floats, Ints, Longs

_SETTINGS = ["mean_removed", "longest_string", "split_depth", "blink_rate", "feasible_share"]
_SETTINGS += ["tail_rate", "depot_rate", "open_rate", "drop_rate", "repair_rate"]
_SETTINGS += ["far_routes", "most_recalled", "eager_rate"]
_SETTINGS += ["walk_rate", "packing"]
_SETTINGS += ["cooling", "coldest", "harvest_below", "penalty_pace"]
_AMOUNTS = ["temperature", "load_penalty", "time_penalty", "load_unit", "cost", "best_cost"]
_AMOUNTS += ["cost_before", "value_before", "depot_excess", "time_unit", "stakes"]
_AMOUNTS += ["root_of_heat", "easing"]
_COUNTS = ["neighbours", "removed", "touched", "saved", "stale", "focus", "faulty", "driven"]
_COUNTS += ["overloaded", "late", "stamp", "until_blink", "spare_row"]
_COUNTS += ["drafted", "drawn", "fewest_routes", "sweeps", "cursor"]
_COUNTS += ["observed", "observed_overloaded", "observed_late", "customers"]
SCALARS = np.dtype([(name, "f8") for name in _SETTINGS + _AMOUNTS] + [(n, "i8") for n in _COUNTS])
"""The scalars. A count named like an array of `State` says how much of that array is in use."""


@by_reference
class State(NamedTuple):
    """An anneal's settings, its scratch space, its journal and its best solution."""

    scalars: NDArray[Any]
    """One record of `SCALARS`."""
    rng: Rng
    focus: Ints
    """The customers around which a ruin may be centred."""
    removed: Ints
    sort_keys: Floats
    candidates: Ints
    seen: Longs
    """The stamp of the last insertion that listed a route, at the route's index plus one."""
    touched: Ints
    """The routes that this iteration has changed."""
    is_touched: Flags
    saved: Ints
    """For each of them in turn: its former size, vehicle type and stops."""
    faulty: Ints
    """The infeasible routes of the current solution."""
    faults: Ints
    """[route]: whether it is overloaded, whether it is late, and its place in `faulty`."""
    best_type: Ints
    best_nodes: Ints
    best_size: Ints
    stale: Ints
    """The routes in which the current solution differs from the best."""
    is_stale: Flags
    recalled: Longs
    """[node]: the stamp of the last ruin that listed it for insertion, or more for a node that is
    not this anneal's to serve. Empty without optional customers."""


def new_state(problem: Problem, routes: Routes, seed: int) -> State:
    rows, nodes = len(routes.size), problem.num_nodes
    return State(
        scalars=np.zeros(1, SCALARS),
        rng=new_rng(seed),
        focus=np.zeros(nodes, np.int32),
        removed=np.zeros(nodes, np.int32),
        sort_keys=np.zeros(nodes),
        candidates=np.zeros(rows + 1, np.int32),
        seen=np.zeros(rows + 1, np.int64),
        touched=np.zeros(rows, np.int32),
        is_touched=np.zeros(rows, np.bool_),
        saved=np.zeros(2 * (nodes + rows), np.int32),
        faulty=np.zeros(rows, np.int32),
        faults=np.zeros((rows, 3), np.int32),
        best_type=np.zeros(rows, np.int32),
        best_nodes=np.zeros(routes.nodes.shape, np.int32),
        best_size=np.zeros(rows, np.int32),
        stale=np.zeros(rows, np.int32),
        is_stale=np.zeros(rows, np.bool_),
        recalled=np.zeros(nodes if problem.fleet and problem.fleet.has_optional else 0, np.int64),
    )


@inlined
def route_value(problem: Problem, routes: Routes, scalars: Any, route: int) -> float:
    """The route's cost with its penalties."""
    penalty = scalars.load_penalty * routes.overload[route]
    penalty += scalars.time_penalty * routes.overtime[route]
    return route_cost(problem, routes, route) + penalty
