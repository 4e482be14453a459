"""What a depot's own row says of its vehicles."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import VehicleType, capacities_of


@dataclass(frozen=True)
class DepotRows:
    """It fills in what the depot's vehicles lack, and must not contradict them."""

    instance: Instance
    """Without a fleet, so that its limits are still those of the rows."""
    capacities: Floats
    """[depot, load]."""
    skills: Sequence[tuple[str, ...]]
    limits: dict[str, Floats]
    """Of a route, by the fields of `VehicleType`."""
    shifts: Sequence[dict[str, Any]]

    def as_fleet(self) -> list[VehicleType]:
        """One kind per depot, for rows that say more than an instance holds without a fleet."""
        return [VehicleType(name="Vehicle", depot=d) for d in range(self.instance.num_depots)]

    def completed(self, fleet: Sequence[VehicleType], assume: Notify) -> list[VehicleType]:
        """Each has its depot by index, and a capacity per load."""
        fleet = [self._completed(each) for each in fleet]
        staffed = {each.depot for each in fleet if each.count}
        if not staffed:
            raise InputError("it lists no vehicle; add one")
        if idle := self.instance.num_depots - len(staffed):
            assume(f"no vehicle is based at {idle} of the depots")
        counts = dict(self._counts(fleet))
        return [replace(each, count=counts.get(row, each.count)) for row, each in enumerate(fleet)]

    def _completed(self, vehicle: VehicleType) -> VehicleType:
        depot, given = vehicle.depot, capacities_of(vehicle)
        loads = self.capacities.shape[1]
        given *= loads if given == (math.inf,) else 1
        # The instance refuses a wrong number of capacities by name.
        if not vehicle.count or len(given) != loads:
            return vehicle
        self._require_open(vehicle)
        pairs = zip(given, self.capacities[depot].tolist(), strict=True)
        own = (
            (field, getattr(vehicle, field), at.item(depot)) for field, at in self.limits.items()
        )
        limits: dict[str, Any] = {each[0]: self._agreed(depot, *each) for each in own}
        return replace(
            vehicle,
            capacity=tuple(self._agreed(depot, "capacity", *pair) for pair in pairs),
            skills=(*vehicle.skills, *self.skills[depot]),
            **limits | self._shift(vehicle),
        )

    def _shift(self, vehicle: VehicleType) -> dict[str, Any]:
        for field, value in (shift := self.shifts[vehicle.depot]).items():
            if getattr(vehicle, field) not in (value, getattr(VehicleType(), field)):
                raise InputError(
                    f"{vehicle.name!r} and its depot's own row differ in {field}; correct one"
                )
        return shift

    def _counts(self, fleet: Sequence[VehicleType]) -> Iterator[tuple[int, float]]:
        """For the rows that have no limit of their own."""
        for depot, own in enumerate(self.instance.vehicles.tolist()):
            if own == math.inf:
                continue
            rows = [row for row, each in enumerate(fleet) if each.depot == depot and each.count]
            total = self._agreed(depot, "vehicles", sum(fleet[row].count for row in rows), own)
            if len(rows) == 1:
                yield rows[0], total
            elif any(fleet[row].count == math.inf for row in rows):
                raise InputError(
                    f"depot {self.instance.ids[depot]!r} has {own:g} vehicles, of several kinds; "
                    "give the count of each kind"
                )

    def _agreed(self, depot: int, field: str, given: float, own: float) -> float:
        if max(given, own) < math.inf and given != own:
            raise InputError(
                f"it gives depot {self.instance.ids[depot]!r} {field} {given:g}, but the depot's "
                f"own row says {own:g}; correct one of the two"
            )
        return min(given, own)

    def _require_open(self, vehicle: VehicleType) -> None:
        if self.instance.windows is None:
            return
        (opens, closes), (start, end) = self.instance.windows[vehicle.depot], vehicle.hours
        if max(opens, start) > min(closes, end):
            raise InputError(
                f"{self.instance.ids[vehicle.depot]!r} is not open in the working hours of "
                f"{vehicle.name!r}; widen one of the two"
            )
