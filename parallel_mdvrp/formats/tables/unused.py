"""Stops at the unused columns that could change the plan, so that no constraint is dropped."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.fleet.columns import is_money, is_numbering
from parallel_mdvrp.formats.tables.fleet.naming import names_vehicles
from parallel_mdvrp.formats.tables.names import (
    DEPOT_FIELDS,
    LOOSE,
    meaning,
    nouns,
    nth,
)
from parallel_mdvrp.formats.tables.parts import Parts
from parallel_mdvrp.formats.tables.suspects import (
    BREAKS,
    LOAD,
    Suspicion,
    is_about_breaks,
    is_harmless,
    may_be_load,
    may_name_a_depot,
    names_a_depot,
    stated_by_heading,
    suspicion,
)
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.clock import is_quantity
from parallel_mdvrp.formats.tables.values.numbers import tidy
from parallel_mdvrp.formats.tables.values.roles import NO_WORDS
from parallel_mdvrp.formats.tables.values.times import read_times
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import flag, quoted
from parallel_mdvrp.model.validation import MAX_DEPOTS

Found = list[tuple[Column, Suspicion]]

_ASSIGNED = Suspicion("an assigned depot", "assigned_depot")
_IN_USE = {"available", "availability", "active", "status", "enabled"}
_PAID = {"purchase", "value", "insurance", "center", "centre"}
"""Money that no plan changes."""


@dataclass(frozen=True)
class Unused:
    """Judges unused columns by the instance that the used ones gave."""

    instance: Instance
    parts: Parts
    options: InstanceOptions

    def require_harmless(self) -> None:
        main, of_depots, fleet = self.parts.as_written
        self._refuse(
            main, [*self._assignments(main), *self._in_places(main), *self._misplaced(main)]
        )
        self._refuse(main, self._unknown_loads(main))
        if of_depots:
            self._refuse(of_depots, self._in_places(of_depots))
        if fleet:
            found = [(c, _of_vehicles(c)) for c in fleet.spare if not self._is_idle(c)]
            self._refuse(fleet, [(column, why) for column, why in found if why])

    @cached_property
    def _idle(self) -> list[Column]:
        return self.parts.idle

    def _is_idle(self, column: Column) -> bool:
        return any(c.sheet is column.sheet and c.position == column.position for c in self._idle)

    def _limit(self, field: str) -> Floats:
        """Of the vehicles, or at the depots that have some, with what the options fill in."""
        own = getattr(self.instance, field)[self.instance.vehicles > 0]
        if self.instance.fleet and field in ("capacity", "max_duration"):
            own = np.array([np.ravel(getattr(each, field))[0] for each in self.instance.fleet])
        return np.where(np.isinf(own), getattr(self.options, field, None) or np.inf, own)

    def _limits_loads(self) -> bool:
        limited = (np.isfinite(self._limit(f)).any() for f in ("capacity", "depot_capacity"))
        return any(limited) or any(table.all_of("capacity") for table in self.parts.providers[1:])

    def _in_places(self, table: Table) -> Found:
        spare = (column for column in table.spare if not self._is_idle(column))
        found = ((c, stated_by_heading(c) or self._suspicion(table, c)) for c in spare)
        return [(column, why) for column, why in found if why]

    def _suspicion(self, table: Table, column: Column) -> Suspicion | None:
        why = suspicion(column, "demand" in self.parts.customers.columns)
        return why if why and self._matters(table, column, why) else None

    def _unknown_loads(self, table: Table) -> Found:
        """A capacity without a load suggests that its heading, in any language, was missed."""
        limits = [] if "demand" in table.columns else [self._limit("capacity")]
        for column in self._idle:
            with suppress(InputError):
                limits.append(np.nan_to_num(column.numbers(), nan=np.inf))
        return [
            (column, LOAD)
            for column in table.spare
            if any(each.size and may_be_load(column, each) for each in limits)
        ]

    def _matters(self, table: Table, column: Column, why: Suspicion) -> bool:
        used = table.columns.get(why.field or "")
        if (
            used
            and used.chosen
            and meaning(column.heading).ranks.get(why.field or "", LOOSE) < LOOSE
        ):
            # The user has chosen between the two.
            return False
        if used and used.cells == column.cells:
            return False
        if why == LOAD and table.prefix == "":
            return self._limits_loads()
        if (
            table.prefix
            and why.field in (None, "skills", "allowed_vehicles")
            and not is_quantity(column.sample()[0])
        ):
            # What a depot's vehicles are like binds nothing while no stop asks for it.
            return False
        return why.field not in DEPOT_FIELDS or not self._repeats(column, why.field)

    def _repeats(self, column: Column, field: str) -> bool:
        """Whether a column only repeats a limit that holds anyway."""
        try:
            values = read_times(column).values if field == "max_duration" else column.numbers()
        except InputError:
            return False
        return bool(np.isin(values[values > 0], self._limit(field)).all())

    def _misplaced(self, table: Table) -> Found:
        """A limit that stands in the rows of customers while a depot lacks it."""
        columns = [(f, table.columns[f]) for f in DEPOT_FIELDS if f in table.columns]
        lacking = [(f, column) for f, column in columns if np.isinf(self._limit(f)).any()]
        lacking += [("capacity", c) for f, c in table.all_of("capacity").items() if f != "capacity"]
        found = [(column, Suspicion("a limit", field)) for field, column in lacking]
        if self.parts.roster and (column := table.columns.get("vehicles")):
            found.append((column, Suspicion("a demand on the vehicle", "allowed_vehicles")))
        return [(column, why) for column, why in found if self._of_customers(column).stated()]

    def _of_customers(self, column: Column) -> Column:
        served = set(self.parts.customers.lines)
        cells = zip(column.lines, column.cells, strict=True)
        return replace(column, cells=[cell if line in served else "" for line, cell in cells])

    def _assignments(self, table: Table) -> Found:
        naming = [table.columns[f] for f in ("id", "name") if f in table.columns]
        depots, found = self.parts.depot_names, []
        for column in (*table.spare, *naming):
            if may_name_a_depot(column) and not column.chosen and _has_few_values(column):
                stated = self._of_customers(column).stated()
                known = {depots.find(text) for text in stated} - {None}
                by_heading = names_a_depot(column) and not any(column is each for each in naming)
                leaves_choice = len(depots.ids) > 1 or len(stated) > 1
                if stated and leaves_choice and (known or by_heading):
                    found.append((column, _ASSIGNED))
        return found

    def _refuse(self, table: Table, found: Found) -> None:
        if not found:
            return
        (column, why), *rest = found
        others = list({each.position: each for each, _ in rest if each is not column}.values())[:6]
        also = f" (nor {'are' if others[1:] else 'is'} {quoted([c.heading for c in others])})"
        ignoring = " ".join(_ignoring(table, each) for each in (column, *others))
        cause = (
            "but is not used" if why.field else "which cannot be planned here, so it is not used"
        )
        raise InputError(
            f"{table.sheet.where}: {_called(column)} looks like {why.what}, {cause}"
            f"{also if others else ''}; {self._remedy(table, column, why.field)}, "
            f"or plan without it with {ignoring}"
        )

    def _remedy(self, table: Table, column: Column, field: str | None) -> str:
        def mapping(name: str) -> str:
            return f"map it with --column {table.prefix}{name}={_argument(table, column)}"

        if field in DEPOT_FIELDS and not table.prefix:
            return f"give it in the rows of the depots or with {flag(field)}"
        if field in ("demand", "pickup") and field in table.columns:
            further = nth(field, self.instance.deliveries.shape[1]) if self._idle else field
            return f"give the vehicles a capacity of the same name or unit, {mapping(further)}"
        if field in ("skills", "allowed_vehicles") and self.parts.roster is None:
            return f"list the vehicles with --fleet FILE and {mapping(field)}"
        return mapping(field) if field else f"if it is something else, {mapping('FIELD')}"


def _has_few_values(column: Column) -> bool:
    """Few enough to be depots, in several spellings."""
    return len(set(column.cells)) <= 2 * MAX_DEPOTS


def _of_vehicles(column: Column) -> Suspicion | None:
    said, texts = nouns(column.heading), {tidy(text) for text in column.texts()}
    if said & _IN_USE and (len(texts) > 1 or texts <= NO_WORDS):
        return Suspicion("a vehicle that is not in use", None)
    if "return" in said and texts & NO_WORDS - {""}:
        return Suspicion("open routes", "returns")
    if said & {"lat", "latitude", "lon", "lng", "longitude", "x", "y"}:
        return Suspicion("a vehicle's own place to start", None)
    if column.sample() and is_about_breaks(column):
        return BREAKS
    if said & {"reload", "refill"} and column.sample():
        return Suspicion("reloads per vehicle (--reload is for all)", None)
    if is_money(column) and not said & _PAID and column.without_currency().holds_quantities():
        return Suspicion("a cost", None if "per" in said else "FIELD")
    if names_vehicles(column) or "skill" in said or is_harmless(column, of_vehicles=True):
        return None
    why = suspicion(column, False)
    if not any(map(is_quantity, column.sample())) or (not why and is_numbering(column)):
        return None
    is_known = why and not why.field and "vehicle" not in why.what
    return why if is_known else Suspicion("a limit", "FIELD")


def _called(column: Column) -> str:
    return f"column {column.title}" if column.heading else column.title


def _ignoring(table: Table, column: Column) -> str:
    return f"--column {table.prefix}ignore={_argument(table, column)}"


def _argument(table: Table, column: Column) -> str:
    is_repeated = list(table.titles.values()).count(column.heading) > 1
    return str(column.position + 1) if is_repeated else column.argument
