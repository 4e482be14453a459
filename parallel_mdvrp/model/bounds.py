"""A proven lower bound on an instance's cost, and what it says of a plan."""

import math
from collections.abc import Collection, Set
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

from parallel_mdvrp.model.constraints import Constraint, constraints_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.unserved import hopeless

_SAME_COST = 1e-6
"""A plan within this share of the bound is called optimal."""
_SOME_UNSERVED = "no plan was found that serves every stop, and one that serves fewer can cost less"


class Proof(StrEnum):
    """The relaxation behind a bound, from the weakest to the strongest."""

    LEGS = "shortest legs"
    WALKS = "q-routes"
    ROUTES = "ng-routes with capacity cuts"


_DURATIONS, _CAPACITIES = "duration limits", "capacities and fleet sizes"
_TRAVEL = {Constraint.ASYMMETRY, Constraint.TRAVEL_TIMES, Constraint.NO_COORDINATES}
_VEHICLES = {Constraint.VEHICLE_COST, Constraint.VEHICLE_TYPES, Constraint.VEHICLE_RATES}
_ENDS = {Constraint.OPEN_ROUTES, Constraint.END_PLACES}
_ALWAYS = {Constraint.LARGE, Constraint.OPTIONAL_STOPS, *_TRAVEL}
_IN_WALKS = {_CAPACITIES, Constraint.ACCESS, *_ALWAYS, *_VEHICLES, *_ENDS}
_USED: dict[Proof, Set[str]] = {
    Proof.LEGS: _ALWAYS,
    Proof.WALKS: _IN_WALKS,
    Proof.ROUTES: {_DURATIONS, Constraint.TIME_WINDOWS, Constraint.WORKING_HOURS, *_IN_WALKS},
}


@dataclass(frozen=True)
class Bound:
    """No valid plan for the instance costs less than `cost`."""

    instance: str
    cost: float | None
    """None where there is no valid bound; `reason` then says why."""
    proof: str = ""
    relaxed: tuple[str, ...] = ()
    """The constraints that the proof does not use in full. They only make it weaker."""
    reason: str = ""

    def excess(self, cost: float) -> float | None:
        """The most percent by which a plan of this cost can be above the optimum."""
        if self.cost is None or (self.cost <= 0 < cost):
            return None
        return 100 * (cost / self.cost - 1) if cost > self.cost * (1 + _SAME_COST) else 0.0

    def verdict(self, cost: float) -> str:
        """The percent is rounded up, so that the words stay true."""
        if (excess := self.excess(cost)) is None:
            return f"no valid bound: {self.reason}" if self.cost is None else "no bound above 0"
        if not excess and Constraint.FEWEST_VEHICLES not in self.relaxed:
            return "optimal"
        digits = 1 if excess >= 0.1 else 2
        return (
            f"at most {math.ceil(excess * 10**digits) / 10**digits:.{digits}f}% above the optimum"
        )

    def to_dict(self) -> dict[str, Any]:
        known = {"proof": self.proof, "relaxed": list(self.relaxed)}
        rest = {"reason": self.reason} if self.cost is None else known
        cost = "Infinity" if self.cost == math.inf else self.cost  # JSON has no such number.
        return {"instance": self.instance, "bound": cost} | rest

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        relaxed, reason = tuple(data.get("relaxed", ())), data.get("reason", "")
        cost = None if data["bound"] is None else float(data["bound"])
        return cls(data["instance"], cost, data.get("proof", ""), relaxed, reason)


def new_bound(instance: Instance, cost: float, proof: Proof) -> Bound:
    has, types = constraints_of(instance), instance.vehicle_types
    names: list[str] = [_CAPACITIES, *(each for each in Constraint if each in has)]
    names += [_DURATIONS] * any(each.count and each.max_duration < math.inf for each in types)
    relaxed = tuple(str(name) for name in names if name not in _USED[proof])
    return Bound(instance.name, cost, str(proof), relaxed)


def bound_for(instance: Instance, unserved: Collection[str] | None, bound: Bound) -> Bound:
    """The bound as it stands beside a plan that leaves out these stops.

    It is proven for plans that serve every required stop that can be served at all. The best plan
    is known to be one of them only if this one is.
    """
    prizes, nodes = instance.prizes, [instance.index[stop] for stop in unserved or ()]
    required = [node for node in nodes if prizes is None or prizes[node] == math.inf]
    if required and not set(required) <= hopeless(instance).keys():
        return Bound(bound.instance, None, reason=_SOME_UNSERVED)
    return bound
