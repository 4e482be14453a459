"""Reads an instance from a spreadsheet file, or from several."""

from pathlib import Path

from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.tables.assembly import assemble
from parallel_mdvrp.formats.tables.choosing import choose_sheets, fields_of
from parallel_mdvrp.formats.tables.sheets.opening import SUFFIXES, is_binary_workbook, read_sheets
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance


def is_table(path: Path, options: InstanceOptions) -> bool:
    """Whether a file in no benchmark format is meant as a table."""
    if path.suffix.lower() in SUFFIXES or is_binary_workbook(path) or options.columns:
        return True
    try:
        return len(fields_of(read_sheets(path, options.encoding)[0], options)) >= 2
    except InputError:
        return False


def read_table(path: Path, options: InstanceOptions, notify: Notify) -> Instance:
    return assemble(path.stem, choose_sheets(path, options, notify), options, notify)
