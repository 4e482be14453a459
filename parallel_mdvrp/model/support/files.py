"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(path: Path, staging: Path | None = None) -> Iterator[Path]:
    """A hidden file to write, which takes the place of `path` if the block succeeds.

    No reader, crash or full disk ever finds `path` half written. Failure is an `OSError`. The
    hidden file lies beside `path`, or in the folder `staging` on the same disk.
    """
    aside = (staging or path.parent) / f".{secrets.token_hex(6)}.tmp"
    try:
        yield aside
        with aside.open("ab") as file:
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, aside)
        aside.replace(path)
    finally:
        with suppress(OSError):
            aside.unlink()
