"""The rules of a working day that only `KernelSet.DAY` knows. Times are as in `Problem`."""

import math
from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.core.day import locking
from parallel_mdvrp.core.jit.compile import by_reference
from parallel_mdvrp.core.jit.records import Records, Short, new_record, new_records
from parallel_mdvrp.core.loads import Columns
from parallel_mdvrp.core.roads import Gait, Network, lengths_of
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.fleet import breaks
from parallel_mdvrp.model.instance import Instance, sites_of, stays_of, time_origin
from parallel_mdvrp.model.locking.ties import windows_until
from parallel_mdvrp.model.parts.shipments import NO_PARTNER
from parallel_mdvrp.model.parts.stops import partners_of
from parallel_mdvrp.model.vehicles import (
    VehicleType,
    breaks_left,
    empties_at,
    end_of,
    last_end,
    loads_at,
    overtime_premium,
)

NO_MATRIX = -1


class Duty:
    """Of one vehicle type. Its `Vehicle` has the limits with overtime, and a blended rate."""

    matrix: Short
    """Like the next, as in `Gait`."""
    pace: float
    lengths: Short
    """Which of `Day.lengths` its limit on distance is for, or `NO_MATRIX`."""
    stays: Short
    first_break: Short
    breaks: Short
    """Those with windows. `Day.breaks` has one row more."""
    distance_cost: float
    drive_cost: float
    task_cost: float
    premium: float
    max_distance: float
    max_drive: float
    shift_end: float
    shift_length: float
    rest_after: float
    """Infinite unless it has a break after so much work."""
    rest_length: float
    is_clocked: bool
    """Whether a route's duration is limited or paid."""
    ends_at_tip: bool
    first_locked: Short
    """From here up to `past_locked`, `Day.locked` has its begun stops and its locked customers."""
    past_locked: Short
    begun: Short
    first_open: Short
    """The first position of its route at which a stop may be inserted."""
    turns_at: Short
    """The depot to which it is on its way back, or `NO_DEPOT`."""
    not_before: float
    has_past: bool
    is_over: bool
    departure: float
    """Like the next two, of a vehicle with a past."""
    free: float
    work_began: float
    whole_cost: float
    """Of a route that is over."""


class Pause:
    """A vehicle's next break with windows; or its last row, when it has taken them all."""

    length: float
    first_window: Short
    past_window: Short
    start: float
    """Like the next, by `fleet.breaks`, for one that has taken those before this."""
    back: float
    limits_load: bool


class Site:
    """A node, or the sink."""

    first_window: Short
    past_window: Short
    partner: Short
    number: Short
    """Nodes with the same one share their setup."""
    ride: float
    """At a pickup: the most time on board."""
    is_pickup: bool
    is_delivery: bool
    """Both are false for a shipment that is under way, whose delivery then moves by itself."""
    is_cargo: bool
    """Whether it is an end of any shipment."""
    move_price: float
    """On any vehicle but the one for which it is `PLANNED`."""
    loads: bool
    """Like the next, it is for a depot that is called at on the way."""
    empties: bool


class Balance:
    """A cost on the square of how far a route's duration lies outside a band."""

    rate: float
    low: float
    high: float


@by_reference
class Day(NamedTuple):
    """The rules."""

    duties: Records
    breaks: Records
    break_loads: Floats
    """[row of `breaks`, load]."""
    sites: Records
    windows: Floats
    stays: Floats
    """[kind, node]: the service and the setup."""
    lengths: Floats
    """The distances of the roads that are priced by other matrices."""
    locked: Ints
    ties: NDArray[np.int8]
    """[type, node]. It is empty without locks, like the next."""
    loaded: Floats
    """[type, load]: the goods of all that are `ABOARD`."""
    balance: Balance
    has_rides: bool
    has_tips: bool
    leeway: float


class Units(NamedTuple):
    """How an instance's numbers become those of `Problem`."""

    spans: Callable[[Floats], Floats]
    columns: Columns
    leeway: float


def new_day(instance: Instance, network: Network, units: Units) -> Day:
    types, nodes = instance.vehicle_types, range(len(instance.ids))
    kinds = {each.task_times: each for each in types}
    limited = [
        g.matrix for g, t in zip(network.gaits, types, strict=True) if t.max_distance < math.inf
    ]
    apart = sorted({at for at in limited if network.roads[at].costs is not None})
    pauses = [list(_pauses(instance, each)) for each in types]
    deadlines = locking.deadlines_of(instance)
    windows = [windows_until(instance, node, deadlines.get(node, math.inf)) for node in nodes]
    windows += [((0.0, math.inf),)]
    windows += [own["windows"] for own in chain(*pauses)]
    edges = np.cumsum([0, *map(len, windows)])
    duties = _duties(instance, network, units)
    duties["first_break"] = np.cumsum([0, *map(len, pauses)])[:-1]
    duties["stays"] = [list(kinds).index(each.task_times) for each in types]
    duties["lengths"] = [
        apart.index(g.matrix) if g.matrix in apart else NO_MATRIX for g in network.gaits
    ]
    sites, size = _sites(instance, edges[: len(nodes) + 2]), (len(nodes) + 1) * bool(apart)
    lengths = [np.pad(lengths_of(instance, network.roads[at]), (0, 1)) for at in apart]
    return Day(
        duties=duties,
        **locking.lock_fields(instance, duties, sites, units.columns),
        **_breaks(instance, list(chain(*pauses)), edges[len(nodes) + 1 :], units),
        sites=sites,
        windows=units.spans(np.array(list(chain(*windows)))),
        stays=np.array([_stays(instance, each) for each in kinds.values()]),
        lengths=np.reshape(lengths, (len(apart), size, size)),
        balance=new_record(Balance),
        has_rides=bool(np.isfinite(sites["ride"]).any()),
        has_tips=bool(instance.reloads and instance.reloads.tips),
        leeway=units.leeway,
    )


