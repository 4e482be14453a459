"""Judges the sheets of a workbook that are not used."""

from collections.abc import Iterator
from itertools import islice

from parallel_mdvrp.formats.doubts import Doubt
from parallel_mdvrp.formats.matrices.sources import measures
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.choosing import HARMLESS, Sheets, ignoring, reading_of
from parallel_mdvrp.formats.tables.layout import HEADER_ROWS, find_header
from parallel_mdvrp.formats.tables.meaning.fields import RULES, UNPLANNED, Role
from parallel_mdvrp.formats.tables.meaning.headings import concepts, senses
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.values.clock import is_quantity, is_time_of_day
from parallel_mdvrp.formats.tables.values.positions import AXES

_OF_RULES = {"pickup", "collect", "assignment", "allocation", "constraint", "skill", "prize"}


def sheet_doubts(sheets: Sheets, options: InstanceOptions) -> Iterator[Doubt]:
    for sheet in sheets.unused:
        title, readings = sheet.title or "", [ignoring(sheet)]
        what = None if concepts(title) & HARMLESS else _stated_in(sheet, options)
        if option := what and {"distances": "matrix", "durations": "durations"}.get(what):
            what = None if getattr(options, option) else what
            readings.insert(0, reading_of(option, sheet))
        if what:
            yield Doubt(f"{sheet.where} looks like {what}, but is not used", *readings)
        elif options.strict:
            yield Doubt(f"{sheet.where} is not used, which --strict forbids", ignoring(sheet))


def _stated_in(sheet: Sheet, options: InstanceOptions) -> str | None:
    title, header = sheet.title or "", find_header(sheet, Role.STOPS, options)
    head = [list(map(sheet.text, cells)) for _, cells in islice(sheet.rows(), HEADER_ROWS)]
    if concepts(title) & _OF_RULES or any(s.field in UNPLANNED for s in senses(title, Role.STOPS)):
        return "rules for the stops"
    # Other places, such as those of another day, have their own loads and times.
    if header.fields(Role.STOPS) & set(AXES) or not any(any(map(is_quantity, row)) for row in head):
        return None
    # A sheet of settings has its names down the first column.
    names = [title, *header.headings, *(cells[0] for cells in head if len(cells) <= 3)]
    kinds = (
        s.field.kind for n in names for r in (Role.STOPS, Role.DEPOTS) for s in senses(n, r)[:1]
    )
    has_clocks = any(is_time_of_day(cell) for cells in head for cell in cells if len(cell) < 12)
    is_matrix = len(header.headings) > 2 and not concepts(title) & {"service", "window", "open"}
    by_names = next(filter(None, map(RULES.get, kinds)), "times" if has_clocks else None)
    return (measures(title) if is_matrix else None) or by_names
