"""Expresses VROOM's costs and limits on travel in those of a `VehicleType`.

VROOM prices and limits both the distance and the travel time. An instance has one matrix for
that, and a route's whole duration, which equals the travel time only with no service or waiting.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from parallel_mdvrp.formats.vroom.entries import Entry
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError

_HOUR = 3600.0


class Tariff(NamedTuple):
    """A vehicle's costs. By VROOM's defaults, a second of travel costs 1."""

    fixed: float = 0.0
    per_hour: float = _HOUR
    per_km: float = 0.0
    per_task_hour: float = 0.0


class Day(NamedTuple):
    """What a route's duration may hold besides travel."""

    has_service: bool
    has_waiting: bool


class Measure(NamedTuple):
    """The instance's distances, and what each vehicle pays for them and for its time."""

    matrix: Floats | None
    """None for great circles."""
    words: str
    distance_costs: list[float]
    is_km: bool = False
    seconds_per_unit: float | None = None
    """If travel times are in proportion to the matrix."""
    time_costs: list[float] | None = None
    is_vrooms: bool = True
    """Whether a plan's cost is that of VROOM."""


@dataclass(frozen=True)
class Pricing:
    """Finds a `Measure` that is true to the file, or refuses."""

    vehicles: list[Entry]
    matrices: dict[str, Floats]
    day: Day
    speed: float
    """In km/h, where there are no durations."""

    @property
    def tariffs(self) -> list[Tariff]:
        return list(map(tariff_of, self.vehicles))

    def measure(self) -> Measure:
        self._require_kilometres()
        pays_tasks = self.day.has_service and any(each.per_task_hour for each in self.tariffs)
        found = (None if pays_tasks else self._by_travel()) or self._by_duration()
        if found is None and set(self.tariffs) == {Tariff()}:
            found = self._kilometres_for_time("distance in km, as max_distance needs that")
        if found is None:
            raise self._refusal(pays_tasks)
        return found

    def fields(self, measure: Measure, at: int) -> dict[str, Any]:
        """Of the `VehicleType` of one vehicle."""
        vehicle = self.vehicles[at]
        if (metres := vehicle.limit("max_distance")) < math.inf and not measure.is_km:
            raise vehicle.refusal("'max_distance' beside a matrix of costs", "remove one")
        fields = {
            "fixed_cost": tariff_of(vehicle).fixed,
            "distance_cost": measure.distance_costs[at],
            "time_cost": measure.time_costs[at] if measure.time_costs else 0.0,
            "max_distance": metres / 1000,
        }
        if (seconds := vehicle.limit("max_travel_time")) == math.inf:
            return fields
        if not any(self.day):
            return fields | {"max_duration": seconds / 60}
        if measure.seconds_per_unit is None:
            raise vehicle.refusal(
                "'max_travel_time' beside a cost or a limit on distance",
                "remove one, or give it a time_window instead",
            )
        return fields | {"max_distance": min(metres / 1000, seconds / measure.seconds_per_unit)}

    @property
    def _km(self) -> Floats | None:
        return self.matrices["distances"] / 1000 if "distances" in self.matrices else None

    def _require_kilometres(self) -> None:
        """VROOM would ask a routing service for them."""
        if not self.matrices or "distances" in self.matrices:
            return
        for vehicle in self.vehicles:
            if tariff_of(vehicle).per_km or vehicle.limit("max_distance") < math.inf:
                key = "per_km" if tariff_of(vehicle).per_km else "max_distance"
                raise vehicle.error(f'has {key!r}, but the matrices lack "distances"; add them')

    def _by_travel(self) -> Measure | None:
        tariffs = self.tariffs
        if "costs" in self.matrices:
            return self._by_own_costs()
        if "durations" not in self.matrices:
            return self._at_one_speed()
        if "distances" in self.matrices and not any(each.per_hour for each in tariffs):
            return Measure(self._km, "distance in km", [each.per_km for each in tariffs], True)
        if any(each.limit("max_distance") < math.inf for each in self.vehicles):
            return None
        if not any(each.per_km for each in tariffs):
            rates = [each.per_hour / _HOUR for each in tariffs]
            return Measure(self.matrices["durations"], "travel time in seconds", rates, False, 1.0)
        return self._by_blend()

    def _by_own_costs(self) -> Measure:
        for vehicle, tariff in zip(self.vehicles, self.tariffs, strict=True):
            if (tariff.per_hour, tariff.per_km) != (_HOUR, 0):
                raise vehicle.refusal("'per_hour' or 'per_km' beside a matrix of costs", "keep one")
        return Measure(self.matrices["costs"], "matrix of costs", [1.0] * len(self.vehicles))

    def _at_one_speed(self) -> Measure:
        pace = _HOUR / self.speed
        if set(self.tariffs) == {Tariff()}:
            return self._kilometres_for_time("distance in km")._replace(seconds_per_unit=pace)
        rates = [each.per_km + each.per_hour / self.speed for each in self.tariffs]
        return Measure(self._km, "distance in km", rates, True, pace)

    def _by_blend(self) -> Measure | None:
        """One matrix serves if all vehicles weigh hours against kilometres alike."""
        first = next(each for each in self.tariffs if each.per_km)
        for each in self.tariffs:
            if not math.isclose(each.per_hour * first.per_km, first.per_hour * each.per_km):
                return None
        matrix = self.matrices["durations"] * (first.per_hour / _HOUR)
        matrix += self.matrices["distances"] * (first.per_km / 1000)
        rates = [each.per_km / first.per_km for each in self.tariffs]
        return Measure(matrix, "cost of the hours and kilometres of travel", rates)

    def _by_duration(self) -> Measure | None:
        """It serves if nobody waits, and an hour at the jobs costs as much as one on the road."""
        tariffs = self.tariffs
        differ = any(each.per_hour != each.per_task_hour for each in tariffs)
        if self.day.has_waiting or (self.day.has_service and differ) or "costs" in self.matrices:
            return None
        rates, times = [each.per_km for each in tariffs], [each.per_hour / 60 for each in tariffs]
        if "durations" not in self.matrices:
            return Measure(self._km, "distance in km", rates, True, _HOUR / self.speed, times)
        if "distances" in self.matrices:
            return Measure(self._km, "distance in km", rates, True, None, times)
        seconds = self.matrices["durations"]
        return Measure(seconds, "travel time in seconds", rates, False, 1.0, times)

    def _kilometres_for_time(self, words: str) -> Measure:
        return Measure(self._km, words, [1.0] * len(self.vehicles), True, is_vrooms=False)

    def _refusal(self, pays_tasks: bool) -> InputError:
        if pays_tasks:
            vehicle = next(each for each in self.vehicles if tariff_of(each).per_task_hour)
            return vehicle.refusal("'per_task_hour'")
        for vehicle in self.vehicles:
            if vehicle.limit("max_distance") < math.inf:
                return vehicle.refusal(
                    "'max_distance' where travel has a cost 'per_hour'",
                    "price all vehicles by per_km, with per_hour 0",
                )
        return InputError(
            "the vehicles differ in how 'per_hour' compares with 'per_km', which cannot be planned "
            "here; give all the same ratio, or price them by per_km, with per_hour 0"
        )


def tariff_of(vehicle: Entry) -> Tariff:
    costs = vehicle.part("costs")
    costs.refuse_other_keys("costs")
    return Tariff(*(costs.amount(key, usual) for key, usual in Tariff()._asdict().items()))
