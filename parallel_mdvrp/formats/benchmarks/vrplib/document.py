"""A VRPLIB file as keys and sections.

The `vrplib` package takes rows in the order given, whatever their numbers, and accepts any key.
So the file is put in order here first, with errors that name the line.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from vrplib.parse import parse_vrplib

from parallel_mdvrp.formats.benchmarks.lines import Line, has_line, lines_of
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_CUSTOMERS, MAX_DEPOTS, check_matrix_size

MAX_VEHICLES = 1_000_000
"""The format has a row for each."""

_KEY_OR_SECTION = {"CAPACITY", "SERVICE_TIME", "VEHICLES_MAX_DURATION"}
_KEY_OR_SECTION |= {"VEHICLES_MAX_RELOADS", "VEHICLES_FIXED_COST", "VEHICLES_MAX_DISTANCE"}
_KEY_OR_SECTION |= {"VEHICLES_UNIT_DISTANCE_COST", "RELEASE_TIME"}
_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "DEPOTS", "VEHICLES", "DISTANCE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    "EDGE_WEIGHT_UNIT_OF_MEASUREMENT",
    *("ROUNDING", "DOCKING_TIME", "LOADING_TIME", *_KEY_OR_SECTION),
}
_SECTIONS = {
    *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "TIME_WINDOW", "DEPOT"),
    *("LINEHAUL", "BACKHAUL", "PRIZE", "VEHICLES_ALLOWED_CLIENTS"),
    *("VEHICLES_DEPOT", "VEHICLES_RELOAD_DEPOT", *_KEY_OR_SECTION),
}
_HEADING = re.compile(r"([A-Za-z][\w ]{0,60}?)\s*[:=]\s*(.*)|([A-Za-z]\w*)\s*(.*)")
_SIGNATURE = r"(DIMENSION|EDGE_WEIGHT_TYPE)\s*[:=]|(NODE_COORD|EDGE_WEIGHT)_SECTION"


def is_vrplib(text: str) -> bool:
    return has_line(_SIGNATURE, text[: 2**13])


@dataclass
class Document:
    """The keys and sections of a file, before their meaning is read."""

    keys: dict[str, Line] = field(default_factory=dict)
    """Each line holds the value alone."""
    sections: dict[str, list[Line]] = field(default_factory=dict)
    """By name, without _SECTION."""
    weights: list[Floats] = field(default_factory=list)
    """The rows of EDGE_WEIGHT_SECTION, which are too many to keep as text."""
    ends_in_eof: bool = False
    _numbered: dict[str, dict[int, Line]] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        return name in self.keys or name in self.sections

    def word(self, key: str) -> str:
        return self.keys[key].text.upper() if key in self.keys else ""

    def amount(self, key: str, default: float) -> float:
        return self._single(key).amount(0, key) if key in self.keys else default

    def count(self, key: str) -> int | None:
        return self._single(key).count(0, key) if key in self.keys else None

    def rows(self, name: str, numbers: Sequence[int]) -> list[Line]:
        """A section's row for each of the numbers."""
        found = self.numbered(name)
        if missing := [number for number in numbers if number not in found]:
            raise InputError(
                f"{name}_SECTION has {len(found):,} rows where {len(numbers):,} are needed, and "
                f"none numbered {missing[0]}; is the file cut short?"
            )
        if extra := found.keys() - set(numbers):
            raise found[min(extra)].error(f"{name}_SECTION has a row {min(extra)} too many")
        return [found[number] for number in numbers]

    def numbered(self, name: str) -> dict[int, Line]:
        if name in self._numbered:
            return self._numbered[name]
        found = self._numbered[name] = {}
        for line in self.sections[name]:
            number = line.count(0, f"the row's number in {name}_SECTION")
            if found.setdefault(number, line) is not line:
                raise line.error(f"duplicate id {number} in {name}_SECTION; ids must differ")
        return found

    def table(self, name: str, numbers: Sequence[int], width: int, signed: bool = False) -> Floats:
        """A section's values, `width` of them for each of the numbers."""
        rows = self.rows(name, numbers)
        for line in rows:
            if (found := len(line.fields) - 1) != width:
                raise line.error(f"this row of {name}_SECTION has {found} values, not {width}")
        with suppress(ValueError, OverflowError, RuntimeError, KeyError):
            text = "\n".join(["DATA_SECTION", *(line.text for line in rows)])
            values = np.array(parse_vrplib(text, compute_edge_weights=False)["data"], dtype=float)
            if np.isfinite(values).all() and (signed or (values >= 0).all()):
                return values.reshape(len(rows), width)
        # The package does not say where the fault is.
        read, what = Line.value if signed else Line.amount, f"a value of {name}_SECTION"
        return np.array([[read(line, at + 1, what) for at in range(width)] for line in rows])

    def each(self, name: str, numbers: Sequence[int], default: float, width: int = 1) -> Floats:
        """Like `table`, but a key or the default may stand for every row."""
        if name in self.sections:
            return self.table(name, numbers, width)
        if width == 1 or name not in self.keys:
            return np.full((len(numbers), width), float(self.amount(name, default)))
        if (found := len((line := self.keys[name]).fields)) != width:
            raise line.error(
                f"the stops have {width} loads, but {name} has {found}; give one per load"
            )
        return np.tile([line.amount(at, name) for at in range(width)], (len(numbers), 1))

    def _single(self, key: str) -> Line:
        if len((line := self.keys[key]).fields) != 1:
            raise line.error(f"{key} is {line.text[:30]!r}; it must be one number")
        return line


