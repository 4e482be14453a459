"""A matrix as a list, with one row per pair of places: from, to, and a distance or a time."""

from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.matrices.cells import SAMPLE_CELLS, CellReader
from parallel_mdvrp.formats.matrices.sources import UNITS, Matrix, measures, scale_of, unit_words
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.tables.layout import HEADER_ROWS
from parallel_mdvrp.formats.tables.meaning.headings import nouns
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Sheet, is_empty
from parallel_mdvrp.formats.tables.values.numbers import Fault, looks_numeric
from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

_ORIGINS = {"from", "origin", "orig", "source", "src", "start", "input", "von", "van", "origen"}
_TARGETS = {"to", "destination", "dest", "dst", "target", "end", "nach", "naar", "destino"}
_POSITIONS = {"lat", "latitude", "lon", "lng", "long", "longitude", "x", "y"}


class PairColumns(NamedTuple):
    """Where a list of pairs has its parts."""

    skipped: int
    headings: list[str]
    origin: int
    target: int


def headed_pairs(sheet: Sheet, places: Places) -> PairColumns | None:
    """By a header that says from and to."""
    for skipped, (_, cells) in enumerate(islice(sheet.rows(), HEADER_ROWS), 1):
        texts = list(map(sheet.text, cells[:20]))
        said = [set() if places.find(text) is not None else nouns(text) for text in texts]
        origins, targets = (
            [at for at, each in enumerate(said) if each & own and not each & (other | _POSITIONS)]
            for own, other in ((_ORIGINS, _TARGETS), (_TARGETS, _ORIGINS))
        )
        is_grid = sum(places.find(text) is not None for text in texts) > 1
        if origins and targets and len(texts) > 2 and not is_grid:
            return PairColumns(skipped, texts, origins[0], targets[0])
    return None


def plain_pairs(sheet: Sheet, places: Places) -> PairColumns | None:
    """By its rows, which begin with two places, under any header or none."""
    head = [list(map(sheet.text, cells)) for _, cells in islice(sheet.rows(), HEADER_ROWS)]
    fits = [
        len(row) in (3, 4) and None not in map(places.find, row[:2]) and looks_numeric(row[2])
        for row in head
    ]
    if not fits[1:] or not all(fits[1:]) or (not fits[0] and not head[0][0]):
        return None
    # The top row of a small grid names places where a header would name the values.
    if not fits[0] and any(places.find(text) is not None for text in head[0]):
        return None
    return PairColumns(0, [], 0, 1) if fits[0] else PairColumns(1, head[0], 0, 1)


def read_pairs(
    sheet: Sheet,
    columns: PairColumns,
    places: Places,
    what: str,
    decimal: str | None,
    assume: Notify,
) -> dict[str, Matrix]:
    """The distances and the durations, whichever it has. An unnamed column holds `what`."""
    lines, pairs, rows = _known_pairs(sheet, columns, places)
    matrices = {}
    for kind, at in _value_columns(sheet, columns, rows[0], what).items():
        heading = columns.headings[at] if columns.headings else ""
        cells = [row[at] if at < len(row) else "" for row in rows]
        reader = CellReader(sheet, cells[:SAMPLE_CELLS].copy, decimal, assume)
        values = reader.numbers(cells, _fault_in(sheet, lines, at, heading))
        said = unit_words([heading, *_stated_units(sheet, columns, rows, kind)])
        scale = 1.0 if reader.clocked else scale_of(said, UNITS[kind])
        matrices[kind] = Matrix(_square(sheet, places, lines, pairs, values, assume), scale, [])
    return matrices


def _stated_units(
    sheet: Sheet, columns: PairColumns, rows: list[list[Cell]], kind: str
) -> set[str]:
    """What a column such as "unit" says of the distances or the durations."""
    stated = {
        sheet.text(row[at]).lower()
        for at, heading in enumerate(columns.headings)
        if _is_of_units(heading) and measures(heading) in (None, kind)
        for row in rows
        if at < len(row)
    } & set(UNITS[kind])
    if len({UNITS[kind][unit] for unit in stated}) > 1:
        raise InputError(f"{sheet.where} mixes the units {quoted(sorted(stated))}; use one")
    return stated


def _is_of_units(heading: str) -> bool:
    return bool(nouns(heading) & {"unit", "uom"})


def _fault_in(sheet: Sheet, lines: list[int], at: int, heading: str) -> Fault:
    return lambda row, problem: InputError(f"{sheet.place(lines[row], at, heading)}: {problem}")


def _known_pairs(
    sheet: Sheet, columns: PairColumns, places: Places
) -> tuple[list[int], Longs, list[list[Cell]]]:
    find = cache(lambda cell: places.find(sheet.text(cell)))
    lines, pairs, rows = [], [], []
    for line, cells in islice(sheet.rows(), columns.skipped, None):
        if len(cells) > len(columns.headings) > 0 and not all(
            map(is_empty, cells[len(columns.headings) :])
        ):
            raise InputError(
                f"{sheet.where}, row {line} has more cells than the header; correct it"
            )
        if len(cells) > max(columns.origin, columns.target):
            pair = find(cells[columns.origin]), find(cells[columns.target])
            if None not in pair:
                lines.append(line)
                pairs.append(pair)
                rows.append(cells)
    named = {place for pair in pairs for place in pair}
    if lacking := [name for place, name in enumerate(places.ids) if place not in named]:
        raise InputError(f"{sheet.where} has no row for {quoted(lacking, 5)}; list every pair")
    return lines, np.array(pairs), rows


def _value_columns(
    sheet: Sheet, columns: PairColumns, row: list[Cell], what: str
) -> dict[str, int]:
    headings = columns.headings or [""] * len(row)
    others = [at for at in range(len(headings)) if at not in (columns.origin, columns.target)]
    others = [at for at in others if not _is_of_units(headings[at])]
    found: dict[str, int] = {}
    for at in others:
        if kind := measures(headings[at]):
            found.setdefault(kind, at)
    unnamed = [
        at
        for at in others
        if at not in found.values() and (headings[at] or not found) and at > columns.target
    ]
    if what not in found and len(unnamed) == 1 and (not found or what == "distances"):
        found[what] = unnamed[0]
    if not found:
        raise InputError(
            f"{sheet.where}: which column holds the {what}? Give the list a header, "
            "such as: from, to, distance (km), time (min)"
        )
    return found


def _square(
    sheet: Sheet, places: Places, lines: list[int], pairs: Longs, values: Floats, assume: Notify
) -> Floats:
    """A pair that is listed without a value has no road. One that is not listed is mirrored."""
    count, values = len(places.ids), np.where(np.isnan(values), np.inf, values)
    matrix = np.full((count, count), np.nan)
    matrix[*pairs.T] = values
    if (differs := matrix[*pairs.T] != values).any():
        origin, target = (places.ids[place] for place in pairs[differs.argmax()])
        raise InputError(
            f"{sheet.where}, row {lines[differs.argmax()]}: the pair from {origin!r} to "
            f"{target!r} comes again with another value; keep one"
        )
    if (one_way := np.isnan(matrix) & ~np.isnan(matrix.T)).any():
        assume(f"where {sheet.where} lists one direction only, the other is alike")
        matrix[one_way] = matrix.T[one_way]
    return matrix
