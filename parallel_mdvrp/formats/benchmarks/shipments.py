"""The formats of Li and Lim and of Sartori and Buriol: one depot, and shipments with windows."""

import math
import re
from itertools import islice, takewhile
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import Line, has_line, is_number, lines_of
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.parts.shipments import Shipment
from parallel_mdvrp.model.validation import MAX_CUSTOMERS, check_matrix_size, check_size

_FIELDS = 9
_HEADING = re.compile(r"([a-z-]+)\s*:?\s*(.*)", re.IGNORECASE)


def is_li_lim(text: str) -> bool:
    lines = list(islice(lines_of(text[:2000]), 2))
    has_shape = [len(line.fields) for line in lines] == [3, _FIELDS]
    return has_shape and all(is_number(field) for line in lines for field in line.fields)


def is_sartori_buriol(text: str) -> bool:
    return has_line(r"TYPE\W+PDPTW", text[:2000]) and has_line(r"NODES\W*$", text[:2000])


def parse_li_lim(text: str, name: str, notify: Notify) -> Instance:
    fleet, *rows = islice(lines_of(text), MAX_CUSTOMERS + 3)
    check_size(len(rows) - 1, 1)
    return _instance(
        name,
        [line for line in rows if line.text.upper() != "EOF"],
        vehicles=fleet.count(0, "the vehicle count"),
        capacity=fleet.amount(1, "the capacity"),
        speed=fleet.amount(2, "the speed") or 1.0,  # Some published files say 0.
    )


def parse_sartori_buriol(text: str, name: str, notify: Notify) -> Instance:
    lines = lines_of(text)
    headings = _headings(list(takewhile(lambda line: line.fields[0].upper() != "NODES", lines)))
    check_matrix_size(size := headings["SIZE"].count(0, "the size"))
    rows = list(takewhile(lambda line: line.fields[0].upper() != "EDGES", lines))
    edges = list(takewhile(lambda line: line.fields[0].upper() != "EOF", lines))
    for what, found in (("NODES", rows), ("EDGES", edges)):
        if len(found) != size or not size:
            raise InputError(
                f"{what} has {len(found):,} lines for a SIZE of {size:,}; is it cut short?"
            )
    minutes = np.array([_times(line, size) for line in edges])
    capacity = headings["CAPACITY"].amount(0, "the capacity")
    return _instance(name, rows, capacity=capacity, distances=minutes, metric=Metric.GREAT_CIRCLE)


def _headings(lines: list[Line]) -> dict[str, Line]:
    matches = ((line, _HEADING.fullmatch(line.text)) for line in lines)
    found = {
        own[1].upper(): Line(line.number, own[2], own[2].split()) for line, own in matches if own
    }
    for needed in ("SIZE", "CAPACITY"):
        if needed not in found:
            raise InputError(f"{needed} is missing before NODES; add it")
    return found


def _times(line: Line, size: int) -> Floats:
    if len(line.fields) != size:
        raise line.error(f"there are {len(line.fields):,} travel times, but {size:,} places")
    try:
        return np.array(line.fields, float)
    except ValueError:
        return np.array([line.amount(at, "a travel time") for at in range(size)])


def _instance(name: str, rows: list[Line], **fields: Any) -> Instance:
    """The first row is the depot. With a matrix, the positions are latitude and longitude."""
    nodes = np.array(list(map(_node, rows)))
    coords = nodes[:, 1::-1] if "distances" in fields else nodes[:, :2]
    if nodes[0, 5]:
        raise rows[0].error("the depot has a service time, which is not supported; set it to 0")
    return Instance.from_arrays(
        coords[:1],
        coords[1:],
        name=name,
        ids=[line.fields[0] for line in rows],
        demand=0.0,
        service=nodes[1:, 5],
        windows=nodes[:, 3:5],
        shipments=_shipments(rows),
        **fields,
    )


def _node(line: Line) -> list[float]:
    if len(line.fields) > _FIELDS:
        raise line.error(f"there are {len(line.fields)} values where the format has {_FIELDS}")
    signed = [line.value(at, what) for at, what in enumerate(("x", "y", "the demand"), 1)]
    times = ("the ready time", "the due date", "the service time")
    return signed + [line.amount(at, what) for at, what in enumerate(times, 4)]


def _shipments(rows: list[Line]) -> list[Shipment]:
    """Each end names the other, and the delivery's demand is minus the pickup's."""
    nodes = {line.count(0, "the place's number"): node for node, line in enumerate(rows)}
    shipments = []
    for node, line in enumerate(rows[1:], 1):
        pickup, delivery = line.count(7, "its pickup"), line.count(8, "its delivery")
        if bool(pickup) == bool(delivery) or (pickup or delivery) not in nodes:
            raise line.error("it must name one other place, as its pickup or as its delivery")
        other, amount = rows[nodes[pickup or delivery]], line.value(3, "the demand")
        if nodes.get(other.count(8 if pickup else 7, "its other end")) != node:
            raise line.error(f"its other end, on line {other.number}, does not name it in turn")
        if not math.isclose(amount, -other.value(3, "the demand")) or (amount < 0 and delivery):
            raise line.error(
                f"its demand must be minus that on line {other.number}, and the pickup's 0 or more"
            )
        shipments += [Shipment(node, nodes[delivery], amount)] if delivery else []
    return shipments
