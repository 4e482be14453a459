"""The depots and the customers: what each is called, and what it asks for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import Access
from parallel_mdvrp.model.parts.shipments import NO_PARTNER, Shipment, listed_shipments
from parallel_mdvrp.model.parts.windows import MAX_WINDOWS, Spans, whole_and_gaps, without
from parallel_mdvrp.model.validation import Places, check_shapes, count_loads, is_amount

_AMOUNT = "from 0 to 1e15, not negative or NaN"
_OF_CUSTOMERS = {"demand": "demand", "other_demand": "demand", "pickup": "pickup"}
_OF_CUSTOMERS |= {"release": "release time", "priorities": "priority", "setup": "setup time"}


@dataclass(frozen=True, eq=False, kw_only=True)
class TaskTimes:
    """What some of the vehicles take at each node, in place of the instance's own times."""

    service: Floats | None = None
    setup: Floats | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Stops:
    """Each array has a value per node, unless it says otherwise."""

    ids: tuple[str, ...]
    labels: tuple[str, ...] | None = field(default=None, repr=False)
    """The user's name for each node, beside its id."""
    demand: Floats = field(repr=False)
    """What is delivered; of the first load, if there are several."""
    other_demand: Floats | None = field(default=None, repr=False)
    """[node, load], for the loads after the first."""
    load_names: tuple[str, ...] | None = field(default=None, repr=False)
    """One per load, such as "Weight (kg)"."""
    pickup: Floats | None = field(default=None, repr=False)
    """[node, load]: what is taken from there to the end of the trip."""
    deliveries_first: bool = field(default=False, repr=False)
    """Strict backhauls: on a trip, no delivery comes after a pickup."""
    pickups_alone: bool = field(default=True, repr=False)
    """Whether a trip may have pickups and no delivery."""
    depot_capacity: Floats = field(repr=False)
    """Per depot: the limit on the total `demand` of the routes that are based there."""
    service: Floats = field(repr=False)
    """The time spent there; at a depot, each time that a vehicle sets out from it."""
    windows: Floats | None = field(default=None, repr=False)
    """(opens, closes), which bound the start of service."""
    closed: tuple[Spans, ...] | None = field(default=None, repr=False)
    """The times within its window at which no service starts, in order."""
    setup: Floats | None = field(default=None, repr=False)
    """Spent before the service, unless the vehicle's last stop was at the same site."""
    sites: Longs | None = field(default=None, repr=False)
    """Nodes with the same number are at one site. By default, those with no way between them."""
    task_times: Mapping[str, TaskTimes] | None = field(default=None, repr=False)
    """By the name that a vehicle type gives."""
    shipments: tuple[Shipment, ...] | None = field(default=None, repr=False)
    """Their stops have no `demand` or `pickup` of their own."""
    release: Floats | None = field(default=None, repr=False)
    """When its goods are ready. The trip that serves it starts no earlier."""
    access: tuple[Access, ...] | None = field(default=None, repr=False)
    """Who may serve it."""
    prizes: Floats | None = field(default=None, repr=False)
    """What leaving it out adds to the cost. It is infinite for one that must be served."""
    allow_unserved: bool = field(default=False, repr=False)
    """Whether even those may be left out. A plan that serves more of them is then the better."""
    priorities: Floats | None = field(default=None, repr=False)
    """Whole numbers, under `allow_unserved`. The sum of those served counts first."""

    @cached_property
    def deliveries(self) -> Floats:
        """[node, load]: `demand` and `other_demand` side by side."""
        parts = [self.demand] if self.other_demand is None else [self.demand, self.other_demand]
        return np.column_stack(parts)

    @cached_property
    def _partners(self) -> Longs:
        partners = np.full(len(self.ids), NO_PARTNER)
        for each in self.shipments or ():
            partners[[each.pickup, each.delivery]] = each.delivery, each.pickup
        return partners

    @cached_property
    def _cargo(self) -> Floats:
        cargo = np.zeros_like(self.deliveries)
        for each in self.shipments or ():
            cargo[each.pickup], cargo[each.delivery] = each.amount, np.negative(each.amount)
        return cargo

    @cached_property
    def _shipment_at(self) -> dict[int, Shipment]:
        return {end: each for each in self.shipments or () for end in (each.pickup, each.delivery)}

    @cached_property
    def index(self) -> dict[str, int]:
        """The index of each id."""
        return {node_id: node for node, node_id in enumerate(self.ids)}


