"""What the drafts know of an instance in single precision. It is made once and never changed."""

import math
from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.algorithms.sisr.drafts.near_types import near_types
from parallel_mdvrp.algorithms.sisr.drafts.traits import Traits, traits_of
from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.core.jit.lanes import Singles
from parallel_mdvrp.core.jit.records import Records, Short, Single, new_records
from parallel_mdvrp.core.neighbours import nearest_depots
from parallel_mdvrp.core.plane import plane_of, rough_points
from parallel_mdvrp.core.problem import NEVER, Problem, problem_of
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.ties import fixed_customers

NO_LIMIT = 1e18
ROUNDING = 2e-6
"""Limits are widened by this share, lest a route that just fits seem not to."""
LOCKED = -2
"""A locked stop has a `fence` of its own, from this number down."""
_NEAR_RELOADS = 4


class Stop:
    """A node; or, after all nodes and the sink, the start and the end of each vehicle type."""

    x: Single
    y: Single
    column: Short
    """In the matrices, where near nodes are near, so that a scan stays in a few cache lines."""
    opens: Single
    closes: Single
    service: Single
    release: Single
    alone: Single
    """The least that a route of its own would cost."""
    detour: Single
    """What it adds to its route's cost now. It and the last three are each search's own."""
    offer_uses: Short
    """How often its offers may still be used."""
    fence: Short
    """Not 0 if it must stay. The leg between two with the same number is another search's."""
    load: float
    """The first of the `Loads`."""
    prize: float
    """What the search takes leaving it out to cost."""


@by_reference
class Atlas(NamedTuple):
    """The tables by node."""

    has: Traits
    stops: Records
    ways: Singles
    """[profile, distance or duration, outward or inward, row, column], flattened. It has only the
    matrices that differ, and none where coordinates serve."""
    strides: tuple[int, ...]
    """Of its axes but the last."""
    near_types: Ints
    """[node]: types that may serve it, the cheapest first, and then -1."""
    lone_costs: Singles
    """What each of those would cost for it alone, time aside."""
    near_reloads: Ints


_MADE: WeakKeyDictionary[Instance, Atlas] = WeakKeyDictionary()
_MAKING = Lock()


def atlas_of(instance: Instance) -> Atlas:
    with _MAKING:
        if instance not in _MADE:
            _MADE[instance] = _new_atlas(instance, problem_of(instance))
        return _MADE[instance]


def _new_atlas(instance: Instance, problem: Problem) -> Atlas:
    plane = plane_of(instance)
    has = traits_of(instance, plane)
    order = np.append(KDTree(rough_points(instance)).indices, problem.num_nodes)
    types, costs = near_types(problem)
    stops = _stops(problem, plane, order.argsort())
    stops["alone"][: problem.num_nodes] = costs[:, 0] * (1 - ROUNDING)
    fixed = np.array(fixed_customers(instance, instance.vehicle_types), int)
    stops["fence"][fixed] = LOCKED - fixed
    ways = _ways(problem, has, order) if has.matrix else np.zeros((1, 1, 1, 0, 0), np.float32)
    strides = tuple(math.prod(ways.shape[k + 1 :]) * (ways.shape[k] > 1) for k in range(4))
    depots, nowhere = problem.reload_depots.tolist(), np.zeros((0, 0), np.int32)
    reloads = nearest_depots(instance, depots, _NEAR_RELOADS) if has.reloads else nowhere
    for node in np.flatnonzero(~problem.loads.stocked.all(axis=0)) if has.reloads else ():
        stocked = problem.reload_depots[problem.loads.stocked[problem.reload_depots, node]]
        reloads[node] = np.resize(stocked, reloads.shape[1]) if len(stocked) else reloads[node]
    return Atlas(has, stops, ways.ravel(), strides, types, costs, reloads)


def _stops(problem: Problem, plane: Floats | None, columns: np.ndarray) -> Records:
    types, nodes = problem.types, problem.num_nodes + 1
    plane = np.zeros((nodes - 1, 2)) if plane is None else plane
    # No way leads to the sink, and that is how the drafts tell it.
    x, y = np.vstack([plane, [np.inf, 0.0]]).T
    ends = np.column_stack([types["start"], types["end"]]).ravel()
    at = np.append(np.arange(nodes), ends)

    def with_ends(values: Floats, start: Floats, end: Floats) -> Floats:
        return np.append(values, np.column_stack([start, end]))

    closes = with_ends(problem.closes, types["leave_by"], types["arrive_by"])
    day = np.median(closes[closes < NEVER]) if (closes < NEVER).any() else 0.0
    return new_records(
        Stop,
        len(at),
        x=x[at],
        y=y[at],
        column=columns[at],
        opens=with_ends(problem.opens, types["leave_from"], types["arrive_from"]),
        closes=np.minimum(closes + ROUNDING * (closes + day), NO_LIMIT),
        service=with_ends(problem.service, types["setup"], 0 * types["setup"]),
        release=problem.release[at],
        load=problem.demand[at],
        prize=problem.forfeit[at],
    )


def _ways(problem: Problem, has: Traits, order: Ints) -> Singles:
    given = [problem.distances, problem.durations][: 1 + problem.has_durations]
    ways = np.stack(given, axis=1, dtype=np.float32).take(order, axis=2).take(order, axis=3)
    return np.stack([ways, ways.swapaxes(2, 3)], axis=2) if has.one_way else ways[:, :, None]
