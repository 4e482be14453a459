"""A process that outlives a killed driver just long enough to clear away its private Ray.

Ray ties its main processes to the driver's life, but not its helpers, nor its temporary folder.
"""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


@contextmanager
def janitor(folder: Path) -> Iterator[None]:
    """Watches over the Ray that this process has just started in `folder`."""
    command = [sys.executable, "-P", __file__, str(folder), *map(str, _process_ids(folder))]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
    try:
        yield
    finally:
        process.communicate(b"\n")


def _process_ids(folder: Path) -> Iterator[int]:
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if str(folder) in " ".join(child.cmdline()):
                yield from (process.pid for process in (child, *child.children(recursive=True)))


def _clear_away(folder: str, *process_ids: str) -> None:
    processes = []
    for process_id in process_ids:
        with suppress(psutil.Error):
            processes.append(psutil.Process(int(process_id)))  # It notices if an id is reused.
    sys.stdin.readline()  # Returns when the driver says so, or dies.
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _clear_away(*sys.argv[1:])
