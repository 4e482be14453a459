"""VEHICLES_ALLOWED_CLIENTS_SECTION: the customers whom each vehicle may serve."""

from collections.abc import Mapping, Sequence

from parallel_mdvrp.formats.benchmarks.lines import Line
from parallel_mdvrp.formats.benchmarks.vrplib.document import Document
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.fleet.access import ANYONE, Access
from parallel_mdvrp.model.support.words import listed

ALLOWED_CLIENTS = "VEHICLES_ALLOWED_CLIENTS"


def read_allowed(
    document: Document, vehicles: Sequence[int], nodes: list[int]
) -> tuple[list[frozenset[int]], list[int]]:
    """The different sets of places, by their numbers, and which of the sets each vehicle has."""
    known = frozenset(nodes)
    if not document.has(ALLOWED_CLIENTS):
        return [known], [0] * len(vehicles)
    sets: dict[frozenset[int], int] = {}
    by_spelling: dict[tuple[str, ...], int] = {}
    chosen = []
    for line in document.rows(ALLOWED_CLIENTS, vehicles):
        if (spelling := tuple(line.fields[1:])) not in by_spelling:
            by_spelling[spelling] = sets.setdefault(_places(line, known), len(sets))
        chosen.append(by_spelling[spelling])
    return list(sets), chosen


def access_by_name(
    allowed: Mapping[str, frozenset[int]], customers: list[int], notify: Notify
) -> list[Access]:
    """What each customer asks for, from the places that each vehicle type may serve."""
    access, barred = [], []
    for customer in customers:
        names = sorted(name for name, places in allowed.items() if customer in places)
        if names:
            access.append(Access(vehicles=tuple(names)) if len(names) < len(allowed) else ANYONE)
        else:
            # An empty list of vehicles would let any of them serve it.
            access.append(Access(skills=(f"serving {customer}",)))
            barred.append(str(customer))
    if barred:
        notify(f"{ALLOWED_CLIENTS}_SECTION lets no vehicle serve {listed(barred)}")
    return access


def _places(line: Line, known: frozenset[int]) -> frozenset[int]:
    places = frozenset(line.count(at, "a customer") for at in range(1, len(line.fields)))
    if unknown := places - known:
        raise line.error(f"customer {min(unknown)} is not among the places; correct this row")
    return places
