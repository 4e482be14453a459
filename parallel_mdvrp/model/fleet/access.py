"""Who may serve a stop."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.listing import depot_index, names_in
from parallel_mdvrp.model.validation import Places
from parallel_mdvrp.model.vehicles import VehicleType


@dataclass(frozen=True)
class Access:
    """What a stop asks of the vehicle that serves it. An empty part asks nothing."""

    skills: tuple[str, ...] = ()
    """The vehicle must have all of them."""
    vehicles: tuple[str, ...] = ()
    """The names of the listed types, of which it must be one."""
    depots: tuple[int, ...] = ()
    """By index. It must be based at one of them, and load the stop's goods at one."""

    def refusal(self, vehicle: VehicleType, ids: Sequence[str]) -> str | None:
        """Why such a vehicle may not serve the stop, as in "the stop ..."; None if it may."""
        if lacking := [skill for skill in self.skills if skill not in vehicle.skills]:
            return f"needs the skill {lacking[0]!r}"
        if self.vehicles and vehicle.name not in self.vehicles:
            return f"may be served only by {_either(self.vehicles)}"
        if self.depots and vehicle.depot not in self.depots:
            return f"may be served only from {_either([ids[depot] for depot in self.depots])}"
        return None


ANYONE = Access()


def access_of(places: Places, skills: Any, vehicles: Any, depots: Any) -> tuple[Access, ...] | None:
    """From three lists with an entry per customer, or None. An entry is one value or several."""
    customers = places.ids[places.num_depots :]
    columns = []
    for what, given in (
        ("skills", skills),
        ("allowed_vehicles", vehicles),
        ("allowed_depots", depots),
    ):
        column = [()] * len(customers) if given is None else given
        if isinstance(column, str) or not isinstance(column, Iterable):
            column = [column] * len(customers)
        if len(column := list(column)) != len(customers):
            raise InputError(
                f"{what} has {len(column)} entries; give one per customer, {len(customers)}"
            )
        columns.append(column)
    access = tuple(
        Access(names_in(needs), names_in(names), _depots(customer, homes, places))
        for customer, needs, names, homes in zip(customers, *columns, strict=True)
    )
    return (ANYONE,) * places.num_depots + access if set(access) - {ANYONE} else None


def check_access(
    places: Places, access: Sequence[Access] | None, fleet: Sequence[VehicleType] | None
) -> None:
    known = {each.name for each in fleet or ()}
    for node, asked in enumerate(access or ()):
        if unknown := [name for name in asked.vehicles if name not in known]:
            raise InputError(
                f"customer {places.ids[node]!r} asks for the vehicle {unknown[0]!r}, which the "
                "fleet does not list; correct the name"
            )
        _depots(places.ids[node], asked.depots, places)


def who_serves(types: Sequence[VehicleType], access: Sequence[Access], ids: Sequence[str]) -> Flags:
    """[type, node]."""
    numbers: dict[Access, int] = {}
    rule_of = [numbers.setdefault(asked, len(numbers)) for asked in access]
    allowed = [[asked.refusal(each, ids) is None for asked in numbers] for each in types]
    return np.ascontiguousarray(np.array(allowed)[:, rule_of])


def who_stocks(num_depots: int, access: Sequence[Access]) -> Flags:
    """[depot, node]."""
    stocked = np.tile([not asked.depots for asked in access], (num_depots, 1))
    for node, asked in enumerate(access):
        stocked[list(asked.depots), node] = True
    return stocked


def _depots(customer: str, given: Any, places: Places) -> tuple[int, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [] if given in (None, "") else [given]
    found = set()
    for depot in given:
        if (index := depot_index(depot, places)) is None:
            raise InputError(f"customer {customer!r} is tied to {depot!r}, which is no depot")
        found.add(index)
    return tuple(sorted(found))


def _either(names: Sequence[str]) -> str:
    shown = " or ".join(map(repr, names[:3]))
    return f"{shown} or {len(names) - 3} more" if len(names) > 3 else shown
