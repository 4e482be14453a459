"""Reads a VRPLIB instance."""

import re

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import unbounded
from parallel_mdvrp.formats.benchmarks.vrplib.distances import explicit_matrix, read_distances
from parallel_mdvrp.formats.benchmarks.vrplib.document import Document, scan
from parallel_mdvrp.formats.benchmarks.vrplib.fleet import read_fleet
from parallel_mdvrp.formats.benchmarks.vrplib.optaplanner import (
    report_unit,
    split_demands,
    take_names,
)
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import check_matrix_size, check_size

_TYPE = re.compile(
    r"(MULTIDEPOT|MD)?(MT|HF?)?[AD]?(?P<kind>CO|OC|C|O|)(MD)?VRP(I|MT)?(?P<windows>TW)?"
)
_BY_NODE = ("NODE_COORD", "DISPLAY_DATA", "DEMAND", "SERVICE_TIME", "TIME_WINDOW")


def parse_vrplib(text: str, name: str, notify: Notify) -> Instance:
    document = scan(text)
    names = take_names(document)
    split_demands(document)
    open_routes = _has_open_routes(document)
    ids = _ids(document)
    ranks = {number: rank for rank, number in enumerate(_order(document, list(ids), notify))}
    depots = _depots(document, list(ranks), notify)
    check_size(len(ids) - len(depots), len(depots))
    nodes = depots + sorted(ids.keys() - set(depots))
    coords = _coords(document, nodes)
    has_windows = "TIME_WINDOW" in document.sections
    instance = Instance(
        name=name,
        ids=tuple(ids[number] for number in nodes),
        labels=tuple(names[number] for number in nodes) if names else None,
        coords=coords,
        demand=_demand(document, nodes, len(depots)),
        service=_service(document, nodes, len(depots)),
        windows=unbounded(document.table("TIME_WINDOW", nodes, 2)) if has_windows else None,
        open_routes=open_routes,
        **read_fleet(document, depots, notify),
        **read_distances(document, name, coords, [ranks[number] for number in nodes], notify),
    )
    report_unit(document, notify)
    if not document.ends_in_eof:
        notify("the file does not end in EOF; make sure that it is not cut short")
    return instance


def _has_open_routes(document: Document) -> bool:
    """Also refuses problems that have the same sections as ours but other rules."""
    word = document.word("TYPE")
    if not (kind := _TYPE.fullmatch(re.sub(r"[\W_]", "", word) or "VRP")):
        raise document.keys["TYPE"].error(
            f"TYPE {word[:30]} is not supported; CVRP, MDVRP, OVRP and their TW forms are"
        )
    if kind["windows"] and "TIME_WINDOW" not in document.sections:
        raise InputError(f"TYPE is {word}, but TIME_WINDOW_SECTION is missing; is it cut short?")
    return "O" in kind["kind"]


def _ids(document: Document) -> dict[int, str]:
    """The number of each place, and how the file spells it."""
    size = document.count("DIMENSION")
    if name := next((name for name in _BY_NODE if name in document.sections), None):
        rows = document.numbered(name)
        if size not in (None, len(rows)):
            raise InputError(
                f"DIMENSION is {size:,}, but {name}_SECTION has {len(rows):,} rows; "
                "is the file cut short?"
            )
        return {number: line.fields[0] for number, line in rows.items()}
    if size is None or "EDGE_WEIGHT" not in document.sections:
        raise InputError("the file lists no places; is it cut short?")
    check_matrix_size(size)
    return {number: str(number) for number in range(1, size + 1)}


def _order(document: Document, listed: list[int], notify: Notify) -> list[int]:
    """The places in the order of the matrix's rows, which is that in which the file lists them."""
    by_number = sorted(listed)
    if listed == by_number:
        return listed
    # In TSPLIB itself, row k belongs to place k wherever that is listed.
    if by_number[-1] - by_number[0] < len(listed) and _goes_by_number(document, listed):
        return by_number
    if "EDGE_WEIGHT" in document.sections:
        notify("the rows of the matrix follow the order in which the places are listed")
    return listed


