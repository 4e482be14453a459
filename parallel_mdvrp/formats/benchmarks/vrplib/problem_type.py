"""What a VRPLIB file's TYPE says of its rules."""

import re
from typing import NamedTuple

from parallel_mdvrp.formats.benchmarks.vrplib.document import Document
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import InputError

MIXED_FLEET = "HFVRP"
HUNDREDTHS = 100
"""PyVRP counts in whole numbers, so its files of mixed fleets have costs times this."""

_TYPE = re.compile(
    r"(MULTIDEPOT|MD)?(MT|HF?|(?P<sites>SD)|(?P<prizes>PC))?[AD]?(?P<kind>CO|OC|C|O|)(MD)?VRP"
    r"(I|MT|(?P<pickups>B|MB|SPD|MPD))?((?P<windows>TW)(?P<release>R)?)?"
)
_ANNOUNCED = {
    "windows": "TIME_WINDOW",
    "prizes": "PRIZE",
    "pickups": "BACKHAUL",
    "release": "RELEASE_TIME",
}
"""The parts of a TYPE, and the sections that they promise."""


class ProblemType(NamedTuple):
    """The rules that no section states."""

    name: str
    open_routes: bool
    strict_backhauls: bool
    cost_scale: int
    """The file's costs and prizes are this many times the true ones."""


def read_type(document: Document, notify: Notify) -> ProblemType:
    """Also refuses problems that have the same sections as ours but other rules."""
    word = document.word("TYPE")
    parts = _TYPE.fullmatch(name := re.sub(r"[\W_]", "", word) or "VRP")
    # SD stands for split deliveries too.
    if not parts or (parts["sites"] and not document.has("VEHICLES_ALLOWED_CLIENTS")):
        raise document.keys["TYPE"].error(
            f"TYPE {word[:30]} is not supported; CVRP, MDVRP, OVRP, HFVRP, VRPB, PCVRP, MTVRP, "
            "their TW forms, and SDVRPTW with a VEHICLES_ALLOWED_CLIENTS_SECTION are"
        )
    for part, section in _ANNOUNCED.items():
        if parts[part] and not document.has(section):
            raise InputError(f"TYPE is {word}, but {section}_SECTION is missing; is it cut short?")
    if strict := parts["pickups"] == "B":
        notify(f"as TYPE is {word}, deliveries come before pickups, and no trip has pickups alone")
    if in_hundredths := name == MIXED_FLEET and _has_whole_rates(document):
        notify(f"as TYPE is {word}, the file's costs are hundredths; another TYPE keeps them whole")
    return ProblemType(name, "O" in parts["kind"], strict, HUNDREDTHS if in_hundredths else 1)


def _has_whole_rates(document: Document) -> bool:
    name = "VEHICLES_UNIT_DISTANCE_COST"
    if name in document.keys:
        return not document.amount(name, 1) % 1
    rows = document.sections.get(name, [])
    return bool(rows) and not any(line.amount(1, "the cost per distance") % 1 for line in rows)
