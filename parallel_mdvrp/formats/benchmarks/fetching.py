"""Downloads public benchmarks into the data folder, each checked against its SHA-256."""

import hashlib
import os
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import urlopen

from parallel_mdvrp.formats.atomic import users_file
from parallel_mdvrp.formats.benchmarks.catalog import data_folder
from parallel_mdvrp.formats.text import read_bytes
from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.model.support.bundled import bundled_rows

_HOMES = {"cordeau": "https://raw.githubusercontent.com/fboliveira/MDVRP-Instances/HEAD/dat"}
_TIMEOUT_S = 20
_MOST_BYTES = 2**20


class Fetched(NamedTuple):
    """Where a collection lies, and how many of its files were new or already there."""

    folder: Path
    downloaded: int
    present: int


def fetch(
    collection: str,
    mirror: str | None = None,
    show: Callable[[int, int], None] = lambda done, total: None,
) -> Fetched:
    """Get the files that are missing. `mirror` is the address of another folder that has them."""
    if (collection := collection.lower()) not in _HOMES:
        raise InputError(f"unknown collection {collection!r}; use {', '.join(_HOMES)}")
    home = (mirror or _HOMES[collection]).rstrip("/")
    if not home.lower().startswith(("http://", "https://")):
        raise InputError(f"--mirror is {mirror!r}; it must begin with http:// or https://")
    checksums = {row["file"]: row["sha256"] for row in bundled_rows(f"{collection}-checksums.csv")}
    return fetch_files(home, checksums, data_folder() / collection, show)


def fetch_files(
    home: str, checksums: dict[str, str], folder: Path, show: Callable[[int, int], None]
) -> Fetched:
    missing = [name for name in checksums if not os.path.exists(folder / name)]  # noqa: PTH110
    for done, name in enumerate(missing):
        show(done, len(missing))
        with users_file(folder / name) as aside:
            # An unwritable folder fails here, before the network is asked.
            aside.touch()
            aside.write_bytes(_download(f"{home}/{name}", checksums[name], folder))
    show(len(missing), len(missing))
    changed = [
        name for name in checksums if _checksum(read_bytes(folder / name)) != checksums[name]
    ]
    if changed:
        raise InputError(
            f"{folder}: {', '.join(changed)} differ from the published files and were left as "
            "they are; move them away, then fetch again"
        )
    return Fetched(folder, len(missing), len(checksums) - len(missing))


def _checksum(data: bytes) -> str:
    """Of the words alone, since copies differ in their line ends."""
    return hashlib.sha256(b" ".join(data.split())).hexdigest()


def _download(url: str, checksum: str, folder: Path) -> bytes:
    remedy = f"try again, give --mirror, or copy the files into {folder}"
    try:
        with urlopen(url, timeout=_TIMEOUT_S) as response:
            data: bytes = response.read(_MOST_BYTES)
    except HTTPError as error:
        raise RunError(f"{url}: the server answered {error.code}; {remedy}") from None
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        raise RunError(f"cannot reach {url} ({reason}). Are you offline? Then {remedy}") from None
    if _checksum(data) != checksum:
        raise RunError(f"{url}: the checksum is wrong, so the file was not kept; {remedy}")
    return data
