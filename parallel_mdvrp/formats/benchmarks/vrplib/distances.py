"""How a VRPLIB file measures distance."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.formats.benchmarks.truncation import (
    TRUNCATED,
    distances_in_thousandths,
    truncated_distances,
)
from parallel_mdvrp.formats.benchmarks.vrplib.document import Document
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import MAX_MATRIX_PLACES, check_matrix_size

Rounding = Metric | Callable[[Floats], Floats]
"""A metric, or what makes a matrix of coordinates."""

ROUNDINGS = {"NONE": Metric.EUCLIDEAN, "NEAREST": Metric.ROUNDED}

BY_TYPE: dict[str, Rounding] = {
    "VRPB": Metric.ROUNDED,
    "HFVRP": distances_in_thousandths,
    "SDVRPTW": distances_in_thousandths,
    "PCVRPTW": truncated_distances,
    "MTVRPTWR": truncated_distances,
}
_NOTICES: dict[Rounding, str] = {
    Metric.EUCLIDEAN: "distances are not rounded, unless --round is given",
    Metric.ROUNDED: "distances are rounded to whole numbers, unless --no-round is given",
    truncated_distances: TRUNCATED,
    distances_in_thousandths: "distances are rounded to three decimals, unless --no-round is given",
}
_UNROUNDED_SETS = re.compile(r"(cmt|vrpnc|golden|kelly|li)[-_ ]?\d+|tai\d+[a-d]?", re.IGNORECASE)
_TRUNCATED_SETS = re.compile(r"(c|r|rc)[12](\d\d|_\d+_\d+)([-_.](25|50|100))?", re.IGNORECASE)
"""Solomon's, and Gehring and Homberger's."""
_FRACTIONAL_COST = re.compile(r"\d+\.\d*[1-9]\d*")
_DIRECTED_ROUNDINGS = {"FLOOR_2D": np.floor, "CEIL_2D": np.ceil}
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
}


class Family(NamedTuple):
    """What tells which published set a file belongs to."""

    name: str
    type: str


def customary_rounding(family: Family, coords: Floats, has_windows: bool) -> Rounding:
    """How the costs of an EUC_2D file's family are published.

    TSPLIB rounds, but the sets with windows or fractions and a few older ones are unrounded.
    """
    if rounding := BY_TYPE.get(family.type):
        # No matrix is that large, and the thousandths hardly matter.
        too_large = rounding is distances_in_thousandths and len(coords) > MAX_MATRIX_PLACES
        return Metric.EUCLIDEAN if too_large else rounding
    name = re.sub(r"(?i)\.(vrp|txt|dat)$", "", family.name)
    if has_windows and _TRUNCATED_SETS.fullmatch(name):
        return truncated_distances
    unrounded = has_windows or (coords % 1).any() or _UNROUNDED_SETS.fullmatch(name)
    return Metric.EUCLIDEAN if unrounded else Metric.ROUNDED


def read_distances(
    document: Document, family: Family, coords: Floats | None, ranks: list[int], notify: Notify
) -> dict[str, Any]:
    """The instance's `metric` or `distances`. `ranks` is each node's row in the file's matrix."""
    has_matrix = "EDGE_WEIGHT" in document.sections
    kind = document.word("EDGE_WEIGHT_TYPE") or ("EXPLICIT" if has_matrix else "EUC_2D")
    if kind not in (known := ("EUC_2D", "EXACT_2D", *_DIRECTED_ROUNDINGS, "EXPLICIT")):
        raise document.keys["EDGE_WEIGHT_TYPE"].error(
            f"EDGE_WEIGHT_TYPE {kind[:30]} is not supported; only {', '.join(known)} are"
        )
    if has_matrix != (kind == "EXPLICIT"):
        raise InputError("EDGE_WEIGHT_TYPE EXPLICIT and EDGE_WEIGHT_SECTION need each other")
    if kind != "EUC_2D" and "ROUNDING" in document.keys:
        raise document.keys["ROUNDING"].error(f"ROUNDING applies to EUC_2D, not to {kind}")
    if has_matrix:
        return {"distances": explicit_matrix(document, len(ranks))[np.ix_(ranks, ranks)]}
    if coords is None:
        raise InputError("NODE_COORD_SECTION is missing; is the file cut short?")
    if rounding := _DIRECTED_ROUNDINGS.get(kind):
        check_matrix_size(len(coords))
        return {"distances": rounding(distances_between(Metric.EUCLIDEAN, coords, coords))}
    if kind != "EUC_2D":
        return {"metric": Metric.EUCLIDEAN}
    chosen = _rounding(document, family, coords, notify)
    return {"metric": chosen} if isinstance(chosen, Metric) else {"distances": chosen(coords)}


def _rounding(document: Document, family: Family, coords: Floats, notify: Notify) -> Rounding:
    if "ROUNDING" in document.keys:
        if (word := document.word("ROUNDING")) not in ROUNDINGS:
            raise document.keys["ROUNDING"].error(f"ROUNDING must be {' or '.join(ROUNDINGS)}")
        return ROUNDINGS[word]
    family = family._replace(name=document.word("NAME") or family.name)
    rounding = customary_rounding(family, coords, "TIME_WINDOW" in document.sections)
    # CVRPLIB's unrounded sets have their best cost as the whole comment.
    if rounding is Metric.ROUNDED and _FRACTIONAL_COST.fullmatch(document.word("COMMENT")):
        rounding = Metric.EUCLIDEAN
    notify(_NOTICES[rounding])
    return rounding


def explicit_matrix(document: Document, size: int) -> Floats:
    check_matrix_size(size)
    layout = document.word("EDGE_WEIGHT_FORMAT") or "FULL_MATRIX"
    if layout not in (known := ("FULL_MATRIX", *_TRIANGLES)):
        raise document.keys["EDGE_WEIGHT_FORMAT"].error(
            f"EDGE_WEIGHT_FORMAT {layout[:30]} is not supported; only {', '.join(known)} are"
        )
    values = np.concatenate([np.empty(0), *document.weights])
    indices, offset = _TRIANGLES.get(layout, (None, 0))
    needed = size * (size + 1) // 2 - abs(offset) * size if indices else size * size
    if len(values) != needed:
        raise InputError(
            f"EDGE_WEIGHT_SECTION has {len(values):,} values, but {layout} has {needed:,} for "
            f"{size:,} places; is the file cut short?"
        )
    if indices is None:
        matrix = values.reshape(size, size)
    else:
        matrix, (rows, columns) = np.zeros((size, size)), indices(size, offset)
        matrix[rows, columns] = matrix[columns, rows] = values
    # TSPLIB's files put a huge number there, to forbid a step that no route takes.
    np.fill_diagonal(matrix, 0)
    return matrix
