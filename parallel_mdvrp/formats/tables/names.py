"""The usual names of columns, and what a heading therefore means."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from parallel_mdvrp.formats.tables.values.clock import TIME_UNITS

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
FIELDS = tuple(_NAMES)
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
LOAD_UNITS = {
    **dict.fromkeys(("kg", "kgs"), "kg"),
    **dict.fromkeys(("t", "ton", "tons", "tonnes"), "t"),
    **dict.fromkeys(("lb", "lbs"), "lb"),
    **dict.fromkeys(("l", "litres", "liters"), "l"),
    **{unit: unit for unit in ("g", "m3", "pallets")},
}
DEGREE_UNITS = ("deg", "degrees", "wgs84")
UNITS = frozenset((*TIME_UNITS, *LOAD_UNITS, *DEGREE_UNITS, "km", "units", "pcs", "hhmm"))
_OWNERS = (*CUSTOMER_WORDS, *DEPOT_WORDS, "cust", "node", "site", "location", "point", "gps", "geo")

_UNSUPPORTED = {
    "pickups": r"pick(ed)?up|backhaul|^collect(ion)?s?(qty|quantity|demand)?$|abhol",
    "prizes": r"prize|^profits?$|^rewards?$|^penalty$|^optional$",
    "skills": r"^(required)?skills?(required)?$",
    "release times": r"^release(time|date)?$",
    "precedence": r"^(precedence|predecessors?)$",
    "several windows": r"^(tw|(time)?window)(2|(start|end)2|2(start|end))$|^(opens?|closes?)2$",
    "several kinds of load": r"^(demand|capacity)2$",
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Meaning(NamedTuple):
    """What a heading says of its column."""

    ranks: dict[str, int]
    """The fields that a heading may name. The lower the rank, the better the match."""
    unit: str


def words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text)
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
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


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning:
    """Reads "Customer service time (min)" as `service`, in minutes."""
    heading = heading[:200]
    unit = next((key(inner) for inner in _BRACKETED.findall(heading) if key(inner) in UNITS), "")
    parts = words(_BRACKETED.sub(" ", heading))
    name = "".join(parts)
    if parts[1:] and parts[-1] in UNITS:
        unit = parts[-1]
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


def unsupported(text: str) -> str | None:
    """The constraint that this heading or kind of stop states, if no method here honours it."""
    name = key(_BRACKETED.sub(" ", text[:200]))
    return next((what for what, pattern in _UNSUPPORTED.items() if re.search(pattern, name)), None)


def is_one_of(text: str, kinds: tuple[str, ...]) -> bool:
    """Whether a text begins with such a word: "Depots", "depot 2" and "DEPOT2" all do."""
    parts = words(text[:200])
    return any(
        candidate.rstrip("0123456789") in (kind, kind + "s")
        for candidate in ("".join(parts[:1]), "".join(parts[:2]))
        for kind in kinds
    )
