"""Builds an instance from the columns that have a field."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from parallel_mdvrp.formats.matrices.reading import Roads, read_matrices
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.fleet import rates
from parallel_mdvrp.formats.tables.fleet.depots import DepotRows
from parallel_mdvrp.formats.tables.fleet.ends import OPEN, read_ends, with_fleet_and_ends
from parallel_mdvrp.formats.tables.fleet.profiles import profile_names, read_profiles
from parallel_mdvrp.formats.tables.fleet.reloading import of_type, read_reloads
from parallel_mdvrp.formats.tables.fleet.shifts import read_shifts
from parallel_mdvrp.formats.tables.fleet.vehicles import (
    Given,
    given_types,
    read_counts,
    read_homes,
    read_vehicles,
)
from parallel_mdvrp.formats.tables.orders.access import read_access
from parallel_mdvrp.formats.tables.orders.loads import Loads
from parallel_mdvrp.formats.tables.orders.prizes import read_prizes
from parallel_mdvrp.formats.tables.orders.shipments import Pairs, pairs_in, shipment_fields
from parallel_mdvrp.formats.tables.orders.skills import read_skills
from parallel_mdvrp.formats.tables.parts import Parts
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.amounts import (
    ROUTE_LIMITS,
    has_minutes,
    read_limits,
    read_route_limits,
)
from parallel_mdvrp.formats.tables.values.lists import folded
from parallel_mdvrp.formats.tables.values.positions import plane_kilometres, read_positions
from parallel_mdvrp.formats.tables.values.ranks import read_priorities
from parallel_mdvrp.formats.tables.values.roles import identify
from parallel_mdvrp.formats.tables.values.spans import BREAK, spans_of
from parallel_mdvrp.formats.tables.values.times import require_minutes, states_seconds
from parallel_mdvrp.formats.tables.values.windows import Windows, read_windows
from parallel_mdvrp.formats.units import DEFAULT_SPEED, DISTANCE_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.fleet.access import ANYONE
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.parts.carried import Carried, vehicle_key
from parallel_mdvrp.model.parts.travel import Profile
from parallel_mdvrp.model.vehicles import Reloads, VehicleType, has_hours

_TIMED = {"closes", "window", "max_duration", "time_cost", "break", "max_ride", "max_travel_time"}


@dataclass(frozen=True)
class Assembly:
    """The values of the tables. Each is read once, when it is first needed."""

    parts: Parts
    types: Sequence[VehicleType]
    options: InstanceOptions
    assume: Notify

    def instance(self, name: str, carried: Carried | None) -> Instance:
        """The limits that the tables lack are left infinite, for the options to fill in."""
        parts, assume = self.parts, self.assume
        instance = self._without_fleet(name, carried)
        skills = {folded(skill): skill for each in self.given.types for skill in each.skills}
        fleet = self.given.types if parts.fleet is None else self._vehicles(parts.fleet, skills)
        fleet = [
            replace(t, profile=own or t.profile)
            for t, own in zip(fleet, self._profile_names, strict=True)
        ]
        capacities, limits = (
            self.loads.limits(parts.depots, "capacity", assume),
            self._limits(parts.depots),
        )
        shifts = self._shifts(0)
        rows = DepotRows(instance, capacities, read_skills(parts.depots, skills), limits, shifts)
        asked = read_access(parts.customers, parts.depot_names, parts.roster, skills)
        access = (*[ANYONE] * len(parts.depots), *asked) if asked else None
        says_more = parts.depots.columns.keys() & ROUTE_LIMITS[1:] or (asked and any(rows.skills))
        if not fleet and len(self.loads) == 1 and not (says_more or any(shifts)):
            return replace(instance, access=access) if access else instance
        source = parts.fleet or parts.depots
        with naming("vehicle_types" if self.types else source.sheet.where):
            fleet = rows.completed(fleet or rows.as_fleet(), assume)
            ends = self.ends or [None] * len(fleet)
            return with_fleet_and_ends(
                instance, fleet, ends, parts.customers, assume, access=access
            )

    def _without_fleet(self, name: str, carried: Carried | None) -> Instance:
        depots, customers, places = self.parts.depots, self.parts.customers, self.places
        fields, coords = self._loads() | self._times(), places.coords
        if (prizes := read_prizes(customers, self.assume)) is not None:
            fields["prizes"] = np.append(np.full(len(depots), np.inf), prizes)
        if (priorities := read_priorities(customers, self.assume)) is not None and priorities.any():
            fields["priorities"] = np.append(np.zeros(len(depots)), priorities)
        if self.pairs:
            fields = shipment_fields(customers, self.pairs, len(depots), fields)
        if coords is not None and self.turns_into_kilometres:
            self.assume("x and y are in metres; results are in km")
            coords = coords / 1000
        with naming(customers.sheet.where):
            return Instance(
                name=name,
                ids=places.ids,
                labels=places.labels,
                coords=coords,
                metric=places.metric,
                distances=self.roads.distances,
                durations=self.roads.durations,
                profiles=self._profiles() or None,
                reloads=self._reloads(),
                carried=carried,
                **fields,
            )

    @cached_property
    def _profile_names(self) -> list[str]:
        return profile_names(self.parts.fleet, self.parts.roster, self.options)

    def _profiles(self) -> dict[str, Profile]:
        """Those that are empty are for --roads to fill."""
        names = (*self._profile_names, *(each.profile for each in self.types if self.options.roads))
        given = read_profiles(self.places, self.roads, self.options, self.assume)
        return dict.fromkeys(filter(None, names), Profile()) | given

    def _reloads(self) -> Reloads | None:
        return read_reloads(self.parts.depots, self.places, self.options.reload, self.assume)

    def _shifts(self, at: int) -> list[dict[str, Any]]:
        """Of the depots' table, or of the vehicles'."""
        table, windows = self.parts.tables[at], self.windows
        starts = windows.bounds[at][:, 0] if windows.bounds else np.zeros(len(table))
        return read_shifts(table, windows.spans[at], starts, self.in_minutes or windows.in_minutes)

    def _limits(self, table: Table) -> dict[str, Floats]:
        limits = read_route_limits(table, self.assume)
        limits["max_distance"] *= self.scale.of(table.columns.get("max_distance"))
        return limits

    def _loads(self) -> dict[str, Any]:
        depots, loads, assume = self.parts.depots, self.loads, self.assume
        exempt = [end - len(depots) for end in self.ends if end is not None and end >= len(depots)]
        exempt += chain(*self.pairs)
        fields = loads.fields(self.parts.customers, len(depots), exempt, assume)
        if (stock := depots.columns.get("depot_capacity")) and len(loads) > 1:
            assume(f"{stock.title} limits {loads.columns[0][0].title}")
        limits = {
            f: loads.limits(depots, f, assume)[:, 0].copy() for f in ("capacity", "depot_capacity")
        }
        vehicles = read_limits(depots, "vehicles")
        vehicles[of_type(depots, "reload", "tip") & np.isinf(vehicles)] = 0
        return fields | limits | {"vehicles": vehicles}

    def _times(self) -> dict[str, Any]:
        depots, customers = self.parts.depots, self.parts.customers
        bounds, release = self.windows.bounds, self.windows.release
        has_windows = any(s.purpose != BREAK for t in (depots, customers) for s in spans_of(t))
        release = np.append(np.zeros(len(depots)), 0.0 if release is None else release)
        service, at_pickups, setup = (
            np.concatenate([read_limits(table, field, 0) for table in (depots, customers)])
            for field in ("service", "pickup_service", "setup")
        )
        closed = [
            self.windows.spans[at].closed.get(row, ())
            for at, t in ((0, depots), (-1, customers))
            for row in range(len(t))
        ]
        speed = self._common_speed or (DEFAULT_SPEED if self.geographic else None)
        return {
            "service": service + at_pickups,
            "setup": setup if setup.any() else None,
            "closed": tuple(closed) if any(closed) else None,
            "max_duration": self._limits(depots)["max_duration"],
            "windows": np.vstack([bounds[0], bounds[-1]]) if bounds and has_windows else None,
            "release": release if release.any() else None,
            "speed": self._per_time(speed) if speed else 1.0,
            "clock_times": self.clock_times,
        }

    def _vehicles(self, table: Table, skills: dict[str, str]) -> list[VehicleType]:
        assert self.parts.roster
        known: dict[str, Any] = {
            "name": self.parts.roster.names,
            "depot": read_homes(table, self.parts.depot_names),
            "count": read_counts(table, self.assume),
            "capacity": self.loads.limits(table, "capacity", self.assume),
            "skills": read_skills(table, skills),
        }
        known |= {"hours": self.windows.bounds[1]} if self.windows.bounds else {}
        known |= rates.read_rates(table, self.scale, self.options, self.assume)
        if not self._common_speed:
            known["speed"] = [
                self._per_time(each) if each > 0 else None for each in self._speeds.tolist()
            ]
            if self.roads.durations is not None and any(known["speed"]):
                self.assume(
                    "a vehicle with a speed of its own does not go by the matrix of travel times"
                )
        types = read_vehicles(known | self._limits(table))
        return [replace(each, **own) for each, own in zip(types, self._shifts(1), strict=True)]

    @property
    def vehicle_keys(self) -> list[str]:
        assert self.parts.fleet is not None and self.parts.roster
        homes, ids = read_homes(self.parts.fleet, self.parts.depot_names), self.places.ids
        return list(map(vehicle_key, (ids[home] for home in homes), self.parts.roster.names))

    @cached_property
    def places(self) -> Places:
        depots, customers = self.parts.depots, self.parts.customers
        ids, labels = identify(depots, customers, self.assume)
        coords, metric = read_positions(depots, customers, self.assume)
        return Places(ids, labels, len(depots), coords, metric, _file_order(depots, customers))

    @property
    def geographic(self) -> bool:
        return self.places.metric is Metric.GREAT_CIRCLE

    @cached_property
    def loads(self) -> Loads:
        return Loads.of([self.parts.customers, *self.parts.providers])

    @cached_property
    def given(self) -> Given:
        if not self.types:
            return Given((), [])
        return given_types(self.types, self.parts.depot_names, self.places)

    @cached_property
    def ends(self) -> list[int | None]:
        if self.parts.fleet is None:
            return self.given.ends
        depots = self.parts.depot_names
        return read_ends(self.parts.fleet, depots, self.places, self.options.open_routes)

    @cached_property
    def roads(self) -> Roads:
        parts, options = self.parts, self.options
        fields = {field for table in parts.tables for field in table.columns}
        is_timed = options.max_duration or fields & _TIMED
        is_timed = is_timed or any(
            has_hours(t) or t.max_duration < np.inf for t in self.given.types
        )
        # Then a stop needs no road back to a depot.
        ends_elsewhere = any(end == OPEN or (end or 0) >= len(parts.depots) for end in self.ends)
        return read_matrices(
            self.places,
            replace(options, open_routes=options.open_routes or ends_elsewhere),
            self.assume,
            beside_seconds=states_seconds(parts.tables),
            by_default_speed=bool(is_timed) and not options.speed and "speed" not in fields,
            needs_kilometres=rates.needs_kilometres(parts.providers),
        )

    @cached_property
    def in_minutes(self) -> bool:
        """Whether anything but the windows fixes the unit of time."""
        fleet = self.parts.fleet
        by_fleet = fleet and rates.counts_minutes(fleet, self.options)
        by_lengths = any(map(has_minutes, self.parts.tables))
        return any((self.geographic, by_lengths, self.roads.in_minutes, by_fleet))

    @cached_property
    def windows(self) -> Windows:
        tables = self.parts.tables
        windows = read_windows(tables, self.in_minutes, self.assume)
        if self.in_minutes or windows.in_minutes:
            for table in tables:
                require_minutes(table, windows.from_unix or states_seconds(tables))
        return windows

    @property
    def clock_times(self) -> bool:
        return self.windows.in_minutes or (self.in_minutes and not self.geographic)

    @property
    def turns_into_kilometres(self) -> bool:
        """Whether x and y are metres that no --speed in metres per hour turns into times."""
        options = self.options
        by_speed = not (options.matrix or options.durations) and (options.speed or 0) < 1000
        in_metres = plane_kilometres(self.parts.customers) == DISTANCE_UNITS["m"]
        return by_speed and in_metres and self.clock_times

    @cached_property
    def scale(self) -> rates.Scale:
        in_km = self.geographic or self.turns_into_kilometres
        positions = 1.0 if in_km else plane_kilometres(self.parts.customers)
        tables, length = self.parts.providers, self.roads.length
        return rates.distance_scale(tables, length, positions, self.options, self.assume)

    @cached_property
    def pairs(self) -> Pairs:
        return pairs_in(self.parts.customers)

    @cached_property
    def _speeds(self) -> Floats:
        fleet = self.parts.fleet
        speeds = np.array([np.nan]) if fleet is None else rates.read_speeds(fleet, self.scale)
        if (speeds > 0).all() and self.options.speed:
            self.assume("--speed replaces the speed of the vehicles")
            return np.full(len(speeds), np.nan)
        return speeds

    @property
    def _common_speed(self) -> float | None:
        return self._speeds.item(0) if (self._speeds == self._speeds[0]).all() else None

    def _per_time(self, speed: float) -> float:
        return speed / (60 if self.geographic or self.clock_times else 1)


def _file_order(depots: Table, customers: Table) -> list[int]:
    if depots.sheet is not customers.sheet:
        return list(range(len(depots) + len(customers)))
    return np.argsort([*depots.lines, *customers.lines], kind="stable").tolist()
