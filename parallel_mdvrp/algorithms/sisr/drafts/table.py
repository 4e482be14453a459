"""Drafts: the routes in single precision, laid out so that lanes can scan them.

Each route has a slot. An iteration copies the routes that it changes to spare slots, so giving up
costs nothing. A slot is a head, and a row of cells in each field: the start, the stops, the end.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.drafts.atlas import Atlas
from parallel_mdvrp.algorithms.sisr.drafts.traits import Traits
from parallel_mdvrp.core.jit.compile import by_reference, inlined, unsigned, wide
from parallel_mdvrp.core.jit.lanes import LANES, Singles, aligned
from parallel_mdvrp.core.jit.records import Records, Short, Single, new_record, new_records
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.state import UNROUTED
from parallel_mdvrp.core.vehicles import Vehicle
from parallel_mdvrp.model.arrays import Floats, Ints, Longs

NO_LEG = -1e30
"""Stands where there is no leg, so that a detour there is never the least."""
NO_PRICE = 3e38
SPARE_SLOTS = 48
"""The most routes that one iteration changes."""
NO_TYPE = -1
END_FIELDS, MOST_CANDIDATES = 12, 12


class Head:
    """The sums of one draft. For the rates and the value, see `iteration.values`."""

    first: int
    """The slot's first cell."""
    size: Short
    vehicle_type: Short
    cost: float
    slack: float
    share: float
    """One over the capacity."""
    barrier: Single
    """Added to the price of any insertion: too much if the slot is full or has no route."""
    time_rate: Single
    load_rate: float
    tax_rate: float
    overtime: float
    busy: float
    """Its time without waiting."""
    limit: float
    """On the duration."""
    load: float
    """All that it delivers of the first load."""
    capacity: float
    overload: float
    length: float
    value: float
    former_value: float
    duration: float
    counted_load: float
    """As `Drafts.depot_load` has it."""
    counted_as: Short
    """The type under which `Drafts.free` counts it, or `NO_TYPE`."""
    slot: Short
    """Its row in `Drafts.totals`."""
    reloads: Short
    barred: Short
    """The stops that its vehicle may not serve."""
    disorder: Short
    is_split: bool
    """Whether other searches have parts of the route, so that some of its stops are fenced."""
    is_torn: bool
    """Whether it may have lost one end of a shipment."""


class Counts:
    """Of the drafts as they stand."""

    drafted: int
    removed: int
    routes: int
    rows: int
    """Past these, no slot has had a route since the solution was set."""
    depot_excess: float


@by_reference
class Times(NamedTuple):
    """Per cell, for an insertion into the leg that leads there. See `timing`."""

    departure: Singles
    earliest_before: Singles
    latest_before: Singles
    earliest_after: Singles
    latest_after: Singles
    lateness: Singles
    trip_start: Singles
    """Like the next two, it is empty without release times."""
    trip_latest: Singles
    release_after: Singles


@by_reference
class Trips(NamedTuple):
    """Likewise, the load segments of the trip on either side, one load after another."""

    peak_before: Singles
    pickup_before: Singles
    peak_after: Singles
    delivery_after: Singles
    if_delivers: Singles
    """What a stop that delivers adds to the disorder."""
    if_picks_up: Singles
    if_assigned: Singles
    """Scratch: what the request at hand adds to the stops on trips that lack their goods."""


class Sums:
    """Of one slot: its `Outcome`."""

    cost: float
    overload: float
    overtime: float
    duration: float
    spare: float
    drive: float
    unseen: float
    """The part of the head's overtime that a scan does not know of."""
    present_end: Short
    """For a vehicle with a past: the position at which it next loads, or ends."""
    last_aboard: Short
    """That of the last stop whose goods it has on board, or of its anchor."""


class Candidate:
    """A place for a request, at an estimated price."""

    price: float
    route: Short
    at: Short
    second: Short
    """For a shipment: the position before which its delivery goes, in the route as it is."""


class Shortlist:
    """How `Diary.candidates` stand."""

    count: int
    room: int
    bound: float
    """What a candidate must be below."""
    stamp: int
    """For `Diary.marks`."""


@by_reference
class Diary(NamedTuple):
    """What only the rules of a `Day` need."""

    opens: Singles
    """Like the next two, per cell: of the stop there, as its route's timetable has it."""
    closes: Singles
    stay: Singles
    late_before: Singles
    sums: Records
    matrix_of: Ints
    """Like the next, per profile."""
    pace_of: Singles
    ends: Singles
    """Scratch: what each end of a shipment would add on each leg."""
    candidates: Records
    shortlist: Shortlist
    marks: Longs
    """[node]: scratch."""


