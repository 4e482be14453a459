"""Reads a VRPLIB instance."""

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import unbounded
from parallel_mdvrp.formats.benchmarks.vrplib.distances import (
    Family,
    explicit_matrix,
    read_distances,
)
from parallel_mdvrp.formats.benchmarks.vrplib.document import Document, scan
from parallel_mdvrp.formats.benchmarks.vrplib.fleet import VehicleRows
from parallel_mdvrp.formats.benchmarks.vrplib.optaplanner import (
    report_unit,
    split_demands,
    take_names,
)
from parallel_mdvrp.formats.benchmarks.vrplib.orders import read_orders
from parallel_mdvrp.formats.benchmarks.vrplib.problem_type import MIXED_FLEET, read_type
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import check_matrix_size, check_size

_BY_NODE = (
    *("NODE_COORD", "DISPLAY_DATA", "DEMAND", "SERVICE_TIME", "TIME_WINDOW"),
    *("LINEHAUL", "BACKHAUL", "PRIZE", "RELEASE_TIME"),
)


def parse_vrplib(text: str, name: str, notify: Notify) -> Instance:
    document = scan(text)
    names = take_names(document)
    split_demands(document)
    kind = read_type(document, notify)
    ids = _ids(document)
    ranks = {number: rank for rank, number in enumerate(_order(document, list(ids), notify))}
    depots = _depots(document, list(ranks), notify)
    check_size(len(ids) - len(depots), len(depots))
    nodes = depots + sorted(ids.keys() - set(depots))
    coords = _coords(document, nodes)
    orders = read_orders(document, kind, nodes, len(depots))
    fleet = VehicleRows(document, kind, nodes, len(depots), notify)
    # A fleet that is not mixed after all belongs to none of the published mixed sets.
    family = Family(name, "" if kind.name == MIXED_FLEET and not fleet.is_mixed else kind.name)
    has_windows = "TIME_WINDOW" in document.sections
    instance = Instance(
        name=name,
        ids=tuple(ids[number] for number in nodes),
        labels=tuple(names[number] for number in nodes) if names else None,
        coords=coords,
        windows=unbounded(document.table("TIME_WINDOW", nodes, 2)) if has_windows else None,
        **orders,
        **fleet.per_depot(),
        **read_distances(document, family, coords, [ranks[number] for number in nodes], notify),
    )
    report_unit(document, notify)
    if not document.ends_in_eof:
        notify("the file does not end in EOF; make sure that it is not cut short")
    return fleet.listed_in(instance)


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
