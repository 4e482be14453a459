"""Solutions, or parts of them, in arrays that kernels read and write. Each has a row."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.algorithms.sisr.drafts.table import NO_TYPE
from parallel_mdvrp.core.jit.compile import by_reference, inlined, routine, unsigned, wide
from parallel_mdvrp.core.jit.records import Padded, Records, Short, Single, assign, new_records
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.arrays import Ints
from parallel_mdvrp.model.tours import Tours, new_tour


class Entry:
    """A route; or, with `NO_TYPE`, one customer that is on none."""

    vehicle_type: Short
    first: Short
    size: Short
    weight: Single
    """See `State.weight`."""
    is_lent: bool
    """Whether these are only some parts of another search's route."""


class Label(Padded):
    """What a row holds."""

    entries: int
    cells: int
    cost: float
    """The checker's objective. It is infinite unless the row is known to be feasible."""


@by_reference
class Shelf(NamedTuple):
    """A row's entries list their stops one after another in its `nodes`."""

    labels: Records
    entries: Records
    nodes: Ints


def new_shelf(problem: Problem, rows: int) -> Shelf:
    """Only what comes to be used is ever paged in."""
    customers = problem.num_nodes - problem.num_depots
    cells = customers + min(problem.max_reloads * int(problem.vehicles.sum()), 2 * customers)
    return Shelf(
        new_records(Label, rows, cost=math.inf),
        new_records(Entry, rows * 2 * customers).reshape(rows, -1),
        np.zeros((rows, cells), np.int32),
    )


def put(
    shelf: Shelf, row: int, packed: PackedTours, customers: Ints, cost: float = math.inf
) -> None:
    """Those of the customers that the tours lack are absent."""
    absent = customers[np.isin(customers, packed.stops, invert=True, kind="table")]
    types = np.append(packed.types, np.full(len(absent), NO_TYPE))
    sizes, nodes = np.append(packed.sizes, np.ones_like(absent)), np.append(packed.stops, absent)
    columns = {"vehicle_type": types, "first": sizes.cumsum() - sizes, "size": sizes}
    assign(shelf.entries[row, : len(sizes)], columns | {"weight": 1.0, "is_lent": False})
    shelf.nodes[row, : len(nodes)] = nodes
    assign(shelf.labels[row], {"entries": len(sizes), "cells": len(nodes), "cost": cost})


def copy_row(shelf: Shelf, row: int, source: Shelf, source_row: int) -> None:
    label = shelf.labels[row] = source.labels[source_row]
    shelf.entries[row, : label.entries] = source.entries[source_row, : label.entries]
    shelf.nodes[row, : label.cells] = source.nodes[source_row, : label.cells]


def tours_in(shelf: Shelf, row: int) -> Tours:
    label = shelf.labels[row]
    nodes, entries = shelf.nodes[row, : label.cells].tolist(), shelf.entries[row, : label.entries]
    return tuple(
        new_tour(kind, nodes[first : first + size])
        for kind, first, size, *_ in entries.tolist()
        if kind != NO_TYPE
    )


def customers_in(problem: Problem, shelf: Shelf, row: int) -> Ints:
    nodes = shelf.nodes[row, : shelf.labels[row].cells]
    return nodes[nodes >= problem.num_depots]


@inlined
def vacate(shelf: Shelf, row: int) -> None:
    label = shelf.labels[row]
    label.entries = label.cells = 0
    label.cost = math.inf


@inlined
def begin_entry(shelf: Shelf, row: int, vehicle_type: int, weight: float) -> None:
    label = shelf.labels[row]
    entry = shelf.entries[row, unsigned(label.entries)]
    entry.vehicle_type, entry.first, entry.size, entry.weight = vehicle_type, label.cells, 0, weight
    entry.is_lent, label.entries = False, label.entries + 1


@inlined
def add_stop(shelf: Shelf, row: int, node: int) -> None:
    """To the last entry."""
    label = shelf.labels[row]
    shelf.nodes[row, unsigned(label.cells)] = node
    shelf.entries[row, unsigned(label.entries - 1)].size += 1
    label.cells += 1


@routine
def add_stops(shelf: Shelf, row: int, stops: Ints) -> None:
    label, nodes = shelf.labels[row], shelf.nodes[row]
    first = label.cells
    for at in range(len(stops)):
        nodes[wide(first + at)] = stops[at]
    shelf.entries[row, unsigned(label.entries - 1)].size += len(stops)
    label.cells += len(stops)


@inlined
def add_absent(shelf: Shelf, row: int, customer: int) -> None:
    begin_entry(shelf, row, NO_TYPE, 1.0)
    add_stop(shelf, row, customer)
