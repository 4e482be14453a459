"""Which column of a table of vehicles is which field."""

import re
from dataclasses import replace

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.fleet.naming import with_names
from parallel_mdvrp.formats.tables.header import Choices, Header, is_for_fleet, require_found
from parallel_mdvrp.formats.tables.layout import make_table
from parallel_mdvrp.formats.tables.names import (
    CURRENCIES,
    DEPOT_WORDS,
    FLEET_WORDS,
    field_named,
    meaning,
    nouns,
    unnumbered,
    words,
)
from parallel_mdvrp.formats.tables.orders.measures import is_capacity, measure_of
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.suspects import are_goods
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.clock import is_quantity, is_window, read_clock
from parallel_mdvrp.formats.tables.values.flags import holds_flags
from parallel_mdvrp.formats.tables.values.numbers import is_unlimited, looks_numeric
from parallel_mdvrp.formats.units import DISTANCE_UNITS, TIME_UNITS
from parallel_mdvrp.model.errors import InputError

FLEET_FIELDS = (
    *("name", "depot", "count", "capacity", "fixed_cost", "distance_cost", "time_cost", "skills"),
    *("opens", "closes", "window", "end", "returns", "open_route"),
    *("max_duration", "max_distance", "max_stops", "speed"),
)
_SHARED = ("capacity", "max_duration", "skills")
"""These mean the same in a depot's row, so a --column needs no prefix for them."""
_VEHICLE_NOUNS = {*FLEET_WORDS, "of", "per", "total"}
_COUNTS = {"count", "quantity", "qty", "available", "anzahl", "aantal", "cantidad", "nombre"}
_NUMBERS = {"number", "num", "no", "nr", "n"}
_PLACES = {*DEPOT_WORDS, "base", "home", "garage", "location", "origin", "standort"}
_PLACES |= {"place", "point", "site", "based"}
_STARTS = {"start", "starting", "from", "departure", "begin", "beginn"}
_ENDS = {"end", "ending", "finish", "return", "destination", "until", "ende", "ziel"}
_OF_HOURS = {*FLEET_WORDS, "time", "shift", "work", "available", "earliest", "latest", "at", "by"}
_OTHER_MEASURES = {"fuel", "tank", "battery", "kwh", "empty", "tare", "gross", "seat", "engine"}
_MONEY = {*CURRENCIES, "cost", "rate", "price", "charge", "wage", "kosten", "cout", "coste"}
_DAILY = {"fixed", "fix", "daily", "day", "fixkosten", "use", "route", "tour", "tag", "activation"}
_BY_DISTANCE = {*DISTANCE_UNITS, "distance", "variable", "mileage"}
_BY_TIME = {*TIME_UNITS, "time", "hourly", "duration", "stunde"} - {"m", "day", "days"}
_OF_COSTS = {*_MONEY, *_VEHICLE_NOUNS, "in", "pro", "unit", "driver", "fuel", "running", "labour"}
_OF_COSTS |= {"labor", "operating", "travel"}
_STOPS = {"stop", "customer", "delivery", "drop", "order", "job", "task", "visit", "stopp"}
_OF_LIMITS = {*_VEHICLE_NOUNS, *_NUMBERS, "max", "limit", "route", "day", "daily", "tour", "in"}
_OF_LIMITS |= {"travel", "driving", "count"}


def fleet_table(sheet: Sheet, header: Header, options: InstanceOptions, assume: Notify) -> Table:
    """With only the fields that the user has mapped. The others depend on the places."""
    choices = _choices(options)
    require_found(choices, [header], sheet.where)
    # Of what is not addressed to this table, only names apply: positions are another table's.
    general = Choices.of(options.columns)
    named = {f: c for f, c in general.columns.items() if unnumbered(f) in _SHARED}
    mapped = {f: c for f, c in named.items() if not c.isdecimal()} | choices.columns
    ignored = (*choices.ignored, *(name for name in general.ignored if not name.isdecimal()))
    table = make_table(sheet, header, Choices({}, ignored), "vehicles", options, assume)
    at_hand = {column.position: column for column in table.spare}
    chosen = {field: header.find(name) for field, name in mapped.items()}
    columns = {f: replace(at_hand[at], chosen=True) for f, at in chosen.items() if at in at_hand}
    return replace(table.using(columns), prefix="fleet.")


def _choices(options: InstanceOptions) -> Choices:
    columns = {}
    for name in filter(is_for_fleet, options.columns):
        if not (field := field_named(name.rpartition(".")[2], (*FLEET_FIELDS, "ignore"))):
            raise InputError(
                f"--column: {name!r} is no field; use one of {', '.join(FLEET_FIELDS)}"
            )
        columns[field] = str(options.columns[name]).strip()
    ignored = [name.strip() for name in columns.pop("ignore", "").split(",")]
    return Choices(columns, tuple(filter(None, ignored)))


def home_names(table: Table) -> list[str]:
    """Where the vehicles are based, as far as that is clear before any depot is known."""
    named = (column for column in table.spare if _place_field(column, False) == "depot")
    column = table.columns.get("depot") or next(named, None)
    return column.distinct() if column else []


def with_fleet_fields(table: Table, depots: Places) -> Table:
    """All but the capacities and the skills, which depend on what the stops ask for."""
    by_number = _numbers_are_places(table, depots)
    fields = {c.position: _place_field(c, by_number) or _field(c) for c in table.spare}
    columns = {
        field: table.only(field, found)
        for field in FLEET_FIELDS
        if (found := [c for c in table.spare if fields[c.position] == field])
        and field not in table.columns
    }
    return with_names(table.using(columns))


