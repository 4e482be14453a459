"""Opens a spreadsheet file by its content, whatever its name says."""

from pathlib import Path

from parallel_mdvrp.formats.notices import Notify, ignore
from parallel_mdvrp.formats.tables.sheets.delimited import delimited_sheet
from parallel_mdvrp.formats.tables.sheets.sheet import Sheet
from parallel_mdvrp.formats.text import read_text
from parallel_mdvrp.model.errors import InputError

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_binary_workbook(path: Path) -> bool:
    return _signature(path) in (_ZIP, _OLD_OFFICE)


def read_sheets(path: Path, encoding: str | None = None, notify: Notify = ignore) -> list[Sheet]:
    signature = _signature(path)
    if signature == _OLD_OFFICE:
        raise InputError(f"{path} is an old xls workbook or has a password; save it as xlsx or CSV")
    if signature != _ZIP:
        return [delimited_sheet(read_text(path, encoding, notify), str(path))]
    # openpyxl is slow to import, and most files do not need it.
    from parallel_mdvrp.formats.tables.sheets.workbook import read_workbook

    return read_workbook(path)


def _signature(path: Path) -> bytes:
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(len(_ZIP))
    except OSError:
        # Reading it as text reports the cause.
        return b""
