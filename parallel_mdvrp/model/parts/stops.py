"""The depots and the customers: what each is called, and what it asks for."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.fleet.access import Access
from parallel_mdvrp.model.validation import Places, check_shapes, count_loads, is_amount

_AMOUNT = "from 0 to 1e15, not negative or NaN"
_OF_CUSTOMERS = {"demand": "demand", "other_demand": "demand", "pickup": "pickup"}
_OF_CUSTOMERS |= {"release": "release time", "priorities": "priority"}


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
    def index(self) -> dict[str, int]:
        """The index of each id."""
        return {node_id: node for node, node_id in enumerate(self.ids)}


def check_stops(stops: Stops, places: Places) -> None:
    nodes, loads = len(stops.ids), count_loads(stops.other_demand)
    per_node = ("demand", "service", "labels", "access", "prizes", "release", "priorities")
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


def _check_amounts(places: Places, what: str, values: Floats) -> None:
    table = values.reshape(len(values), -1)
    places.require(np.asarray(is_amount(table).all(axis=1)), what, values, _AMOUNT)
    places.require(~np.asarray(table[: places.num_depots].any(axis=1)), what, values, "0")
