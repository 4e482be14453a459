"""Reads an instance from a spreadsheet file, or from two."""

from pathlib import Path

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.assembly import assemble
from parallel_mdvrp.formats.tables.header import Choices, candidates, find_header
from parallel_mdvrp.formats.tables.names import (
    COORDINATE_FIELDS,
    CUSTOMER_WORDS,
    DEPOT_WORDS,
    is_one_of,
)
from parallel_mdvrp.formats.tables.sheets.opening import SUFFIXES, is_binary_workbook, read_sheets
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import quoted


def is_table(path: Path, options: InstanceOptions) -> bool:
    """Whether a file in no benchmark format is meant as a table."""
    if path.suffix.lower() in SUFFIXES or is_binary_workbook(path) or options.columns:
        return True
    try:
        return len(_fields(read_sheets(path, options.encoding)[0], options)) >= 2
    except InputError:
        return False


def read_table(path: Path, options: InstanceOptions, notify: Notify) -> Instance:
    sheets = _of_places(path, options, notify)
    of_depots = None
    if options.depots:
        others = _of_places(Path(options.depots), options, notify)
        of_depots = _only(_titled(others, DEPOT_WORDS) or others)
    elif len(sheets) > 1 and (titled := _titled(sheets, DEPOT_WORDS)):
        of_depots = _only(titled)
    rest = [sheet for sheet in sheets if not _titled([sheet], DEPOT_WORDS)] or sheets
    main = _only(_titled(rest, CUSTOMER_WORDS) or rest)
    if unused := [s.title or "" for s in sheets if s is not main and s is not of_depots]:
        notify(f"sheets not used: {quoted(unused)}")
    return assemble(path.stem, main, of_depots, options, notify)


def _of_places(path: Path, options: InstanceOptions, notify: Notify) -> list[Sheet]:
    """The sheets of a file, without covers and notes."""
    sheets = read_sheets(path, options.encoding, notify)
    if len(sheets) == 1:
        return sheets
    needed = {"id", "name"} if options.matrix or options.durations else set()
    kept = [s for s in sheets if _fields(s, options) & {*COORDINATE_FIELDS, *needed}]
    # With no known column anywhere, the fullest sheet gives the most helpful error.
    kept = kept or [max(sheets, key=lambda sheet: find_header(sheet, Choices.of({})).width)]
    if unused := [s.title or "" for s in sheets if s not in kept and next(s.rows(), None)]:
        notify(f"sheets without places, not used: {quoted(unused)}")
    return kept


def _fields(sheet: Sheet, options: InstanceOptions) -> set[str]:
    choices = Choices.of(options.columns, depots=bool(_titled([sheet], DEPOT_WORDS)))
    return set(candidates(find_header(sheet, choices), choices))


def _titled(sheets: list[Sheet], kinds: tuple[str, ...]) -> list[Sheet]:
    return [sheet for sheet in sheets if is_one_of(sheet.title or "", kinds)]


def _only(sheets: list[Sheet]) -> Sheet:
    if len(sheets) > 1:
        raise InputError(
            f"{sheets[0].source}: the sheets {quoted([s.title or '' for s in sheets])} all hold "
            "places; call one 'Customers' and one 'Depots', or hide those that are not needed"
        )
    return sheets[0]