def scan(text: str) -> Document:
    document, section, most_rows = Document(), None, 0
    for line in lines_of(text):
        if document.ends_in_eof:
            raise line.error("this comes after EOF; remove one of the two")
        if heading := _HEADING.fullmatch(line.text):
            section = _add_heading(document, line, heading)
            most_rows = _most_rows(section or "")
            if section == "EDGE_WEIGHT":
                check_matrix_size(document.count("DIMENSION") or 0)
        elif section == "EDGE_WEIGHT":
            document.weights.append(_weights(line))
        elif section:
            document.sections[section].append(line)
            if len(document.sections[section]) > most_rows:
                raise line.error(f"{section}_SECTION is past the limit of {_limit(section)}")
        elif document.keys or document.sections:
            raise line.error("this belongs to no section; is a heading missing?")
    return document


def _add_heading(document: Document, line: Line, heading: re.Match[str]) -> str | None:
    """Returns the section that the line opens, if any."""
    key = (heading[1] or heading[3]).upper().replace(" ", "_")
    value, name = heading[2] or heading[4] or "", key.removesuffix("_SECTION")
    if key == "EOF":
        document.ends_in_eof = True
    elif name not in (_KEYS if name == key else _SECTIONS):
        is_title = not (heading[1] or "_" in key or document.keys or document.sections)
        if not is_title:
            raise line.error(f"{key[:40]} is not supported; remove it if it does not matter")
    elif name != "COMMENT" and document.has(name):
        raise line.error(f"{name} is given twice; keep one")
    elif name == key:
        document.keys[key] = Line(line.number, value, value.split())
        if key == "DIMENSION" and (places := document.count(key) or 0) > _most_rows(key):
            raise line.error(f"DIMENSION {places:,} is past the limit of {_limit(key)}")
    elif value:
        raise line.error(f"the rows of {key} must begin on the next line")
    else:
        document.sections[name] = []
        return name
    return None


def is_by_vehicle(name: str) -> bool:
    return name == "CAPACITY" or name.startswith("VEHICLES")


def _most_rows(name: str) -> int:
    return MAX_VEHICLES if is_by_vehicle(name) else MAX_CUSTOMERS + MAX_DEPOTS


def _limit(name: str) -> str:
    return f"{MAX_VEHICLES:,} vehicles" if is_by_vehicle(name) else f"{MAX_CUSTOMERS:,} customers"


def _weights(line: Line) -> Floats:
    with suppress(ValueError):
        if np.isfinite(values := np.array(line.fields, dtype=float)).all():
            return values
    return np.array([line.value(at, "a distance") for at in range(len(line.fields))])
