"""Road distances and travel times, from the files of --matrix and --durations."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.osrm import parse_osrm
from parallel_mdvrp.formats.matrices.sheet import MatrixSheet
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.options import InstanceOptions, Source
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.names import is_one_of, words
from parallel_mdvrp.formats.tables.sheets.delimited import delimited_sheet
from parallel_mdvrp.formats.tables.sheets.opening import is_binary_workbook, read_sheets
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.values.clock import TIME_UNITS
from parallel_mdvrp.formats.text import read_text
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.support.words import quoted
from parallel_mdvrp.model.validation import check_matrix_size

_SHEET_TITLES = {
    "distances": ("distance", "matrix"),
    "durations": ("duration", "time", "traveltime"),
}
_KILOMETRES = dict.fromkeys(("m", "metres", "meters"), 0.001)


class Roads(NamedTuple):
    """The matrices that were given, in the order of the instance's places."""

    distances: Floats | None = None
    durations: Floats | None = None
    in_minutes: bool = False
    """Whether the file of the durations fixes their unit."""


def with_matrices(instance: Instance, options: InstanceOptions, notify: Notify) -> Instance:
    """Put the options' matrices in the place of the instance's own distances and times."""
    roads = read_matrices(Places.of(instance), options, notify)
    given = {key: getattr(roads, key) for key in _SHEET_TITLES if getattr(roads, key) is not None}
    return replace(instance, **given) if given else instance


def read_matrices(places: Places, options: InstanceOptions, assume: Notify) -> Roads:
    roads = _read(options.matrix, "distances", places, options, assume)
    if options.durations:
        times = _read(options.durations, "durations", places, options, assume)
        roads = times._replace(distances=roads.distances)
    if roads.durations is None and _look_like_metres(roads.distances, places.degrees):
        assume(
            f"{options.matrix} is in km for travel times, though it looks like metres; "
            "if it is, write m in its top left cell"
        )
    return roads


def _read(
    path: Source | None, what: str, places: Places, options: InstanceOptions, assume: Notify
) -> Roads:
    if not path:
        return Roads()
    with naming(path):
        check_matrix_size(len(places.ids))
    if is_binary_workbook(Path(path)):
        sheet = _sheet_of(read_sheets(Path(path)), what)
    else:
        text = read_text(path, options.encoding, assume)
        if text[:200].lstrip().startswith(("{", "[[")):
            with naming(path):
                return _from_osrm(parse_osrm(text, places, assume), what, assume)
        sheet = delimited_sheet(text, str(path))
    matrix = MatrixSheet(sheet, places, options.decimal, assume)
    values = matrix.values(times=what == "durations")
    units = TIME_UNITS if what == "durations" else _KILOMETRES
    scale = next((units[word] for word in words(matrix.corner) if word in units), None)
    if scale and not matrix.clocked:
        values *= scale
    if what == "distances":
        return Roads(distances=values)
    if not (scale or matrix.clocked):
        assume(f"{path} has the unit of the other times (else write s or h in its top left cell)")
    return Roads(durations=values, in_minutes=bool(scale or matrix.clocked))


def _from_osrm(tables: dict[str, Floats], what: str, assume: Notify) -> Roads:
    durations = tables.get("durations")
    if what == "durations" and durations is None:
        raise InputError('it has no "durations"; request it with annotations=duration,distance')
    if what == "distances" and "distances" not in tables:
        assume("the cost is the travel time in minutes, as the OSRM table has no distances")
    else:
        assume("the OSRM table is in metres and seconds; results are in km and minutes")
    return Roads(tables.get("distances", durations), durations, durations is not None)


def _sheet_of(sheets: list[Sheet], what: str) -> Sheet:
    filled = [sheet for sheet in sheets if next(sheet.rows(), None)] or sheets[:1]
    titled = [sheet for sheet in filled if is_one_of(sheet.title or "", _SHEET_TITLES[what])]
    if len(titled or filled) > 1:
        raise InputError(
            f"{sheets[0].source}: which of the sheets {quoted([s.title or '' for s in filled])} "
            f"holds the {what}? Call that one alone {what.title()!r}"
        )
    return (titled or filled)[0]


def _look_like_metres(distances: Floats | None, degrees: Floats | None) -> bool:
    if distances is None or degrees is None:
        return False
    (straight,) = distances_between(Metric.GREAT_CIRCLE, degrees[:1], degrees)
    return bool(distances[0].sum() > 500 * np.sum(straight) > 0)
