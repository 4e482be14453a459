"""The usual names of columns, and what a heading therefore means."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from parallel_mdvrp.formats.units import DISTANCE_UNITS, TIME_UNITS

# Each field's names without case, accents or spaces. Those after a | are a weaker match.
_NAMES = {
    "id": "id identifier | no nr num number code ref reference kundennummer kundennr custno "
    "| customer client stop node site location store drop point depot warehouse order index",
    "name": "name label nom nombre nome naam bezeichnung | title company kunde cliente "
    "| customer client stop site location store place depot warehouse",
    "type": "type kind role typ tipo | art category",
    "depot": "isdepot depotflag iswarehouse | depot",
    "x": "x xcoord xcoordinate coordx xpos posx xkoordinate easting",
    "y": "y ycoord ycoordinate coordy ypos posy ykoordinate northing",
    "latitude": "latitude lat latitud latitudine breitengrad | breite",
    "longitude": "longitude lon long lng longitud longitudine langengrad laengengrad | lange",
    "demand": "demand demands bedarf demande demanda | quantity qty load menge quantite cantidad "
    "delivery | weight volume amount units pallets parcels packages boxes cases size kg",
    "service": "service servicetime serviceduration servicezeit | stoptime unloadingtime "
    "unloadtime dwelltime handlingtime | duration",
    "opens": "opens open opening openingtime opentime twstart twopen twearly twfrom twbegin "
    "windowstart windowopen windowopens windowfrom timewindowstart timewindowfrom starttw "
    "readytime earliest earliesttime earliestarrival earlieststart "
    "| ready early start starttime from timefrom fromtime von",
    "closes": "closes close closing closingtime closetime twend twclose twlate twto "
    "windowend windowclose windowcloses windowto timewindowend timewindowto endtw duetime "
    "latest latesttime latestarrival lateststart deadline "
    "| due duedate late end endtime to until timeto totime bis",
    "window": "window timewindow tw zeitfenster | openinghours timeslot slot",
    "vehicles": "vehicles numvehicles numberofvehicles noofvehicles nvehicles vehiclecount "
    "maxvehicles fleet fleetsize fahrzeuge vehicules vehiculos | trucks vans numtrucks",
    "capacity": "vehiclecapacity truckcapacity vancapacity capacitypervehicle "
    "| capacity cap kapazitat kapazitaet capacite capacidad maxload payload",
    "max_duration": "maxduration maximumduration durationlimit maxrouteduration routeduration "
    "maxroutetime maxtime timelimit | shift shiftlength shiftduration workinghours",
    "depot_capacity": "depotcapacity warehousecapacity totalcapacity maxtotalload totalloadlimit "
    "| totalload stock supply",
}
_MORE_NAMES = {
    "demand": "weight volume quantity qty load pallets parcels packages box cases cartons crates "
    "pieces items colli cube gewicht poids peso volumen kilos tonnage passengers palletspaces "
    "capacityrequired requiredcapacity capacityneeded capacityused",
    "service": "servicing unloading unload dwell handling onsite stopduration visitduration "
    "visittime timeonsite timeatstop unloadingduration standzeit droptime visitlength",
    "opens": "twmin windowmin timewindowmin windowbegin timewindowbegin timewindowopen notbefore "
    "windowearliest timewindowearliest after timestart timeopen openfrom openingfrom earliestfrom "
    "slotstart slotfrom shiftstart workstart hourfrom hourstart openhour openinghour starthour "
    "starttimewindow startwindow",
    "closes": "twmax windowmax timewindowmax timewindowclose notafter windowlatest "
    "timewindowlatest before by timeend timeclose openuntil opento timeuntil till slotend slotto "
    "shiftend workend hourto hourend closehour closinghour endhour endtimewindow endwindow dueby",
    "vehicles": "vehicle truck van",
    "capacity": "maxweight weightcapacity loadcapacity capacityweight weightlimit loadlimit "
    "maxvolume volumecapacity capacityvolume maxpayload palletcapacity maxpallet",
    "max_duration": "maxshift maxshiftlength maxshiftduration maxworkingtime maxworktime "
    "maxworkinghour maxhour maxtourduration routetimelimit shifttime",
}
"""Found only by a loose reading, after all of the above."""
LOOSE = 4
"""The rank from which on a heading matches only without its prefixes, numbers and plurals."""
ORDER_FIELDS = (
    *("pickup", "order_type", "skills", "allowed_vehicles", "assigned_depot"),
    *("prize", "optional", "required", "release"),
)
"""These are known by their values as well as their headings, once the rest has been placed."""
FIELDS = (*_NAMES, *ORDER_FIELDS)
_REPEATABLE = re.compile(r"(demand|pickup|capacity|skills)([2-9]|1[0-6])")
DEPOT_FIELDS = ("vehicles", "capacity", "max_duration", "depot_capacity")
COORDINATE_FIELDS = ("x", "y", "latitude", "longitude")
NUMBER_FIELDS = (*COORDINATE_FIELDS, "demand", "service", "opens", "closes", *DEPOT_FIELDS)

DEPOT_WORDS = (
    *("depot", "warehouse", "hub", "dc", "distributioncenter", "distributioncentre"),
    *("lager", "deposito", "almacen", "entrepot"),
)
CUSTOMER_WORDS = (
    *("customer", "client", "cliente", "stop", "delivery", "deliveries", "drop", "dropoff"),
    *("order", "store", "kunde", "kunden"),
)
FLEET_WORDS = (
    *("vehicle", "fleet", "truck", "van", "lorries", "fahrzeug", "fahrzeuge", "fuhrpark", "flotte"),
    *("vehicule", "vehiculo", "flota", "veicoli", "voertuigen", "lorry"),
)
LOAD_UNITS = {
    **dict.fromkeys(("kg", "kgs", "kilo", "kilos", "kilograms"), "kg"),
    **dict.fromkeys(("t", "ton", "tons", "tonne", "tonnes"), "t"),
    **dict.fromkeys(("lb", "lbs", "pounds"), "lb"),
    **dict.fromkeys(("l", "ltr", "litre", "litres", "liter", "liters", "dm3"), "l"),
    **dict.fromkeys(("m3", "cbm"), "m3"),
    **dict.fromkeys(("ft3", "cuft"), "ft3"),
    **dict.fromkeys(("gal", "gallons"), "gal"),
    **{unit: unit for unit in ("g", "oz", "ml", "hl", "pallets")},
}
CURRENCIES = ("eur", "euro", "usd", "gbp", "chf", "dollar")
PICKUP_WORDS = frozenset(
    ("pickup", "pick", "picked", "pickedup", "up", "backhaul", "return", "abholung", "abholmenge")
) | {"collect", "collected", "collection"}
DELIVERY_WORDS = frozenset(
    ("delivery", "deliver", "delivered", "drop", "off", "dropoff", "linehaul", "lieferung")
)
DEGREE_UNITS = ("deg", "degrees", "wgs84")
UNIX_UNITS = ("unix", "epoch")
UNITS = frozenset((*TIME_UNITS, *DISTANCE_UNITS, *LOAD_UNITS, *DEGREE_UNITS, *UNIX_UNITS))
UNITS |= {"units", "pcs", "hhmm", "mmss"}
_OWNERS = (*CUSTOMER_WORDS, *DEPOT_WORDS, "cust", "node", "site", "location", "point", "gps", "geo")
_FILLERS = {
    *(*_OWNERS, "deliver", "dest", "destination", "ship", "shipment", "address", "job", "task"),
    *("total", "gross", "required", "requested", "planned", "estimated", "est", "expected", "avg"),
    *("average", "available", "allowed", "of", "in", "per", "the", "at", "utc", "local", "1"),
    *("since", "midnight", "decimal", "dd", "coord", "coordinate", "timestamp", "arrival"),
    "net",
}
_COUNTING = {"number", "num", "no", "nr", "nb", "n", "count"}
_SPELLINGS = {"maximum": "max", "boxes": "box", "svc": "service", "wt": "weight", "vol": "volume"}
_MEASURES = {
    *("demand", "weight", "volume", "quantity", "qty", "load", "pallets", "boxes", "parcels"),
    *("capacity", "service", "time", "duration", "window", "earliest", "latest", "unloading"),
    *("vehicle", "vehicles", "depot", "warehouse", "distance", "latitude", "longitude"),
}
_GLUED = {*_MEASURES, *_FILLERS, *_COUNTING, *UNITS, "max", "maximum", "id", "type", "assigned"}
_GLUED |= {"start", "end", "from", "to", "open", "close", "route", "travel", "actual", "limit"}
_GLUED |= {"pickup", "allowed"}
_VAGUE = {"amount", "size", "delivery", "duration", "from", "to", "long", "lange", "breite", "cap"}
"""With a prefix, these are as likely to mean something else: "Total amount", "Ship to"."""

_STATED = {
    "shipments": r"^pickup(lat|lon|lng|[xy]$|address|street|city|location|zip|post|id$|index|node)"
    r"|^pair(ed|id|edwith)?$|sibling",
    "pickups": r"pick(ed)?up|backhaul|^collect(ion)?s?(qty|quantity|demand)?$|abhol",
    "prizes": r"prize|^profits?$|^rewards?$|^penalty$|^optional$",
    "skills": r"^(required)?skills?(required)?\d*$",
    "release times": r"^release(time|date)?$",
    "precedence": r"^(precedence|predecessors?)$",
    "several windows": r"^(tw|(time)?window)(2|(start|end)2|2(start|end))$|^(opens?|closes?)2$",
}
FIELD_FOR = {
    "pickups": "pickup",
    "prizes": "prize",
    "skills": "skills",
    "release times": "release",
}
"""Those of the above that can be planned."""
_PICKUP = re.compile(r"\b(?:pick(?:ed)? ?ups?|collect(?:ed|ions?)?|backhauls?|returns?|abhol\w+)\b")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Meaning(NamedTuple):
    """What a heading says of its column."""

    ranks: dict[str, int]
    """The fields that a heading may name. The lower the rank, the better the match."""
    unit: str
    number: int = 1
    """2 in "Window start 2"."""


def words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text)
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", plain)
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain.casefold())


def key(text: str) -> str:
    """What is left of a name without case, accents, spaces and punctuation."""
    return "".join(words(text))


def _ranks() -> dict[str, dict[str, int]]:
    ranks: dict[str, dict[str, int]] = {}
    for field, tiers in _NAMES.items():
        for rank, tier in enumerate(tiers.split("|")):
            for name in tier.split():
                ranks.setdefault(name, {})[field] = 2 * rank
    return ranks


_RANKS = _ranks()


def _loose_ranks() -> dict[str, dict[str, int]]:
    ranks = {
        name: {field: LOOSE + 2} for field, more in _MORE_NAMES.items() for name in more.split()
    }
    for name, fields in _RANKS.items():
        own = {f: LOOSE + rank for f, rank in fields.items() if f in (*NUMBER_FIELDS, "window")}
        if own and name not in _VAGUE:
            ranks[name] = own
    return ranks


_LOOSE_RANKS = _loose_ranks()


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning:
    """Reads "Customer service time (min)" as `service`, in minutes."""
    heading = heading[:200]
    exact = _exact_meaning(heading)
    return exact if exact.ranks else _loose_meaning(heading, exact.unit)


def _exact_meaning(heading: str) -> Meaning:
    unit = _bracketed_unit(heading)
    parts = words(_BRACKETED.sub(" ", heading))
    name = "".join(parts)
    if name.endswith(("twmin", "windowmin")) and not unit:
        return Meaning({}, "")
    if parts[1:] and parts[-1] in UNITS:
        # In "Working hours (min)", the brackets say more.
        unit = unit or parts[-1]
        if name not in _RANKS:
            name = "".join(parts[: -2 if parts[-2] == "in" else -1])
    if name in _RANKS:
        return Meaning(_RANKS[name], unit)
    for owner in _OWNERS:
        if name.startswith(owner) and (ranks := _RANKS.get(name.removeprefix(owner))):
            # "Customer type" sorts customers; it does not tell them from depots.
            sorts = "type" in ranks and owner not in ("stop", "node", "site", "location", "point")
            return Meaning({} if sorts else {f: rank + 1 for f, rank in ranks.items()}, unit)
    return Meaning({}, unit)


def _bracketed_unit(heading: str) -> str:
    inners = _BRACKETED.findall(heading)
    found = [*map(key, inners), *(word for inner in inners for word in words(inner))]
    return next((unit for unit in found if unit in UNITS), "")


def _loose_meaning(heading: str, unit: str) -> Meaning:
    """Leaves out words that say nothing, at first as few as it can."""
    parts = terms(_BRACKETED.sub(" ", heading))
    number = max((int(part) for part in parts if re.fullmatch("[2-9]", part)), default=1)
    parts = [part for part in parts if not re.fullmatch("[1-9]", part)]
    for kept in _readings(parts):
        name = "".join(kept)
        if ranks := _LOOSE_RANKS.get(name) or _LOOSE_RANKS.get("".join(map(singular, kept))):
            # "Vehicle" and "Truck no" name one; "Number of trucks" counts them.
            if "vehicles" in ranks and not (name.endswith("s") or "count" in parts):
                break
            dropped = (part for part in parts if part in UNITS and part not in kept)
            hours = "h" if "hour" in name and "window" not in ranks else ""
            return Meaning(ranks, unit or next(dropped, hours), number)
    return Meaning({}, unit, number)


def _readings(parts: list[str]) -> Iterator[list[str]]:
    parts = parts[2:] if parts[:2] == ["ship", "to"] else parts
    lead = next((at for at, part in enumerate(parts) if part not in _FILLERS), len(parts))
    yield from (parts[start:] for start in range(lead + 1))
    plain = [part for part in parts if part not in _FILLERS]
    # "Min" is a unit only after what it measures.
    unitless = [p for at, p in enumerate(plain) if p not in UNITS or (p == "min" and not at)]
    yield from (plain, unitless)
    yield [part for part in unitless if part != "time"]
    if not {"no", "nr", "number"} & set(plain[-1:]):
        yield from ([p for p in each if p not in _COUNTING] for each in (unitless, plain))
    if unitless == ["time"] and {"stop", "site"} & set(parts):
        yield ["stoptime"]


def terms(text: str) -> list[str]:
    """A heading's words, with numbers set apart and short forms spelled out."""
    parts = (part for word in words(text) for part in re.findall(r"^m3$|\d+|\D+", word))
    return [_SPELLINGS.get(term, term) for part in parts for term in _unglued(part)]