def partners_of(stops: Stops) -> Longs:
    """[node]: the other end of its shipment, or `NO_PARTNER`."""
    return stops._partners


def cargo_of(stops: Stops) -> Floats:
    """[node, load]: what its shipment adds to the load there. At a delivery that is negative."""
    return stops._cargo


def shipment_at(stops: Stops, node: int) -> Shipment | None:
    return stops._shipment_at.get(node)


def windows_at(stops: Stops, node: int) -> Spans:
    whole = (0.0, math.inf) if stops.windows is None else tuple(stops.windows[node].tolist())
    return without(whole, stops.closed[node]) if stops.closed else (whole,)


def check_stops(stops: Stops, places: Places) -> None:
    nodes, loads = len(stops.ids), count_loads(stops.other_demand)
    per_node: tuple[str, ...] = (
        "demand",
        "service",
        "labels",
        "access",
        "prizes",
        "release",
        "priorities",
    )
    per_node += ("closed", "setup", "sites")
    shapes: dict[str, tuple[int, ...]] = dict.fromkeys(per_node, (nodes,))
    shapes |= {"other_demand": (nodes, loads - 1), "pickup": (nodes, loads), "load_names": (loads,)}
    check_shapes(stops, shapes | {"windows": (nodes, 2), "depot_capacity": (places.num_depots,)})
    for key, what in _OF_CUSTOMERS.items():
        if (values := getattr(stops, key)) is not None:
            _check_amounts(places, what, values)
    places.require(is_amount(stops.service), "service time", stops.service, _AMOUNT)
    limits = stops.depot_capacity
    places.require(limits >= 0, "a total load limit of", limits, "0 or more")
    if (windows := stops.windows) is not None:
        ordered = is_amount(windows[:, 0]) & (windows[:, 0] <= windows[:, 1])
        places.require(ordered, "window", windows, "from 0 up, and open before it closes")
    if (prizes := stops.prizes) is not None:
        sound = is_amount(prizes) | (prizes == math.inf)
        places.require(sound, "prize", prizes, "from 0 to 1e15, or infinite if it must be served")
    _check_closed(stops, places)
    _check_task_times(stops, places)
    if stops.shipments is not None:
        _check_shipments(stops, places, loads)


def _check_closed(stops: Stops, places: Places) -> None:
    for node, closed in enumerate(stops.closed or ()):
        if not closed:
            continue
        if len(closed) >= MAX_WINDOWS:
            raise InputError(
                f"{places.ids[node]!r} has more windows than the limit of {MAX_WINDOWS}"
            )
        own = windows_at(stops, node)
        if (
            stops.windows is None
            or not own
            or whole_and_gaps(own) != (tuple(stops.windows[node]), closed)
        ):
            raise InputError(
                f"{places.ids[node]!r} is closed at {closed}; those times must be in order, and "
                "within its window"
            )


def _check_task_times(stops: Stops, places: Places) -> None:
    for own in (stops.task_times or {}).values():
        check_shapes(own, dict.fromkeys(vars(own), (len(stops.ids),)))
        for what, values in vars(own).items():
            if values is not None:
                _check_amounts(places, f"{what} time", values)


def _check_shipments(stops: Stops, places: Places, loads: int) -> None:
    if stops.shipments != listed_shipments(stops.shipments, places, loads):
        raise InputError("shipments must hold indices and tuples; give them to from_arrays")
    partners = partners_of(stops)
    for what, amounts in (("demand", stops.deliveries), ("pickup", stops.pickup)):
        if amounts is not None:
            sound = (partners == NO_PARTNER) | ~amounts.any(axis=1)
            places.require(sound, what, amounts, "0, as it is an end of a shipment")
    if (prizes := stops.prizes) is not None:
        sound = (partners == NO_PARTNER) | (np.isinf(prizes) == np.isinf(prizes[partners]))
        places.require(sound, "prize", prizes, "given for both ends of a shipment, or for neither")


def _check_amounts(places: Places, what: str, values: Floats) -> None:
    table = values.reshape(len(values), -1)
    places.require(np.asarray(is_amount(table).all(axis=1)), what, values, _AMOUNT)
    places.require(~np.asarray(table[: places.num_depots].any(axis=1)), what, values, "0")
