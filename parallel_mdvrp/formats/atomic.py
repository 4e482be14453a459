"""Writing users' files whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from parallel_mdvrp.formats.notices import reason_of
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.files import replacing


def write_atomically(path: Source, data: bytes | str) -> None:
    """Text is written as UTF-8."""
    with users_file(path) as aside:
        aside.write_bytes(data.encode(errors="replace") if isinstance(data, str) else data)


@contextmanager
def users_file(path: Source) -> Iterator[Path]:
    """`replacing` for a path that a user has named. Failure is an `InputError`."""
    target = Path(os.path.realpath(path))
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: is a folder or a device; name a file to write")
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as aside:
            yield aside
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {reason_of(error)}") from None
