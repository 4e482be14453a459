"""Which rows are depots, and what each place is called."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from parallel_mdvrp.formats.doubts import Doubt, Reading
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import loosely
from parallel_mdvrp.formats.tables.meaning.fields import UNPLANNED, Role
from parallel_mdvrp.formats.tables.meaning.headings import LOOSE, senses, terms
from parallel_mdvrp.formats.tables.meaning.kinds import Known, order_kind
from parallel_mdvrp.formats.tables.meaning.matching import matched
from parallel_mdvrp.formats.tables.meaning.words import concept_of, key
from parallel_mdvrp.formats.tables.table import Column, Table, says_something
from parallel_mdvrp.formats.tables.values.flags import answer
from parallel_mdvrp.formats.tables.values.positions import AXES
from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.validation import MAX_DEPOTS

_SIDE_ROLES = {
    "reload": {"reload", "reloading", "refill", "satellite"},
    "tip": {"tip", "tipping", "dump", "landfill", "disposal"},
}
_DEPOT_NAME = re.compile(r"(?i)(depot|warehouse)s?(?![a-z])")


def says_depot(text: str) -> bool:
    """Whether it begins with such a word: "Depots", "hub 2" and "DC2" all do."""
    first = "".join(terms(text[:200])[:1])
    return concept_of(first) == "depot" or key(text[:200]).startswith("distributioncent")


def says_role(text: str) -> bool:
    """Whether a cell says no more than that its row is a place to call at."""
    return key(text) in ("", "c") or bool(order_kind(text))


def _may_assign(flags: Column) -> bool:
    """Under "Depot", 0, 1 and N may as well be the depots that customers are assigned to."""
    return not flags.chosen and flags.said == {"depot"}


def _stated_depots(table: Table) -> Flags:
    """The rows that say in so many words that they are depots."""
    flags, kinds = table.columns.get("depot"), table.columns.get("type")
    marks = np.array(kinds.parsed(_is_depot) if kinds else [False] * len(table), bool)
    if not flags or (marks.any() and _may_assign(flags)):
        return marks
    return np.array(flags.parsed(_is_flagged, flags.read_as("assigned_depot")), bool)


def without_false_flags(stops: Table, are_known: bool) -> Table:
    """`are_known` says that something else tells which places are depots."""
    flags = stops.columns.get("depot")
    return stops.using({}, "depot") if flags and are_known and _may_assign(flags) else stops


def require_apart(stops: Table, depots: Table, named: Sequence[str]) -> None:
    """Where the depots have a table of their own."""
    if 0 < len({_row_of(depots, name) for name in named}) < len(depots):
        raise InputError(f"the depots are those of {depots.sheet.where}; drop --depot-id")
    if column := stops.columns.get("depot") or stops.columns.get("type"):
        problem = f"marks a depot, but the depots are in {depots.sheet.where}; move the row there"
        column.require(~_stated_depots(stops), problem, column.read_as("ignore"))


def _is_depot(text: str) -> bool:
    if rules := [s.field for s in senses(text, Role.STOPS) if s.field in UNPLANNED and s.rank < 2]:
        raise ValueError(f"{quoted([text])} states {rules[0].name}, which cannot be planned here")
    return says_depot(text) or bool(side_role(text))


def side_role(text: str) -> str:
    """ "reload" or "tip", if the type of a place says that it is for that alone."""
    said = set(terms(text[:200])) - {"only", "point", "site", "place", "station", "depot"}
    return next((role for role, words in _SIDE_ROLES.items() if said and said <= words), "")


def _is_flagged(text: str) -> bool:
    if (said := answer(text)) is None and not says_depot(text) and not says_role(text):
        raise ValueError(f"{quoted([text])} is neither yes nor no; write one of the two")
    return bool(said) or says_depot(text)


def depot_marks(
    table: Table,
    as_depots: Table,
    fleet: Table | None,
    named: Sequence[str],
    homes: Sequence[str],
    assume: Notify,
) -> Flags:
    """In a table of both. `named` are the user's, and given vehicles are based at `homes`."""
    table, stated = matched(table, Known(), ("demand", "pickup")), _stated_depots(table)
    marks = stated | np.isin(np.arange(len(table)), [_row_of(table, name) for name in named])
    if named and marks.sum() > len(set(named)):
        assume("the rows that the table marks as depots are depots too")
    if not marks.any():
        vehicles = matched(fleet, Known(), ("depot", *AXES)).columns if fleet else {}
        homes = vehicles["depot"].distinct if "depot" in vehicles else homes
        implied = (each for each in _implied_marks(as_depots, homes) if each[0].any())
        marks, how = next(
            implied, (marks, "the vehicles' own starts" * bool(vehicles.keys() & AXES))
        )
        if not how:
            raise _no_depot(table)
        assume(f"the depots are {how}")
    if marks.all() and not stated.all():
        raise InputError(f"{table.sheet.where}: every row would be a depot, and none a customer")
    for column in (*table.all_of("demand").values(), *table.all_of("pickup").values()):
        problem = "would be lost, as its row becomes a depot; add a row for the depot, or write 0"
        column.require(~_has_amount(column, marks & ~stated), problem)
    return marks


