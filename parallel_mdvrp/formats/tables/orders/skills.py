"""What stops need and vehicles have: a list of skills, or a column of yes and no for each."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from parallel_mdvrp.formats.tables.names import FLEET_WORDS, nouns, nth, singular, words
from parallel_mdvrp.formats.tables.suspects import is_about_vehicles
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.flags import answer, holds_flags, read_flags
from parallel_mdvrp.formats.tables.values.lists import folded, items_in

_NEEDS = {"need", "needed", "require", "required", "requirement"}
_AROUND = {*_NEEDS, *FLEET_WORDS, "skill", "has", "is", "with", "driver", "set", "customer", "stop"}
_LISTS = {"equipment", "capability", "feature", "tag", "qualification", "ausstattung", "special"}


def with_skills(
    customers: Table, providers: Sequence[Table], given: Collection[str]
) -> tuple[Table, list[Table]]:
    """`providers` are the tables of depots and vehicles; `given` are skills from elsewhere.

    A column whose heading does not say "skills" counts only if the other side names the same.
    """
    offered = [[c for c in table.spare if _is_list(c) or _is_flag(c)] for table in providers]
    mapped = [c for table in providers for c in table.all_of("skills").values()]
    offers = [*mapped, *(column for columns in offered for column in columns)]
    listed = {*map(folded, given), *_names([c for c in offers if not _is_flag(c)])}
    asked = [c for c in customers.spare if _is_list(c) or _may_ask(c, listed)]
    needs = _names([*customers.all_of("skills").values(), *(c for c in asked if c.sample())])
    customers = _with(customers, asked, listed | _names(offers))
    return customers, [_with(t, own, needs) for t, own in zip(providers, offered, strict=True)]


def _is_list(column: Column) -> bool:
    said = nouns(column.heading)
    is_plain = said & {"skill", *_NEEDS, *_LISTS} and said <= _AROUND | _LISTS
    return bool(is_plain or ("skill" in said and _is_flag(column)))


def _is_flag(column: Column) -> bool:
    return bool(_flag_name(column)) and holds_flags(column)


def _flag_name(column: Column) -> str:
    """The heading "Needs tail lift" names the skill "tail lift"."""
    parts = words(re.sub(r"\(.*\)", "", column.heading[:200]))
    return " ".join(
        part for part in parts if singular(part) not in _AROUND and not part.isdecimal()
    )


def _may_ask(column: Column, listed: set[str]) -> bool:
    """Both sides may have a column "Active", and mean no skill by it."""
    says_so = nouns(column.heading) & _NEEDS or is_about_vehicles(column)
    return bool(says_so or folded(_flag_name(column)) in listed) and _is_flag(column)


def _names(columns: Sequence[Column]) -> set[str]:
    flags = {_flag_name(column) for column in columns if _is_flag(column)}
    texts = {text for column in columns if not _is_flag(column) for text in column.distinct()}
    return set(map(folded, flags.union(*(_items(text, set()) for text in texts))))


def _with(table: Table, found: list[Column], wanted: set[str]) -> Table:
    def counts(column: Column) -> bool:
        if "skill" in nouns(column.heading):
            return bool(column.sample())
        return bool(_names([column]) & wanted)

    free = (
        field for k in range(len(found) + 16) if (field := nth("skills", k)) not in table.columns
    )
    return table.using(dict(zip(free, filter(counts, found), strict=False)))


def with_mapped_flags_alike(customers: Table, providers: Sequence[Table]) -> Table:
    """Two columns of yes and no that the user mapped to one field are one skill."""
    renamed = {
        field: replace(own, heading=other.heading)
        for field, own in customers.all_of("skills").items()
        for other in filter(None, (table.columns.get(field) for table in providers))
        if own.chosen and other.chosen and _is_flag(own) and _is_flag(other)
    }
    return customers.using(renamed)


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
