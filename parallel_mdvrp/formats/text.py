"""Reading users' text files in any encoding."""

import json
import os
import re
from pathlib import Path
from typing import Any

import chardet

from parallel_mdvrp.formats.notices import Notify, about, ignore, naming, reason_of
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.errors import InputError

MAX_FILE_BYTES = 256 * 2**20

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949)]
_CODE_PAGES += ["gb18030", "big5", "mac_roman", "cp850"]
_PRIOR = {"cp1252": 1.3}
"""A few names fit several code pages almost equally, and the Western one is the commonest."""
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_PADDING = re.compile(r'(?<!\x00)\x00+(?=[,;\t"\r\n])')
"""What exports of fixed width leave at the end of a cell."""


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
    guess = _likeliest_encoding(data)
    # The option is for all files of a command, and cannot be meant for one with a byte-order mark.
    chosen = encoding if encoding and guess not in _UNICODE[2:] else guess
    if not encoding and guess not in _UNICODE:
        notify(f"not UTF-8, so read as {guess}; if names look wrong, give --encoding")
    try:
        return data.decode(chosen, "strict" if encoding else "replace")
    except (LookupError, TypeError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except ValueError:
        raise InputError(f"this is not valid {chosen} text; save it as UTF-8") from None


def _likeliest_encoding(data: bytes) -> str:
    guesses = chardet.detect_all(
        data,
        ignore_threshold=True,
        max_bytes=MAX_FILE_BYTES,
        include_encodings=(*_UNICODE, *_CODE_PAGES),
        compat_names=False,
    )
    best = max(guesses, key=lambda each: each["confidence"] * _PRIOR.get(str(each["encoding"]), 1))
    return best["encoding"] or "utf-8"
