"""How a VRPLIB file measures distance."""

from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.vrplib.document import Document
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import check_matrix_size

ROUNDINGS = {"NONE": Metric.EUCLIDEAN, "NEAREST": Metric.ROUNDED}

_DIRECTED_ROUNDINGS = {"FLOOR_2D": np.floor, "CEIL_2D": np.ceil}
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
}


def customary_metric(coords: Floats, has_windows: bool) -> Metric:
    """TSPLIB rounds EUC_2D, but the sets with windows or fractions are published unrounded."""
    return Metric.EUCLIDEAN if has_windows or (coords % 1).any() else Metric.ROUNDED


def read_distances(
    document: Document, coords: Floats | None, ranks: list[int], notify: Notify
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
        return {"distances": _explicit(document, len(ranks))[np.ix_(ranks, ranks)]}
    if coords is None:
        raise InputError("NODE_COORD_SECTION is missing; is the file cut short?")
    if rounding := _DIRECTED_ROUNDINGS.get(kind):
        check_matrix_size(len(coords))
        return {"distances": rounding(distances_between(Metric.EUCLIDEAN, coords, coords))}
    return {"metric": _metric(document, coords, notify) if kind == "EUC_2D" else Metric.EUCLIDEAN}


def _metric(document: Document, coords: Floats, notify: Notify) -> Metric:
    if "ROUNDING" in document.keys:
        if (word := document.word("ROUNDING")) not in ROUNDINGS:
            raise document.keys["ROUNDING"].error(f"ROUNDING must be {' or '.join(ROUNDINGS)}")
        return ROUNDINGS[word]
    metric = customary_metric(coords, "TIME_WINDOW" in document.sections)
    if metric is Metric.ROUNDED:
        notify("distances are rounded to whole numbers, unless --no-round is given")
    else:
        notify("distances are not rounded, unless --round is given")
    return metric


def _explicit(document: Document, size: int) -> Floats:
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
