"""The overload of a draft: from its totals, or from load segments where the leg matters."""

from parallel_mdvrp.algorithms.sisr.drafts.table import Drafts, Head, is_customer, node_in
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.loads import BARRED, Loads, LoadSegment, join_loads, load_at

NO_RELOAD = -1


@inlined
def overload_now(drafts: Drafts, head: Head) -> float:
    """It also brings the fields for trips up to date."""
    overload, loads = max(0.0, head.load - head.capacity), drafts.problem.loads
    if drafts.has.leg_loads:
        overload = _load_trips(drafts, head, 0.0)
        overload += loads.typical * max(0, head.reloads - drafts.problem.max_reloads)
    elif drafts.has.more_loads:
        for column in range(1, loads.amount.shape[1]):
            capacity = loads.capacity[unsigned(head.vehicle_type), column]
            overload += max(0.0, drafts.totals[unsigned(head.slot), column] - capacity)
    if drafts.has.access:
        head.barred = count_barred(drafts, head, head.vehicle_type)
    if drafts.has.order:
        _order_trips(drafts, head)
    if drafts.has.more_loads:
        misplaced = head.disorder + BARRED * head.barred
        overload += loads.typical * (misplaced + _too_many(drafts, head, head.vehicle_type, 0))
    return overload


@inlined
def further_overload(drafts: Drafts, head: Head, customer: int) -> float:
    """What a customer adds wherever it goes, but for the first load."""
    loads, vehicle_type = drafts.problem.loads, unsigned(head.vehicle_type)
    added = loads.typical * min(1.0, _too_many(drafts, head, head.vehicle_type, 1))
    if not may_serve(drafts, vehicle_type, customer):
        added += loads.typical * BARRED
    for column in range(1, 1 if drafts.has.leg_loads else loads.amount.shape[1]):
        excess = drafts.totals[unsigned(head.slot), column] - loads.capacity[vehicle_type, column]
        added += max(0.0, loads.amount[customer, column] + min(0.0, excess))
    return added


@inlined
def least_overload(drafts: Drafts, head: Head, vehicle_type: int, customer: int) -> float:
    """On a type that may serve all, with a customer or the sink. It is exact without trips."""
    loads, kind, trips = drafts.problem.loads, unsigned(vehicle_type), 1 + head.reloads
    overload = max(0.0, head.load + loads.amount[customer, 0] - trips * loads.capacity[kind, 0])
    if drafts.has.more_loads:
        for column in range(1, loads.amount.shape[1]):
            total = drafts.totals[unsigned(head.slot), column] + loads.amount[customer, column]
            overload += max(0.0, total - trips * loads.capacity[kind, column])
        more = int(customer < drafts.problem.num_nodes)
        overload += loads.typical * (head.disorder + _too_many(drafts, head, vehicle_type, more))
    return overload


@inlined
def may_serve(drafts: Drafts, vehicle_type: int, node: int) -> bool:
    if drafts.has.access:
        return drafts.problem.serves[unsigned(vehicle_type), unsigned(node)]
    return True


@inlined
def count_barred(drafts: Drafts, head: Head, vehicle_type: int) -> int:
    barred = 0
    for cell in range(head.first + 1, head.first + 1 + head.size if drafts.has.access else 0):
        barred += not may_serve(drafts, vehicle_type, node_in(drafts, cell))
    return barred


@inlined
def _too_many(drafts: Drafts, head: Head, vehicle_type: int, more: int) -> float:
    most = drafts.problem.types[unsigned(vehicle_type)].max_stops
    return max(0.0, head.size - head.reloads + more - most)


