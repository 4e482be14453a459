"""Reads CSV and its relatives, whichever separator they use."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from parallel_mdvrp.formats.tables.sheets.sheet import Row, Sheet
from parallel_mdvrp.formats.tables.sheets.spaced import gap_between_columns, spaced_rows
from parallel_mdvrp.formats.tables.values.numbers import looks_numeric
from parallel_mdvrp.model.errors import InputError

_SEPARATORS = "\t;|,"
"""In order of preference: commas also occur in numbers and in prose."""
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[;,\t ]*(?=[\r\n])', re.IGNORECASE)
_MOST_CELLS = 100_000
_SAMPLE_LINES = 60
_SAMPLE_CHARACTERS = 100_000


def delimited_sheet(text: str, source: str) -> Sheet:
    gaps = (gap for mark in _SEPARATORS for gap in (mark, f'""{mark}', f"{mark} "))
    if any(gap * _MOST_CELLS in text for gap in gaps):
        raise InputError(f"{source} has a row of over {_MOST_CELLS:,} empty cells; remove them")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        sample = text[:_SAMPLE_CHARACTERS].splitlines()[:_SAMPLE_LINES]
        separator = max(_SEPARATORS, key=partial(_fit, sample))
        if gap := gap_between_columns(sample, _SEPARATORS, _fit(sample, separator)[0]):
            return Sheet(source, partial(spaced_rows, text, gap), separator=" ")
    # As bytes, since StringIO takes four per character and matrices are large.
    return Sheet(source, partial(_rows, text.encode(), source, separator), separator=separator)


def _fit(lines: list[str], separator: str) -> tuple[int, int]:
    """The right separator sets the most numbers free, or failing that splits the most lines."""
    rows = [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if row[1:]]
    return sum(looks_numeric(cell) for row in rows for cell in row), len(rows)


def _rows(data: bytes, source: str, separator: str) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    # Strict, or a quote that is never closed would swallow the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, cells  # type: ignore[misc]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{source}, line {line}: a quotation mark is out of place or never closed ({error}); "
            'put the whole cell in quotes, and write "" for a quote inside it'
        ) from None