@by_reference
class Drafts(NamedTuple):
    """The slots, and what the iteration at hand has done with them."""

    has: Traits
    problem: Problem
    atlas: Atlas
    stops: Records
    """This search's copy of the atlas's."""
    heads: Records
    node: Singles
    x: Singles
    y: Singles
    column: Ints
    """It shares the memory of `x`, and takes its place where there is a matrix."""
    leg: Singles
    """The one that leads to the position."""
    leg_time: Singles
    """The same array, unless there are durations."""
    times: Times
    trips: Trips
    totals: Floats
    """[slot, column of `Loads`], from the second on."""
    most_stops: int
    slot_of: Ints
    """[route]: its own index, or a spare slot while it is being changed."""
    drafted: Ints
    """The routes in the spare slots, and after them those whose offers were just looked at."""
    route_of: Ints
    """Like the next, it lags behind the drafts, but for changes to whole routes."""
    position: Ints
    removed: Ints
    free: Ints
    """[type]: its vehicles without a route."""
    depot_load: Floats
    counts: Counts
    row: Ints
    """Scratch space for the stops of one route."""
    diary: Diary
    """It may be None without `has.day`."""


@inlined
def head_of(drafts: Drafts, route: int) -> Head:
    return drafts.heads[unsigned(drafts.slot_of[unsigned(route)])]


@inlined
def spare_head(drafts: Drafts, index: int) -> Head:
    """That of the route which is `drafted` at this index."""
    return drafts.heads[wide(len(drafts.slot_of) + index)]


@inlined
def node_in(drafts: Drafts, cell: int) -> int:
    return unsigned(drafts.node[wide(cell)])


@inlined
def vehicle_of(drafts: Drafts, head: Head) -> Vehicle:
    return drafts.problem.types[unsigned(head.vehicle_type)]


@inlined
def start_of(drafts: Drafts, vehicle_type: int) -> int:
    """The `Stop` that begins its routes. The next one ends them."""
    return unsigned(drafts.problem.num_nodes + 1 + 2 * vehicle_type)


@inlined
def is_customer(drafts: Drafts, node: int) -> bool:
    return drafts.problem.num_depots <= node < drafts.problem.num_nodes


@inlined
def copy_to_row(drafts: Drafts, head: Head) -> int:
    """Gives the number of the stops."""
    for at in range(head.size):
        drafts.row[at] = node_in(drafts, head.first + 1 + at)
    return head.size


def new_drafts(problem: Problem, atlas: Atlas, rows: int, most_stops: int) -> Drafts:
    """Only the slots that come to be used are ever paged in."""
    has, slots, width = atlas.has, np.arange(rows + SPARE_SLOTS), (most_stops // LANES + 3) * LANES
    fields, loads = count(), problem.loads.delivered * bool(has.leg_loads)

    def field(times: int | None = 1) -> Singles:
        return aligned(len(slots) * width * (times or 0), next(fields))

    node, x, y, leg = (field() for _ in range(4))
    return Drafts(
        has=has,
        problem=problem,
        atlas=atlas,
        stops=atlas.stops.copy(),
        heads=new_records(Head, len(slots), first=slots * width, slot=slots, counted_as=NO_TYPE),
        node=node,
        x=x,
        y=y,
        column=x.view(np.int32),
        leg=leg,
        leg_time=field() if has.durations else leg,
        times=Times(*map(field, [has.windows] * 6 + [has.releases] * 3)),
        trips=Trips(
            *map(field, [loads] * 4 + [has.order] * 2 + [bool(len(problem.loads.stocked))])
        ),
        totals=np.zeros((len(slots), problem.loads.amount.shape[1])),
        most_stops=most_stops,
        slot_of=np.arange(rows, dtype=np.int32),
        drafted=np.zeros(SPARE_SLOTS + LANES, np.int32),
        route_of=np.full(problem.num_nodes, UNROUTED, np.int32),
        position=np.zeros(problem.num_nodes, np.int32),
        removed=np.zeros(problem.num_nodes, np.int32),
        free=problem.vehicles.copy(),
        depot_load=np.zeros(problem.num_depots),
        counts=new_record(Counts),
        row=np.zeros(width, np.int32),
        diary=_new_diary(problem, field, len(slots), width) if has.day else None,  # type: ignore[arg-type]
    )


def _new_diary(problem: Problem, field: Callable[[], Singles], slots: int, width: int) -> Diary:
    duties = problem.day.duties[np.unique(problem.types["profile"], return_index=True)[1]]
    return Diary(
        *(field(), field(), field(), field()),
        sums=new_records(Sums, slots),
        matrix_of=duties["matrix"].copy(),
        pace_of=duties["pace"].astype(np.float32),
        ends=np.zeros((END_FIELDS, width), np.float32),
        candidates=new_records(Candidate, MOST_CANDIDATES + 1),
        shortlist=new_record(Shortlist),
        marks=np.zeros(problem.num_nodes, np.int64),
    )