@needs("leg_loads")
@routine
def _load_trips(drafts: Drafts, head: Head, overload: float) -> float:
    keep_loops_rolled()
    loads, trips, nothing = drafts.problem.loads, drafts.trips, LoadSegment(0.0, 0.0, 0.0)
    first, last = head.first + 1, head.first + head.size + 1
    for load in range(loads.delivered):
        before, after, offset = nothing, nothing, load * len(drafts.node)
        capacity = loads.capacity[unsigned(head.vehicle_type), load]
        for cell in range(first, last + 1):
            # Both directions in one loop, since the two chains of joins then overlap in the CPU.
            back, node = first + last - cell, node_in(drafts, cell)
            trips.peak_before[wide(offset + cell)] = before.peak
            trips.pickup_before[wide(offset + cell)] = before.pickup
            if is_customer(drafts, node):
                before = join_loads(before, load_at(loads, node, load))
            else:
                overload += max(0.0, before.peak - capacity)
                before = _kept(drafts, head, cell, load, nothing) if drafts.has.day else nothing
            node = node_in(drafts, back)
            goes_on = is_customer(drafts, node)
            after = join_loads(load_at(loads, node, load), after) if goes_on else nothing
            trips.peak_after[wide(offset + back)] = after.peak
            trips.delivery_after[wide(offset + back)] = after.delivery
    return overload


@needs("day")
@inlined
def _kept(drafts: Drafts, head: Head, depot_cell: int, load: int, _: LoadSegment) -> LoadSegment:
    """What stays on board past a depot: the shipments, and the pickups that it does not take."""
    sites, kept, is_emptied = drafts.problem.day.sites, 0.0, False
    for cell in range(depot_cell if depot_cell <= head.first + head.size else 0, head.first, -1):
        node = node_in(drafts, cell)
        is_emptied |= sites[node].empties
        kept += load_at(drafts.problem.loads, node, load).pickup * (
            sites[node].partner >= 0 or not is_emptied
        )
    return LoadSegment(0.0, kept, kept)


@needs("order")
@routine
def _order_trips(drafts: Drafts, head: Head) -> None:
    """Disorder is counted as in `core.evaluation`."""
    keep_loops_rolled()
    loads, trips, start = drafts.problem.loads, drafts.trips, head.first + 1
    strict, drops, picks, pairs, head.disorder = loads.deliveries_first, 0, 0, 0, 0
    for cell in range(head.first + 1, head.first + head.size + 2):
        node = node_in(drafts, cell)
        trips.if_delivers[wide(cell)], trips.if_picks_up[wide(cell)] = strict * picks, drops
        if is_customer(drafts, node):
            pairs += strict * picks * loads.delivers[node]
            drops, picks = drops + loads.delivers[node], picks + loads.picks_up[node]
            continue
        lacks = loads.needs_delivery and drops == 0
        head.disorder += picks if lacks else pairs
        for leg in range(start, cell + 1):
            trips.if_delivers[wide(leg)] -= lacks * picks
            trips.if_picks_up[wide(leg)] = strict * (drops - trips.if_picks_up[wide(leg)]) + lacks
        start, drops, picks, pairs = cell + 1, 0, 0, 0
    origin = NO_RELOAD
    for cell in range(head.first + 1, head.first + head.size + 1 if len(loads.stocked) else 0):
        node = signed(node_in(drafts, cell))
        origin = origin if is_customer(drafts, unsigned(node)) else node
        head.disorder += _lacks(loads, origin, node)


@inlined
def _lacks(loads: Loads, reload: int, node: int) -> int:
    return int(reload != NO_RELOAD and not loads.stocked[unsigned(reload), unsigned(node)])


@needs("order")
@routine
def price_goods(drafts: Drafts, head: Head, customer: int, own: int, onward: int) -> None:
    """Fill `if_assigned`. A reload may come with the customer, for its `own` trip and `onward`."""
    keep_loops_rolled()
    loads, added = drafts.problem.loads, drafts.trips.if_assigned
    start, origin = head.first + 1, NO_RELOAD
    for cell in range(head.first + 1, head.first + head.size + 2):
        if is_customer(drafts, node_in(drafts, cell)):
            continue
        after = _lacks(loads, origin if own == NO_RELOAD else own, customer)
        for leg in range(cell, start - 1, -1):
            if leg < cell and onward != NO_RELOAD:
                node = signed(node_in(drafts, leg))
                after += _lacks(loads, onward, node) - _lacks(loads, origin, node)
            added[wide(leg)] = after
        start, origin = cell + 1, signed(node_in(drafts, cell))
