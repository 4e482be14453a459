"""Road distances and travel times, from the files of --matrix and --durations."""

import re
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.bare import bare_layout, read_bare
from parallel_mdvrp.formats.matrices.gaps import require_reachable, with_gaps_marked
from parallel_mdvrp.formats.matrices.grid import MatrixSheet
from parallel_mdvrp.formats.matrices.pairs import headed_pairs, plain_pairs, read_pairs
from parallel_mdvrp.formats.matrices.plausibility import (
    doubt_distances,
    require_minutes,
    straight_kilometres,
)
from parallel_mdvrp.formats.matrices.replies import read_reply, square
from parallel_mdvrp.formats.matrices.sources import (
    UNITS,
    Matrix,
    matrix_sheet,
    scale_of,
    unit_words,
)
from parallel_mdvrp.formats.matrices.waypoints import rows_of
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.options import InstanceOptions, Source
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.sheets.delimited import delimited_sheet
from parallel_mdvrp.formats.tables.sheets.opening import (
    is_binary_workbook,
    named_sheets,
    split_sheet_name,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.text import parse_json, read_text
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.model.support.roads import NO_ROAD
from parallel_mdvrp.model.validation import check_matrix_size

_KINDS = ("distances", "durations")


class Length(Enum):
    """What a unit of distance is."""

    AS_POSITIONS = auto()
    KILOMETRE = auto()
    UNSTATED = auto()
    TRAVEL_TIME = auto()


class Roads(NamedTuple):
    """The matrices that were given, in the order of the instance's places."""

    distances: Floats | None = None
    durations: Floats | None = None
    in_minutes: bool = False
    """Whether the file of the durations fixes their unit."""
    length: Length = Length.AS_POSITIONS


class _Measured(NamedTuple):
    """A matrix with infinity for no road, in kilometres or minutes if its unit is known."""

    values: Floats
    has_unit: bool
    source: Source


def with_matrices(
    instance: Instance, places: Places, options: InstanceOptions, notify: Notify
) -> Instance:
    """Put the options' matrices in the place of the instance's own distances and times."""
    options = replace(
        options,
        open_routes=options.open_routes or instance.open_routes,
        allow_unserved=options.allow_unserved or instance.allow_unserved,
    )
    roads = read_matrices(places, options, notify, own=instance.distances)
    given = {key: getattr(roads, key) for key in _KINDS if getattr(roads, key) is not None}
    return replace(instance, **given) if given else instance


def read_matrices(
    places: Places,
    options: InstanceOptions,
    assume: Notify,
    beside_seconds: bool = False,
    by_default_speed: bool = False,
    own: Floats | None = None,
    needs_kilometres: bool = False,
) -> Roads:
    """`own` are the distances at hand.

    `beside_seconds` says that other times are in seconds, and `by_default_speed` that limits on
    time rest on the distances being kilometres. With `needs_kilometres`, costs or other limits do.
    """
    found = _read(options.matrix, "distances", places, options, assume)
    found |= _read(options.durations, "durations", places, options, assume)
    if not found:
        return Roads()
    distances, durations = map(found.get, _KINDS)
    if durations and not durations.has_unit:
        known = (
            distances.values if distances and distances.has_unit else straight_kilometres(places)
        )
        with naming(durations.source):
            require_minutes(durations.values, known, beside_seconds)
        assume(f"{durations.source} has the unit of the other times (--time-unit)")
    if distances and not distances.has_unit and (needs_kilometres or not durations):
        say = _saying(distances.source, assume)
        with naming(distances.source):
            doubt_distances(distances.values, places, by_default_speed or needs_kilometres, say)
    lengths = distances.values if distances else None if options.matrix else own
    length = _length_of(distances)
    if durations and lengths is None and (options.matrix or places.coords is None):
        assume("the cost is the travel time, as there are no distances")
        lengths, length = durations.values, Length.TRAVEL_TIME
    with naming(" and ".join(dict.fromkeys(str(each.source) for each in found.values()))):
        roads = without_gaps(lengths, durations and durations.values, places, options)
    return Roads(*roads, bool(durations and durations.has_unit), length)


def _length_of(distances: _Measured | None) -> Length:
    if distances is None:
        return Length.AS_POSITIONS
    return Length.KILOMETRE if distances.has_unit else Length.UNSTATED


def without_gaps(
    distances: Floats | None, durations: Floats | None, places: Places, options: InstanceOptions
) -> tuple[Floats | None, Floats | None]:
    """Puts NO_ROAD into both matrices wherever one of them is infinite."""
    gaps = np.logical_or.reduce(
        [np.isinf(each) for each in (distances, durations) if each is not None]
    )
    if not gaps.any():
        return distances, durations
    if not options.allow_unserved:
        require_reachable(~gaps, places, options.open_routes)
    if distances is None:
        assert places.coords is not None
        distances = distances_between(places.metric, places.coords, places.coords)
    if durations is not None:
        durations = np.where(gaps, NO_ROAD, durations)
    return np.where(gaps, NO_ROAD, distances), durations


def _saying(source: Source, assume: Notify) -> Notify:
    return lambda words: assume(f"{source} {words}")


def _read(
    source: Source | None, what: str, places: Places, options: InstanceOptions, assume: Notify
) -> dict[str, _Measured]:
    if not source:
        return {}
    with naming(source):
        check_matrix_size(len(places.ids))
    matrices, is_reply = _matrices(source, what, places, options, assume)
    if what == "durations" and what not in matrices:
        raise InputError(f"{source}: it holds distances, but no travel times; give it as --matrix")
    given = {"distances": options.distance_unit, "durations": options.time_unit}
    found = {}
    for kind, matrix in matrices.items():
        # What --durations holds besides its times is of no use.
        if what == "distances" or kind == what:
            with naming(source):
                values = with_gaps_marked(matrix, places, is_reply, _saying(source, assume))
            scale = matrix.scale or UNITS[kind].get(str(given[kind]).lower())
            if scale not in (None, 1) and not is_reply:
                assume(f"{source} is turned into {'km' if kind == 'distances' else 'minutes'}")
            found[kind] = _Measured(_scaled(values, scale or 1, is_reply), bool(scale), source)
    return found


def _scaled(values: Floats, scale: float, is_reply: bool) -> Floats:
    # These differ in the last digit, on which the fingerprints of stored instances rest.
    return values / (1 / scale) if is_reply else values * scale


def _matrices(
    source: Source, what: str, places: Places, options: InstanceOptions, assume: Notify
) -> tuple[dict[str, Matrix], bool]:
    """Also whether they come from a routing service."""
    path, title = split_sheet_name(source)
    if title is not None or is_binary_workbook(path):
        sheet = matrix_sheet(named_sheets(source, options.encoding, assume), what)
    else:
        text = read_text(path, options.encoding, assume)
        if re.match(r"\s*(?:\{|\[\s*[\[{])", text[:200]):
            with naming(path):
                document = parse_json(text)
                if isinstance(document, list) and isinstance(document[0], list):
                    return _from_lists(document, what, path, places, assume), False
                return read_reply(document, places, options, assume), True
        sheet = delimited_sheet(text, str(path))
    return _from_sheet(sheet, what, places, options.decimal, assume), False


def _from_lists(
    lists: list[Any], what: str, path: Path, places: Places, assume: Notify
) -> dict[str, Matrix]:
    table = square(lists, what)
    rows = rows_of(None, None, len(table), places, assume)
    matrix = Matrix(table[np.ix_(rows, rows)], None, np.argsort(rows).tolist())
    return _with_unit(matrix, what, _in_name(path))


def _from_sheet(
    sheet: Sheet, what: str, places: Places, decimal: str | None, assume: Notify
) -> dict[str, Matrix]:
    named = [*unit_words([], [sheet.title or ""]), *_in_name(Path(sheet.source))]
    columns = headed_pairs(sheet, places)
    layout = None if columns else bare_layout(sheet, places)
    if not layout and (columns := columns or plain_pairs(sheet, places)):
        return {
            kind: matrix._replace(scale=matrix.scale or scale_of(named, UNITS[kind]))
            for kind, matrix in read_pairs(sheet, columns, places, what, decimal, assume).items()
        }
    if layout:
        matrix, clocked = read_bare(sheet, layout, places, decimal, assume)
        said = unit_words([], layout.titles)
    else:
        grid = MatrixSheet(sheet, places, decimal, assume)
        matrix, clocked = grid.matrix(), grid.reader.clocked
        said = unit_words([grid.corner], grid.titles)
    return _with_unit(matrix, what, ["min"] if clocked else [*said, *named])


def _in_name(path: Path) -> list[str]:
    """A file called m.csv is a matrix, and need not be in metres."""
    return [word for word in unit_words([], [path.stem]) if len(word) > 1 or len(path.stem) > 1]


def _with_unit(matrix: Matrix, what: str, said: list[str]) -> dict[str, Matrix]:
    """The first word that is a unit also says whether these are distances or times."""
    for word in said:
        for kind in sorted(_KINDS, key=lambda kind: kind != what):
            if word in UNITS[kind] and (kind == what or word not in ("day", "days")):
                return {kind: matrix._replace(scale=UNITS[kind][word])}
    return {what: matrix}
