"""Which rows are depots, and what each place is called."""

import shlex
from collections.abc import Sequence

import numpy as np

from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.places import loosely
from parallel_mdvrp.formats.tables.names import (
    CUSTOMER_WORDS,
    DEPOT_FIELDS,
    DEPOT_WORDS,
    constraint_in,
    is_one_of,
    key,
    order_kind,
    says_pickup,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import NO, YES
from parallel_mdvrp.formats.tables.values.numbers import tidy
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import printable, quoted
from parallel_mdvrp.model.validation import MAX_DEPOTS

YES_WORDS = YES | {"depot"}
NO_WORDS = NO | {"", "customer"}
FLAG_WORDS = YES_WORDS | NO_WORDS


def split(
    table: Table, depot_ids: Sequence[str], homes: Sequence[str], assume: Notify
) -> tuple[Table, Table]:
    """The depots and the customers of a table that holds both. Vehicles are based at `homes`."""
    marks = _depot_marks(table, assume)
    if depot_ids:
        named = {_row_of(table, name) for name in depot_ids}
        if any(marked and row not in named for row, marked in enumerate(marks)):
            assume("the rows that the table marks as depots are depots too")
        marks = [marked or row in named for row, marked in enumerate(marks)]
    if not any(marks):
        marks = _implied_marks(table, homes, assume)
    depots, customers = np.flatnonzero(marks), np.flatnonzero(np.logical_not(marks))
    served = table.select(customers.tolist())
    for field in DEPOT_FIELDS:
        column = served.columns.get(field)
        if column and set(map(tidy, column.distinct())) - {"0"}:
            assume(f"{column.title} means nothing in a customer's row")
    return table.select(depots.tolist()), served.without(*DEPOT_FIELDS)


def rejoined(table: Table, depots: Table, customers: Table) -> Table:
    """The table that was split, with the fields that its parts have since been given."""
    whole = {column.position: column for column in (*table.columns.values(), *table.spare)}
    taken = {column.position for column in customers.columns.values()}
    own = {f: c for f, c in depots.without("demand").columns.items() if c.position not in taken}
    columns = {field: whole[c.position] for field, c in (own | customers.columns).items()}
    return table.using(columns, *table.columns.keys() - columns.keys())


def without_false_flags(table: Table, of_depots: Table | None) -> Table:
    """Under "Depot", 0, 1 and N may be the ids of depots that customers are assigned to."""
    flags, kinds = table.columns.get("depot"), table.columns.get("type")
    if not flags or flags.chosen or key(flags.heading) != "depot":
        return table
    marks = _marks(kinds, False, ignore) if kinds else [False] * len(table)
    depots = of_depots or table.select(np.flatnonzero(marks).tolist())
    ids = {loosely(text) for texts in _spellings(depots) for text in texts}
    are_ids = set(map(loosely, flags.distinct())) <= ids
    return table.using({}, "depot") if are_ids and _marks(flags, True, ignore) != marks else table


def _row_of(table: Table, name: str) -> int:
    if (row := _find_row(table, name)) is None:
        raise InputError(
            f"{table.sheet.where}: --depot-id {name!r} is not the id of exactly one place; "
            f"the ids are {quoted(_spellings(table)[0], 5)}"
        )
    return row


def _find_row(table: Table, name: str) -> int | None:
    """By id, or else by name. A table with neither has its rows counted from 1."""
    spellings = _spellings(table)
    for same in (str, loosely):
        for texts in spellings:
            rows = [row for row, text in enumerate(texts) if same(text) == same(name)]
            if len(rows) == 1:
                return rows[0]
    return None


def _spellings(table: Table) -> list[list[str]]:
    named = [table.columns[field].texts() for field in ("id", "name") if field in table.columns]
    return named or [[str(row + 1) for row in range(len(table))]]


def require_no_depots(customers: Table, of_depots: Sheet) -> None:
    if any(marks := _depot_marks(customers, ignore)):
        column = customers.columns.get("depot") or customers.columns["type"]
        raise column.fault(
            marks.index(True),
            f"this marks a depot, but the depots are in {of_depots.where}; "
            f"move the row there, or add --column ignore={column.position + 1}",
        )


def _depot_marks(table: Table, assume: Notify) -> list[bool]:
    """Whether each row says that it is a depot."""
    flags, kinds = table.columns.get("depot"), table.columns.get("type")
    marks = [False] * len(table)
    if kinds:
        marks = _marks(kinds, False, ignore if flags else assume)
    if not flags:
        return marks
    flagged = _marks(flags, True, assume)
    if any(marks) and not flags.chosen:
        flags.require(
            ~np.array(flagged) | marks,
            "either marks a depot or assigns one to a customer; "
            f"add --column depot={flags.argument} or --column assigned_depot={flags.argument}",
        )
    return flagged


def _marks(column: Column, flags: bool, assume: Notify) -> list[bool]:
    texts = column.texts()
    is_depot, unknown = {}, []
    for text in dict.fromkeys(texts):
        if (what := constraint_in(text)) and what != "pickups":
            problem = f"{quoted([text])} states {what}, which this column cannot; correct the cell"
            raise column.fault(texts.index(text), problem)
        word = key(text).removesuffix("0") if text in ("1.0", "0.0") else key(text)
        is_depot[text] = (
            is_one_of(text, DEPOT_WORDS) or word == "d" or (flags and word in YES_WORDS)
        )
        ordinary = (
            is_one_of(text, CUSTOMER_WORDS) or word in ("", "c") or (flags and word in NO_WORDS)
        )
        ordinary |= not flags and (says_pickup(text) or order_kind(text) == "delivery")
        if not is_depot[text] and not ordinary:
            unknown.append(text)
    if unknown and flags:
        raise column.fault(
            texts.index(unknown[0]),
            f"{quoted(unknown[:1])} is neither yes nor no; if it is the customer's depot, "
            f"use --column assigned_depot={column.argument}",
        )
    if unknown and any(is_depot.values()):
        assume(f"{quoted(unknown, 4)} in {column.title} means a customer")
    return [is_depot[text] for text in texts]


def _implied_marks(table: Table, homes: Sequence[str], assume: Notify) -> list[bool]:
    for field in ("vehicles", "capacity"):
        if column := table.columns.get(field):
            marks = (column.numbers() > 0).tolist()
            if 0 < sum(marks) <= len(marks) / 2:
                assume(f"the depots are the rows with a value in {column.title}")
                return marks
    for field in ("id", "name"):
        if column := table.columns.get(field):
            marks = [
                text[:1].isalpha() and is_one_of(text, ("depot", "warehouse"))
                for text in column.texts()
            ]
            if any(marks):
                assume(f"the depots are the rows whose {column.title} says so")
                return marks
    based = {_find_row(table, name) for name in homes[:MAX_DEPOTS]}
    if based and None not in based and table.columns.keys() & {"id", "name"}:
        assume("the depots are the places at which the vehicles are based")
        return [row in based for row in range(len(table))]
    raise InputError(
        f"{table.sheet.where}: no row is marked as a depot. Name each one, as in "
        f"{_likely_depots(table)}, write 'depot' in a column 'type', "
        "name a yes/no column with --column depot=NAME, or give --depots FILE"
    )


def _likely_depots(table: Table) -> str:
    """The few rows without a demand, or else the first."""
    rows, reason = [0], ""
    if demand := table.columns.get("demand"):
        stated = demand.stated()
        idle = [row for row, text in enumerate(demand.texts()) if text not in stated]
        if 0 < len(idle) <= min(5, len(table) / 2):
            rows, reason = idle, " (no demand)"
    names = _spellings(table)[0] or ["ID"]
    return (
        " ".join(f"--depot-id {printable(shlex.quote(names[row][:40]))}" for row in rows) + reason
    )


def identify(
    depots: Table, customers: Table, assume: Notify
) -> tuple[tuple[str, ...], tuple[str, ...] | None]:
    """The id of every place, and its name if the tables give names besides."""
    groups = ((depots, "D", "depots"), (customers, "", "customers"))
    depot_ids, customer_ids = (_ids(*group, assume) for group in groups)
    if not (taken := set(customer_ids)).isdisjoint(depot_ids):
        if depots.sheet is customers.sheet and "id" in depots.columns:
            _refuse_shared(depots.columns["id"], customers.columns["id"])
        prefix = "D"
        while not taken.isdisjoint(prefix + name for name in depot_ids):
            prefix += "D"
        depot_ids = [prefix + name for name in depot_ids]
        assume(f"depots are called {quoted(depot_ids, 2)}, as customers have the same ids")
    ids = (*depot_ids, *customer_ids)
    labels = tuple(
        label
        for table in (depots, customers)
        for label in (
            table.columns["name"].texts() if "name" in table.columns else [""] * len(table)
        )
    )
    return ids, labels if any(labels) and labels != ids else None


def _ids(table: Table, prefix: str, what: str, assume: Notify) -> list[str]:
    if column := table.columns.get("id"):
        ids = column.texts()
        if "" in ids:
            raise column.fault(ids.index(""), "the id is missing; fill it in, or delete the row")
        if len(set(ids)) < len(ids):
            _refuse_repeat(column, ids)
        return ids
    if column := table.columns.get("name"):
        names = column.texts()
        if "" not in names and len(set(names)) == len(names):
            return names
    if len(table):
        assume(f"{what} are numbered from {prefix}1")
    return [f"{prefix}{number}" for number in range(1, len(table) + 1)]


def _refuse_repeat(column: Column, ids: list[str]) -> None:
    first: dict[str, int] = {}
    for row, name in enumerate(ids):
        if first.setdefault(name, row) != row:
            raise _duplicate(column, row, name, column.lines[first[name]])


def _refuse_shared(depots: Column, customers: Column) -> None:
    lines = dict(zip(depots.texts(), depots.lines, strict=True))
    for row, name in enumerate(customers.texts()):
        if name in lines:
            raise _duplicate(customers, row, name, lines[name])


def _duplicate(column: Column, row: int, name: str, other_line: int) -> InputError:
    problem = f"duplicate id {quoted([name])}, also in row {other_line}; give each row its own"
    return column.fault(row, problem)
