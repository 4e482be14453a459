"""Workbooks of each kind, what their cells hide, and the encodings of text."""

import io
import zipfile
from datetime import time

import openpyxl
import pytest
import xlwt

from parallel_mdvrp import read
from tests.sheets import refusal, saved, told, workbook

ROWS = [["id", "type", "x", "y", "capacity"], ["D", "depot", 0, 0, 9], ["A", "stop", 3, 4.5, ""]]
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def ods_cell(value):
    if isinstance(value, str) and value.startswith("<"):
        return value
    kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
    return (
        f'<table:table-cell office:value-type="{kind}"><text:p>{value}</text:p></table:table-cell>'
    )


def ods(rows):
    body = "".join(f"<table:table-row>{''.join(map(ods_cell, r))}</table:table-row>" for r in rows)
    sheet = (
        f'<office:spreadsheet><table:table table:name="S">{body}</table:table></office:spreadsheet>'
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml", f"<office:document-content {SPACES}>{sheet}</office:document-content>"
        )
    return data.getvalue()


def xls(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for number, row in enumerate(rows):
        for at, value in enumerate(row):
            sheet.write(number, at, value)
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("write", [ods, xls])
def test_other_workbooks_read_like_xlsx(tmp_path, write):
    usual = read(saved(tmp_path, workbook(S=ROWS), "a.xlsx"))
    assert (
        read(saved(tmp_path, write(ROWS), f"a.{write.__name__}")).fingerprint == usual.fingerprint
    )


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ('<table:table-cell table:formula="of:=3*3"/>', "no saved result"),
        ('<table:table-cell table:number-rows-spanned="2"/>', "merged over rows"),
    ],
)
def test_what_would_be_lost_of_an_ods_file_is_refused(tmp_path, cell, cause):
    assert cause in refusal(saved(tmp_path, ods([ROWS[0], [*ROWS[1][:4], cell]]), "a.ods"))


def test_an_error_is_not_an_empty_cell(tmp_path):
    book = workbook(S=[ROWS[0], [*ROWS[1][:4], "#N/A"], ["E", "depot", 1, 1, 5]])
    assert "cell E2 (column 'capacity'): '#N/A'" in refusal(saved(tmp_path, book, "a.xlsx"))


def test_cells_are_read_as_they_are_shown(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    cells = {"C3": "id", "D3": "type", "E3": "x", "F3": "y", "G3": "opens", "H3": "closes"}
    cells |= {"C4": 7, "D4": "depot", "E4": 0, "F4": 0, "G4": time(20), "H4": 26 / 24}
    for place, value in cells.items():
        sheet[place] = value
    sheet["C4"].number_format, sheet["H4"].number_format = "000", "h:mm"
    book.save(path := tmp_path / "a.xlsx")
    assert (read(path).ids, read(path).windows.tolist()) == (("007",), [[1200, 1560]])
    sheet["E4"] = "east"
    sheet["C5"], sheet["D5"], sheet["E5"], sheet["F5"] = 8, "stop", 1, 1
    book.save(path)
    assert "cell E4" in refusal(path)


def test_endless_rows_and_sheets_are_refused(tmp_path):
    assert "over 100,000 empty cells" in refusal(saved(tmp_path, "id,x,y\n" + "," * 3_000_000))
    book = openpyxl.load_workbook(io.BytesIO(workbook(S=ROWS)))
    book.active["XFD1048576"] = 1
    book.save(path := tmp_path / "a.xlsx")
    assert "limit" in refusal(path)


NAMES = {
    "Hôtel de Nîmes|Pâtisserie Genève": "cp1252",
    "Città|Noël": "cp1252",
    "Peña|Guimarães": "cp1252",
    "Łódź|Kraków Świętokrzyska": "cp1250",
    "Склад Москва|Магазин": "cp1251",
    "東京倉庫|おおさか": "cp932",
}


@pytest.mark.parametrize(("names", "encoding"), NAMES.items())
def test_a_code_page_is_found_and_reported(tmp_path, names, encoding):
    text = "id,name,type,latitude,longitude\nD,{},depot,52,5\nA,{},customer,52.1,5\n"
    instance, notices = told(saved(tmp_path, text.format(*names.split("|")).encode(encoding)))
    assert "|".join(instance.labels) == names and f"read as {encoding}" in notices
