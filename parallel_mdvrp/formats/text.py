"""Reading users' text files in any encoding."""

import codecs
import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from parallel_mdvrp.formats.notices import Notify, about, ignore, naming, reason_of
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.errors import InputError

MAX_FILE_BYTES = 256 * 2**20

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949)]
_CODE_PAGES += ["gb18030", "big5", "mac_roman", "cp850"]
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_PADDING = re.compile(r'(?<!\x00)\x00+(?=[,;\t"\r\n])')
"""What exports of fixed width leave at the end of a cell."""
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def read_bytes(path: Source) -> bytes:
    """A file's content, if it is within the size limit."""
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > MAX_FILE_BYTES else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {reason_of(error)}") from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is past the limit of {MAX_FILE_BYTES >> 20} MB")
    return data


def read_text(path: Source, encoding: str | None = None, notify: Notify = ignore) -> str:
    """A file's text with plain newlines. `notify` hears of a code page that had to be guessed."""
    data = read_bytes(path)
    with naming(path):
        text = _decode(data, encoding, about(path, notify)).replace("\ufeff", "")
        text = text.rstrip("\x00\x1a").replace("\r\r\n", "\n")
        text = _PADDING.sub("", text) if "\x00" in text else text
        if _CONTROL_CHARACTER.search(text, endpos=2**16):
            raise InputError("this is not a text file; unpack it, or save it as plain text")
        if not text or text.isspace():
            raise InputError("the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        problem = f"line {error.lineno}: not valid JSON: {error.msg.lower()}"
        raise InputError(f"{problem}; is the file cut short?") from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is too deep, or a number too long; save it anew") from None


def _decode(data: bytes, encoding: str | None, notify: Notify) -> str:
    if encoding := _marked_encoding(data) or encoding:
        try:
            return data.decode(encoding)
        except (LookupError, TypeError):
            raise InputError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
        except ValueError:
            raise InputError(f"this is not valid {encoding} text; save it as UTF-8") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return data.decode()
    if (text := _mostly_utf8(data)) is not None:
        notify("a few characters are not UTF-8, so those are read as cp1252")
        return text
    guess = _code_page(data)
    notify(f"not UTF-8, so read as {guess}; if names look wrong, give --encoding")
    return data.decode(guess, errors="replace")


def _mostly_utf8(data: bytes) -> str | None:
    """A UTF-8 file into which an older program has put a letter or two."""
    sound = data.decode(errors="ignore")
    strays = len(data) - len(sound.encode())
    if len(sound) - len(sound.encode("ascii", errors="ignore")) <= 2 * strays:
        return None
    return _STRAY_BYTE.sub(
        lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"),
        data.decode(errors="surrogateescape"),
    )


def _marked_encoding(data: bytes) -> str | None:
    """By a byte-order mark, or by the zero byte that UTF-16 puts beside each ASCII character."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    """The likeliest legacy encoding. Western European wins a tie, being the commonest."""
    from charset_normalizer import from_bytes

    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    nearby = data[max(0, start - 40) : start + 2**18]
    words = [word for word in re.split(rb"[\x00-\x2f;]+", nearby) if not word.isascii()]
    matches = from_bytes(b" ".join(words[:500]), cp_isolation=_CODE_PAGES, threshold=1.0)
    if (best := matches.best()) is None:
        return "cp1252"
    western = (match for match in matches if "cp1252" in match.could_be_from_charset)
    return "cp1252" if any(match.chaos <= best.chaos for match in western) else best.encoding
