"""Expresses VROOM's costs and limits on travel in those of a `VehicleType`.

Where no vehicle pays for kilometres or has a limit on them, the distances are the very matrix that
is paid for. The simpler and faster kernels can then plan the problem.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from parallel_mdvrp.formats.vroom.entries import Entry
from parallel_mdvrp.formats.vroom.roads import Matrices, profile_of
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.parts.travel import Profile

_HOUR = 3600.0
_FASTEST = 5


class Tariff(NamedTuple):
    """A vehicle's costs. By VROOM's defaults, a second of travel costs 1."""

    fixed: float = 0.0
    per_hour: float = _HOUR
    per_km: float = 0.0
    per_task_hour: float = 0.0


@dataclass(frozen=True)
class Pricing:
    """Of one problem."""

    vehicles: list[Entry]
    matrices: dict[str, Matrices]
    """By profile. Each is empty if the file has none."""
    speed: float
    """In km/h, where there are no durations."""
    has_other_roads: bool

    @cached_property
    def is_km(self) -> bool:
        """Whether the instance's distances are kilometres."""
        lacks_times = any("durations" not in own for own in self.matrices.values())
        return lacks_times or self.has_other_roads or any(map(_key_for_km, self.vehicles))

    @property
    def words(self) -> str:
        """For the distances."""
        has_costs = any("costs" in own for own in self.matrices.values())
        return "matrix of costs" if has_costs else "travel time in seconds"

    def profiles(self) -> dict[str, Profile]:
        self._require_matrices()
        return {name: self._profile(own) for name, own in self.matrices.items()}

    def fields(self, vehicle: Entry) -> dict[str, Any]:
        """Of its `VehicleType`."""
        tariff, pace, own = tariff_of(vehicle), _pace(vehicle), self.matrices[profile_of(vehicle)]
        km, seconds = vehicle.limit("max_distance") / 1000, vehicle.limit("max_travel_time")
        fields = {"speed_factor": 1 / pace, "task_time_cost": tariff.per_task_hour / 60}
        if (seconds_per_unit := self._seconds_per_unit(own)) is not None:
            rate = tariff.per_km + tariff.per_hour / _HOUR * pace * seconds_per_unit
            return fields | {
                "distance_cost": rate,
                "max_distance": min(km, seconds / pace / seconds_per_unit),
            }
        fields |= {"max_distance": km, "max_travel_time": seconds / 60}
        if "costs" in own:
            return fields
        return fields | {"distance_cost": tariff.per_km, "travel_time_cost": tariff.per_hour / 60}

    def _seconds_per_unit(self, own: Matrices) -> float | None:
        """Of distance, if travel times are in proportion to that."""
        if self.has_other_roads or "costs" in own:
            return None
        if "durations" not in own:
            return _HOUR / self.speed
        return None if self.is_km else 1.0

    def _profile(self, own: Matrices) -> Profile:
        minutes = own["durations"] / 60 if "durations" in own else None
        if not self.is_km:
            return Profile(distances=own.get("costs", own["durations"]), durations=minutes)
        km = own["distances"] / 1000 if "distances" in own else None
        return Profile(distances=km, durations=minutes, costs=own.get("costs"))

    def _require_matrices(self) -> None:
        for vehicle in self.vehicles:
            own, tariff = self.matrices[profile_of(vehicle)], tariff_of(vehicle)
            if "costs" in own and "durations" not in own:
                raise InputError('the matrices have "costs", but no "durations"; add them')
            if "costs" in own and (tariff.per_hour, tariff.per_km) != (_HOUR, 0):
                raise vehicle.refusal("'per_hour' or 'per_km' beside a matrix of costs", "keep one")
            # VROOM would ask a routing service for them.
            if (key := _key_for_km(vehicle)) and any(
                m and "distances" not in m for m in self.matrices.values()
            ):
                raise vehicle.error(f'has {key!r}, but the matrices lack "distances"; add them')
        if self.has_other_roads and any("costs" in own for own in self.matrices.values()):
            raise InputError(
                '--matrix and --durations do not go with a matrix of "costs"; drop one'
            )


def tariff_of(vehicle: Entry) -> Tariff:
    costs = vehicle.part("costs")
    costs.refuse_other_keys("costs")
    return Tariff(*(costs.amount(key, usual) for key, usual in Tariff()._asdict().items()))


def _key_for_km(vehicle: Entry) -> str:
    if tariff_of(vehicle).per_km:
        return "per_km"
    return "max_distance" if vehicle.limit("max_distance") < math.inf else ""


def _pace(vehicle: Entry) -> float:
    """VROOM keeps two decimals of it."""
    if not 0 < (factor := vehicle.amount("speed_factor", 1.0)) <= _FASTEST:
        raise vehicle.fault("speed_factor", f"above 0, and at most {_FASTEST}")
    return math.floor(1 / factor * 100 + 0.5) / 100
