"""Which sheet holds the stops, the depots and the vehicles, and whether the rest matter."""

from collections.abc import Sequence
from typing import NamedTuple

from parallel_mdvrp.formats.doubts import Doubt, Reading
from parallel_mdvrp.formats.matrices.sources import matrix_sheet, measures
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import FILE_OPTIONS, InstanceOptions, Source
from parallel_mdvrp.formats.tables.layout import find_header
from parallel_mdvrp.formats.tables.meaning.fields import Role
from parallel_mdvrp.formats.tables.meaning.headings import concepts
from parallel_mdvrp.formats.tables.sheets.opening import (
    named_sheets,
    sheet_called,
    split_sheet_name,
)
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.values.positions import AXES
from parallel_mdvrp.formats.tables.values.roles import says_depot
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

HARMLESS = {
    *("note", "readme", "info", "about", "cover", "help", "instruction", "legend", "summary"),
    *("result", "solution", "output", "route", "report", "contact", "history", "log", "old"),
}
_OF_STOPS = {"customer", "kunde", "cliente", "stop", "delivery", "order"}
_OF_VEHICLES = {"vehicle", "vehicles", "fleet"}
_ONLY_VEHICLES_HAVE = {"vehicles", "max_duration", "max_distance", "max_stops", "speed"}
_ONLY_VEHICLES_HAVE |= {"fixed_cost", "distance_cost", "time_cost"}
_NAMING = {"id", "no", "name"}


class Sheets(NamedTuple):
    """The sheets that make an instance, apart from its matrices."""

    main: Sheet
    depots: Sheet | None
    fleet: Sheet | None
    unused: Sequence[Sheet] = ()


def choose_sheets(source: Source, options: InstanceOptions, notify: Notify) -> Sheets:
    """The source may name the sheet of the stops."""
    path, title = split_sheet_name(source)
    book = named_sheets(path, options.encoding, notify)
    named = [] if title is None else [sheet_called(title, book)]
    sheets = [sheet for sheet in _free_sheets(book, options) if sheet not in named]
    fleet = fleet_sheet(options, notify)
    if fleet is None and (listed := _of_vehicles(sheets, options)) and (named or listed != sheets):
        fleet = _only(listed, "fleet")
    placed = _of_places([sheet for sheet in sheets if sheet is not fleet], options)
    titled = [sheet for sheet in placed if says_depot(sheet.title or "")]
    depots: Sheet | None
    if options.depots:
        others = _of_places(named_sheets(options.depots, options.encoding, notify), options)
        depots = _only([s for s in others if says_depot(s.title or "")] or others, "depots")
    else:
        depots = _only(titled, "depots") if titled and (named or placed != titled) else None
    rest = [sheet for sheet in placed if sheet not in titled] or placed
    if not (named or rest):
        raise InputError(f"{path}: the options leave no sheet for the places; drop one of them")
    main = named[0] if named else _of_stops(rest, depots is None, options)
    unused = [s for s in sheets if s not in (main, depots, fleet) and next(s.rows(), None)]
    return Sheets(main, depots, fleet, unused)


def fleet_sheet(options: InstanceOptions, notify: Notify) -> Sheet | None:
    """That of --fleet."""
    if not options.fleet:
        return None
    sheets = named_sheets(options.fleet, options.encoding, notify)
    filled = [sheet for sheet in sheets if next(sheet.rows(), None)] or sheets[:1]
    if len(found := _of_vehicles(filled, options) or filled) > 1:
        titles = quoted([sheet.title or "" for sheet in found])
        raise InputError(f"{options.fleet} has the sheets {titles}; choose one as FILE#SHEET")
    return found[0]


def _free_sheets(sheets: list[Sheet], options: InstanceOptions) -> list[Sheet]:
    """Those that no option reads or leaves out."""
    if len(sheets) == 1:
        return sheets
    taken = [sheet_called(title, sheets) for title in options.texts("ignore_sheet")]
    for option in FILE_OPTIONS:
        file, title = split_sheet_name(getattr(options, option) or "")
        if file.resolve() != split_sheet_name(sheets[0].source)[0].resolve():
            continue
        if title is not None:
            taken.append(sheet_called(title, sheets))
        elif option in ("matrix", "durations"):
            taken.append(matrix_sheet(sheets, "distances" if option == "matrix" else option))
        elif option == "fleet":
            taken += _of_vehicles(sheets, options)
        else:
            taken += [sheet for sheet in sheets if says_depot(sheet.title or "")]
    return [sheet for sheet in sheets if sheet not in taken]