def _place_field(column: Column, by_number: bool) -> str | None:
    said = nouns(column.heading) - _VEHICLE_NOUNS
    if said & {"return", "round", "roundtrip", "open"} and holds_flags(column):
        if said <= {"return", "round", "roundtrip", "trip", "to", "start", *_PLACES}:
            return "returns"
        return "open_route" if said <= {"open", "route", "end", "ended"} else None
    others = said - {"id", "code", "name", "assigned", "at", "to", *_STARTS, *_ENDS}
    is_place = others or (said & (_STARTS | _ENDS) and (by_number or not _holds_times(column)))
    if not is_place or not others <= _PLACES:
        return None
    return "end" if said & _ENDS else "depot"


def _holds_times(column: Column) -> bool:
    """A slip such as 8:3 leaves them times, so that the message is about the slip."""
    texts = column.distinct()
    return not texts or any(
        looks_numeric(text) or read_clock(text) or re.match(r"\d+:", text) for text in texts
    )


def _numbers_are_places(table: Table, depots: Places) -> bool:
    """Under "Start" and "End", numbers are times unless they are the ids of depots."""
    unclear = {_place_field(c, True): c for c in table.spare if _is_unclear(c)}
    known = {
        field: all(depots.find(text) is not None for text in column.distinct())
        for field, column in unclear.items()
    }
    if home_names(table):
        return known == {"end": True}
    return known.get("depot", False) and (len(depots.ids) > 1 or known.get("end", True))


def _is_unclear(column: Column) -> bool:
    return _place_field(column, True) != _place_field(column, False)


def _field(column: Column) -> str | None:
    """What a column holds, by its heading and, where that has two meanings, by its values."""
    said, ranks, texts = nouns(column.heading), _ranks(column), column.sample()
    if cost := cost_field(column):
        return cost
    is_text = not _holds_amounts(column)
    if not (texts and is_text) and _is_count(column, said - _VEHICLE_NOUNS):
        return "count"
    if is_text or said & _OTHER_MEASURES:
        return None
    if "speed" in said and not said & {"max", "top", "factor"}:
        return "speed"
    if all(map(is_window, texts)) and (ranks.keys() & {"window", "max_duration"} or "hour" in said):
        return "window"
    timed = (field for field in ("max_duration", "opens", "closes") if field in ranks)
    return _limit_field(said) or next(timed, None) or _end_of_hours(said)


def _end_of_hours(said: set[str]) -> str | None:
    rest = said - _OF_HOURS - TIME_UNITS.keys()
    if rest and rest <= _STARTS:
        return "opens"
    return "closes" if rest and rest <= {*_ENDS, "to"} else None


def _holds_amounts(column: Column) -> bool:
    return any(is_quantity(text) or is_unlimited(text) for text in column.sample())


def is_money(column: Column) -> bool:
    return bool(nouns(column.heading) & {*_MONEY, "fixkosten"}) or any(
        sign in column.heading for sign in "$\u00a3\u20ac"
    )


def cost_field(column: Column) -> str | None:
    """Not for "Cost per stop" or "Cost per 100 km", which would be misread."""
    said = (nouns(column.heading) | nouns(column.unit)) - _OF_COSTS
    is_rate = column.heading.lower().startswith("per ") or said == {"fixed"}
    if not said or not (is_money(column) or is_rate) or re.search(r"\d\d", column.heading):
        return None
    kinds = {"fixed_cost": _DAILY, "distance_cost": _BY_DISTANCE, "time_cost": _BY_TIME}
    return next((field for field, known in kinds.items() if said <= known), None)


def _limit_field(said: set[str]) -> str | None:
    rest = said - _OF_LIMITS
    if not rest or not said & {"max", "limit", "range", "reichweite"}:
        return None
    if rest <= {*DISTANCE_UNITS, "distance", "length", "range", "mileage", "reichweite"}:
        # "Max length (m)" is the vehicle's own.
        return "max_distance" if "length" not in rest or said & {"route", "tour"} else None
    return "max_stops" if rest <= _STOPS else None


def _ranks(column: Column) -> dict[str, int]:
    """Here the word "vehicle" adds nothing, as in "Vehicle start time"."""
    rest = [word for word in words(column.heading[:200]) if word not in FLEET_WORDS]
    return meaning(column.heading).ranks or meaning(" ".join(rest)).ranks


def may_be_capacity(column: Column) -> bool:
    """Among vehicles, the bare name of a load is one too."""
    said, measure = nouns(column.heading), measure_of(column)
    if said & _OTHER_MEASURES or is_money(column) or not _holds_amounts(column):
        return False
    is_goods = bool(measure.words) and are_goods(measure.words)
    is_load = "demand" in _ranks(column) or "capacity" in _ranks(column)
    return is_capacity(column) or is_load or is_goods or bool(measure.kind)


def _is_count(column: Column, rest: set[str]) -> bool:
    """As "Number of vans" is. "Van number" names one, and "Number" may do either."""
    if rest == {"unit"} or (rest <= _COUNTS | _NUMBERS and rest & _COUNTS):
        return True
    return "vehicles" in meaning(column.heading).ranks and (bool(rest) or not is_numbering(column))


def is_numbering(column: Column) -> bool:
    """Whether the rows are merely counted: 1, 2, 3 and so on."""
    return column.texts() == [str(row + 1) for row in range(len(column.cells))]


def with_own_notation(table: Table) -> Table:
    """Once it is known which columns hold numbers, they settle the decimal mark together."""
    texts = ("name", "depot", "end", "skills")
    numeric = [c for field, c in table.columns.items() if unnumbered(field) not in texts]
    if not numeric:
        return table
    cells = [cell for column in numeric for cell in column.without_currency().cells]
    notation = replace(numeric[0].notation, sample=lambda: cells)
    return table.using({f: replace(c, notation=notation) for f, c in table.columns.items()})
