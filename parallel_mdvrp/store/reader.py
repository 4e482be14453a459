"""Reads a run folder, finished or not. It takes no lock and writes nothing."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from parallel_mdvrp.model.bounds import Bound
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution, with_bound
from parallel_mdvrp.model.support.words import listed
from parallel_mdvrp.store.instances import load_instance
from parallel_mdvrp.store.manifest import MANIFEST, Manifest, read_manifest
from parallel_mdvrp.store.schema import TABLES
from parallel_mdvrp.store.writer import solution_path

RUNS = Path("runs")
LATEST = "latest"


@dataclass(eq=False)
class Run:
    """A run folder, open for reading."""

    path: Path
    manifest: Manifest
    damage: list[str] = field(default_factory=list)
    """One line for each file that `table` has had to leave out. Show them to the user."""

    @property
    def names(self) -> list[str]:
        """Of the instances."""
        return [record.name for record in self.manifest.instances]

    def table(self, name: str, schema: pa.Schema | None = None) -> pa.Table:
        """The rows of every sound part. The schema is by default that of a static run's table."""
        schema = schema or TABLES[name]
        folder, parts = self.path / name, [schema.empty_table()]
        if not folder.is_dir():
            self._note(f"{folder} is missing; the rest of the run is used")
        for path in sorted(folder.glob("[!._]*.parquet")):
            try:
                parts.append(_read_part(path, schema))
            except (OSError, ValueError, pa.ArrowException) as error:
                cause = str(error).partition("\n")[0]
                self._note(f"{path} is damaged and is left out ({cause})")
        return pa.concat_tables(parts)

    def instance(self, name: str) -> Instance:
        self._require(name)
        return load_instance(self.path, name)

    def solution(self, name: str) -> Solution | None:
        """The best so far, checked again. None if nothing feasible has been found."""
        self._require(name)
        path = solution_path(self.path, name)
        try:
            solution = Solution.from_dict(json.loads(path.read_bytes()))
        except FileNotFoundError:
            return None
        except (OSError, ValueError) as error:
            raise InputError(f"{path} is damaged ({error}); restore it") from None
        instance = self.instance(name)
        if violations := check(instance, solution).violations:
            raise InputError(f"{path} is not a valid solution ({violations[0]}); restore it")
        whole = Solution.from_tours(instance, solution.tours(instance))
        return with_bound(instance, replace(whole, balance=solution.balance), self.bound(name))

    def bound(self, name: str) -> Bound | None:
        stored = self.manifest.instances[self.names.index(name)].bound
        try:
            return Bound.from_dict(stored) if stored else None
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"{self.path / MANIFEST} is damaged ({error}); restore it") from None

    def _require(self, name: str) -> None:
        if name not in self.names:
            raise InputError(f"{self.path} has no instance {name!r}; it has {listed(self.names)}")

    def _note(self, message: str) -> None:
        if message not in self.damage:
            self.damage.append(message)


def open_run(path: str | os.PathLike[str]) -> Run:
    """`path` is anything that `find_run` takes."""
    folder = find_run(path)
    return Run(folder, read_manifest(folder))


def find_run(text: str | os.PathLike[str]) -> Path:
    """A folder by its path or its name under runs/. `latest` and `DIR/latest` are the newest."""
    path = Path(text)
    with suppress(OSError):  # Such as a name that is too long for a file's.
        if path.name == MANIFEST and path.is_file():
            return path.parent
        for candidate in (path, RUNS / path):
            if candidate.exists():
                return candidate
    if path.name != LATEST:
        raise InputError(f"there is no run folder {text}; pmdvrp runs lists those at hand")
    parent = RUNS if path == Path(LATEST) else path.parent
    if folders := run_folders(parent):
        return folders[-1]
    raise InputError(f"{parent} holds no run; make one with pmdvrp run, or name its folder")


def run_folders(parent: Path) -> list[Path]:
    """Those directly under `parent`, oldest first, readable or not."""
    return sorted((path.parent for path in parent.glob(f"*/{MANIFEST}")), key=_age)


def _age(folder: Path) -> tuple[str, str]:
    # Read apart from the manifest, so that a run of a later format is not passed over as old.
    try:
        return str(json.loads((folder / MANIFEST).read_bytes())["created"]), folder.name
    except (OSError, ValueError, KeyError, TypeError):
        return "", folder.name


def _read_part(path: Path, schema: pa.Schema) -> pa.Table:
    """Columns that it lacks are null, and those of a later release are passed over."""
    # One read: the driver may replace the part at any moment.
    part = pq.ParquetFile(pa.BufferReader(path.read_bytes())).read(use_threads=False)
    if schema.names[0] not in part.column_names:
        raise ValueError(f"it has no column {schema.names[0]!r}")
    part.validate(full=True)
    columns = [
        part[column.name].cast(column.type)
        if column.name in part.column_names
        else pa.nulls(len(part), column.type)
        for column in schema
    ]
    return pa.Table.from_arrays(columns, schema=schema)
