"""What a matrix measures and in which unit, by its headings and the name of its sheet or file."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from parallel_mdvrp.formats.tables.meaning.headings import nouns
from parallel_mdvrp.formats.tables.meaning.words import singular, words
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.units import DISTANCE_UNITS, TIME_UNITS
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

UNITS = {"distances": DISTANCE_UNITS, "durations": TIME_UNITS}
_NOUNS = {
    "distances": {"distance", "dist", "length", "afstand", "entfernung", "distanz", "distancia"},
    "durations": {"duration", "time", "traveltime", "tijd", "reistijd", "zeit", "fahrzeit"}
    | {"dauer", "temp", "duree", "tiempo"},
}
_BEFORE_UNITS = {
    *(*_NOUNS["distances"], *_NOUNS["durations"], "travel", "road", "matrix", "drive", "driving"),
    *("transit", "trip", "route", "network", "total", "od", "table", "car", "truck", "van", "bike"),
}
"""After nothing but these, any word for a unit is one: "Driving hours", "dist_mi"."""
_PLAIN_UNITS = {"km", "miles", "meters", "metres", "kilometers", "kilometres", "seconds", "minutes"}
"""In a title or a file's name, other words for units may as well be prose: "Last mile, day 2"."""


class Matrix(NamedTuple):
    """Values as their file gives them, in the order of the instance's places. NaN is empty."""

    values: Floats
    scale: float | None
    """What turns them into kilometres or minutes, if the file states their unit."""
    order: list[int]
    """The places as its columns list them. Empty if it cannot be a triangle."""


def unit_words(headings: Iterable[str], titles: Iterable[str] = ()) -> list[str]:
    """The words that may be units, with those of the headings first."""
    found = [word for heading in headings for word in words(re.sub(r"'s\b", "", heading[:200]))]
    for title in titles:
        parts = words(title[:200])
        marked = re.findall(r"[(\[]\s*(?:in )?(\w+)\.?\s*[)\]]|\bin (\w+)$", title[:200].casefold())
        found += [bracketed or last for bracketed, last in marked]
        found += [word for word in parts if word in _PLAIN_UNITS]
        if set(map(singular, parts[:-1])) <= _BEFORE_UNITS:
            found += parts[-1:]
    return found


def scale_of(said: Iterable[str], units: Mapping[str, float]) -> float | None:
    return next((units[word] for word in said if word in units), None)


def measures(title: str) -> str | None:
    """Whether a sheet's name or a heading speaks of "distances" or of "durations"."""
    said = [word for word in unit_words([], [title]) if word not in ("m", "day", "days")]
    by_unit = (what for what, units in UNITS.items() if scale_of(said, units))
    by_noun = (what for what, known in _NOUNS.items() if nouns(title) & known)
    return next(by_unit, None) or next(by_noun, None)


def matrix_sheet(sheets: list[Sheet], what: str) -> Sheet:
    """The one that holds the distances or the durations, by its name or its top left cell."""
    filled = [sheet for sheet in sheets if next(sheet.rows(), None)] or sheets[:1]
    named = [sheet for sheet in filled if measures(sheet.title or "") == what]
    unnamed = [sheet for sheet in filled if not measures(sheet.title or "")]
    cornered = [sheet for sheet in unnamed if measures(_corner(sheet)) == what]
    plain = [s for s in unnamed if what == "distances" and "matrix" in nouns(s.title or "")]
    found = named or cornered or plain or filled
    # "Travel times" before "Service times".
    found = [
        s for s in found if not nouns(s.title or "") & {"service", "window", "opening"}
    ] or found
    if len(found) > 1:
        raise InputError(
            f"{sheets[0].source}: which of the sheets {quoted([s.title or '' for s in filled])} "
            f"holds the {what}? Name it after the file, as in '{sheets[0].source}#{found[0].title}'"
        )
    return found[0]


def _corner(sheet: Sheet) -> str:
    return sheet.text(next(sheet.rows(), (0, [""]))[1][0])
