"""Whether a column that is not used looks like a constraint, by its heading and its values."""

from typing import NamedTuple

from parallel_mdvrp.formats.tables.names import (
    DEPOT_WORDS,
    FLEET_WORDS,
    LOAD_UNITS,
    meaning,
    nouns,
)
from parallel_mdvrp.formats.tables.table import Column
from parallel_mdvrp.formats.tables.values.clock import DATE_ALONE, is_quantity, is_time_of_day
from parallel_mdvrp.formats.units import TIME_UNITS


class Suspicion(NamedTuple):
    """What a column looks like."""

    what: str
    field: str | None
    """The likeliest field to map it to, or None if no field can hold it."""


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_HARMLESS = _set(
    "note comment remark instruction description memo info phone telephone tel mobile fax email "
    "mail address street city town zip zipcode postcode postal country contact url website manager "
    "price value revenue sale invoice payment eur usd gbp created updated modified placed ordered "
    "entered received exported eta actual previous last timezone status rating score sku barcode "
    "tracking plate registration licence license vin year model make brand colour color odometer "
    "mileage fuel tank engine seat co2 emission empty tare bemerkung adresse telefon"
)
_LOADS = _set(
    "demand weight wgt volume quantity qty load pallet parcel package box carton crate case piece "
    "pcs unit item colli cube cbm ldm bag bin container cage roll tote drum cylinder litre liter "
    "gallon tonne kg lb m3 mass gewicht menge paletten poids peso volumen cantidad aantal bedarf"
)
_TIMES = _set(
    "time window tw hour minute duration open opening close closing earliest latest deadline due "
    "ready slot appointment arrival arrive departure depart start end until wait waiting dwell "
    "service unloading loading setup shift cutoff zeit uhrzeit dauer tijd heure hora horario"
)
_LIMITS = _set("max limit capacity payload restriction range speed break lunch overtime kapazitat")
_VEHICLES = _set(
    "driver skill equipment refrigerated refrigeration reefer frozen chilled liftgate taillift "
    "lift hazmat adr fahrer lorry"
) | set(FLEET_WORDS)
_COSTS = _set("fixed km mile distance hour minute vehicle day")
_DAYS = _set("date day weekday datum")
_OF_VISITS = _set("delivery due service visit requested required planned of week")
_SERVING = _set("assigned home serving served origin source from base branch plant facility")
_NAMING = _set("id code name no nr number by preferred fixed default to")
_FIELDS = {
    "demand": "a load",
    **dict.fromkeys(("service", "opens", "closes", "window"), "a time"),
    **dict.fromkeys(("capacity", "max_duration", "vehicles"), "a limit"),
}
LOAD = Suspicion("a load", "demand")


def is_harmless(column: Column) -> bool:
    said = nouns(column.heading)
    return bool(said & _HARMLESS and not said & {"max", "limit"}) or (
        "order" in said and said <= {"order", "date", "time", "timestamp", "amount", "total"}
    )


def suspicion(column: Column, has_demand: bool) -> Suspicion | None:
    if is_harmless(column) or not (texts := column.sample()):
        return None
    said, (ranks, unit, _) = nouns(column.heading), meaning(column.heading)
    if said & _DAYS and said <= _DAYS | _OF_VISITS and not all(map(is_time_of_day, texts)):
        is_day = not is_quantity(texts[0]) or DATE_ALONE.match(texts[0]) or "date" not in said
        if is_day:
            return Suspicion("several days", None) if len(column.stated()) > 1 else None
    if 2 * sum(map(is_quantity, texts)) < len(texts):
        return Suspicion("a demand on the vehicle", None) if said & _VEHICLES else None
    # Beside a demand, these are more often money and a shop's floor space.
    if has_demand and said & {"amount", "size"} and not said & (_LOADS | _LIMITS | _VEHICLES):
        return None
    if field := next((field for field in _FIELDS if field in ranks), None):
        return Suspicion(_FIELDS[field], field)
    return _by_words(said, unit, all(map(is_time_of_day, texts)))


def _by_words(said: set[str], unit: str, has_clock_times: bool) -> Suspicion | None:
    if said & _LIMITS:
        return Suspicion("a limit", "capacity" if said & {"capacity", "payload"} else None)
    if "cost" in said:
        return Suspicion("a cost", None) if said & _COSTS else None
    if said & _VEHICLES:
        return Suspicion("a demand on the vehicle", None)
    if said & _LOADS or unit in LOAD_UNITS or "amount" in said:
        return LOAD
    if has_clock_times:
        return Suspicion("a time", "FIELD")
    # Here "m" is more often metres.
    if said & _TIMES or (unit in TIME_UNITS and unit != "m"):
        return Suspicion("a time", "FIELD")
    return None


def names_a_depot(column: Column) -> bool:
    """Whether the heading is no more than "Depot", "Warehouse ID" or "Assigned depot"."""
    said = nouns(column.heading)
    return bool(said & {*DEPOT_WORDS, "assigned"}) and said <= {*DEPOT_WORDS, *_SERVING, *_NAMING}


def may_name_a_depot(column: Column) -> bool:
    """Whether it does so if its values are depots, as "Branch" and "Nearest hub" do."""
    said = nouns(column.heading)
    return bool(said & {*DEPOT_WORDS, *_SERVING}) and not said & {"distance", "km", "time"}
