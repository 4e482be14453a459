"""Gives columns their fields: as the user chose, or else by their headings and their values."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from parallel_mdvrp.formats.tables.meaning.fields import FIELDS, HINTS
from parallel_mdvrp.formats.tables.meaning.headings import REPEATABLE, Sense, senses
from parallel_mdvrp.formats.tables.meaning.kinds import Known, fits
from parallel_mdvrp.formats.tables.table import Column, Table

_FIRST_WINS = ("id", "name", "priority", "optional", "required")


def matched(table: Table, known: Known, only: Collection[str] = ()) -> Table:
    """Of a field that can repeat, all columns are taken, the likeliest first."""
    spare = table.unused if len(table) else table.spare
    claims = [(column, _claims(column, table, known)) for column in spare]
    for name in dict.fromkeys(f.name for f in FIELDS if f.name in only or not only):
        found = [
            replace(c, rank=own[name]) for c, own in claims if name in own and c in table.spare
        ]
        found.sort(key=lambda column: column.rank)
        for column in found:
            if vacancy := table.vacancy(name):
                may_tie = name in (*REPEATABLE, *_FIRST_WINS)
                table = table.using({vacancy: column if may_tie else table.best(name, found)})
    return table


def fitting_senses(column: Column, table: Table, known: Known) -> Sequence[Sense]:
    """Those that its values do not contradict, the best first."""
    found = senses(column.heading, table.role)
    return [sense for sense in found if fits(column, sense.field.kind, table, known)]


def _claims(column: Column, table: Table, known: Known) -> dict[str, float]:
    """The fields that fit it best, unless something that is no field fits it better."""
    found = [
        sense
        for sense in fitting_senses(column, table, known)
        if sense.field not in HINTS
        if sense.is_exact or "*" in sense.field.beside or sense.field not in FIELDS
    ]
    if not found or found[0].field not in FIELDS:
        return {}
    return {each.field.name: each.rank for each in found if each.rank == found[0].rank}
