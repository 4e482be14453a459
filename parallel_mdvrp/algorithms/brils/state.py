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
from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.core.routes.state import Routes
from parallel_mdvrp.model.arrays import Ints

_SCALARS = np.dtype(
    [
        ("base", np.float64),  # The value of the base solution: its length and penalties.
        ("credit", np.float64),  # The demon's: by how much the next base may be worse.
        ("record", np.float64),  # The least value of this run.
        ("bar", np.float64),  # What a solution has to beat to be among the best.
        ("age", np.int64),  # The iterations of this run.
        ("stalls_at", np.int64),  # The age at which it ends, unless it sets a record.
    ]
)


@by_reference
class IlsState(NamedTuple):
    """The settings, scratch arrays and caches of one iterated local search."""

    literal: bool
    """Whether it follows the paper, or is the regional variant."""
    map_bias: Interval
    perturbation: Interval
    region: int
    patience: int
    scalars: NDArray[np.void]
    depot_of: Ints
    """The map: the depot of each customer."""
    loose: Ints
    """The customers that are being routed anew."""
    stops: Ints
    """Their new routes."""
    kept: Ints
    """[depot]: how many of its routes stay as they are."""
    routings: Memo
    """The best routes found for each set of customers that a depot has had to route."""
    router: Router
    allocator: Allocator
    journal: Journal
    worklist: Worklist


def new_ils_state(problem: Problem, routes: Routes, params: BrilsParams, seed: int) -> IlsState:
    customers = problem.num_nodes - problem.num_depots
    state = IlsState(
        literal=not params.regional,
        map_bias=interval(params.map_bias),
        perturbation=interval(params.perturbation),
        region=params.region if params.regional else customers,
        patience=params.patience * customers if params.regional else 2**62,
        scalars=np.zeros(1, _SCALARS),
        depot_of=np.zeros(problem.num_nodes, np.int32),
        loose=np.zeros(customers, np.int32),
        stops=np.zeros(customers, np.int32),
        kept=np.zeros(problem.num_depots, np.int32),
        routings=new_memo(19, 22),
        router=new_router(problem, interval(params.routing_bias), new_rng(seed)),
        allocator=new_allocator(problem),
        journal=new_journal(routes),
        worklist=new_worklist(problem),
    )
    state.scalars["bar"] = state.router.penalty
    begin_run(state)
    return state


def begin_run(state: IlsState) -> None:
    state.scalars[["base", "record", "age", "stalls_at"]] = (np.inf, np.inf, 0, state.patience)
