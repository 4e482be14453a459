"""Keeping the two ends of each shipment together, and a tip at the end of a route that needs one.

A shipment goes by its pickup. Its delivery has no prize, and follows wherever that goes.
"""

import math

from parallel_mdvrp.algorithms.sisr.drafts import editing
from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, copy_to_row, node_in
from parallel_mdvrp.core.day.judging import judge
from parallel_mdvrp.core.day.loading import lacks_tip
from parallel_mdvrp.core.day.locking import NO_DEPOT
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled


@needs("day")
@routine
def mend(drafts: Drafts, head: Head) -> None:
    """What it takes out is listed as removed."""
    keep_loops_rolled()
    if drafts.has.pairs and head.is_torn:
        _remove_torn(drafts, head)
    head.is_torn = False
    is_over = drafts.problem.day.duties[unsigned(head.vehicle_type)].is_over
    if drafts.has.tips and head.size < drafts.most_stops and not is_over:
        size = signed(copy_to_row(drafts, head))
        if with_tip(drafts, signed(head.vehicle_type), size) > size:
            editing.insert(drafts, head, size + 1, unsigned(drafts.row[size]))


@inlined
def _remove_torn(drafts: Drafts, head: Head) -> None:
    sites, marks, shortlist = drafts.problem.day.sites, drafts.diary.marks, drafts.diary.shortlist
    picked = shortlist.stamp = shortlist.stamp + 2
    whole, torn = picked + 1, 0
    for cell in range(head.first + 1, head.first + 1 + head.size):
        node = node_in(drafts, cell)
        site = sites[node]
        is_whole = site.is_delivery and marks[unsigned(site.partner)] == picked
        marks[node], torn = picked + is_whole, torn + (site.partner >= 0) - 2 * is_whole
        if is_whole:
            marks[unsigned(site.partner)] = whole
    for at in range(signed(head.size) if torn else 0, 0, -1):
        node = node_in(drafts, head.first + at)
        if sites[node].partner >= 0 and marks[node] != whole:
            editing.remove(drafts, head, at, at + 1)


@routine
def with_tip(drafts: Drafts, vehicle_type: int, size: int) -> int:
    """Add the best one to the stops in `row` if they need one. Gives their number."""
    keep_loops_rolled()
    problem, row = drafts.problem, drafts.row
    if not lacks_tip(problem, vehicle_type, row[:size]):
        return size
    best, least = 0, (math.inf, math.inf)
    for depot in problem.reload_depots:
        if problem.day.sites[depot].empties:
            row[size] = depot
            outcome = judge(problem, vehicle_type, row[: size + 1])
            if (outcome.overtime, outcome.cost) < least:
                best, least = signed(depot), (outcome.overtime, outcome.cost)
    row[size] = best
    return size + 1


@needs("day")
@inlined
def lone_route(drafts: Drafts, vehicle_type: int, customer: int, size: int) -> int:
    """Complete the `row` that begins with the customer. Gives the number of its stops."""
    site = drafts.problem.day.sites[customer]
    drafts.row[1], size = site.partner, size + site.is_pickup
    return with_tip(drafts, vehicle_type, size) if drafts.has.tips else size


@needs("pairs")
@inlined
def is_pickup(drafts: Drafts, customer: int, _: bool) -> bool:
    return drafts.problem.day.sites[unsigned(customer)].is_pickup


@needs("pairs")
@inlined
def leader_of(drafts: Drafts, customer: int) -> int:
    site = drafts.problem.day.sites[unsigned(customer)]
    return signed(site.partner) if site.is_delivery else customer


@needs("pairs")
@inlined
def either_end(drafts: Drafts, turn: int, customer: int) -> int:
    site = drafts.problem.day.sites[customer]
    return unsigned(site.partner) if site.is_pickup and turn & 1 else customer


@needs("pairs")
@inlined
def stops_with(drafts: Drafts, customer: int, usual: int) -> int:
    """That leave the route with it. None leave for the sake of a delivery."""
    site = drafts.problem.day.sites[customer]
    return usual + int(site.is_pickup) - int(site.is_delivery)


@needs("pairs")
@inlined
def insert_delivery(drafts: Drafts, head: Head, at: int, customer: int) -> None:
    site = drafts.problem.day.sites[customer]
    if site.is_pickup:
        editing.insert(drafts, head, at, unsigned(site.partner))


@needs("pairs")
@inlined
def list_delivery(drafts: Drafts, customer: int) -> None:
    """As removed, if the customer is a pickup."""
    site = drafts.problem.day.sites[customer]
    if site.is_pickup:
        drafts.removed[unsigned(drafts.counts.removed)] = site.partner
        drafts.counts.removed += 1


@needs("pairs")
@routine
def drop_deliveries(drafts: Drafts, count: int) -> None:
    """From those removed."""
    for node in drafts.removed[count : drafts.counts.removed]:
        drafts.removed[unsigned(count)] = node
        count += not drafts.problem.day.sites[unsigned(node)].is_delivery
    drafts.counts.removed = count


@needs("locks")
@inlined
def next_depot(drafts: Drafts, head: Head, chosen: int) -> int:
    """A vehicle that is on its way back can reload only there."""
    duty = drafts.problem.day.duties[unsigned(head.vehicle_type)]
    return (
        signed(duty.turns_at) if duty.turns_at != NO_DEPOT and head.size == duty.begun else chosen
    )


@needs("locks")
@inlined
def begun_stops(drafts: Drafts, head: Head, _: int) -> int:
    return signed(drafts.problem.day.duties[unsigned(head.vehicle_type)].begun)
