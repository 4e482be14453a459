"""Turns into text the cells of a zipped workbook whose meaning the reading library would lose."""

import re
from io import BytesIO
from zipfile import ZipFile

from parallel_mdvrp.model.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000
UNSAVED = "\ue000"
"""Begins the text of a formula that has no saved result, and would else pass for an empty cell."""

_MARK = UNSAVED.encode() + b"="
_NO_RESULT = (
    # A formula that gave the empty text is marked as text.
    (
        rb'<(\w+:|)c\b(?![^<>]*t="str")( r="\w+")?[^<>]*><\1f\b[^<>]*(?:/>|>[^<>]*</\1f>)'
        rb"(?:<\1v ?/>|<\1v></\1v>)?</\1c>",
        rb'<\1c\2 t="str"><\1v>' + _MARK + rb"</\1v></\1c>",
    ),
    (
        rb"<table:table-cell(?![^<>]*office:(?!value-type|string-value=\"\"))(?=[^<>]*table:formula)"
        rb'(?![^<>]*calcext:value-type="string")[^<>]*?(/?)>',
        rb'<table:table-cell office:value-type="string" office:string-value="' + _MARK + rb'"\1>',
    ),
)


def with_marks(data: bytes, source: str) -> bytes:
    if not data.startswith(b"PK"):
        return data
    archive, marked = ZipFile(BytesIO(data)), BytesIO()
    # zipfile never unpacks more than a member claims.
    if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to {size // 10**6:,} MB, past the limit of "
            f"{MAX_UNPACKED_BYTES // 10**6} MB; save the sheet that you need as CSV"
        )
    parts = {name: archive.read(name) for name in archive.namelist()}
    if re.search(rb'number-rows-spanned="(?!1")', parts.get("content.xml", b"")):
        raise InputError(f"{source} has cells that are merged over rows; save it as xlsx")
    digits = _padded_styles(parts.get("xl/styles.xml", b""))
    with ZipFile(marked, "w") as copy:
        for name, part in parts.items():
            copy.writestr(name, _marked(part, digits))
    return marked.getvalue()


def _padded_styles(styles: bytes) -> dict[int, int]:
    """To how many digits each style pads a number, as 000 shows 7 as 007."""
    formats = re.findall(rb'numFmtId="(\d+)" formatCode="(00+)"', styles)
    used = re.findall(rb'<xf [^<>]*?numFmtId="(\d+)"', styles.partition(b"<cellXfs")[2])
    return {at: len(code) for at, own in enumerate(used) for name, code in formats if own == name}


def _marked(part: bytes, digits: dict[int, int]) -> bytes:
    for pattern, marked in _NO_RESULT if re.search(rb"[<:]f(?:ormula)?\b", part) else ():
        part = re.sub(pattern, marked, part)
    for style, count in digits.items():
        number = rb'(<c r="\w+") s="%d"(?: t="n")?><v>(\d+)<' % style
        part = re.sub(number, lambda m, n=count: m[1] + b' t="str"><v>%b<' % m[2].zfill(n), part)  # type: ignore[misc]
    return part
