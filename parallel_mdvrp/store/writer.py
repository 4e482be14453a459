"""The driver's hold on a run folder. Nothing else writes to it."""

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.store.files import WriteError, run_file
from parallel_mdvrp.store.instances import file_stem, save_instance
from parallel_mdvrp.store.manifest import MANIFEST, Manifest, now, read_manifest, write_manifest
from parallel_mdvrp.store.schema import FILES, FOLDERS

PART_ROWS = 50_000
LOCK = ".lock"
_LEFT_OVER = "." + "[0-9a-f]" * 12 + ".tmp"
"""A file that was being written when the driver was killed."""


class TableWriter:
    """A folder of Parquet parts. The last is replaced by a longer one until it is full.

    So a long run has few files, none is ever removed, and no row is ever in two.
    """

    def __init__(self, folder: Path, schema: pa.Schema) -> None:
        self.folder, self.schema = folder, schema
        self.waiting: list[Mapping[str, Any]] = []
        self._part = schema.empty_table()
        numbers = [int(path.stem[5:]) for path in folder.glob("part-" + "[0-9]" * 5 + ".parquet")]
        self._number = max(numbers, default=-1) + 1
        if not numbers:
            self._write(self._part)

    def stored(self) -> pa.Table:
        try:
            return pq.read_table(self.folder, schema=self.schema)
        except (OSError, pa.ArrowException) as error:
            cause = str(error).splitlines()[0]
            raise InputError(f"{self.folder} is damaged ({cause}); restore it") from None

    def flush(self) -> None:
        if not self.waiting:
            return
        added = pa.Table.from_pylist(self.waiting, self.schema)
        part = pa.concat_tables([self._part, added]).combine_chunks()
        self._write(part)
        self._part, self.waiting = part, []
        if len(part) >= PART_ROWS:
            self._part, self._number = self.schema.empty_table(), self._number + 1

    def _write(self, part: pa.Table) -> None:
        # A file left by a kill would make polars refuse the table's folder, hidden or not.
        with run_file(self.folder / f"part-{self._number:05}.parquet", self.folder.parent) as file:
            pq.write_table(part, file)


class RunWriter:
    """Gathers rows and solutions until `flush`. It holds the folder's lock until `close`."""

    def __init__(
        self, folder: Path, lock: FileLock, manifest: Manifest, tables: Mapping[str, pa.Schema]
    ) -> None:
        self.folder, self.manifest, self._lock = folder, manifest, lock
        self._tables = {name: TableWriter(folder / name, schema) for name, schema in tables.items()}
        self._solutions: dict[str, Solution] = {}
        self._obsolete: list[Path] = []
        write_manifest(folder, manifest)

    @classmethod
    def create(
        cls,
        out: Path | None,
        manifest: Manifest,
        instances: Sequence[Instance],
        tables: Mapping[str, pa.Schema],
    ) -> Self:
        """Begin a run in `out`, or in a new folder under runs/."""
        try:
            folder = out or _new_folder([instance.name for instance in instances])
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise _unwritable(out or Path("runs"), error) from None
        _require_vacant(folder, [*FOLDERS, *FILES, *tables])
        lock = _locked(folder)
        _require_vacant(folder, [])
        with _undone_on_failure(folder, lock, tables):
            for instance in instances:
                save_instance(folder, instance)
            return cls(folder, lock, manifest, tables)

    def beginning(self) -> AbstractContextManager[None]:
        """For writing the other files without which a new run could not be resumed."""
        return _undone_on_failure(self.folder, self._lock, self._tables)

    @classmethod
    def reopen(cls, folder: Path, tables: Mapping[str, pa.Schema]) -> Self:
        """Take up a run that was left unfinished."""
        read_manifest(folder)  # Leaves no lock in a folder that holds no run.
        lock = _locked(folder)
        for left_over in (*folder.glob(_LEFT_OVER), *folder.glob(f"*/{_LEFT_OVER}")):
            with suppress(OSError):
                left_over.unlink()
        manifest = read_manifest(folder)
        manifest.status, manifest.error, manifest.ended = "running", None, None
        manifest.resumes += 1
        return cls(folder, lock, manifest, tables)

    def add(self, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
        """Columns that a row lacks are null."""
        self._tables[table].waiting.extend(rows)

    def stored(self, table: str) -> pa.Table:
        """The rows that have reached the disk."""
        return self._tables[table].stored()

    def put_solution(self, solution: Solution) -> None:
        self._solutions[solution.instance] = solution

    def discard(self, path: Path) -> None:
        """Remove a file once the next flush has made it needless."""
        self._obsolete.append(path)

    def flush(self) -> None:
        """Write solutions, the tables in their order, then run.json: each rests on those before."""
        for name, solution in self._solutions.items():
            save_solution(solution_path(self.folder, name), solution)
        self._solutions.clear()
        for table in self._tables.values():
            table.flush()
        write_manifest(self.folder, self.manifest)
        while self._obsolete:
            with suppress(OSError):
                (path := self._obsolete.pop()).unlink()
                path.parent.rmdir()

    def close(self, status: str, error: str | None = None) -> None:
        self.manifest.status, self.manifest.error, self.manifest.ended = status, error, now()
        try:
            self.flush()
        except RunError as failure:
            with suppress(RunError):
                # Only the status may change: the rest of the manifest is ahead of the tables.
                stored = read_manifest(self.folder)
                stored.status, stored.error, stored.ended = "failed", str(failure), now()
                write_manifest(self.folder, stored)
            raise
        finally:
            self._lock.release()


def solution_path(folder: Path, name: str) -> Path:
    return folder / "solutions" / f"{file_stem(name)}.json"


def save_solution(path: Path, solution: Solution) -> None:
    with run_file(path) as file:
        file.write(json.dumps(solution.to_dict()).encode() + b"\n")


@contextmanager
def _undone_on_failure(folder: Path, lock: FileLock, tables: Iterable[str]) -> Iterator[None]:
    """The folder had none of these names before, so it can take the same command again."""
    try:
        yield
    except WriteError as error:
        for name in (*FOLDERS, *tables):
            shutil.rmtree(folder / name, ignore_errors=True)
        for name in (*FILES, MANIFEST):
            with suppress(OSError):
                (folder / name).unlink()
        lock.release()
        raise RunError(
            f"{error.fault}. The run has not begun; make room, and start it again"
        ) from None


def _new_folder(names: Sequence[str]) -> Path:
    subject = file_stem(names[0])[:40].replace(" ", "_") if len(names) == 1 else f"{len(names)}x"
    stem = f"{datetime.now():%Y%m%d-%H%M%S}-{subject}"
    for number in count(1):
        folder = Path("runs", stem if number == 1 else f"{stem}-{number}")
        try:
            folder.mkdir(parents=True)
            break
        except FileExistsError:
            if not folder.parent.is_dir():
                raise
    return folder


def _require_vacant(folder: Path, names: Sequence[str]) -> None:
    if (folder / MANIFEST).exists():
        raise InputError(
            f"{folder} already holds a run; choose another --out, or go on with pmdvrp resume"
        )
    for name in names:
        if (folder / name).exists():
            raise InputError(f"{folder} already holds {name!r}; choose a new folder for --out")


def _locked(folder: Path) -> FileLock:
    lock = FileLock(folder / LOCK, blocking=False, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another pmdvrp is at work in {folder}; wait for it to end") from None
    except OSError as error:
        raise _unwritable(folder, error) from None
    return lock


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"cannot write to {folder}: {error.strerror}; choose another --out")
