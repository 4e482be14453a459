"""Which sheet holds the customers, the depots and the vehicles, and whether the rest matter."""

import shlex
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from parallel_mdvrp.formats.matrices.sources import matrix_sheet, measures
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import FILE_OPTIONS, InstanceOptions, Source
from parallel_mdvrp.formats.tables.header import HEADER_ROWS, Choices, candidates, find_header
from parallel_mdvrp.formats.tables.names import (
    COORDINATE_FIELDS,
    CUSTOMER_WORDS,
    DEPOT_FIELDS,
    DEPOT_WORDS,
    FLEET_WORDS,
    constraint_in,
    is_one_of,
    meaning,
    nouns,
)
from parallel_mdvrp.formats.tables.sheets.opening import (
    named_sheets,
    sheet_called,
    split_sheet_name,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.values.clock import is_quantity
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

_HARMLESS = {
    *("note", "readme", "info", "about", "cover", "help", "instruction", "legend", "summary"),
    *("result", "solution", "output", "route", "report", "contact", "history", "log", "old"),
}
_TITLES = {
    "loads": {"demand", "load", "weight", "volume", "quantity"},
    "times": {"window", "hour", "shift", "break", "opening", "service"},
    "limits": {"capacity", "limit", "constraint", "restriction"},
    "assigned depots": {"assignment", "allocation"},
}
_FIELDS = {
    "vehicles": set(DEPOT_FIELDS),
    "loads": {"demand"},
    "times": {"service", "opens", "closes", "window"},
}


class Sheets(NamedTuple):
    """The sheets that make an instance, apart from its matrices."""

    main: Sheet
    depots: Sheet | None
    fleet: Sheet | None


def choose_sheets(path: Path, options: InstanceOptions, notify: Notify) -> Sheets:
    sheets = _free_sheets(path, options, notify)
    fleet = fleet_sheet(options, notify)
    if fleet is None and (listed := _of_vehicles(sheets)) and listed != sheets:
        fleet = _only(listed, "vehicles; choose one with --fleet FILE#SHEET")
    placed = _of_places([sheet for sheet in sheets if sheet is not fleet], options)
    of_depots = None
    if options.depots:
        others = _of_places(named_sheets(options.depots, options.encoding, notify), options)
        of_depots = _only(_titled(others, DEPOT_WORDS) or others)
    elif len(placed) > 1 and (titled := _titled(placed, DEPOT_WORDS)):
        of_depots = _only(titled)
    rest = [sheet for sheet in placed if not _titled([sheet], DEPOT_WORDS)] or placed
    chosen = Sheets(_only(_titled(rest, CUSTOMER_WORDS) or rest), of_depots, fleet)
    unused = [sheet for sheet in sheets if sheet not in chosen and next(sheet.rows(), None)]
    for sheet in unused:
        _require_harmless(sheet, options)
    if unused:
        notify(f"sheets not used: {quoted([sheet.title or '' for sheet in unused])}")
    return chosen


def fleet_sheet(options: InstanceOptions, notify: Notify) -> Sheet | None:
    """That of --fleet."""
    if not options.fleet:
        return None
    sheets = named_sheets(options.fleet, options.encoding, notify)
    filled = [sheet for sheet in sheets if next(sheet.rows(), None)] or sheets[:1]
    return _only(_of_vehicles(filled) or filled, "rows; choose one with --fleet FILE#SHEET")


def fields_of(sheet: Sheet, options: InstanceOptions) -> set[str]:
    choices = Choices.of(options.columns, depots=bool(_titled([sheet], DEPOT_WORDS)))
    return set(candidates(find_header(sheet, choices), choices))


def _free_sheets(path: Path, options: InstanceOptions, notify: Notify) -> list[Sheet]:
    """Those that no option reads or leaves out."""
    sheets = named_sheets(path, options.encoding, notify)
    if len(sheets) == 1:
        return sheets
    taken = [sheet_called(title, sheets) for title in options.texts("ignore_sheet")]
    for option in FILE_OPTIONS:
        taken += _read_by(option, getattr(options, option), path, sheets)
    if not (free := [sheet for sheet in sheets if sheet not in taken]):
        raise InputError(f"{path}: the options leave no sheet for the places; drop one of them")
    return free


def _read_by(option: str, source: Source | None, path: Path, sheets: list[Sheet]) -> list[Sheet]:
    file, title = split_sheet_name(source or "")
    if not source or file.resolve() != path.resolve():
        return []
    if title is not None:
        return [sheet_called(title, sheets)]
    if option in ("matrix", "durations"):
        return [matrix_sheet(sheets, "distances" if option == "matrix" else option)]
    return _of_vehicles(sheets) if option == "fleet" else _titled(sheets, DEPOT_WORDS)


def _of_vehicles(sheets: list[Sheet]) -> list[Sheet]:
    """Those called "Vehicles" or "Our fleet", but not "Vehicle routes" or "Van deliveries"."""
    return [
        sheet
        for sheet in sheets
        if (said := nouns(sheet.title or "")) & set(FLEET_WORDS)
        and not said & {*_HARMLESS, *CUSTOMER_WORDS, "routing", "plan", "location"}
        and next(sheet.rows(), None)
    ]


def _of_places(sheets: list[Sheet], options: InstanceOptions) -> list[Sheet]:
    """Without covers and notes."""
    if len(sheets) == 1:
        return sheets
    needed = {"id", "name"} if options.matrix or options.durations else set()
    kept = [s for s in sheets if fields_of(s, options) & {*COORDINATE_FIELDS, *needed}]
    kept = [sheet for sheet in kept if not measures(sheet.title or "")] or kept
    named = _titled(sheets, (*CUSTOMER_WORDS, "location", "place"))
    # With no known column anywhere, the fullest sheet gives the most helpful error.
    return kept or [
        max(named or sheets, key=lambda sheet: find_header(sheet, Choices.of({})).width)
    ]


def _titled(sheets: list[Sheet], kinds: tuple[str, ...]) -> list[Sheet]:
    return [sheet for sheet in sheets if is_one_of(sheet.title or "", kinds)]


def _only(sheets: list[Sheet], what: str = "") -> Sheet:
    if len(sheets) > 1:
        what = what or (
            "places; call one 'Customers' and one 'Depots', or leave some out with --ignore-sheet"
        )
        titles = quoted([sheet.title or "" for sheet in sheets])
        raise InputError(f"{sheets[0].source}: the sheets {titles} all hold {what}")
    return sheets[0]


def _require_harmless(sheet: Sheet, options: InstanceOptions) -> None:
    if not (what := _stated_in(sheet, options)):
        return
    option = {"vehicles": "fleet", "distances": "matrix", "durations": "durations"}.get(what)
    if option and getattr(options, option):
        return
    use = "copy its columns into the sheet of the places"
    if option:
        use = f"read it with --{option} {shlex.quote(f'{sheet.source}#{sheet.title}')}"
    raise InputError(
        f"{sheet.where} looks like {what}, but is not used; {use}, "
        f"or plan without it with --ignore-sheet {shlex.quote(sheet.title or '')}"
    )


def _stated_in(sheet: Sheet, options: InstanceOptions) -> str | None:
    title, fields = sheet.title or "", fields_of(sheet, options)
    said, head = nouns(title), [cells for _, cells in islice(sheet.rows(), HEADER_ROWS)]
    if said & _HARMLESS:
        return None
    if what := constraint_in(title):
        return what
    # Other places, such as those of another day, have their own loads and times.
    if fields & set(COORDINATE_FIELDS):
        return None
    if "depot" in fields and fields & {"id", "name"} and said & _TITLES["assigned depots"]:
        return "assigned depots"
    if not any(is_quantity(cell) for cells in head for cell in cells):
        return None
    # A sheet of settings has its names down the first column.
    fields |= {f for cells in head if len(cells) <= 3 for f in meaning(str(cells[0])).ranks}
    by_title = (what for what, words in _TITLES.items() if said & words)
    by_fields = (what for what, known in _FIELDS.items() if fields & known)
    is_fleet = _of_vehicles([sheet]) or (fields & _FIELDS["vehicles"] and len(head[0]) > 2)
    what = "vehicles" if is_fleet else next(by_title, None) or measures(title)
    return what or next(("limits" if each == "vehicles" else each for each in by_fields), None)
