"""What a VRPLIB file says of each customer's order."""

import math
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.vrplib.document import Document
from parallel_mdvrp.formats.benchmarks.vrplib.problem_type import ProblemType
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_LOADS

_LOADS = ("DEMAND", "LINEHAUL", "BACKHAUL")


def count_loads(document: Document) -> int:
    """The first row of amounts has one for each load."""
    rows = next(filter(None, map(document.sections.get, _LOADS)), None)
    if rows and len(rows[0].fields) - 1 > MAX_LOADS:
        raise rows[0].error(f"{len(rows[0].fields) - 1} loads are past the limit of {MAX_LOADS}")
    return max(len(rows[0].fields) - 1, 1) if rows else 1


def read_orders(
    document: Document, kind: ProblemType, nodes: list[int], num_depots: int
) -> dict[str, Any]:
    """The instance's fields on customers. `nodes` are the file's numbers, depots first."""
    deliveries = _amounts(document, _deliveries_section(document), nodes, num_depots)
    pickup = _amounts(document, "BACKHAUL", nodes, num_depots)
    release = _times(document, "RELEASE_TIME", nodes, num_depots)
    # No trip sets out with a depot's goods, so its release time means nothing.
    release[:num_depots] = 0
    strict = kind.strict_backhauls and bool(pickup.any())
    return {
        "demand": deliveries[:, 0].copy(),
        "other_demand": deliveries[:, 1:].copy() if deliveries.shape[1] > 1 else None,
        "pickup": pickup if pickup.any() else None,
        "deliveries_first": strict,
        "pickups_alone": not strict,
        "service": _times(document, "SERVICE_TIME", nodes, num_depots),
        "release": release if release.any() else None,
        "prizes": _prizes(document, nodes, num_depots, kind.cost_scale),
    }


def _deliveries_section(document: Document) -> str:
    if document.has("DEMAND") and document.has("LINEHAUL"):
        raise InputError("DEMAND_SECTION and LINEHAUL_SECTION both give the deliveries; keep one")
    if document.has("CAPACITY") and not any(map(document.has, _LOADS)):
        raise InputError("there is a capacity, but DEMAND_SECTION is missing; is it cut short?")
    return "LINEHAUL" if document.has("LINEHAUL") else "DEMAND"


def _amounts(document: Document, name: str, nodes: list[int], num_depots: int) -> Floats:
    amounts = document.each(name, nodes, 0.0, count_loads(document))
    if (loaded := np.flatnonzero(amounts[:num_depots].any(axis=1))).size:
        raise document.rows(name, nodes)[loaded[0]].error(
            f"depot {nodes[loaded[0]]} has {name.lower()} {amounts[loaded[0]].max():g}, which "
            "could be a load or a limit; set it to 0, or take the place out of DEPOT_SECTION"
        )
    return amounts


def _times(document: Document, name: str, nodes: list[int], num_depots: int) -> Floats:
    """A key gives one time for all customers, and none for depots."""
    times = document.each(name, nodes, 0.0)[:, 0].copy()
    if name in document.keys:
        times[:num_depots] = 0
    return times


def _prizes(document: Document, nodes: list[int], num_depots: int, scale: int) -> Floats | None:
    """A customer with a prize of 0 must be served."""
    prizes = document.each("PRIZE", nodes, 0.0)[:, 0] / scale
    prizes[:num_depots] = 0
    return np.where(prizes > 0, prizes, math.inf) if prizes.any() else None
