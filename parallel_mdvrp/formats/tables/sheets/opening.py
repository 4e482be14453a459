"""Opens a spreadsheet file by its content, whatever its name says."""

import os
from contextlib import suppress
from pathlib import Path

from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.tables.sheets.delimited import delimited_sheet
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.tables.sheets.workbook import read_workbook
from parallel_mdvrp.formats.text import read_text
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import quoted

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_binary_workbook(path: Path) -> bool:
    with suppress(OSError):  # Reading it as text reports the cause.
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_ZIP)) in (_ZIP, _OLD_OFFICE)
    return False


def read_sheets(path: Path, encoding: str | None = None, notify: Notify = ignore) -> list[Sheet]:
    if not is_binary_workbook(path):
        return [delimited_sheet(read_text(path, encoding, notify), str(path))]
    return read_workbook(path)


def split_sheet_name(source: Source) -> tuple[Path, str | None]:
    """The file and the sheet of "plan.xlsx#Roads". A file of that very name wins."""
    name = os.fspath(source)
    cuts = [at for at, letter in enumerate(name) if letter == "#"]
    if not os.path.exists(name):  # noqa: PTH110
        for at in cuts:
            if os.path.isfile(name[:at]):  # noqa: PTH113
                return Path(name[:at]), name[at + 1 :]
    return Path(name), None


def named_sheets(source: Source, encoding: str | None, notify: Notify) -> list[Sheet]:
    """The one sheet that the source names, or else all of its file."""
    path, title = split_sheet_name(source)
    sheets = read_sheets(path, encoding, notify)
    return sheets if title is None else [sheet_called(title, sheets)]


def sheet_called(title: str, sheets: list[Sheet]) -> Sheet:
    for sheet in sheets:
        if sheet.title is not None and sheet.title.strip().casefold() == title.strip().casefold():
            return sheet
    titles = quoted([sheet.title for sheet in sheets if sheet.title], 12)
    remedy = f"its sheets are {titles}" if titles else "only a workbook has sheets"
    raise InputError(f"{sheets[0].source} has no sheet {title!r}; {remedy}")
