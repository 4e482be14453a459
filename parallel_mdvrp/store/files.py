"""Writing the files of a run folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.model.support.files import replacing


class WriteError(RunError):
    """The disk is full, or the like."""

    def __init__(self, fault: str) -> None:
        super().__init__(
            f"{fault}. What was stored before is whole; make room, then go on with pmdvrp resume"
        )
        self.fault = fault


@contextmanager
def run_file(path: Path, staging: Path | None = None) -> Iterator[BinaryIO]:
    """A file that is written whole or not at all. Failure is a `WriteError`."""
    try:
        path.parent.mkdir(exist_ok=True)
        with replacing(path, staging) as aside, aside.open("wb") as file:
            yield file
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror or error}") from None
