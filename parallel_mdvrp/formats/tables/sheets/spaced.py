"""Reads text whose columns are separated by blanks, whether or not they are aligned."""

import re
from collections import Counter
from collections.abc import Iterator

from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row
from parallel_mdvrp.formats.tables.values.numbers import looks_numeric

Span = tuple[int, int]

_WIDE = re.compile(r'"[^"]*"(?!\S)|\S+(?: \S+)*')
"""Cells between runs of blanks, which may hold single ones."""
_NARROW = re.compile(r'"[^"]*"(?!\S)|\S+')
_RULE = re.compile(r"[-=_+\s]*")


def gap_between_columns(lines: list[str], separators: str, to_beat: int) -> re.Pattern[str] | None:
    """The pattern of a cell, if blanks set more than `to_beat` numbers free."""
    best, most = None, to_beat
    for pattern in (_WIDE, _NARROW):
        rows = [(line, row) for line in lines if len(row := pattern.findall(line)) > 1]
        numbers = sum(looks_numeric(cell) for _, row in rows for cell in row)
        if numbers > most and _is_unseparated(rows, separators):
            best, most = pattern, numbers
            # Single blanks would also set the numbers in names and addresses free.
            if _is_aligned(lines):
                break
    if best is None and not any(mark in line for line in lines for mark in separators):
        return _NARROW
    return best


def _is_aligned(lines: list[str]) -> bool:
    """Whether all cells between runs of blanks stand under the headings of the widest row."""
    rows = [[cell.span() for cell in _WIDE.finditer(line)] for line in lines]
    headings = max(rows, key=len)
    below = rows[rows.index(headings) + 1 :]
    return len(headings) > 2 and all(_columns_of(spans, headings) is not None for spans in below)


def _is_unseparated(rows: list[tuple[str, list[str]]], separators: str) -> bool:
    """Whether the first full row is free of other separators, decimal commas aside."""
    ((width, _),) = Counter(len(cells) for _, cells in rows).most_common(1)
    first = next(line for line, cells in rows if len(cells) >= width)
    return not set(separators) & set(re.sub(r"(?<![\d,])\d+,\d+(?![\d,])", "", first))


def spaced_rows(text: str, cell: re.Pattern[str]) -> Iterator[Row]:
    columns: list[Span] = []
    is_aligned = False
    for number, line in enumerate(text.split("\n"), 1):
        if _RULE.fullmatch(line):
            continue
        cells = cell.findall(line) if line.lstrip()[:2] != "# " else [line]
        if '"' in line:
            cells = [each[1:-1] if each[0] == each[-1] == '"' else each for each in cells]
        if len(cells) > len(columns):
            columns, is_aligned = [match.span() for match in cell.finditer(line)], "  " in line
        elif len(cells) < len(columns) and (is_aligned or "  " in line):
            spans = [match.span() for match in cell.finditer(line)]
            cells = _placed(cells, spans, columns) or cells
        yield number, cells


def _placed(cells: list[Cell], spans: list[Span], columns: list[Span]) -> list[Cell] | None:
    """A short row with its gaps, if its cells stand under the headings."""
    if (places := _columns_of(spans, columns)) is None:
        return None
    found = dict(zip(places, cells, strict=False))
    return [found.get(at, "") for at in range(len(columns))]


def _columns_of(spans: list[Span], columns: list[Span]) -> list[int] | None:
    """None unless each cell starts or ends where a heading of its own does."""
    places = [
        [at for at, (left, right) in enumerate(columns) if start == left or end == right]
        for start, end in spans
    ]
    found = [at[0] for at in places if len(at) == 1]
    return found if len(set(found)) == len(spans) else None