def _said(sheet: Sheet) -> frozenset[str]:
    return concepts(sheet.title or "")


def _of_vehicles(sheets: list[Sheet], options: InstanceOptions) -> list[Sheet]:
    """Those called "Our fleet", but not "Van deliveries"; or else those with a fleet's columns."""
    others = {*HARMLESS, *_OF_STOPS, "routing", "plan", "location", "depot"}
    free = [sheet for sheet in sheets if not _said(sheet) & others and next(sheet.rows(), None)]
    titled = [sheet for sheet in free if _said(sheet) & _OF_VEHICLES]
    return titled or [sheet for sheet in free if _lists_vehicles(sheet, options)]


def _lists_vehicles(sheet: Sheet, options: InstanceOptions) -> bool:
    header = find_header(sheet, Role.FLEET, options)
    own, subjects = header.fields(Role.FLEET), {concepts(h) - _NAMING for h in header.headings}
    if subjects & {frozenset([word]) for word in (*_OF_STOPS, "job", "demand")}:
        return False
    has_limits = bool(own & _ONLY_VEHICLES_HAVE) or "capacity" in header.fields(Role.DEPOTS)
    if header.fields(Role.STOPS) & set(AXES):
        return has_limits and bool(subjects & {frozenset(["vehicle"]), frozenset(["driver"])})
    return len(own) > 1 and (has_limits or ("name" in own and bool(own & {"skills", *AXES})))


def _of_places(sheets: list[Sheet], options: InstanceOptions) -> list[Sheet]:
    """Without covers and notes."""
    if len(sheets) < 2:
        return sheets
    needed = {*AXES, *(("id", "name") if options.matrix or options.durations else ())}
    headers = {sheet: find_header(sheet, Role.STOPS, options) for sheet in sheets}
    mapped = {str(column) for name, column in options.columns.items() if name.endswith(AXES)}
    known = {
        s: h.fields(Role.DEPOTS) & needed or mapped & {*h.headings} for s, h in headers.items()
    }
    kept = [sheet for sheet in sheets if known[sheet]]
    kept = [sheet for sheet in kept if not measures(sheet.title or "")] or kept
    named = [sheet for sheet in sheets if _said(sheet) & {*_OF_STOPS, "location", "place"}]
    # With no known column anywhere, the widest sheet gives the most helpful error.
    return kept or [max(named or sheets, key=lambda sheet: len(headers[sheet].headings))]


def _of_stops(sheets: list[Sheet], lacks_depots: bool, options: InstanceOptions) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    sizes = {sheet: _size(sheet, options) for sheet in sheets}
    titled = [s for s in sheets if _said(s) & _OF_STOPS and not _said(s) & HARMLESS]
    largest, *others = sorted(sheets, key=lambda sheet: (-sizes[sheet], sheet not in titled))
    if titled == [largest]:
        return largest
    names = quoted([sheet.title or "" for sheet in (largest, *others)])
    problem = f"{largest.source}: the sheets {names} all hold places, and the first has the most"
    fields = find_header(others[-1], Role.STOPS, options).fields(Role.STOPS)
    has_orders = fields & {"demand", "type"} or 2 * sizes[others[-1]] > sizes[largest]
    dropped = largest if len(titled) == 1 and (has_orders or not lacks_depots) else others[-1]
    as_depots = [reading_of("depots", others[-1])] * (lacks_depots and not has_orders)
    raise Doubt(problem, *as_depots, ignoring(dropped))


def _size(sheet: Sheet, options: InstanceOptions) -> int:
    return sum(1 for _ in sheet.rows()) - find_header(sheet, Role.STOPS, options).skipped


def _only(sheets: list[Sheet], option: str) -> Sheet:
    if len(sheets) > 1:
        titles = quoted([sheet.title or "" for sheet in sheets])
        problem = f"{sheets[0].source}: the sheets {titles} could each be that of --{option}"
        raise Doubt(problem, {"ignore_sheet": [sheet.title for sheet in sheets[1:]]})
    return sheets[0]


def reading_of(option: str, sheet: Sheet) -> Reading:
    return {option: f"{sheet.source}#{sheet.title}"}


def ignoring(sheet: Sheet) -> Reading:
    return {"ignore_sheet": [sheet.title]}
