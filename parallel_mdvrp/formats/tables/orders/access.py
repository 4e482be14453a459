"""The depots and the vehicles that a stop is tied to."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.fleet.naming import Roster
from parallel_mdvrp.formats.tables.names import DEPOT_WORDS, FLEET_WORDS, nouns
from parallel_mdvrp.formats.tables.orders.skills import read_skills
from parallel_mdvrp.formats.tables.suspects import names_a_depot
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.lists import items_in
from parallel_mdvrp.formats.tables.values.numbers import tidy
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import ANYONE, Access
from parallel_mdvrp.model.support.words import quoted

_ANY = ("any", "all", "*", "either", "alle")
_TYING = {"allowed", "assigned", "permitted", "required", "compatible", "eligible", "fixed", "only"}
_NAMING = {"type", "kind", "class", "id", "name", "no", "nr", "number", "code", "to", "typ"}
_DRIVERS = {"driver", "fahrer"}
_Item = TypeVar("_Item", int, str)


def with_assigned_depot(customers: Table, depots: Places) -> Table:
    def assigns(column: Column) -> bool:
        if column.chosen or not names_a_depot(column) or "preferred" in nouns(column.heading):
            return False
        texts = column.distinct()
        known = any(depots.find(text) is not None for text in texts)
        is_spare = any(column is each for each in customers.spare)
        by_heading = is_spare and nouns(column.heading) & set(DEPOT_WORDS)
        return bool(texts and (known or by_heading)) and max(len(depots.ids), len(texts)) > 1

    # "Depot" is also the last resort for an id or a name.
    taken = [f for f in ("id", "name") if f in customers.columns and assigns(customers.columns[f])]
    return customers.using({}, *taken).claiming("assigned_depot", assigns)


def with_allowed_vehicles(customers: Table, roster: Roster | None) -> Table:
    if roster is None:
        return customers

    def names_vehicles(column: Column) -> bool:
        said = nouns(column.heading)
        if not said or not said <= {*FLEET_WORDS, *_DRIVERS, *_TYING, *_NAMING}:
            return False
        if said & set(FLEET_WORDS):
            return bool(column.distinct())
        items = (item for text in column.sample() for item in items_in(text, roster.knows))
        return any(map(roster.knows, items)) and bool(said & {*_DRIVERS, *_TYING})

    return customers.claiming("allowed_vehicles", names_vehicles)


def read_access(
    customers: Table, depots: Places, roster: Roster | None, skills: dict[str, str]
) -> list[Access] | None:
    """Of each customer. `skills` are those of the vehicles, by their folded names."""
    columns = customers.columns
    if not (customers.all_of("skills") or columns.keys() & {"allowed_vehicles", "assigned_depot"}):
        return None
    _require_vehicles(customers, roster, skills)
    names = _tied(customers, "allowed_vehicles", roster.knows, roster.named) if roster else None
    homes = _tied(
        customers,
        "assigned_depot",
        lambda text: depots.find(text) is not None,
        lambda text: [find_depot(text, depots)],
    )
    rows = zip(read_skills(customers, skills), names or [()] * len(homes), homes, strict=True)
    access = [Access(*row) for row in rows]
    return access if set(access) - {ANYONE} else None


def _require_vehicles(customers: Table, roster: Roster | None, skills: Collection[str]) -> None:
    asking = [customers.columns.get("allowed_vehicles")]
    asking += [] if skills else customers.all_of("skills").values()
    if roster is None and (column := next(filter(None, asking), None)):
        raise InputError(
            f"{column.sheet.where}: column {column.title} asks for certain vehicles, but none are "
            f"listed; give --fleet FILE, or plan without it with --column ignore={column.argument}"
        )


def _tied(
    customers: Table,
    field: str,
    is_known: Callable[[str], bool],
    meant: Callable[[str], Sequence[_Item]],
) -> list[tuple[_Item, ...]]:
    if not (column := customers.columns.get(field)):
        return [()] * len(customers)

    def parse(text: str) -> tuple[_Item, ...]:
        if tidy(text) in _ANY and not is_known(text):
            return ()
        try:
            return tuple(
                sorted({each for item in items_in(text, is_known) for each in meant(item)})
            )
        except ValueError as problem:
            raise ValueError(f"{problem}, or add --column ignore={column.argument}") from None

    return column.parsed(parse)


def find_depot(text: str, depots: Places) -> int:
    """Raises `ValueError` with the cause."""
    if (depot := depots.find(text)) is None:
        raise ValueError(f"{quoted([text])} is no depot; use one of {quoted(depots.ids, 5)}")
    return depot
