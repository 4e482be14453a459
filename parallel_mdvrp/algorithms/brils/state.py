"""All that the iterated local search carries from one iteration to the next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.algorithms.brils.allocation import Allocator, new_allocator
from parallel_mdvrp.algorithms.brils.descent import Worklist, new_worklist
from parallel_mdvrp.algorithms.brils.journal import Journal, new_journal
from parallel_mdvrp.algorithms.brils.memo import Memo, new_memo
from parallel_mdvrp.algorithms.brils.params import BrilsParams, Interval, interval
from parallel_mdvrp.algorithms.brils.routing import Router, new_router
from parallel_mdvrp.algorithms.brils.shelf import Shelf, new_shelf
from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.model.arrays import Flags, Ints

_ENDLESS = 2**62
_SLOWER = 4
"""Without a local search, a gain takes so many times the iterations."""
_LONGEST_SKIP = 50
"""A geometric draw that goes so far past the customers to be freed starts again at the nearest."""
_SCALARS = np.dtype(
    [
        ("base", np.float64),  # The value of the base solution: its length and penalties.
        ("credit", np.float64),  # The demon's: by how much the next base may be worse.
        ("record", np.float64),  # The least value of this run.
        ("bar", np.float64),  # What a solution has to beat to be among the best.
        ("repeats", np.int64),  # How often in a row the present map has been drawn again.
        ("age", np.int64),  # The iterations of this run.
        ("stalls_at", np.int64),  # The age at which it ends, unless it sets a record.
    ]
)


@by_reference
class IlsState(NamedTuple):
    """The settings, scratch arrays and caches of one iterated local search."""

    literal: bool
    regional: bool
    by_rivals: bool
    """Whether it is neither of the two."""
    map_bias: Interval
    perturbation: Interval
    region: int
    """The number of customers of which `perturbation` is a share."""
    nearby: Ints
    """[customer]: the customers by rising distance from it, as many as a perturbation reaches."""
    patience: int
    """The iterations without a record that end a run."""
    scalars: NDArray[np.void]
    depot_of: Ints
    """The map: the depot of each customer."""
    changed: Flags
    """[depot]: whether it is to be routed anew."""
    loose: Ints
    """The customers that are being routed anew."""
    first_loose: Ints
    """[depot]: where its customers begin in `loose`; and last, their number."""
    keys: NDArray[np.uint64]
    """[depot]: the key of those customers in the caches."""
    stops: Ints
    """Their new routes."""
    kept: Ints
    """[depot]: how many of its routes stay as they are."""
    routings: Memo
    """The best routes found for each set of customers that a depot has had to route."""
    shelf: Shelf
    router: Router
    allocator: Allocator
    journal: Journal
    worklist: Worklist


def new_ils_state(problem: Problem, routes: Routes, params: BrilsParams, seed: int) -> IlsState:
    customers = problem.num_nodes - problem.num_depots
    region = customers if params.literal else max(1, customers // problem.num_depots)
    region = params.region if params.regional else region
    by_rivals = not (params.literal or params.regional)
    state = IlsState(
        literal=params.literal,
        regional=params.regional,
        by_rivals=by_rivals,
        map_bias=interval(params.map_bias),
        perturbation=interval(params.perturbation),
        region=region,
        nearby=_nearby(problem, region if by_rivals else 0),
        patience=_ENDLESS
        if params.literal
        else params.patience * customers * (_SLOWER if by_rivals else 1),
        scalars=np.zeros(1, _SCALARS),
        depot_of=np.zeros(problem.num_nodes, np.int32),
        changed=np.zeros(problem.num_depots, np.bool_),
        loose=np.zeros(customers, np.int32),
        first_loose=np.zeros(problem.num_depots + 1, np.int32),
        keys=np.zeros(problem.num_depots, np.uint64),
        stops=np.zeros(customers, np.int32),
        kept=np.zeros(problem.num_depots, np.int32),
        routings=new_memo(19, 22),
        shelf=new_shelf(),
        router=new_router(problem, interval(params.routing_bias), new_rng(seed)),
        allocator=new_allocator(problem),
        journal=new_journal(routes),
        worklist=new_worklist(problem),
    )
    state.scalars["bar"] = state.router.penalty
    begin_run(state)
    return state


def _nearby(problem: Problem, region: int) -> Ints:
    depots, nodes = problem.num_depots, problem.num_nodes
    width = min(nodes - depots, region + _LONGEST_SKIP) if region else 0
    nearby = np.zeros((nodes, width), np.int32)
    for customer in range(depots, nodes if width else 0):
        away = problem.matrix[customer, depots:nodes]
        nearby[customer] = depots + away.argsort(kind="stable")[:width]
    return nearby


def begin_run(state: IlsState) -> None:
    state.scalars[["base", "record", "age", "repeats"]] = (np.inf, np.inf, 0, 0)
    state.scalars["stalls_at"] = state.patience