def _unglued(word: str) -> tuple[str, ...]:
    """TOTALWEIGHTKG is three words, though no capital or sign says so."""
    parts = _known_words(word) if len(word) <= 40 else None
    return parts if parts and _MEASURES.intersection(parts) else (word,)


@lru_cache(maxsize=4096)
def _known_words(text: str) -> tuple[str, ...] | None:
    for end in range(len(text), 1, -1):
        if text[:end] in _GLUED and (rest := _known_words(text[end:])) is not None:
            return (text[:end], *rest)
    return None if text else ()


def nouns(text: str) -> set[str]:
    """The words of a heading or a title in the singular, without numbers."""
    return {singular(term) for term in terms(text[:200]) if not term.isdecimal()}


def singular(word: str) -> str:
    if word.endswith("ies"):
        return word[:-3] + "y"
    return word[:-1] if len(word) > 3 and word[-1] == "s" and word[-2] not in "su" else word


def field_named(name: str, fields: Iterable[str]) -> str | None:
    """The one that a --column means, or one such as "demand2" where there may be several."""
    known = {key(field): field for field in fields}
    numbered = _REPEATABLE.fullmatch(key(name))
    return numbered[0] if numbered and numbered[1] in known else known.get(key(name))


def nth(field: str, index: int) -> str:
    """Where there are several: "demand" for 0, then "demand2"."""
    return f"{field}{index + 1}" if index else field