def _duties(instance: Instance, network: Network, units: Units) -> Records:
    rows = [
        _duty(instance, *pair, units.leeway)
        for pair in zip(instance.vehicle_types, network.gaits, strict=True)
    ]
    return new_records(Duty, len(rows), **{key: [row[key] for row in rows] for key in rows[0]})


def _duty(instance: Instance, vehicle: VehicleType, gait: Gait, leeway: float) -> dict[str, Any]:
    speed, rest = instance.speed, breaks.rest_of(vehicle.breaks)
    return {
        "matrix": gait.matrix,
        "pace": gait.pace,
        "breaks": len(breaks_left(vehicle)),
        "distance_cost": vehicle.distance_cost * gait.unit,
        "drive_cost": vehicle.travel_time_cost / speed,
        "task_cost": vehicle.task_time_cost / speed,
        "premium": overtime_premium(vehicle) / speed,
        "max_distance": vehicle.max_distance * leeway,
        "max_drive": vehicle.max_travel_time * speed * leeway,
        "shift_end": (vehicle.hours[1] - time_origin(instance)) * speed,
        "shift_length": vehicle.max_duration * speed,
        "rest_after": rest.after * speed if rest else math.inf,
        "rest_length": rest.length * speed if rest else 0.0,
        "is_clocked": vehicle.time_cost > 0 or vehicle.max_duration < math.inf,
        "ends_at_tip": empties_at(instance.reloads, end_of(vehicle)),
    }


def _pauses(instance: Instance, vehicle: VehicleType) -> list[dict[str, Any]]:
    fixed = breaks_left(vehicle)
    starts = breaks.earliest_starts(fixed, vehicle.hours[0])
    returns = breaks.latest_returns(fixed, last_end(vehicle))
    last = breaks.Break(0.0, max_load=(math.inf,) * instance.deliveries.shape[1])
    rows = zip((*fixed, last), starts, returns, strict=True)
    return [{"own": b, "windows": breaks.windows_of_break(b), "span": span} for b, *span in rows]


def _breaks(
    instance: Instance, pauses: list[dict[str, Any]], edges: Any, units: Units
) -> dict[str, Any]:
    own, spans = (
        [each["own"] for each in pauses],
        units.spans(np.array([p["span"] for p in pauses])),
    )
    limits = units.columns.of(np.array(list(map(breaks.load_limits_of, own))))
    records = new_records(
        Pause,
        len(own),
        length=[each.length * instance.speed for each in own],
        first_window=edges[:-1],
        past_window=edges[1:],
        start=spans[:, 0],
        back=spans[:, 1],
        limits_load=list(map(breaks.has_load_limit, own)),
    )
    # Amounts that come and go leave a trace of rounding, which a limit of 0 must bear.
    limits = limits * units.leeway + 1e-14 * units.columns.typical
    return {"breaks": records, "break_loads": np.ascontiguousarray(limits)}


def _sites(instance: Instance, edges: Any) -> Records:
    depots, has_setup = (
        range(instance.num_depots),
        instance.setup is not None or instance.task_times,
    )
    sites = new_records(
        Site,
        len(instance.ids) + 1,
        first_window=edges[:-1],
        past_window=edges[1:],
        partner=np.append(partners_of(instance), NO_PARTNER),
        ride=math.inf,
    )
    if has_setup:
        sites["number"][:-1] = np.unique(sites_of(instance), return_inverse=True)[1]
    sites["loads"][depots] = [loads_at(instance.reloads, depot) for depot in depots]
    sites["empties"][depots] = [empties_at(instance.reloads, depot) for depot in depots]
    for each in instance.shipments or ():
        sites["is_pickup"][each.pickup] = sites["is_delivery"][each.delivery] = True
        sites["is_cargo"][[each.pickup, each.delivery]] = True
        sites["ride"][each.pickup] = each.max_time * instance.speed
    return sites


def _stays(instance: Instance, vehicle: VehicleType) -> Floats:
    service, setup = stays_of(instance, vehicle)
    both = np.column_stack([service, 0 * service if setup is None else setup])
    return np.pad(both * instance.speed, ((0, 1), (0, 0)))
