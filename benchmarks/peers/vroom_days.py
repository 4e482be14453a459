"""Seeded days in VROOM's JSON, each with its own mix of all that VROOM takes."""

import math
from typing import Any

import numpy as np

Json = dict[str, Any]
HOUR = 3600
FEATURES = (
    *("shipments", "pickups", "loads", "skills", "priorities", "windows", "several_windows"),
    *("breaks", "light_breaks", "setup", "types", "profiles", "speeds", "rates", "fixed"),
    *("task_rates", "limits", "ends", "costs", "short_fleet"),
)
_SHARE = 0.45


def size_of(number: int, days: int = 20) -> int:
    """From 100 to 1,000 tasks, evenly in the logarithm."""
    return round(100 * 10 ** (number % days / (days - 1)))


def features_of(seed: int) -> set[str]:
    drawn = np.random.default_rng([seed, 1]).random(len(FEATURES)) < _SHARE
    return {FEATURES[seed % len(FEATURES)], *np.array(FEATURES)[drawn].tolist()}


def new_day(seed: int, tasks: int, features: set[str] | None = None) -> Json:
    return _Day(seed, tasks, features_of(seed) if features is None else features).document()


class _Day:
    """A town with a few depots, some crowded quarters, and roads that differ by direction."""

    def __init__(self, seed: int, tasks: int, features: set[str]) -> None:
        self.rng, self.tasks, self.has = np.random.default_rng(seed), tasks, features.__contains__
        self.depots = int(self.rng.integers(1, 5))
        self.places = self.depots + round(tasks * (0.7 if self.has("setup") else 1))
        self.loads, self.used = 1 + self.has("loads"), self.depots

    def document(self) -> Json:
        shipments = round(self.tasks * self.rng.uniform(0.1, 0.5)) * self.has("shipments")
        vehicles = math.ceil(self.tasks / (30 if self.has("short_fleet") else 12))
        return {
            "vehicles": list(map(self._vehicle, range(1, 1 + max(2, vehicles)))),
            "jobs": list(map(self._job, range(1, 1 + max(0, self.tasks - 2 * shipments)))),
            "shipments": list(map(self._shipment, range(1, 1 + shipments))),
            "matrices": self._matrices(),
        }

    def _pick(self, *choices: Any) -> Any:
        return choices[self.rng.integers(len(choices))]

    def _amounts(self, low: int, high: int) -> list[int]:
        return self.rng.integers(low, high + 1, self.loads).tolist()

    def _sometimes(self, feature: str, share: float) -> bool:
        return self.has(feature) and self.rng.random() < share

    def _matrices(self) -> Json:
        rng = self.rng
        quarters = rng.uniform(0, 30_000, (6, 2))[rng.integers(6, size=self.places)]
        points = np.where(
            rng.random((self.places, 1)) < 0.5,
            quarters + rng.normal(0, 1500, quarters.shape),
            rng.uniform(0, 30_000, quarters.shape),
        )
        straight = np.linalg.norm(points[:, None] - points, axis=2)
        metres = straight * rng.uniform(1.2, 1.35, straight.shape)
        car = {"distances": metres, "durations": metres / 14 + 4 * np.sqrt(metres)}
        matrices = {
            "car": car
            | (
                {"costs": car["durations"] * rng.uniform(1, 1.5, metres.shape)}
                if self.has("costs")
                else {}
            )
        }
        if self.has("profiles") or self.has("costs"):
            matrices["bike"] = {"distances": 0.9 * metres, "durations": metres / 7}
        return {
            name: {key: own.round().astype(int).tolist() for key, own in each.items()}
            for name, each in matrices.items()
        }

    def _vehicle(self, number: int) -> Json:
        depot, start = int(self.rng.integers(self.depots)), self._pick(7, 8, 8, 9) * HOUR
        size = self._pick(60, 100, 160)
        vehicle = {
            "id": number,
            "start_index": depot,
            "end_index": depot,
            "capacity": [size] * self.loads,
        }
        vehicle |= {"time_window": [start, start + 9 * HOUR], "breaks": self._breaks(start, size)}
        extras = {
            "skills": {"skills": self._pick([1], [2], [1, 2], [1, 2])},
            "types": {"type": self._pick("team", "alone")},
            "speeds": {"speed_factor": self._pick(0.8, 1, 1.15, 1.3)},
            "limits": self._pick(
                {"max_tasks": 20}, {"max_distance": 150_000}, {"max_travel_time": 4 * HOUR}
            ),
        }
        for feature in filter(self.has, extras):
            vehicle |= extras[feature]
        if (self.has("profiles") or self.has("costs")) and number % 3 == 0:
            vehicle["profile"] = "bike"
        if self._sometimes("ends", 0.5):
            vehicle["end_index"] = int(self.rng.integers(self.depots))
            vehicle.pop(self._pick("start_index", "end_index", "other"), None)
        return vehicle | {"costs": self._costs(size, "profile" in vehicle)}

    def _costs(self, size: int, is_bike: bool) -> Json:
        costs = {"fixed": 20 * size} if self.has("fixed") else {}
        if self.has("rates") and (is_bike or not self.has("costs")):
            costs |= {"per_hour": self._pick(2400, 3000, 3600), "per_km": size // 4}
        return costs | ({"per_task_hour": self._pick(900, 1800)} if self.has("task_rates") else {})

    def _breaks(self, start: int, size: int) -> list[Json]:
        if not (self.has("breaks") or self.has("light_breaks")):
            return []
        lunch = {"id": 1, "service": 2700, "time_windows": [[start + 3 * HOUR, start + 5 * HOUR]]}
        if self._sometimes("light_breaks", 0.5):
            lunch["max_load"] = [size // 2] * self.loads
        late = [[start + 6 * HOUR, start + 6 * HOUR + 1800], [start + 7 * HOUR, start + 8 * HOUR]]
        return [lunch, {"id": 2, "service": 900, "time_windows": late}][: self._pick(1, 1, 2)]

    def _step(self, number: int, first: float = 8, last: float = 15) -> Json:
        place = (
            self.used
            if self.used < self.places
            else int(self.rng.integers(self.depots, self.places))
        )
        self.used += 1
        step = {"id": number, "location_index": place, "service": self._pick(180, 300, 600)}
        opens = round(self.rng.uniform(first, last) * 4) * HOUR // 4
        if self._sometimes("several_windows", 0.5):
            early = opens - 4 * HOUR * (opens >= 12 * HOUR)
            step["time_windows"] = [[early, early + HOUR], [early + 4 * HOUR, early + 6 * HOUR]]
        elif self._sometimes("windows", 0.7):
            step["time_windows"] = [[opens, opens + self._pick(1, 2, 4) * HOUR]]
        if self.has("setup"):
            step["setup"] = self._pick(120, 300)
        if self._sometimes("types", 0.5):
            step |= {"service_per_type": {"team": 120}, "setup_per_type": {"alone": 240}}
        return step

    def _order(self) -> Json:
        order = {"skills": [self._pick(1, 2)]} if self._sometimes("skills", 0.3) else {}
        return order | (
            {"priority": self._pick(1, 5, 20)} if self._sometimes("priorities", 0.3) else {}
        )

    def _job(self, number: int) -> Json:
        key = "pickup" if self._sometimes("pickups", 0.3) else "delivery"
        return self._step(number) | self._order() | {key: self._amounts(1, 9)}

    def _shipment(self, number: int) -> Json:
        steps = {"pickup": self._step(number, 8, 11), "delivery": self._step(number, 11.5, 15)}
        return steps | self._order() | {"amount": self._amounts(1, 15)}
