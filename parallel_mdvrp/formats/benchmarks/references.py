"""A user's own table of costs per instance, which an analysis measures its gaps against."""

import math
import re
from collections import Counter
from typing import NamedTuple

from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.tables.meaning.words import key
from parallel_mdvrp.formats.tables.sheets.opening import named_sheets
from parallel_mdvrp.formats.tables.sheets.sheet import Row, Sheet
from parallel_mdvrp.formats.tables.values.numbers import Notation, looks_numeric, read_numbers
from parallel_mdvrp.model.errors import InputError

_NAMES = ("instance", "name")
_COSTS = ("reference", "best known", "bks", "optimum", "cost", "best")
_REMEDY = "it needs the columns instance and cost"

Costs = dict[str, float]
"""By the instance's name in lower case."""


class References(NamedTuple):
    """What such a table holds."""

    costs: Costs
    others: dict[str, Costs]
    """Its further columns of numbers by their headings, such as the costs of other authors."""


def read_references(source: Source, notify: Notify) -> References:
    """Without a header, the names come first and the costs second."""
    sheet = named_sheets(source, None, ignore)[0]
    headings, rows = _below_header(sheet)
    names_at, costs_at = _place(headings, _NAMES), _place(headings, _COSTS)
    if names_at is None or costs_at is None or not rows:
        raise InputError(f"{sheet.where} is no table of costs; {_REMEDY}")
    rows = [(line, [*cells, *[""] * len(headings)]) for line, cells in rows]
    names = [sheet.text(cells[names_at]).casefold() for _, cells in rows]
    if twice := [name for name, count in Counter(names).items() if name and count > 1]:
        raise InputError(f"{sheet.where} lists {twice[0]!r} twice; drop one")
    columns = {
        at: _costs(sheet, rows, at, heading, names, notify)
        for at, heading in enumerate(headings)
        if at == costs_at or (at != names_at and any(looks_numeric(row[at]) for _, row in rows))
    }
    return References(columns.pop(costs_at), {headings[at]: own for at, own in columns.items()})


def _below_header(sheet: Sheet) -> tuple[list[str], list[Row]]:
    rows = list(sheet.rows())
    for at, (_, cells) in enumerate(rows):
        headings = [sheet.text(cell) for cell in cells]
        if None not in (_place(headings, _NAMES), _place(headings, _COSTS)):
            return headings, rows[at + 1 :]
    is_bare = bool(rows) and len(rows[0][1]) == 2 and looks_numeric(rows[0][1][1])
    return ["instance", "cost"] * is_bare, rows


def _place(headings: list[str], wanted: tuple[str, ...]) -> int | None:
    keys = list(map(key, headings))
    return next((keys.index(key(name)) for name in wanted if key(name) in keys), None)


def _costs(
    sheet: Sheet, rows: list[Row], at: int, heading: str, names: list[str], notify: Notify
) -> Costs:
    def fault(position: int, cause: str) -> InputError:
        cause = re.sub("say which with.*", "write it without a mark for thousands", cause)
        return InputError(f"{sheet.place(rows[position][0], at, heading)}: {cause}")

    def assume(reading: str) -> None:
        notify(f"In {sheet.where}, {reading.removesuffix(' (--decimal)')}.")

    notation = Notation(None, sheet.separator, lambda: (c for _, row in rows for c in row), assume)
    costs = read_numbers([cells[at] for _, cells in rows], notation, fault).tolist()
    for position, cost in enumerate(costs):
        if cost <= 0 or cost == math.inf:
            raise fault(position, f"the cost is {cost:g}; it must be a number above 0")
    return {name: cost for name, cost in zip(names, costs, strict=True) if not math.isnan(cost)}
