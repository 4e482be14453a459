"""The depots and the vehicles that a stop is tied to."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.fleet.naming import Roster
from parallel_mdvrp.formats.tables.orders.skills import read_skills
from parallel_mdvrp.formats.tables.table import Table
from parallel_mdvrp.formats.tables.values.lists import items_in
from parallel_mdvrp.formats.tables.values.numbers import tidy
from parallel_mdvrp.model.fleet.access import ANYONE, Access
from parallel_mdvrp.model.support.words import quoted

_ANY = ("any", "all", "*", "either", "alle")
_Item = TypeVar("_Item", int, str)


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
        raise column.doubt("asks for certain vehicles, but none are listed; give --fleet FILE")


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
        return tuple(sorted({each for item in items_in(text, is_known) for each in meant(item)}))

    return column.parsed(parse, column.read_as("ignore"))


def find_depot(text: str, depots: Places) -> int:
    """Raises `ValueError` with the cause."""
    if (depot := depots.find(text)) is None:
        raise ValueError(f"{quoted([text])} is no depot; use one of {quoted(depots.ids, 5)}")
    return depot
