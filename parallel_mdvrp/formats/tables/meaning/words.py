"""The words of a heading, and the one word that stands for all that mean the same."""

import re
import unicodedata

from parallel_mdvrp.formats.units import DISTANCE_UNITS, LOAD_UNITS, TIME_UNITS, UNIX_UNITS

CURRENCIES = ("eur", "euro", "usd", "gbp", "chf", "dollar")
DEGREE_UNITS = ("deg", "degrees", "wgs84")
UNITS = frozenset((*TIME_UNITS, *DISTANCE_UNITS, *LOAD_UNITS, *DEGREE_UNITS, *UNIX_UNITS))
UNITS |= {"units", "pcs", "hhmm", "mmss"}

_SAME = {
    "vehicle": "truck van lorry fahrzeug vehicule vehiculo voertuig",
    "vehicles": "trucks vans lorries fahrzeuge vehicules vehiculos veicoli voertuigen",
    "fleet": "fuhrpark flotte flota",
    "driver": "fahrer chauffeur technician engineer courier rider crew",
    "depot": "warehouse hub dc lager deposito almacen entrepot",
    "customer": "client kunden cust store",
    "stop": "stopp drop site visit",
    "location": "node point standort",
    "job": "task shipment",
    "delivery": "deliver delivered dropoff linehaul lieferung",
    "pickup": "pick picked pickedup backhaul abholung abholmenge",
    "collect": "collected collection",
    "name": "label nom nome naam bezeichnung",
    "type": "kind typ tipo",
    "count": "cnt number num no nr nb n anzahl aantal",
    "max": "maximum limit",
    "latitude": "lat latitud latitudine breitengrad",
    "longitude": "lon long lng longitud longitudine langengrad laengengrad",
    "coord": "coordinate koordinate pos gps geo",
    "open": "opening",
    "close": "closing",
    "start": "starting begin beginn",
    "end": "ending finish ende ziel until till bis",
    "window": "tw zeitfenster slot timeslot",
    "service": "svc servicezeit",
    "work": "working",
    "demand": "bedarf demande demanda",
    "quantity": "qty menge quantite cantidad liefermenge",
    "weight": "wt wgt mass masse gewicht poids peso tonnage",
    "volume": "vol volumen cube cubic",
    "pallet": "pallets palette paletten",
    "goods": "parcel package box boxes cases carton crate piece pcs items colli passenger "
    "cage roll tote drum cylinder bag bins containers pack ldm",
    "capacity": "cap kapazitat kapazitaet capacite capacidad",
    "licence": "license",
    "payload": "nutzlast",
    "cost": "rate price charge wage kosten cout coste",
    "need": "needed require required requirement",
    "cold": "fridge reefer refrigerated refrigeration chilled frozen cooled temp temperature",
    "hour": "hourly stunde",
    "eur": " ".join(CURRENCIES),
    "units": "",
    "unit": "m s t l g kmh kph mph",
    "min": "",
    "day": "days",
}
CONCEPTS = dict.fromkeys(UNITS, "unit")
for _concept, _units in (("hour", TIME_UNITS), ("km", DISTANCE_UNITS), ("kg", LOAD_UNITS)):
    CONCEPTS |= dict.fromkeys(_units, _concept)
CONCEPTS |= {word: own for own, others in _SAME.items() for word in (own, *others.split())}


def words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text)
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", plain)
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain.casefold())


def key(text: str) -> str:
    """What is left of a name without case, accents, spaces and punctuation."""
    return "".join(words(text))


def singular(word: str) -> str:
    if word.endswith("ies"):
        return word[:-3] + "y"
    return word[:-1] if len(word) > 3 and word[-1] == "s" and word[-2] not in "su" else word


def concept_of(word: str) -> str:
    return CONCEPTS.get(word) or CONCEPTS.get(singular(word), singular(word))
