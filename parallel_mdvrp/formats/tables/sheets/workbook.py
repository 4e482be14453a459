"""Reads the sheets of an xlsx workbook.

openpyxl takes several times as long, and cannot tell a formula without a result from an empty cell.
"""

import posixpath
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, iterparse
from zipfile import BadZipFile, ZipFile

from defusedxml.ElementTree import iterparse as guarded_iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string

from parallel_mdvrp.formats.garbage import without_collection
from parallel_mdvrp.formats.tables.sheets.merging import Merged, filled_down, merged_ranges
from parallel_mdvrp.formats.tables.sheets.sheet import Cell, Row, Sheet, Unsaved, is_empty
from parallel_mdvrp.formats.text import read_bytes
from parallel_mdvrp.formats.units import MINUTES_A_DAY
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import clock_text

MAX_UNPACKED_BYTES = 500_000_000
_DAMAGE = (
    *(BadZipFile, zlib.error, ParseError, EOFError, OSError, RuntimeError),
    *(LookupError, ValueError, OverflowError, StopIteration),
)
_ESCAPED = re.compile(r"_x((?!D[89A-F])[0-9A-F]{4})_")
_column_number = cache(column_index_from_string)


def read_workbook(path: Path) -> list[Sheet]:
    """The visible sheets. Their rows are parsed when asked for."""
    data, source = read_bytes(path), str(path)
    with _readable(source), without_collection():
        book = _Workbook(ZipFile(BytesIO(data)), source)
    if not book.sheets:
        raise InputError(f"{source} has no visible sheet; save the table as xlsx or CSV")
    return [
        Sheet(source, partial(book.rows, part), title, None, partial(book.has_merged_rows, part))
        for title, part in book.sheets
    ]


@contextmanager
def _readable(source: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{source} is damaged, has a password or is not an xlsx workbook; "
            "open it in a spreadsheet program and save it as xlsx or CSV"
        ) from None


class _Workbook:
    """An open xlsx archive, with the strings and number formats that its sheets share."""

    def __init__(self, archive: ZipFile, source: str) -> None:
        # zipfile never unpacks more than a member claims.
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to {size // 10**6:,} MB, past the limit of "
                f"{MAX_UNPACKED_BYTES // 10**6} MB; save the sheet that you need as CSV"
            )
        self.archive, self.source = archive, source
        self.merged = cache(self._merged)
        main = self._links("")["officeDocument"]
        links = self._links(main)
        self.sheets = [
            (sheet.attrib["name"], links[link])
            for sheet in self._elements(main, "sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and sheet.get("state", "visible") == "visible"
        ]
        from_1904 = any(
            settings.get("date1904") in ("1", "true")
            for settings in self._elements(main, "workbookPr")
        )
        self.epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        self.strings = [_text(item) for item in self._elements(links.get("sharedStrings"), "si")]
        self.formats = self._telling_formats(links.get("styles"))

    def _elements(self, part: str | None, name: str) -> Iterator[Element]:
        if part is None:
            return
        # The guarded parser is slow, so it reads only up to the root: all that can hold a DTD.
        with self.archive.open(part) as stream:
            _, root = next(guarded_iterparse(stream, ("start",), forbid_dtd=True))
        tag = root.tag[: root.tag.find("}") + 1] + name
        with self.archive.open(part) as stream:
            for _, element in iterparse(stream):
                if element.tag == tag:
                    yield element
                    element.clear()

    def _links(self, part: str) -> dict[str, str]:
        """The parts that a part refers to, by the link's id and by its kind."""
        folder, name = posixpath.split(part)
        links = {}
        for link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = links[link.attrib["Type"].rpartition("/")[2]] = target
        return links

    def _telling_formats(self, part: str | None) -> dict[str | None, str]:
        """By style: "span" or "date" for times, or the zeros to which a number is padded."""
        codes = {str(key): code for key, code in BUILTIN_FORMATS.items()}
        for custom in self._elements(part, "numFmt"):
            codes[custom.attrib["numFmtId"]] = custom.attrib["formatCode"]
        formats: dict[str | None, str] = {}
        for styles in self._elements(part, "cellXfs"):
            for number, style in enumerate(styles):
                code = codes.get(style.get("numFmtId", "0"), "")
                if is_date_format(code):
                    dated = re.search("[dy]", re.sub(r'\[.*?\]|".*?"', "", code), re.IGNORECASE)
                    spans = is_timedelta_format(code) or not dated
                    formats[str(number)] = "span" if spans else "date"
                elif re.fullmatch("00+", code):
                    formats[str(number)] = code
        return formats

    def rows(self, part: str) -> Iterator[Row]:
        with _readable(self.source):
            merged = self.merged(part)
            yield from filled_down(self._rows(part), merged) if merged else self._rows(part)

    def has_merged_rows(self, part: str) -> bool:
        with _readable(self.source):
            return bool(self.merged(part))

    def _merged(self, part: str) -> Merged:
        with self.archive.open(part) as stream:
            return merged_ranges(stream)

    def _rows(self, part: str) -> Iterator[Row]:
        number = 0
        for row in self._elements(part, "row"):
            number = int(row.get("r") or number + 1)
            if cells := self._cells(row):
                yield number, cells

    def _cells(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        column, space = 0, row.tag.removesuffix("row")
        value_tag = space + "v"
        for element in row:
            address = element.get("r")
            column = _column_number(address.rstrip("0123456789")) if address else column + 1
            if value := element.findtext(value_tag):
                cell = self._value(element, value)
            else:
                cell = _without_value(element, space)
            if not is_empty(cell):
                if column > len(cells) + 1:
                    cells += [""] * (column - 1 - len(cells))
                cells.append(cell)
        return cells

    def _value(self, element: Element, value: str) -> Cell:
        kind = element.get("t", "n")
        if kind == "n":
            style = self.formats.get(element.get("s"))
            return self._formatted(float(value), style) if style else float(value)
        if kind == "s":
            return self.strings[int(value)]
        return ("FALSE" if value == "0" else "TRUE") if kind == "b" else value

    def _formatted(self, number: float, style: str) -> Cell:
        if style.startswith("0"):
            return f"{int(number):0{len(style)}d}" if number.is_integer() else number
        if not 0 <= number < 2e6:
            return number
        # Some programs attach a day to a bare time, and show only the time.
        if number < 1 or (style == "span" and number < 10_000):
            return clock_text(number * MINUTES_A_DAY, seconds=True)
        return str(self.epoch + timedelta(seconds=round(number * MINUTES_A_DAY * 60)))


def _without_value(element: Element, space: str) -> str:
    if (inline := element.find(space + "is")) is not None:
        return _text(inline)
    formula = element.findtext(space + "f")
    # A formula that gave the empty text is marked as text.
    return "" if formula is None or element.get("t") == "str" else Unsaved("=" + formula)


def _text(item: Element) -> str:
    """A string's plain or styled runs, without the phonetic guides that may follow them."""
    if len(item) == 1 and not len(item[0]):
        text = item[0].text or ""
    else:
        runs = [run for run in item if not run.tag.endswith("rPh")]
        text = "".join(t.text or "" for run in runs for t in run.iter() if t.tag.endswith("}t"))
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
