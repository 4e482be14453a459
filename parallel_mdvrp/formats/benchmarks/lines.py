"""Lines of numbers, as the benchmark formats hold them, with errors that name the line."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.validation import MAX_MAGNITUDE

_LOOKALIKES = {"\u2212": "-", "\u2013": "-", '"': " ", ";": " "}
_COMMA_NUMBER = re.compile(r"(?<![^\s;\"(])[-+\u2212]?\d+,\d+(?![^\s;\")])")
_THOUSANDS = re.compile(r"[-+\u2212]?[1-9]\d{0,2},\d{3}")
_COMMA_ROW = re.compile(r'^[-+\d." ]+,[-+\d." ]+,[-+\d.", ]+$', re.MULTILINE)
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_SMALL_COUNT = re.compile(r"\d{1,15}")
_SAMPLE = 2**20
"""How many characters decide what a file's commas mean."""


@dataclass(slots=True)
class Line:
    """A line of a file, split into fields."""

    number: int
    text: str
    fields: list[str]

    def error(self, message: str) -> InputError:
        return InputError(f"line {self.number}: {message}")

    def value(self, position: int, what: str) -> float:
        if position >= len(self.fields):
            raise self.error(f"{what} is missing; is the file cut short?")
        field = self.fields[position]
        if "," in field and is_number(field):
            raise self.error(f"{what} {field!r} is ambiguous; write it without the comma")
        if not is_number(field) or not math.isfinite(value := float(field)):
            raise self.error(f"{what} is {field[:30]!r}; it must be a number")
        return value

    def amount(self, position: int, what: str) -> float:
        if (value := self.value(position, what)) < 0:
            raise self.error(f"{what} is {value:g}; it must not be negative")
        return value

    def count(self, position: int, what: str) -> int:
        if position < len(self.fields) and _SMALL_COUNT.fullmatch(self.fields[position]):
            return int(self.fields[position])
        if (value := self.amount(position, what)) % 1 or value > 2**53:
            raise self.error(f"{what} is {value:g}; it must be a whole number below 2^53")
        return int(value)


def has_line(pattern: str, head: str) -> bool:
    """Whether a line begins with the pattern, in any letter case and whatever the separator."""
    return any(re.match(pattern, line.text, re.IGNORECASE) for line in lines_of(head))


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def is_title(line: Line) -> bool:
    return not is_number(line.fields[0])


def lines_of(text: str) -> Iterator[Line]:
    """The lines that hold anything but a # comment, split at blanks, semicolons or commas."""
    comma = _meaning_of_commas(text[:_SAMPLE])
    for lookalike, plain in (_LOOKALIKES | {",": comma}).items():
        text = text.replace(lookalike, plain)
    for number, match in enumerate(re.finditer(r"^.*", text, re.MULTILINE), 1):
        line = match[0].strip()
        if line and not line.startswith("#"):
            yield Line(number, line, line.split())


def bounded(limits: Floats) -> Floats:
    """The formats cannot spell infinity, so the largest number allowed stands for it."""
    return np.minimum(limits, MAX_MAGNITUDE)


def unbounded(limits: Floats) -> Floats:
    return np.where(limits >= MAX_MAGNITUDE, math.inf, limits)


def _meaning_of_commas(sample: str) -> str:
    """A blank if commas separate, a point if they are decimal; 1,200 alone proves neither."""
    if "," not in sample:
        return ","
    if _COMMA_ROW.search(sample) and not re.search(r"^ *\d+ +[-\d]", sample, re.MULTILINE):
        return " "
    numbers = _COMMA_NUMBER.findall(sample)
    return "," if all(map(_THOUSANDS.fullmatch, numbers)) else "."
