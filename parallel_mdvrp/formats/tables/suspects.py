"""Whether a column that is not used looks like a constraint, by its heading and its values."""

from collections.abc import Set
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.tables.names import (
    DEPOT_WORDS,
    FIELD_FOR,
    FLEET_WORDS,
    LOAD_UNITS,
    constraint_in,
    meaning,
    nouns,
    terms,
)
from parallel_mdvrp.formats.tables.table import Column, Table
from parallel_mdvrp.formats.tables.values.clock import DATE_ALONE, is_quantity, is_time_of_day
from parallel_mdvrp.formats.units import TIME_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError


class Suspicion(NamedTuple):
    """What a column looks like."""

    what: str
    field: str | None
    """The likeliest field to map it to, or None if no field can hold it."""


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_HARMLESS = _set(
    "note comment remark instruction description memo info phone telephone tel mobile fax email "
    "mail street city town zip zipcode postcode postal po country url website manager price "
    "revenue invoice payment credit eur usd gbp created updated modified placed entered received "
    "exported previous lead timezone status rating score sku barcode tracking plate registration "
    "licence license vin year model make brand colour color odometer mileage engine co2 emission "
    "tare bemerkung adresse telefon"
)
_MOSTLY_HARMLESS = _set("address contact value sale ordered eta actual last fuel tank seat empty")
_BINDING = _set(
    "demand weight volume quantity qty pallet parcel crate duration latest earliest deadline window"
)
"""Among stops, these outweigh the words above, as in "Actual weight" and "Latest ETA"."""
_IDENTIFYING = _set("id code no nr number ref")
_DESCRIBING = _set(
    "priority rank sequence seq route tour zone region area district territory cluster group class "
    "category type level floor house population elevation altitude distance cost index row unnamed "
    "x y lat lon lng latitude longitude since age penalty"
)
"""Numbers that are no load, even where a load is lacking."""
_LOADS = _set(
    "demand weight wgt volume quantity qty load pallet parcel package box carton crate case piece "
    "pcs unit item colli cube cbm ldm bag bin container cage roll tote drum cylinder litre liter "
    "gallon tonne kg lb m3 mass gewicht menge paletten poids peso volumen cantidad aantal bedarf "
    "kilo ton pound pack passenger return cubic liefermenge"
)
_TIMES = _set(
    "time window tw hour minute duration open opening close closing earliest latest deadline due "
    "ready slot appointment arrival arrive departure depart start end until wait waiting dwell "
    "service unloading loading setup shift cutoff zeit uhrzeit dauer tijd heure hora horario"
)
_LIMITS = _set("max limit capacity payload restriction range speed overtime kapazitat")
_FORBIDDING = _set("forbidden excluded banned prohibited incompatible disallowed not")
_BREAKS = _set("break lunch pause")
_VEHICLES = _set(
    "driver skill equipment refrigerated refrigeration reefer frozen chilled liftgate taillift "
    "lift hazmat adr fahrer lorry temperature"
) | set(FLEET_WORDS)
_HOURS = _set("window hour opening slot appointment period")
_COSTS = _set("fixed km mile distance hour minute vehicle day")
_DAYS = _set("date day weekday datum")
_OF_VISITS = _set("delivery due service visit requested required planned of week")
_SERVING = _set(
    "assigned allowed home serving served origin source from base branch plant facility"
)
_NAMING = _set("id code name no nr number by preferred fixed default to")
_FIELDS = {
    "demand": "a load",
    **dict.fromkeys(("service", "opens", "closes", "window"), "a time"),
    **dict.fromkeys(("capacity", "max_duration", "vehicles"), "a limit"),
}
LOAD = Suspicion("a load", "demand")
BREAKS = Suspicion("breaks", None)
SHIPMENTS = Suspicion("shipments", None)


def stated_by_heading(column: Column) -> Suspicion | None:
    """What the heading names outright, such as prizes or several windows."""
    what = constraint_in(column.heading)
    if not what or nouns(column.heading) & {"note", "comment", "remark", "instruction"}:
        return None
    return Suspicion(what, FIELD_FOR.get(what)) if column.sample() else None


def refuse_shipments(table: Table) -> None:
    """Early, since their two places per row would be reported as missing coordinates."""
    for column in table.spare:
        if stated_by_heading(column) == SHIPMENTS:
            raise shipments_error(table, column)


def shipments_error(table: Table, column: Column) -> InputError:
    return InputError(
        f"{table.sheet.where}: column {column.title} looks like shipments from one stop to "
        "another, which cannot be planned here; to plan without it, add "
        f"--column {table.prefix}ignore={column.argument}"
    )


def is_harmless(column: Column, of_vehicles: bool = False) -> bool:
    said = nouns(column.heading)
    if said & {"max", "limit"} and "credit" not in said:
        return False
    if said & _HARMLESS or _is_reference(column.heading):
        return True
    if of_vehicles:
        # "Value" alone heads the numbers of a sheet of settings.
        return bool(said & _MOSTLY_HARMLESS) and said != {"value"}
    return bool(said & _MOSTLY_HARMLESS and not said & _BINDING) or (
        {"order"} < said <= {"order", "date", "time", "timestamp", "amount", "total"}
    )


