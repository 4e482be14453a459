"""Solomon's format: one depot, time windows, unrounded distances."""

import math

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import (
    Line,
    bounded,
    has_line,
    is_number,
    lines_of,
    unbounded,
)
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import number_text
from parallel_mdvrp.model.validation import MAX_CUSTOMERS, check_size

_FLEET_HEADING = r"NUMBER\W+CAPACITY\W*$"
_COLUMNS = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME"


def is_solomon(text: str) -> bool:
    return has_line(_FLEET_HEADING, text[:2000])


def parse_solomon(text: str, name: str, notify: Notify) -> Instance:
    if text.count("\n") > 3 * MAX_CUSTOMERS:
        raise InputError(f"the file is past the limit of {MAX_CUSTOMERS:,} customers")
    lines = list(lines_of(text))
    heading = next((at for at, line in enumerate(lines) if is_solomon(line.text)), len(lines))
    rest = lines[heading + 1 :]
    first = next((at for at, line in enumerate(rest) if at and is_number(line.fields[0])), 0)
    if not first:
        raise InputError("Solomon's format needs a fleet and a table of places; is it cut short?")
    fleet, rows = rest[0], [line for line in rest[first:] if line.text.upper() != "EOF"]
    check_size(len(rows) - 1, 1)
    nodes = np.array([_node(line) for line in rows])
    if len(rows) == 1:
        notify("the table holds the depot and no customer")
    return Instance(
        name=name,
        ids=tuple(line.fields[0] for line in rows),
        coords=nodes[:, :2].copy(),
        demand=nodes[:, 2].copy(),
        windows=unbounded(nodes[:, 3:5]),
        service=nodes[:, 5].copy(),
        vehicles=np.array([float(fleet.count(0, "the vehicle count"))]),
        capacity=np.array([fleet.amount(1, "the capacity")]),
        max_duration=np.array([math.inf]),
        depot_capacity=np.array([math.inf]),
    )


def format_solomon(instance: Instance) -> str:
    if instance.num_depots > 1 or instance.coords is None or instance.windows is None:
        raise InputError(
            "Solomon's format needs one depot, coordinates and time windows; "
            "write a .vrp file instead"
        )
    (vehicles,) = np.nan_to_num(instance.vehicles, posinf=max(1, instance.num_customers))
    (capacity,) = np.nan_to_num(instance.capacity, posinf=math.ceil(instance.demand.sum()))
    columns = (instance.coords, instance.demand, bounded(instance.windows), instance.service)
    table = np.column_stack([np.arange(len(instance.ids)), *columns])
    lines = [" ".join(instance.name.split()) or "instance", "", "VEHICLE", "NUMBER  CAPACITY"]
    lines += [
        f"{number_text(vehicles):>6}  {number_text(capacity):>8}",
        "",
        "CUSTOMER",
        _COLUMNS,
        "",
    ]
    lines += [" ".join(f"{number_text(value):>9}" for value in row) for row in table]
    return "\n".join(lines) + "\n"


def _node(line: Line) -> list[float]:
    if len(line.fields) > 7:
        raise line.error(f"there are {len(line.fields)} values where Solomon's format has 7")
    line.value(0, "the customer number")
    amounts = ("the demand", "the ready time", "the due date", "the service time")
    position = [line.value(1, "x"), line.value(2, "y")]
    return position + [line.amount(at, what) for at, what in enumerate(amounts, 3)]
