"""Stops at the unused columns that could change the plan, so that no constraint is dropped."""

from dataclasses import dataclass, replace

import numpy as np

from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.fleet import is_capacity, is_numbering
from parallel_mdvrp.formats.tables.names import (
    DEPOT_FIELDS,
    FLEET_WORDS,
    LOOSE,
    meaning,
    nouns,
    unsupported,
)
from parallel_mdvrp.formats.tables.suspects import (
    LOAD,
    Suspicion,
    is_harmless,
    may_be_load,
    may_name_a_depot,
    names_a_depot,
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

_ASSIGNED = Suspicion("an assigned depot", None)
_IN_USE = {"available", "availability", "active", "status", "enabled"}
_NAMING = {*FLEET_WORDS, "id", "code", "name", "type", "kind", "class", "ref", "driver", "label"}


def refuse_unsupported(table: Table) -> None:
    """The columns that plainly state what no method here honours."""
    for column in table.spare:
        if (what := unsupported(column.heading)) and column.stated():
            raise InputError(
                f"{table.sheet.where}: column {column.title} states {what}, which cannot be "
                f"planned here; to plan without it, add {_ignoring(table, column)}"
            )


@dataclass(frozen=True)
class Unused:
    """Judges unused columns by the instance that the used ones gave."""

    instance: Instance
    depots: Places
    customers: Table
    options: InstanceOptions

    def require_harmless(self, main: Table, of_depots: Table | None, fleet: Table | None) -> None:
        _refuse(main, [*self._assignments(main), *self._in_places(main), *self._misplaced(main)])
        _refuse(main, self._unknown_loads(main))
        if of_depots:
            _refuse(of_depots, self._in_places(of_depots))
        if fleet:
            _refuse(fleet, self._in_fleet(fleet, main))

    def _limit(self, field: str) -> Floats:
        """At the depots that have vehicles, with what the options fill in."""
        own, given = getattr(self.instance, field), getattr(self.options, field, None)
        return np.where(np.isinf(own), given or np.inf, own)[self.instance.vehicles > 0]

    def _in_places(self, table: Table) -> Found:
        has_demand = "demand" in self.customers.columns
        found = [(column, suspicion(column, has_demand)) for column in table.spare]
        return [(c, why) for c, why in found if why and self._matters(table, c, why)]

    def _unknown_loads(self, table: Table) -> Found:
        """A capacity without a demand suggests that its heading, in any language, was missed."""
        if "demand" in table.columns:
            return []
        capacities = self._limit("capacity")
        return [(c, LOAD) for c in table.spare if capacities.size and may_be_load(c, capacities)]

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
            return any(np.isfinite(self._limit(f)).any() for f in ("capacity", "depot_capacity"))
        if table.prefix and why.field is None and not is_quantity(column.sample()[0]):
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
        return [
            (column, Suspicion("a limit", field))
            for field, column in columns
            if np.isinf(self._limit(field)).any() and self._of_customers(column).stated()
        ]

    def _of_customers(self, column: Column) -> Column:
        served = set(self.customers.lines)
        cells = zip(column.lines, column.cells, strict=True)
        return replace(column, cells=[cell if line in served else "" for line, cell in cells])

    def _assignments(self, table: Table) -> Found:
        naming = [table.columns[f] for f in ("id", "name") if f in table.columns]
        found = []
        for column in (*table.spare, *naming):
            if may_name_a_depot(column) and not column.chosen and _has_few_values(column):
                stated = self._of_customers(column).stated()
                known = {self.depots.find(text) for text in stated} - {None}
                by_heading = names_a_depot(column) and not any(column is each for each in naming)
                leaves_choice = len(self.depots.ids) > 1 or len(stated) > 1
                if stated and leaves_choice and (known or by_heading):
                    found.append((column, _ASSIGNED))
        return found

    def _in_fleet(self, fleet: Table, main: Table) -> Found:
        """Any number may be a limit. A second capacity binds only if stops have a second load."""
        other_loads = any(suspicion(column, True) == LOAD for column in main.spare)
        found = []
        for column in fleet.spare:
            is_idle = is_capacity(column) and "capacity" in fleet.columns and not other_loads
            if not is_idle and (why := _of_vehicles(column)):
                found.append((column, why))
        return found


def _has_few_values(column: Column) -> bool:
    """Few enough to be depots, in several spellings."""
    return len(set(column.cells)) <= 2 * MAX_DEPOTS


def _of_vehicles(column: Column) -> Suspicion | None:
    said, texts = nouns(column.heading), {tidy(text) for text in column.texts()}
    if said & _IN_USE and (len(texts) > 1 or texts <= NO_WORDS):
        return Suspicion("a vehicle that is not in use", None)
    if "return" in said and texts & NO_WORDS - {""}:
        return Suspicion("open routes (--open-routes)", None)
    if said & {"lat", "latitude", "lon", "lng", "longitude", "x", "y"}:
        return Suspicion("a vehicle's own place to start", None)
    if "cost" in said and said & {"km", "distance"} and texts <= {"1", "1.0", "1.00"}:
        return None
    names = said <= _NAMING or (said & _NAMING and said - _NAMING <= {"no", "nr", "number"})
    if names or "skill" in said or is_harmless(column, of_vehicles=True):
        return None
    why = suspicion(column, False)
    if not any(map(is_quantity, column.sample())) or (not why and is_numbering(column)):
        return None
    is_known = why and not why.field and "vehicle" not in why.what
    return why if is_known else Suspicion("a limit", "FIELD")


def _refuse(table: Table, found: Found) -> None:
    if not found:
        return
    (column, why), *rest = found
    others = list({each.position: each for each, _ in rest if each is not column}.values())[:6]
    also = f" (nor {'are' if others[1:] else 'is'} {quoted([c.heading for c in others])})"
    ignoring = " ".join(_ignoring(table, each) for each in (column, *others))
    mapping = f"--column {table.prefix}{why.field or 'FIELD'}={_argument(table, column)}"
    if why.field in DEPOT_FIELDS and not table.prefix:
        remedy = f"give it in the rows of the depots or with {flag(why.field)}"
    elif why.field:
        remedy = f"map it with {mapping}"
    else:
        remedy = f"if it is something else, map it with {mapping}"
    cause = "but is not used" if why.field else "which cannot be planned here, so it is not used"
    raise InputError(
        f"{table.sheet.where}: {_called(column)} looks like {why.what}, {cause}"
        f"{also if others else ''}; {remedy}, or plan without it with {ignoring}"
    )


def _called(column: Column) -> str:
    return f"column {column.title}" if column.heading else column.title


def _ignoring(table: Table, column: Column) -> str:
    return f"--column {table.prefix}ignore={_argument(table, column)}"


def _argument(table: Table, column: Column) -> str:
    is_repeated = list(table.titles.values()).count(column.heading) > 1
    return str(column.position + 1) if is_repeated else column.argument
