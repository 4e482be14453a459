"""What the annealing kernels keep beside the drafts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.algorithms.sisr.drafts.roster import Roster, new_roster
from parallel_mdvrp.algorithms.sisr.drafts.table import SPARE_SLOTS, Drafts
from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.core.jit.lanes import LANES, Singles, aligned
from parallel_mdvrp.core.jit.records import new_record
from parallel_mdvrp.core.rng import Rng, new_rng
from parallel_mdvrp.model.arrays import Flags, Floats, Ints, Longs

MOST_SORTED = 64


class Settings:
    """Those named like one of `SisrParameters` are that parameter, fitted to the instance."""

    mean_removed: float
    longest_string: float
    string_share: float
    """No string is longer than this share of a usual route."""
    split_depth: float
    blink_rate: float
    feasible_share: float
    neighbours: int
    packing: float
    walk_rate: float
    tail_rate: float
    depot_rate: float
    open_rate: float
    drop_rate: float
    repair_rate: float
    far_routes: float
    most_recalled: int
    eager_rate: float
    customers: int
    in_focus: int
    sweeps: bool
    """Whether the ruins move through the focus in its order."""
    fewest_routes: int
    """That can carry all the load."""
    most_routes: int
    joins_split: bool
    """Whether a route that has lent runs may trade ends with another."""
    saves_latest: bool
    """Whether the best solution is to be a recent feasible one, however dear."""
    guidance: float
    """While the fleet is squeezed: what each iteration adds to the prize of an absent stop."""


class Heat:
    """The cooling schedule. The temperature's root falls evenly."""

    temperature: float
    root: float
    cooling: float
    coldest: float
    harvest_below: float


class Pressure:
    """The penalties per unit of excess, and what steers them."""

    load: float
    time: float
    load_unit: float
    time_unit: float
    stakes: float
    """The greatest prize, in `scale`; at least 1."""
    factor: float
    """On both. It is huge while the limits are to be kept at any price."""
    swing: float
    """How far their logarithms may move in an anneal of few customers."""
    pace: float
    is_proven: bool
    """Whether the solution counts as having been feasible before it was set."""
    observed: int
    observed_overloaded: int
    observed_late: int
    easing: float
    """What the routes' weights are due to lose."""


class Tally:
    """Of the current solution, exactly, and of the best."""

    cost: float
    """With the prizes that it misses."""
    forfeits: int
    """Of the absent stops that are wanted at any cost, in `Problem.least_forfeit`."""
    lost: float
    """The forfeits of the stops that no plan can serve, and that the search never sees."""
    lacking: int
    """The absent stops that are required."""
    overloaded: int
    late: int
    depot_excess: float
    best_cost: float
    best_shortfall: float
    """The rest of its objective, which counts before any cost."""


class Scratch:
    """What one iteration, or one step of it, leaves for the next."""

    stamp: int
    cursor: int
    spare_row: int
    is_shaken: bool
    prizes_lost: float
    depot_excess: float
    """As far as the drafts' values include it."""


@by_reference
class State(NamedTuple):
    """An anneal's settings, its scratch space and its best solution."""

    settings: Settings
    heat: Heat
    pressure: Pressure
    tally: Tally
    scratch: Scratch
    rng: Rng
    focus: Ints
    """The customers around which a ruin may be centred."""
    weight: Floats
    """[route]: what its penalties are multiplied by."""
    is_lent: Flags
    """[route]: as in `Entry`."""
    seen: Longs
    """The stamp of the last step that met a route, at the route's index plus one."""
    offer_price: Singles
    """`LANES` per node, least first: what other routes asked for it when it last looked."""
    offer_route: Singles
    levels: NDArray[np.int16]
    """[order, node]: where a customer comes in each of the orders of insertion."""
    keys: Singles
    queue: Ints
    """The removed customers in the order of their insertion."""
    differs: Flags
    """[spare slot]: whether its route has come out other than it was."""
    faulty: Roster
    """The infeasible routes."""
    absent: Roster
    """The customers that are on no route."""
    stale: Roster
    """The routes in which the current solution differs from the best."""
    best_type: Ints
    best_stops: Ints
    best_size: Ints


def new_state(drafts: Drafts, settings: Settings, levels: NDArray[np.int16], seed: int) -> State:
    rows, nodes = len(drafts.slot_of), drafts.problem.num_nodes
    return State(
        settings=settings,
        heat=new_record(Heat),
        pressure=new_record(Pressure),
        tally=new_record(Tally, best_cost=np.inf),
        scratch=new_record(Scratch, cursor=seed % (2 * nodes)),
        rng=new_rng(seed),
        focus=np.zeros(nodes, np.int32),
        weight=np.ones(rows),
        is_lent=np.zeros(rows, np.bool_),
        seen=np.zeros(rows + 1, np.int64),
        offer_price=aligned(nodes * LANES, 0),
        offer_route=aligned(nodes * LANES, 1),
        levels=levels,
        keys=np.zeros(MOST_SORTED + LANES, np.float32),
        queue=np.zeros(nodes, np.int32),
        differs=np.zeros(SPARE_SLOTS, np.bool_),
        faulty=new_roster(rows),
        absent=new_roster(nodes),
        stale=new_roster(rows),
        best_type=np.zeros(rows, np.int32),
        best_stops=np.zeros((rows, drafts.most_stops), np.int32),
        best_size=np.zeros(rows, np.int32),
    )
