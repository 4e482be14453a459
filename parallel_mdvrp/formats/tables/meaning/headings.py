"""What a heading says: the rows of the table of fields that it names or mentions, and its unit."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from parallel_mdvrp.formats.tables.meaning import fields
from parallel_mdvrp.formats.tables.meaning.fields import FIELDS, VAGUE, Field, Kind, Role
from parallel_mdvrp.formats.tables.meaning.words import CONCEPTS, UNITS, concept_of, singular, words

LOOSE, MENTION = 4, 100
"""The ranks from which a heading fits only without its fillers, and has unknown words too."""

_ROWS = (*fields.ASIDES, *fields.UNPLANNED, *FIELDS, *fields.HINTS)
"""Of two that fit equally well, the earlier wins."""
_OWN_UNITS = {
    **dict.fromkeys((Kind.TIME, Kind.WINDOW, Kind.STAY, Kind.LENGTH), "hour min day"),
    **dict.fromkeys((Kind.POSITION, Kind.DISTANCE), "km"),
    **dict.fromkeys((Kind.MONEY, Kind.PRIZE), "eur"),
    Kind.LOAD: "kg pallet goods units",
    **dict.fromkeys((Kind.ANY, Kind.RECORD), "hour min"),
}
_ANY_UNIT = set(" ".join(_OWN_UNITS.values()).split())
_WITHOUT_FILLERS = (Kind.KEY, Kind.SERIAL, Kind.NAME, Kind.ROLE, Kind.MARK)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NUMBERING = frozenset(map(str, range(1, 17)))
REPEATABLE = ("demand", "pickup", "capacity", "skills")


class Sense(NamedTuple):
    """One thing that a heading may mean. The lower the rank, the better it fits."""

    rank: float
    field: Field

    @property
    def is_exact(self) -> bool:
        return self.rank < MENTION


@cache
def _synonyms(field: Field) -> list[tuple[int, frozenset[str]]]:
    return [
        (2 * tier, frozenset(choice))
        for tier, phrases in enumerate(field.synonyms.split("|"))
        for phrase in filter(str.strip, phrases.split(","))
        for choice in product(*(word.split("/") for word in phrase.split()))
    ]


@lru_cache(maxsize=4096)
def senses(heading: str, role: Role) -> list[Sense]:
    """The best first."""
    said, outside = concepts(heading), concepts(_BRACKETED.sub(" ", heading[:200]))
    needed = outside | (said & _ANY_UNIT)
    found = (
        Sense(rank, field)
        for field in _ROWS
        for tier, synonym in (_synonyms(field) if role in field.tables else ())
        if synonym <= said and (synonym & outside or synonym <= _ANY_UNIT)
        if (rank := _rank(field, role, tier, synonym, needed - synonym)) is not None
    )
    return sorted(found, key=lambda sense: sense.rank)


def _rank(
    field: Field, role: Role, tier: int, synonym: frozenset[str], rest: frozenset[str]
) -> float | None:
    rest -= {"unit", "1", *_OWN_UNITS.get(field.kind, "").split()}
    if field.name in REPEATABLE and rest & _NUMBERING:
        tier, rest = tier + 1, rest - _NUMBERING
    others = rest - {*fields.OWNERS[role].split(), *re.split("[ /]", field.beside)}
    can_name = field.kind is Kind.DAY or not (field.kind is Kind.REMARK or field in fields.HINTS)
    if can_name and not others:
        return tier + bool(rest)
    if synonym <= VAGUE:
        return None
    if can_name and others <= set(fields.FILLERS.split()) and field.kind not in _WITHOUT_FILLERS:
        return tier + LOOSE
    is_telling = field.kind in fields.RULES or field.kind is Kind.ORDER or field not in FIELDS
    return MENTION + 1 / len(synonym) if is_telling and field.kind is not Kind.RECORD else None


def fields_named(heading: str, role: Role) -> dict[str, float]:
    """With the rank of each."""
    exact = [each for each in senses(heading, role) if each.is_exact and each.field in FIELDS]
    return {sense.field.name: sense.rank for sense in reversed(exact)}


@lru_cache(maxsize=4096)
def concepts(text: str) -> frozenset[str]:
    """In "Number of trucks" the word counts, but in "Truck number" it names: that is "no"."""
    plain = re.sub("[$\u00a3\u00a5\u20ac]", " eur ", text[:200])
    plain = re.sub(r"(?i)distribution[ _-]?cent(?:er|re)", "depot", plain)
    parts = terms(re.sub(r"(?i)(?:ship|deliver)[ _-]?to", " ship ", plain))
    names_one = parts[-1:] in (["no"], ["nr"], ["num"], ["number"])
    return frozenset([*map(concept_of, parts[: len(parts) - names_one]), *["no"] * names_one])


def nouns(text: str) -> set[str]:
    """The words of a heading or a title in the singular, without numbers."""
    return {singular(term) for term in terms(text[:200]) if not term.isdecimal()}


def terms(text: str) -> list[str]:
    """TOTALWEIGHTKG2 is four, though no capital or sign says so."""
    whole = words(re.sub(r"['\u2019]s\b", "", text))
    parts = (
        part for word in whole for part in re.findall(r"^(?:m3|[fd][tm]3|wgs84)$|\d+|\D+", word)
    )
    return [term for part in parts for term in (len(part) <= 40 and _unglued(part)) or [part]]


@cache
def _vocabulary() -> set[str]:
    texts = (text for field in _ROWS for text in (field.synonyms, field.beside, fields.FILLERS))
    known = {*CONCEPTS, *re.findall(r"\w+", " ".join(texts))}
    return {word for word in known if len(word) > 1 or word in "xyn"}


@lru_cache(maxsize=4096)
def _unglued(text: str) -> tuple[str, ...] | None:
    for end in range(len(text), 0, -1):
        if {text[:end], singular(text[:end])} & _vocabulary() and (
            (rest := _unglued(text[end:])) is not None
        ):
            return (text[:end], *rest)
    return None if text else ()


def unit_of_heading(heading: str) -> str:
    """In "Working hours (min)", the brackets say more."""
    return next((word for word in _unit_words(heading[:200]) if word in UNITS), "")


def _unit_words(heading: str) -> Iterator[str]:
    for inner in _BRACKETED.findall(heading):
        yield from ("".join(words(inner)), *terms(inner))
    parts = terms(heading)
    is_minimum = parts[:1] == ["min"] or concepts(heading) - {"time"} == {"window", "min"}
    yield from (part for part in parts[1:] if not (part == "min" and is_minimum))
    yield from (part for part in parts[:1] if len(part) > 1 and part != "min")
