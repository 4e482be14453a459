"""What stops need and vehicles have: a list of skills, or a column of yes and no for each."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import reduce

from parallel_mdvrp.formats.tables.meaning.fields import EQUIPMENT, Role
from parallel_mdvrp.formats.tables.meaning.headings import senses
from parallel_mdvrp.formats.tables.meaning.words import concept_of, words
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import answer, holds_flags, read_flags
from parallel_mdvrp.formats.tables.values.lists import folded, items_in

_AROUND = {"need", "vehicle", "skill", "has", "is", "with", "driver", "set", "customer", "stop"}


def with_skills(
    stops: Table, providers: Sequence[Table], given: Collection[str]
) -> tuple[Table, list[Table]]:
    """`providers` are the tables of depots and vehicles; `given` are skills from elsewhere.

    A column whose heading does not say "skills" counts only if the other side names the same.
    """
    stops = _with_mapped_flags_alike(stops, providers)
    own = [column for table in providers for column in table.all_of("skills").values()]
    listed = {*map(folded, given), *(name for column in own for name in names_in_column(column))}
    offers = [[c for c in t.unused if is_equipment(c) or _is_flag(c)] for t in providers]
    offered = listed.union(*(names_in_column(column) for each in offers for column in each))
    for column in (each for each in stops.unused if offered and each.sample):
        # Both sides may have a column "Active", and mean no skill by it.
        says_so, names = is_equipment(column) or "need" in column.said, names_in_column(column)
        if names & offered and (says_so or names <= listed):
            stops = _with_skill(stops, column)
    needed = set[str]().union(*map(names_in_column, stops.all_of("skills").values()))
    wanted = ([c for c in columns if names_in_column(c) & needed] for columns in offers)
    return stops, [reduce(_with_skill, next(wanted), table) for table in providers]


def _with_skill(table: Table, column: Column) -> Table:
    return table.using({str(table.vacancy("skills")): column})


def is_equipment(column: Column) -> bool:
    is_list = len(column.said) == 1 and column.said <= {"feature", "tag", "special", "need"}
    return is_list or any(s.field.name == EQUIPMENT for s in senses(column.heading, Role.STOPS))


def _is_flag(column: Column) -> bool:
    return bool(_flag_name(column)) and holds_flags(column)


def _flag_name(column: Column) -> str:
    """The heading "Needs tail lift" names the skill "tail lift"."""
    parts = words(re.sub(r"\(.*\)", "", (column.alias or column.heading)[:200]))
    return " ".join(p for p in parts if concept_of(p) not in _AROUND and not p.isdecimal())


def names_in_column(column: Column) -> set[str]:
    """Folded. Of a column of many different texts, which lists no skills, only the first."""
    if _is_flag(column):
        return {folded(_flag_name(column))}
    return {folded(item) for text in column.distinct[:1000] for item in _items(text, ())}


def _with_mapped_flags_alike(stops: Table, providers: Sequence[Table]) -> Table:
    """Two columns of yes and no that the user mapped to one field are one skill."""
    renamed = {
        field: replace(own, alias=other.heading)
        for field, own in stops.all_of("skills").items()
        for other in filter(None, (table.columns.get(field) for table in providers))
        if own.chosen and other.chosen and _is_flag(own) and _is_flag(other)
    }
    return stops.using(renamed)


def _items(text: str, known: Collection[str]) -> list[str]:
    items = items_in(text, lambda item: folded(item) in known)
    return [item for item in items if answer(item) is not False]


def read_skills(table: Table, spelled: dict[str, str]) -> list[tuple[str, ...]]:
    """Of each row. `spelled` collects each skill's first spelling, so that all sides agree."""
    parts = [_of_column(column, spelled) for column in table.all_of("skills").values()]
    if not parts:
        return [()] * len(table)
    return [tuple(sorted(set().union(*own))) for own in zip(*parts, strict=True)]


def _of_column(column: Column, spelled: dict[str, str]) -> list[list[str]]:
    def spell(name: str) -> str:
        return spelled.setdefault(folded(name), name)

    if _is_flag(column):
        name = spell(_flag_name(column))
        return [[name] * has for has in read_flags(column).tolist()]
    return column.parsed(lambda text: list(map(spell, _items(text, spelled))))
