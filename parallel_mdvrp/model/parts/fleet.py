"""The vehicles: a list of types, or one plain type per depot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.listing import listed_types, per_depot
from parallel_mdvrp.model.fleet.merging import MergedFleet, merged
from parallel_mdvrp.model.validation import MAX_MAGNITUDE, Places, check_shapes
from parallel_mdvrp.model.vehicles import Reloads, VehicleType, calling_places


@dataclass(frozen=True, eq=False, kw_only=True)
class Fleet:
    """Code reads `Instance.vehicle_types`, which is the same whichever way they are stated."""

    fleet: tuple[VehicleType, ...] | None = field(default=None, repr=False)
    """The vehicles as the user listed them; set it by `with_fleet`. The next five fields then only
    sum it up."""
    vehicles: Floats = field(repr=False)
    """Like the next two, one value per depot."""
    capacity: Floats = field(repr=False)
    max_duration: Floats = field(repr=False)
    open_routes: bool = False
    vehicle_cost: float = 0.0
    reloads: Reloads | None = None
    fewest_vehicles: bool = field(default=False, repr=False)
    """Whether a plan with fewer routes is the better, whatever it costs."""

    @property
    def num_depots(self) -> int:
        return len(self.vehicles)


def fleet_fields(types: Sequence[VehicleType], places: Places, loads: int) -> dict[str, Any]:
    """Those of a `Fleet` that lists these types."""
    listed = listed_types(types, places, loads)
    return per_depot(listed, places.num_depots) | {"fleet": listed}


def merged_types(own: Fleet, loads: int, named: Sequence[Sequence[str]]) -> MergedFleet:
    """`named` are the vehicles that each stop asks for."""
    counts = np.zeros(own.num_depots) if own.fleet else own.vehicles
    limits = zip(counts.tolist(), own.capacity.tolist(), own.max_duration.tolist(), strict=True)
    plain = tuple(
        VehicleType(
            depot=depot,
            count=count,
            capacity=(capacity, *(math.inf,) * (loads - 1)),
            max_duration=max_duration,
            fixed_cost=own.vehicle_cost,
            open_route=own.open_routes,
        )
        for depot, (count, capacity, max_duration) in enumerate(limits)
    )
    if own.fleet is None:
        return MergedFleet(plain, ((),) * own.num_depots)
    return merged(own.fleet, plain, named)


def check_fleet(own: Fleet, places: Places, loads: int) -> None:
    check_shapes(own, dict.fromkeys(("capacity", "max_duration"), (own.num_depots,)))
    whole = (own.vehicles >= 0) & (own.vehicles == np.floor(own.vehicles))
    places.require(whole, "a vehicle count of", own.vehicles, "a whole number, 0 or more")
    for what, values in (("capacity", own.capacity), ("a duration limit of", own.max_duration)):
        places.require(values >= 0, what, values, "0 or more")
    _check_amount("vehicle cost", own.vehicle_cost)
    if own.reloads is not None:
        _check_reloads(own.reloads, own.num_depots)
    for key, value in ({} if own.fleet is None else fleet_fields(own.fleet, places, loads)).items():
        given = getattr(own, key)
        if not (given == value if key == "fleet" else np.array_equal(given, value)):
            raise InputError(
                f"{key} does not follow from the listed vehicles; change them by with_fleet"
            )


def _check_reloads(reloads: Reloads, depots: int) -> None:
    if not (places := set(calling_places(reloads))) or not places <= set(range(depots)):
        raise InputError("reloads need at least one reload depot, and only depots can be")
    _check_amount("docking time", reloads.docking_time)
    _check_amount("loading time", reloads.loading_time)
    _check_amount("reload limit", min(reloads.limit, MAX_MAGNITUDE))


def _check_amount(what: str, amount: float) -> None:
    if not 0 <= amount <= MAX_MAGNITUDE:
        raise InputError(f"the {what} is {amount}; it must be from 0 to 1e15")
