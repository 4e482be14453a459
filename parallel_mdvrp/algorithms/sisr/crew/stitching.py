"""Making one solution of the routes that the regions hand back."""

from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.drafts import shelf as shelves
from parallel_mdvrp.algorithms.sisr.drafts.shelf import Shelf, add_stop, add_stops
from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine, unsigned
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Flags, Ints


@by_reference
class Seams(NamedTuple):
    """All are by node."""

    far_end: Ints
    """As in `View`."""
    successor: Ints
    """Within a lent run."""
    is_served: Flags


def new_seams(problem: Problem) -> Seams:
    nodes = problem.num_nodes
    return Seams(np.zeros(nodes, np.int32), np.zeros(nodes, np.int32), np.zeros(nodes, np.bool_))


@routine
def note_runs(parts: Shelf, region: int, seams: Seams) -> None:
    """A borrower gives back what it has made of its runs."""
    nodes = parts.nodes[region]
    for entry in parts.entries[region, : parts.labels[region].entries]:
        for cell in range(entry.first, entry.first + (entry.size - 1) * entry.is_lent):
            seams.successor[unsigned(nodes[cell])] = nodes[cell + 1]


@routine
def stitch(problem: Problem, parts: Shelf, seams: Seams, wholes: Shelf, former: int) -> int:
    """Into the other of the two rows. Gives the stops of the longest route."""
    row, longest = 1 - former, 0
    shelves.vacate(wholes, row)
    for region in range(len(parts.labels)):
        for entry in parts.entries[region, : parts.labels[region].entries]:
            if not entry.is_lent:
                shelves.begin_entry(wholes, row, entry.vehicle_type, entry.weight)
                first, stops = wholes.labels[row].cells, parts.nodes[region]
                _add_led(stops[entry.first : entry.first + entry.size], seams, wholes, row)
                longest = max(longest, wholes.labels[row].cells - first)
    if (
        wholes.labels[row].cells < wholes.labels[former].cells
        or problem.max_reloads
        or problem.has_day
    ):
        _add_unserved(problem, seams.is_served, wholes, row)
    return longest


@inlined
def _add_led(stops: Ints, seams: Seams, wholes: Shelf, row: int) -> None:
    first = at = 0
    while at < len(stops):
        if seams.far_end[unsigned(stops[at])]:
            add_stops(wholes, row, stops[first:at])
            _add_run(stops[at], stops[at + 1], seams, wholes, row)
            first, at = at + 2, at + 1
        at += 1
    add_stops(wholes, row, stops[first:])


@inlined
def _add_run(one: int, other: int, seams: Seams, wholes: Shelf, row: int) -> None:
    """The leader may have turned it round."""
    is_turned, nodes, low = seams.far_end[one] < 0, wholes.nodes[row], wholes.labels[row].cells
    node, last = (other, one) if is_turned else (one, other)
    seams.far_end[one] = seams.far_end[other] = 0
    while node != last:
        add_stop(wholes, row, node)
        node = seams.successor[unsigned(node)]
    high = wholes.labels[row].cells
    add_stop(wholes, row, last)
    while is_turned and low < high:
        nodes[low], nodes[high] = nodes[high], nodes[low]
        low, high = low + 1, high - 1


@inlined
def _add_unserved(problem: Problem, is_served: Flags, wholes: Shelf, row: int) -> None:
    served = wholes.nodes[row, : wholes.labels[row].cells]
    for node in served:
        is_served[unsigned(node)] = True
    for node in wholes.nodes[1 - row, : wholes.labels[1 - row].cells]:
        if node >= problem.num_depots and not is_served[unsigned(node)]:
            shelves.add_absent(wholes, row, node)
    for node in served:
        is_served[unsigned(node)] = False