def unnumbered(field: str) -> str:
    return field.rstrip("0123456789")


def says_pickup(text: str) -> bool:
    return _PICKUP.search(" ".join(terms(text[:200]))) is not None


def order_kind(text: str) -> str | None:
    """Whether a cell says "pickup", "delivery" or "both"."""
    said = nouns(text) - {"only", "order", "stop", "customer", "job", "and"}
    if said & {"both", "exchange", "swap"} or (says_pickup(text) and said & DELIVERY_WORDS):
        return "both"
    if says_pickup(text) and said <= PICKUP_WORDS:
        return "pickup"
    return "delivery" if said <= DELIVERY_WORDS else None


def constraint_in(text: str) -> str | None:
    """The constraint that a heading, a title or a kind of stop plainly states."""
    name = key(_BRACKETED.sub(" ", text[:200]))
    ranks, _, number = meaning(text)
    if number > 1 and ranks.keys() & {"opens", "closes", "window"}:
        return "several windows"
    return next((what for what, pattern in _STATED.items() if re.search(pattern, name)), None)


def is_one_of(text: str, kinds: tuple[str, ...]) -> bool:
    """Whether a text begins with such a word: "Depots", "depot 2" and "DEPOT2" all do."""
    parts = words(text[:200])
    return any(
        candidate.rstrip("0123456789") in (kind, kind + "s")
        for candidate in ("".join(parts[:1]), "".join(parts[:2]))
        for kind in kinds
    )
