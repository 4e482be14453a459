"""Cordeau's format: type 2 (several depots) and type 6 (with time windows).

A header `type vehicles customers depots`, a line `duration capacity` per depot, then a line
`id x y service demand frequency count combinations... [opens closes]` per customer and depot.
"""

import math
from collections.abc import Iterator
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import Line, bounded, is_title, lines_of, unbounded
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import number_text
from parallel_mdvrp.model.validation import check_size

_PLAIN, _WINDOWS = 2, 6
_OTHER_TYPES = {0: "VRP", 1: "periodic VRP", 3: "site-dependent VRP", 4: "VRP with windows"}
_OTHER_TYPES |= {5: "periodic VRP with windows", 7: "site-dependent VRP with windows"}
_MOST_TITLE_LINES = 5
_MOST_COMBINATIONS = 30
"""Each is a bit of an integer in other programs, so with more depots none are written."""


class _Header(NamedTuple):
    """The first line of a file."""

    kind: int | None
    vehicles: int
    """At each depot."""
    customers: int
    depots: int


def is_cordeau(text: str) -> bool:
    head = islice(lines_of(text), _MOST_TITLE_LINES + 2)
    widths = [len(line.fields) for line in dropwhile(is_title, head)]
    return widths[:2] in ([3, 2], [4, 2]) or (widths == [4] and len(text.split()) == 4)


def parse_cordeau(text: str, name: str, notify: Notify) -> Instance:
    lines = dropwhile(is_title, lines_of(text))
    kind, vehicles, num_customers, num_depots = _header(next(lines))
    limits = np.array([_limits(line) for line in _take(lines, num_depots, "depot limits")])
    customers = _take(lines, num_customers, "customers")
    depots = _take(lines, num_depots, "depots")
    if (extra := next(lines, None)) and extra.text.upper() != "EOF":
        raise extra.error("this is past the last depot; correct the counts in the header")
    if kind is None:
        kind = _WINDOWS if len(depots[0].fields) == _width(depots[0]) + 2 else _PLAIN
        notify(f"the header has no type; read as Cordeau's type {kind}")
    nodes = np.array([_node(line, kind) for line in depots + customers])
    for line, demand in zip(depots, nodes[:, 3], strict=False):
        if demand:
            raise line.error(f"a depot has demand {demand:g}; it must be 0. Are the counts right?")
    return Instance(
        name=name,
        ids=tuple(line.fields[0] for line in depots + customers),
        coords=nodes[:, :2].copy(),
        service=nodes[:, 2].copy(),
        demand=nodes[:, 3].copy(),
        windows=unbounded(nodes[:, 4:]) if kind == _WINDOWS else None,
        vehicles=np.full(num_depots, float(vehicles)),
        max_duration=np.where(limits[:, 0] > 0, limits[:, 0], math.inf),
        capacity=limits[:, 1].copy(),
        depot_capacity=np.full(num_depots, math.inf),
    )


def cordeau_numbers(instance: Instance) -> list[int]:
    """Each node's number: 1 to n for customers (their own ids, if they are these), then depots."""
    count, ids = instance.num_customers, instance.ids[instance.num_depots :]
    own = set(ids) == set(map(str, range(1, count + 1)))
    customers = map(int, ids) if own else range(1, count + 1)
    return [*range(count + 1, len(instance.ids) + 1), *customers]


def format_cordeau(instance: Instance) -> str:
    """The format has no word for "unlimited": a fleet or a capacity that cannot bind stands in."""
    if instance.coords is None:
        raise InputError("Cordeau's format needs coordinates; write a .vrp file instead")
    num_depots, windows = instance.num_depots, instance.windows
    vehicles = np.nan_to_num(instance.vehicles, posinf=max(1, instance.num_customers)).max()
    capacity = np.nan_to_num(instance.capacity, posinf=math.ceil(instance.demand.sum()))
    durations = np.nan_to_num(instance.max_duration, posinf=0)
    kind = _PLAIN if windows is None else _WINDOWS
    rows = [[kind, vehicles, instance.num_customers, num_depots]]
    rows += [list(limits) for limits in zip(durations, capacity, strict=True)]
    combinations = [2**depot for depot in range(num_depots) if num_depots <= _MOST_COMBINATIONS]
    numbers = cordeau_numbers(instance)
    for node in (*range(num_depots, len(numbers)), *range(num_depots)):
        row = [numbers[node], *instance.coords[node], instance.service[node], instance.demand[node]]
        row += [0, 0] if node < num_depots else [1, len(combinations), *combinations]
        rows.append(row if windows is None else [*row, *bounded(windows[node])])
    return "".join(" ".join(map(number_text, row)) + "\n" for row in rows)


def _header(line: Line) -> _Header:
    """Some courses hand out the files without the type."""
    names = ("the type", "the vehicle count", "the customer count", "the depot count")
    counts = [line.count(at, what) for at, what in enumerate(names[-len(line.fields) :])]
    kind = counts[0] if len(counts) == len(names) else None
    if kind is not None and kind not in (_PLAIN, _WINDOWS):
        problem = _OTHER_TYPES.get(kind, "unknown")
        raise line.error(f"Cordeau's type {kind} ({problem}) is not supported; only 2 and 6 are")
    vehicles, customers, depots = counts[-3:]
    check_size(customers, depots)
    return _Header(kind, vehicles, customers, depots)


def _take(lines: Iterator[Line], count: int, what: str) -> list[Line]:
    taken = list(islice(lines, count))
    if len(taken) < count:
        raise InputError(
            f"the file ends after {len(taken)} of the {count} lines of {what} that its header "
            "announces; is it cut short?"
        )
    return taken


def _limits(line: Line) -> tuple[float, float]:
    if len(line.fields) != 2:
        raise line.error(
            f"Cordeau's format has a line 'duration capacity' for each depot, but this one has "
            f"{len(line.fields)} values; is the depot count wrong, or is this another problem?"
        )
    return line.amount(0, "the duration limit"), line.amount(1, "the capacity")


def _width(line: Line) -> int:
    """How many fields come before the window."""
    return 5 if len(line.fields) <= 5 else 7 + line.count(6, "the combination count")


def _node(line: Line, kind: int) -> list[float]:
    line.value(0, "the id")
    values = [line.value(1, "x"), line.value(2, "y")]
    values += [line.amount(3, "the service time"), line.amount(4, "the demand")]
    if len(line.fields) > 5 and (visits := line.count(5, "the visit frequency")) > 1:
        raise line.error(f"the visit frequency is {visits}; periodic problems are not supported")
    width = _width(line)
    if len(line.fields) != (needed := width + 2 * (kind == _WINDOWS)):
        raise line.error(
            f"there are {len(line.fields)} values where type {kind} has {needed}; "
            "is the type wrong, or the line cut short?"
        )
    if kind == _WINDOWS:
        values += [line.amount(at, "the time window") for at in (width, width + 1)]
    return values
