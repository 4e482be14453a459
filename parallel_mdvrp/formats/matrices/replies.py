"""The replies of OSRM, openrouteservice, GraphHopper and Valhalla, saved as JSON."""

from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.sources import Matrix
from parallel_mdvrp.formats.matrices.waypoints import DAMAGE, rows_of
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.units import DISTANCE_UNITS, TIME_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import printable
from parallel_mdvrp.model.validation import check_matrix_size

_NEARLY_ZERO = {"distances": -0.2, "durations": -1.0}
"""In km and minutes. OSRM gives such values between places on one stretch of road."""


class _Reply(NamedTuple):
    """The parts that all services have, under their own names. Times are in seconds."""

    service: str
    distances: Any
    durations: Any
    unit: Any
    """Of the distances."""
    sources: Any = None
    targets: Any = None


def read_reply(
    document: Any, places: Places, options: InstanceOptions, assume: Notify
) -> dict[str, Matrix]:
    """Its "distances" and "durations", whichever it has."""
    if not isinstance(document, dict):
        raise InputError("this is no matrix; save the whole reply of the routing service")
    _refuse_error(document)
    try:
        reply = _parts(document, options.distance_unit or "m")
    except DAMAGE:
        raise InputError("the reply is incomplete; request it again, and save all of it") from None
    if (kilometres := DISTANCE_UNITS.get(str(reply.unit).lower())) is None:
        raise InputError(f"the unit {reply.unit!r:.40} is not known; request the table in km")
    scales = {"distances": kilometres, "durations": TIME_UNITS["s"]}
    tables = {key: square(rows, key) for key in scales if (rows := getattr(reply, key))}
    if len(sizes := {len(table) for table in tables.values()}) != 1:
        raise InputError('the reply needs "distances" or "durations", both of one size')
    rows = rows_of(reply.sources, reply.targets, sizes.pop(), places, assume, options.max_snap)
    assume(f"{reply.service} gives {reply.unit} and seconds; results are in km and minutes")
    if document.get("fallback_speed_cells"):
        assume("OSRM found no road between some places, and estimated those by the straight line")
    for key, table in tables.items():
        table[(table < 0) & (table * scales[key] > _NEARLY_ZERO[key])] = 0.0
    return {
        key: Matrix(table[np.ix_(rows, rows)], scales[key], []) for key, table in tables.items()
    }


def _refuse_error(document: dict[str, Any]) -> None:
    """Passes on the service's own words."""
    error = document.get("error")
    said = error if isinstance(error, dict) else document
    code = said.get("error_code") or said.get("code")
    message = error if isinstance(error, str) else said.get("message")
    has_table = document.keys() & {"distances", "durations", "times", "sources_to_targets"}
    if error or code not in (None, "Ok") or (message and not has_table):
        reasons = dict.fromkeys(map(str, filter(None, (code, message, *_hints(document)))))
        words = ": ".join(printable(part)[:300] for part in reasons)
        too_big = code in ("TooBig", 6004, 150) or "too many" in words.lower()
        remedy = "use a server with a higher limit" if too_big else "correct the request"
        raise InputError(f"the routing service answered {words or 'with an error'!r}; {remedy}")
    if document.get("status") in ("waiting", "processing"):
        raise InputError("GraphHopper has not finished this matrix; fetch its solution again")


def _hints(document: dict[str, Any]) -> list[Any]:
    """Where GraphHopper gives its reasons."""
    hints = document.get("hints")
    listed = hints[:3] if isinstance(hints, list) else []
    return [hint.get("message") for hint in listed if isinstance(hint, dict)]


def _parts(document: dict[str, Any], unit: str) -> _Reply:
    if "sources_to_targets" in document:
        return _valhalla(document)
    document = document.get("solution") or document
    distances, durations = document.get("distances"), document.get("durations")
    if "times" in document or "weights" in document or ("info" in document and not durations):
        return _Reply("GraphHopper", distances, document.get("times"), "m")
    ends = document.get("sources"), document.get("destinations")
    if "code" in document:
        return _Reply("OSRM", distances, durations, "m", *ends)
    query = (document.get("metadata") or document.get("info") or {}).get("query") or {}
    stated = (query.get("units"), *map(document.get, ("units", "unit", "distance_unit")))
    unit = next(filter(None, stated), unit)
    return _Reply("openrouteservice" if query else "the reply", distances, durations, unit, *ends)


def _valhalla(document: dict[str, Any]) -> _Reply:
    table = document["sources_to_targets"]
    if isinstance(table, dict):
        distances, durations = table.get("distances"), table.get("durations")
    else:
        cells = _flat(table)
        size = 1 + max(cell["from_index"] for cell in cells)
        check_matrix_size(size)
        by_pair = {(cell["from_index"], cell["to_index"]): cell for cell in cells}
        width = 1 + max(target for _, target in by_pair)
        distances, durations = (
            [[by_pair[origin, to].get(key) for to in range(width)] for origin in range(size)]
            for key in ("distance", "time")
        )
    ends = (_flat(document.get(key) or []) for key in ("sources", "targets"))
    return _Reply("Valhalla", distances, durations, document.get("units", "kilometers"), *ends)


def _flat(items: list[Any]) -> list[Any]:
    return [item for each in items for item in (each if isinstance(each, list) else [each])]


def square(rows: Any, key: str) -> Floats:
    """With NaN for null."""
    check_matrix_size(len(rows) if isinstance(rows, list) else 0)
    try:
        table = np.array(rows, dtype=np.float64)
    except DAMAGE:
        table = np.empty(0)
    if table.ndim != 2 or table.shape[0] != table.shape[1]:
        raise InputError(f'"{key}" is not a square of numbers; request the table of all to all')
    return table