def _has_amount(column: Column, rows: Flags) -> Flags:
    found = np.zeros(len(rows), bool)
    found[rows] = [says_something(str(column.cells[row])) for row in np.flatnonzero(rows).tolist()]
    return found


def _implied_marks(table: Table, homes: Sequence[str]) -> Iterator[tuple[Flags, str]]:
    if kinds := table.columns.get("type"):
        # Beside P, a D is a delivery.
        letters = np.array([text.lower() for text in kinds.texts])
        yield (letters == "d") & ("p" not in letters), f"the rows with a D in {kinds.title}"
    limits = matched(table, Known(), ("vehicles", "capacity")).columns
    for column in filter(None, map(limits.get, ("vehicles", "capacity"))):
        marks = column.numbers() > 0
        yield marks & (marks.mean() <= 0.5), f"the rows with a value in {column.title}"
    for column in filter(None, map(table.columns.get, ("id", "name"))):
        marks = np.array(column.parsed(_DEPOT_NAME.match), bool)
        yield marks, f"the rows whose {column.title} says so"
    based = {_find_row(table, name) for name in homes[:MAX_DEPOTS]}
    if None not in based and table.columns.keys() & {"id", "name"}:
        yield np.array([row in based for row in range(len(table))]), "where the vehicles are based"


def _no_depot(table: Table) -> Doubt:
    return Doubt(
        f"{table.sheet.where}: no row is marked as a depot; name each with --depot-id ID, write "
        "'depot' in a column 'type', give --depots FILE, or give each vehicle its own start",
        *_likely_depots(table),
    )


def _likely_depots(table: Table) -> Iterator[Reading]:
    """Rows that say so in any column, or the few without a demand. No order may be lost."""
    for column in table.unused:
        if len(column.sample) < 5 and (found := list(filter(says_depot, column.sample))):
            yield column.read_as("depot", f"={','.join(found)}")
    if demand := table.columns.get("demand"):
        idle = np.flatnonzero(~_has_amount(demand, np.ones(len(table), bool)))
        if 0 < len(idle) <= min(5, len(table) / 2):
            yield {"depot_id": [_spellings(table)[0][row] for row in idle]}


def _row_of(table: Table, name: str) -> int:
    if (row := _find_row(table, name)) is None:
        raise InputError(
            f"{table.sheet.where}: --depot-id {name!r} is not the id of exactly one place; "
            f"the ids are {quoted(_spellings(table)[0], 5)}"
        )
    return row


def _find_row(table: Table, name: str) -> int | None:
    """By id, or else by name. A table with neither has its rows counted from 1."""
    for same in (str, loosely):
        for texts in _spellings(table):
            rows = [row for row, text in enumerate(texts) if same(text) == same(name)]
            if len(rows) == 1:
                return rows[0]
    return None


def _spellings(table: Table) -> list[list[str]]:
    named = [table.columns[field].texts for field in ("id", "name") if field in table.columns]
    numbers = [str(row + 1) for row in range(0 if _id_column(table) else len(table))]
    return [*named, numbers]


def _id_column(table: Table) -> Column | None:
    """Names serve as ids, unless they stand under a word as vague as "Customer"."""
    name = table.columns.get("name")
    is_plain = name and (name.chosen or name.rank < LOOSE)
    return table.columns.get("id") or (name if is_plain else None)


def identify(
    depots: Table, customers: Table, assume: Notify
) -> tuple[tuple[str, ...], tuple[str, ...] | None]:
    """The id of every place, and its name if the tables give names besides."""
    depot_ids, customer_ids = ids_of(depots, "D", assume), ids_of(customers, "", assume)
    if not (taken := set(customer_ids)).isdisjoint(depot_ids):
        if depots.sheet is customers.sheet and "id" in customers.columns:
            _refuse_repeat(customers.columns["id"], dict(zip(depot_ids, depots.lines, strict=True)))
        prefix = "D"
        while not taken.isdisjoint(prefix + name for name in depot_ids):
            prefix += "D"
        depot_ids = [prefix + name for name in depot_ids]
        assume(f"depots are called {quoted(depot_ids, 2)}, as customers have the same ids")
    ids, labels = (*depot_ids, *customer_ids), (*_names(depots), *_names(customers))
    return ids, labels if any(labels) and labels != ids else None


def _names(table: Table) -> list[str]:
    return table.columns["name"].texts if "name" in table.columns else [""] * len(table)


def ids_of(table: Table, prefix: str, assume: Notify) -> list[str]:
    column, named = table.columns.get("id"), _id_column(table)
    ids = named.texts if named else [""] * len(table)
    if "" not in ids and len(set(ids)) == len(ids):
        return ids
    if column and "" in ids:
        raise column.fault(ids.index(""), "the id is missing; fill it in, or delete the row")
    if column:
        _refuse_repeat(column, {})
    assume(f"{table.role} are numbered from {prefix}1")
    return [f"{prefix}{number}" for number in range(1, len(table) + 1)]


def _refuse_repeat(column: Column, lines: dict[str, int]) -> None:
    for row, (name, line) in enumerate(zip(column.texts, column.lines, strict=True)):
        if lines.setdefault(name, line) != line:
            problem = f"duplicate id {quoted([name])}, also in row {lines[name]}; give each its own"
            raise column.fault(row, problem, column.read_as("ignore"))
