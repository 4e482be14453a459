"""Writing users' files whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from parallel_mdvrp.formats.notices import reason_of
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.errors import InputError


def write_atomically(path: Source, data: bytes | str) -> None:
    """Text is written as UTF-8."""
    with replacing(path) as aside:
        aside.write_bytes(data.encode(errors="replace") if isinstance(data, str) else data)


@contextmanager
def replacing(path: Source) -> Iterator[Path]:
    """Gives a hidden file to write, which takes the place of `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    aside = target.parent / f".{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: is a folder or a device; name a file to write")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield aside
        if target.exists():
            shutil.copymode(target, aside)
        aside.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {reason_of(error)}") from None
    finally:
        with suppress(OSError):
            aside.unlink()
