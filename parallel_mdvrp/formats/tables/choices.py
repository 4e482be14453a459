"""What the user says of a table: its columns with --column, and its rows with --where."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.meaning.fields import FIELDS, Role
from parallel_mdvrp.formats.tables.meaning.headings import REPEATABLE, fields_named, unit_of_heading
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.table import Column, Table, unnumbered
from parallel_mdvrp.formats.tables.values.lists import is_one_of
from parallel_mdvrp.model.arrays import Flags
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import plural, quoted

_ROLES = (Role.STOPS, Role.DEPOTS, Role.FLEET)
_NO_FLEET = "needs a table of vehicles; give --fleet FILE"
_CONDITION = re.compile(r"(.+?)\s*(!?)=(.*)", re.DOTALL)


class Choice(NamedTuple):
    """One --column. The column is a heading, a position from 1, or a condition on its values."""

    role: Role | None
    field: str
    column: str

    def reaches(self, role: Role) -> bool:
        """Without a prefix it reaches vehicles only by a heading, in what stops do not have."""
        if self.field not in _fields_of(role, self.field) or self.role not in (role, None):
            return False
        is_own = unnumbered(self.field) in ("skills", "ignore")
        is_own |= self.field not in _fields_of(Role.STOPS, self.field)
        return bool(self.role) or role is not Role.FLEET or (is_own and not self.column.isdecimal())


def _fields_of(role: Role, numbered: str = "") -> list[str]:
    names = [*dict.fromkeys(field.name for field in FIELDS if role in field.tables), "ignore"]
    repeats = re.fullmatch(r"\D+(?:[2-9]|1[0-6])", numbered) and unnumbered(numbered) in REPEATABLE
    return [*names, numbered] if repeats and unnumbered(numbered) in names else names


def _addressed(text: str) -> tuple[Role | None, str]:
    prefix, dot, rest = text.partition(".")
    return (Role(key(prefix)), rest) if dot and key(prefix) in _ROLES else (None, text)


def choices_in(options: InstanceOptions) -> Iterator[Choice]:
    """Those with a prefix come last, and so overrule the others."""
    for name, column in sorted(options.columns.items(), key=lambda item: "." in item[0]):
        role, given = _addressed(name)
        roles = [role] if role else _ROLES
        own = [field for each in roles for field in _fields_of(each, key(given))]
        meant = [field for field in own if key(field) == key(given)]
        meant += [field for each in roles for field in reversed(fields_named(given, each))]
        if not meant:
            known = ", ".join(dict.fromkeys(own))
            raise InputError(f"--column: {name!r} is no field; use one of {known}")
        parts = str(column).split(",") if meant[0] == "ignore" else [str(column)]
        yield from (Choice(role, meant[0], part.strip()) for part in parts if part.strip())


def as_chosen(table: Table, choices: Sequence[Choice]) -> Table:
    for choice in choices:
        if choice.reaches(table.role) and (column := _meant(table, choice.column)):
            if choice.field == "ignore":
                spare = [each for each in table.spare if each.position != column.position]
                ignored = [*table.ignored, column] if spare != list(table.spare) else table.ignored
                table = replace(table, spare=spare, ignored=ignored)
            else:
                number = int(choice.field.removeprefix(unnumbered(choice.field)) or 1)
                table = table.using({choice.field: replace(column, chosen=number)})
    return table


def _meant(table: Table, text: str) -> Column | None:
    """So "Opens (h)" is the column Opens in hours, and "Temp=Frozen" is yes where it says so."""
    if "=" not in text or any(column.heading == text for column in table.every):
        if column := table.find(text):
            return column
        column = table.find(text.rpartition("(")[0].strip())
        return column and replace(column, unit=unit_of_heading(text))
    if (found := _condition(table, text)) is None:
        return None
    return replace(found[0], cells=np.where(found[1], "yes", "no").tolist())


def _condition(table: Table, text: str) -> tuple[Column, Flags] | None:
    if not (match := _CONDITION.fullmatch(text)) or not (column := table.find(match[1])):
        return None
    holds = column.parsed(lambda cell: is_one_of(cell, match[3]))
    return column, np.array(holds, bool) != bool(match[2])


def require_found(choices: Sequence[Choice], where: Sequence[str], tables: Sequence[Table]) -> None:
    """Every option must reach a table, and every --column name one of its columns."""
    lacks_fleet = all(table.role is not Role.FLEET for table in tables)
    if lacks_fleet and any(_addressed(text)[0] is Role.FLEET for text in where):
        raise InputError(f"--where {_NO_FLEET}")
    for choice in choices:
        if not (reached := [table for table in tables if choice.reaches(table.role)]):
            raise InputError(f"--column {choice.field} {_NO_FLEET}")
        if not any(_meant(table, choice.column) for table in reached):
            raise _no_column(reached, choice.column, f"for {choice.field}")


def _no_column(tables: Sequence[Table], name: str, purpose: str) -> InputError:
    headings = list(dict.fromkeys(c.heading for table in tables for c in table.every if c.heading))
    there = quoted(headings, 12) or f"numbered 1 to {len(tables[0].every)}"
    where = tables[0].sheet.where
    return InputError(f"{where}: no column {name!r} {purpose}; the columns are {there}")


def chosen_rows(table: Table, options: InstanceOptions, assume: Notify) -> tuple[Table, set[int]]:
    """Those that meet every condition of --where, and the positions of the columns it names."""
    kept, positions = np.ones(len(table), bool), set()
    for text in options.texts("where"):
        role, condition = _addressed(text)
        if (role or Role.STOPS) is not table.role:
            continue
        if not _CONDITION.fullmatch(condition):
            raise InputError(f"--where {text!r} must be COLUMN=VALUES or COLUMN!=VALUES")
        if (found := _condition(table, condition)) is None:
            raise _no_column([table], re.split("!?=", condition)[0], "for --where")
        kept &= found[1]
        positions.add(found[0].position)
        if len(table) and not kept.any():
            raise found[0].fault(0, f"--where leaves no row; it has {quoted(found[0].distinct)}")
    if kept.all():
        return table, positions
    assume(f"--where leaves out {plural(int((~kept).sum()), 'row')} of the {table.role}")
    return table.select(np.flatnonzero(kept)), positions
