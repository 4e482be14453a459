"""Time windows in a draft.

Take away from each stop's window the time that the route needs to get there without waiting.
What is left is the window in which the route should start for that stop's sake. One pass in each
direction combines these, and an insertion moves all later ones by the time that it takes.
Lateness is that of `core.routes.segments`: the clock is turned back to the window's end.
"""

from typing import Any

import numpy as np

from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, node_in
from parallel_mdvrp.core.jit.compile import inlined, routine, wide
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled

single: Any = np.float32


@routine
def time_route(drafts: Drafts, head: Any) -> None:
    """Fill in the fields for windows, and the head's times."""
    keep_loops_rolled()
    first = head.first
    depot = drafts.places[node_in(drafts, first)]
    clock, earliest, latest, late = depot.service, depot.opens, depot.closes, single(0)
    for cell in range(first + 1, first + head.size + 2):
        place = drafts.places[node_in(drafts, cell)]
        drafts.departure[wide(cell)] = clock
        drafts.earliest_before[wide(cell)] = earliest
        drafts.latest_before[wide(cell)] = latest
        drafts.lateness[wide(cell)] = late
        arrival = clock + drafts.leg[wide(cell)]
        opens, closes = place.opens - arrival, place.closes - arrival
        drafts.earliest_after[wide(cell)] = opens
        drafts.latest_after[wide(cell)] = closes
        late += _larger(earliest - closes, single(0))
        earliest, latest = _smaller(_larger(earliest, opens), closes), _smaller(latest, closes)
        clock = arrival + place.service
    start = _larger(_smaller(_time_backwards(drafts, head), depot.closes), depot.opens)
    head.busy = arrival
    head.overtime = late + max(0.0, arrival + _larger(earliest - start, -late) - head.limit)


@inlined
def _time_backwards(drafts: Drafts, head: Any) -> float:
    """Turn each stop's own window into that of it and all later ones. Gives the latest start."""
    first = head.first
    earliest, latest, late = single(-1e30), single(1e30), single(0)
    for cell in range(first + head.size + 1, first, -1):
        opens = drafts.earliest_after[wide(cell)]
        closes = drafts.latest_after[wide(cell)]
        late += _larger(opens - latest, single(0))
        earliest, latest = _larger(earliest, opens), _larger(_smaller(latest, closes), opens)
        drafts.earliest_after[wide(cell)] = earliest
        drafts.latest_after[wide(cell)] = latest
        drafts.lateness[wide(cell)] += late
    return latest


@inlined
def _smaller(one: float, other: float) -> float:
    return one if one < other else other


@inlined
def _larger(one: float, other: float) -> float:
    return one if one > other else other
