"""Whether the values of a column are of the kind that a field needs."""

import re
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.meaning.fields import Kind
from parallel_mdvrp.formats.tables.meaning.headings import concepts, terms
from parallel_mdvrp.formats.tables.table import SAMPLE, Column, Table
from parallel_mdvrp.formats.tables.values.clock import (
    day_in,
    is_quantity,
    is_time_of_day,
    is_window,
    read_clock,
    window_parts,
)
from parallel_mdvrp.formats.tables.values.flags import holds_flags
from parallel_mdvrp.formats.tables.values.lists import items_in
from parallel_mdvrp.formats.tables.values.numbers import is_unlimited, looks_numeric
from parallel_mdvrp.formats.tables.values.ranks import holds_levels

LETTERS = {"p": "pickup", "d": "delivery"}
_PICKUP = {"pickup", "collect", "return"}
_LONGEST_STAY = 300
"""Minutes. A later clock time under "Drop time" says when, not how long."""


class Known(NamedTuple):
    """What other tables have, as far as they are read."""

    depots: Places | None = None
    is_vehicle: Callable[[str], bool] | None = None

    def is_depot(self, text: str) -> bool:
        return self.depots is not None and self.depots.find(text) is not None


def order_kind(text: str) -> str | None:
    """Whether a cell says "pickup", "delivery" or "both"."""
    said = concepts(text) - {"only", "order", "stop", "customer", "job", "and", "up", "off"}
    delivers = "delivery" in said or "drop" in terms(text[:200])
    if said & {"both", "exchange", "swap"} or (said & _PICKUP and delivers):
        return "both"
    if said and said <= _PICKUP:
        return "pickup"
    return "delivery" if said <= {"delivery"} else None


def says_pickup(text: str) -> bool:
    return bool(concepts(text) & _PICKUP)


def is_amount(text: str) -> bool:
    return is_quantity(text.lstrip("$\u00a3\u00a5\u20ac ")) or is_unlimited(text)


def _amounts(column: Column) -> bool:
    """One is enough, so that a slip among them is reported as such."""
    return not column.sample or any(map(is_amount, column.sample)) or column.unsaved is not None


def _lengths(column: Column) -> bool:
    return _amounts(column) and not column.mostly(is_window)


def _times(column: Column) -> bool:
    """Such as "before 10am" too, but no windows with two ends."""
    is_worded = any(is_window(text) and not all(window_parts(text)) for text in column.sample)
    return is_worded or _lengths(column)


def _stays(column: Column) -> bool:
    clocks = [clock.minutes for text in column.sample if (clock := read_clock(text))]
    return _lengths(column) and (median(clocks or [0]) < _LONGEST_STAY or "service" in column.said)


def is_numbering(column: Column) -> bool:
    """Whether it merely counts the rows: 1, 2, 3 and so on."""
    first = column.texts[0] if len(column.cells) > 2 and column.texts[0].isdecimal() else "1"
    return all(text == str(at) for at, text in enumerate(column.texts, int(first[:9])))


def _counts(column: Column) -> bool:
    is_name = column.said == {"vehicles"} and column.prefix == "fleet." and is_numbering(column)
    return _amounts(column) and not is_name


def _money(column: Column) -> bool:
    """The heading "Per km" is of a cost, but "Fuel per km" need not be."""
    is_priced = column.said & {"cost", "eur", "fixed", "fixkosten"}
    return bool(is_priced or terms(column.heading)[0] == "per") and _amounts(column)


def _keys(column: Column) -> bool:
    """A "Customer" may repeat, and then is no id. One that is called id must not."""
    return terms(column.heading)[-1] == "id" or len(set(column.cells)) == len(column.cells)


def _orders(column: Column) -> bool:
    if column.said - {"is", "flag", "up"} in ({"pickup"}, {"collect"}) and holds_flags(column):
        return bool(column.sample) and (not column.holds_quantities() or len(column.said) > 1)
    letters = {text.lower() for text in column.sample} == set(LETTERS)
    return letters or (len(column.sample) < SAMPLE and "pickup" in map(order_kind, column.sample))


def _places(column: Column, table: Table, known: Known) -> bool:
    """Under "Start" and "End", numbers are times, unless all of them are depots."""
    sides = {"start", "end", "from", "return", "departure", "vehicle", "at"}
    if not column.said <= sides:
        return True
    if any(read_clock(text) or re.match(r"\d+:", text) for text in column.sample):
        return False
    unclear = [c for c in table.every if c.said and c.said <= sides and c.said != {"vehicle"}]
    numbers = (text for each in unclear for text in each.distinct if looks_numeric(text))
    return not any(map(looks_numeric, column.distinct)) or all(map(known.is_depot, numbers))


def _depots(column: Column, table: Table, known: Known) -> bool:
    """Where there is one depot and one name, that is a second name of the depot."""
    if known.depots is None:
        return False
    is_choice = max(len(known.depots.ids), len(column.distinct)) > 1
    says_so = "depot" in column.said and is_choice and bool(column.sample)
    return says_so or all(map(known.is_depot, column.distinct))


def _vehicles(column: Column, table: Table, known: Known) -> bool:
    if (knows := known.is_vehicle) is None:
        return False
    items = (item for text in column.sample for item in items_in(text, knows))
    says_so = column.said & {"vehicle", "vehicles", "fleet"} and "need" not in column.said
    return bool(says_so) or any(map(knows, items))


_BY_VALUES: dict[Kind, Callable[[Column], object]] = {
    **dict.fromkeys((Kind.POSITION, Kind.NUMBER, Kind.DISTANCE, Kind.PRIZE), _amounts),
    Kind.TIME: _times,
    Kind.LENGTH: _lengths,
    Kind.KEY: _keys,
    Kind.SERIAL: lambda column: _amounts(column) and _keys(column),
    Kind.ROLE: lambda column: not column.said & {"customer", "order", "delivery"},
    Kind.MARK: lambda column: len(column.said) > 1 or holds_flags(column, "depot", "customer"),
    Kind.FLAG: holds_flags,
    Kind.LOAD: lambda column: _amounts(column) and not column.mostly(is_time_of_day),
    Kind.COUNT: _counts,
    Kind.MONEY: _money,
    Kind.PRIORITY: lambda column: holds_levels(column) or _amounts(column),
    Kind.WINDOW: lambda column: any(map(is_window, column.sample)),
    Kind.STAY: _stays,
    Kind.DAY: lambda column: column.mostly(lambda text: day_in(text) or text.isdecimal()),
    Kind.ORDER: _orders,
    Kind.VARIED: lambda column: len(column.sample) > 1 or len(column.cells) == 1,
}
_BY_OTHER_TABLES = {Kind.PLACE: _places, Kind.DEPOT: _depots, Kind.VEHICLE: _vehicles}


def fits(column: Column, kind: Kind, table: Table, known: Known) -> bool:
    if kind in _BY_OTHER_TABLES:
        return _BY_OTHER_TABLES[kind](column, table, known)
    return kind not in _BY_VALUES or bool(_BY_VALUES[kind](column))
