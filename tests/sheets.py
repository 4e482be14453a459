"""Small spreadsheets for tests, and what reading them says."""

import io

import openpyxl
import pytest

from parallel_mdvrp.formats.doubts import Refusal, merged
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.errors import InputError


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def saved(folder, content, name="stops.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def told(path, **options):
    """The instance, and all notices as one text."""
    notices = []
    return read(path, notify=notices.append, **options), "\n".join(notices)


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read(path, **options)
    return str(caught.value)


def files_in(folder, stops, fleet=None):
    """As the arguments of `told`."""
    given = {"path": saved(folder, stops)}
    return given | ({"fleet": saved(folder, fleet, "fleet.csv")} if fleet else {})


def likeliest(path, **options):
    """The instance under the options that its refusal proposes."""
    with pytest.raises(Refusal) as caught:
        read(path, **options)
    return read(path, **merged(options, caught.value.options))