def _goes_by_number(document: Document, listed: list[int]) -> bool:
    """Whether the positions show that the matrix is in the order of the places' numbers."""
    if "EDGE_WEIGHT" not in document.sections or (coords := _coords(document, listed)) is None:
        return True
    matrix = explicit_matrix(document, len(listed))
    as_listed, by_number = (_misfit(matrix, each) for each in (coords, coords[np.argsort(listed)]))
    return by_number < as_listed / 2


def _misfit(matrix: Floats, coords: Floats) -> float:
    straight = distances_between(Metric.EUCLIDEAN, coords, coords)
    return float(np.abs(matrix / (matrix.sum() or 1) - straight / (straight.sum() or 1)).sum())


def _depots(document: Document, numbers: list[int], notify: Notify) -> list[int]:
    stated = document.count("DEPOTS")
    if "DEPOT" in document.sections:
        depots = _listed_depots(document, set(numbers))
    elif document.ends_in_eof:
        depots = sorted(numbers[: stated or 1])
        notify(f"with no DEPOT_SECTION, the first {len(depots)} of the places count as depots")
    else:
        raise InputError("DEPOT_SECTION is missing; is the file cut short?")
    if stated not in (None, len(depots)):
        raise InputError(f"DEPOTS is {stated}, but the file has {len(depots)}; correct one")
    return depots


def _listed_depots(document: Document, known: set[int]) -> list[int]:
    """A row is a depot's number, several numbers, or a number and that place's coordinates."""
    places = document.numbered("NODE_COORD") if "NODE_COORD" in document.sections else {}
    depots: set[int] = set()
    for line in document.sections["DEPOT"]:
        values = [line.value(at, "the depot") for at in range(len(line.fields))]
        place = places.get(int(values[0]))
        if place and values[1:] == [place.value(1, "x"), place.value(2, "y")]:
            del values[1:]
        if len(values) > 1 and len(document.sections["DEPOT"]) > 1 + (values[-1] != -1):
            raise line.error("a depot's row must hold its number, and may repeat its x and y")
        for value in values[:-1] if values[-1] == -1 else values:
            if value not in known or value in depots:
                fault = "is listed twice" if value in depots else "is not among the places"
                raise line.error(f"depot {value:g} {fault}; correct DEPOT_SECTION")
            depots.add(int(value))
    return sorted(depots)


def _coords(document: Document, nodes: list[int]) -> Floats | None:
    for name in ("NODE_COORD", "DISPLAY_DATA"):
        if name in document.sections:
            return document.table(name, nodes, 2, signed=True)
    return None


def _demand(document: Document, nodes: list[int], num_depots: int) -> Floats:
    if "DEMAND" not in document.sections:
        if "CAPACITY" in document.keys or "CAPACITY" in document.sections:
            raise InputError("there is a capacity, but DEMAND_SECTION is missing; is it cut short?")
        return np.zeros(len(nodes))
    demand = document.table("DEMAND", nodes, 1)[:, 0].copy()
    if (loaded := np.flatnonzero(demand[:num_depots])).size:
        raise document.rows("DEMAND", nodes)[loaded[0]].error(
            f"depot {nodes[loaded[0]]} has demand {demand[loaded[0]]:g}, which could be a load or "
            "a limit; set it to 0, or take the place out of DEPOT_SECTION"
        )
    return demand


def _service(document: Document, nodes: list[int], num_depots: int) -> Floats:
    if "SERVICE_TIME" in document.sections:
        return document.table("SERVICE_TIME", nodes, 1)[:, 0].copy()
    is_customer = np.arange(len(nodes)) >= num_depots
    return np.where(is_customer, document.amount("SERVICE_TIME", 0.0), 0.0)