def _is_reference(heading: str) -> bool:
    """Such as "Item no", or the "Unit" of an address. "Truck no" may tie a stop to a vehicle."""
    *first, last = terms(heading[:200]) or [""]
    if not first or last not in _IDENTIFYING:
        return last == "unit" and not first
    may_count = last in ("no", "nr", "number") and nouns(heading) & _BINDING
    return not (may_count or first[-1].endswith("s") or nouns(heading) & _VEHICLES)


def may_be_load(column: Column, capacities: Floats) -> bool:
    """Whether the numbers under an unknown heading each fit a vehicle, but not all together."""
    if is_harmless(column) or nouns(column.heading) & (_DESCRIBING | _IDENTIFYING):
        return False
    try:
        values = np.nan_to_num(column.numbers())
    except InputError:
        return False
    is_numbering = len(values) > 2 and (np.diff(values) == 1).all()
    fits = values.min() >= 0 and values.max() <= capacities.max()
    return bool(fits and values.sum() > capacities.min() and not is_numbering)


def suspicion(column: Column, has_demand: bool) -> Suspicion | None:
    if is_harmless(column) or not (texts := column.sample()):
        return None
    said, (ranks, unit, _) = nouns(column.heading), meaning(column.heading)
    if said & _FORBIDDING and said & {*_VEHICLES, *DEPOT_WORDS}:
        return Suspicion("a ban (list what is allowed instead)", None)
    if _holds_days(said, texts):
        return Suspicion("several days", None) if len(column.stated()) > 1 else None
    if 2 * sum(map(is_quantity, texts)) < len(texts):
        return _in_words(column, said)
    # Beside a demand, these are more often money and a shop's floor space.
    if has_demand and said & {"amount", "size"} and not said & (_LOADS | _LIMITS | _VEHICLES):
        return None
    if field := next((field for field in _FIELDS if field in ranks), None):
        return Suspicion(_FIELDS[field], field)
    return _by_words(said, unit, all(map(is_time_of_day, texts)))


def _holds_days(said: set[str], texts: list[str]) -> bool:
    if not said & _DAYS or not said <= _DAYS | _OF_VISITS or all(map(is_time_of_day, texts)):
        return False
    return not is_quantity(texts[0]) or bool(DATE_ALONE.match(texts[0])) or "date" not in said


def _in_words(column: Column, said: set[str]) -> Suspicion | None:
    """What a column of text states."""
    if said & _VEHICLES:
        return _on_vehicle(said)
    if said & _HOURS:
        return Suspicion("a time", "window")
    if said & {"type", "kind", "action", "task", "operation", "activity", "service"}:
        what = next(filter(None, map(constraint_in, sorted(column.stated()))), None)
        return Suspicion(what, "order_type" if what == "pickups" else None) if what else None
    return None


def _on_vehicle(said: set[str]) -> Suspicion:
    names_one = said & {*FLEET_WORDS, "driver", "fahrer"}
    return Suspicion("a demand on the vehicle", "allowed_vehicles" if names_one else "skills")


def is_about_vehicles(column: Column) -> bool:
    return bool(nouns(column.heading) & _VEHICLES)


def is_about_breaks(column: Column) -> bool:
    return bool(nouns(column.heading) & _BREAKS)


def are_goods(said: Set[str]) -> bool:
    """Whether these are all words for what vehicles carry, such as "crate"."""
    return said <= _LOADS


def _by_words(said: set[str], unit: str, has_clock_times: bool) -> Suspicion | None:
    if said & _BREAKS:
        return BREAKS
    if said & _LIMITS:
        return Suspicion("a limit", "capacity" if said & {"capacity", "payload"} else None)
    if "cost" in said:
        return Suspicion("a cost", None) if said & _COSTS else None
    if said & _VEHICLES and unit not in LOAD_UNITS:
        return _on_vehicle(said)
    if said & _LOADS or unit in LOAD_UNITS or "amount" in said:
        return LOAD
    # Here "m" is more often metres.
    if has_clock_times or said & _TIMES or (unit in TIME_UNITS and unit != "m"):
        return Suspicion("a time", "FIELD")
    return None


def names_a_depot(column: Column) -> bool:
    """Whether the heading is no more than "Depot", "Warehouse ID" or "Assigned depot"."""
    said = nouns(column.heading)
    return bool(said & {*DEPOT_WORDS, "assigned"}) and said <= {*DEPOT_WORDS, *_SERVING, *_NAMING}


def may_name_a_depot(column: Column) -> bool:
    """Whether it does so if its values are depots, as "Branch" and "Nearest hub" do."""
    said = nouns(column.heading)
    is_other = said & {"distance", "km", "time", *_FORBIDDING}
    return bool(said & {*DEPOT_WORDS, *_SERVING} - {"allowed"}) and not is_other
