"""run.json: what a run is, how to repeat it, and how far it has come."""

import json
import platform
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any, Self

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.store.files import run_file
from parallel_mdvrp.store.schema import FORMAT_VERSION, KIND

MANIFEST = "run.json"


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def package_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("pmdvrp", "ray", "numba", "numpy", "highspy", "pyarrow"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


@dataclass
class Stored:
    """A part of run.json."""

    @classmethod
    def stored(cls, values: Mapping[str, Any]) -> Self:
        """Keys that it has no field for, such as those of a later release, are passed over."""
        return cls(**{spec.name: values[spec.name] for spec in fields(cls) if spec.name in values})


@dataclass
class InstanceRecord(Stored):
    """What run.json says of one instance."""

    name: str
    fingerprint: str
    customers: int
    depots: int
    best_known: float | None
    best_known_source: str | None
    agent_seconds: float | None = None
    """What each agent was planned to get: of wall time under --time, of CPU under --agent-time."""
    search_s: float = 0.0
    """Where the instance's clock stands."""
    finished: bool = False
    bound: dict[str, Any] | None = None
    """The best proven so far, if the run was asked for one."""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        known = instance.published if instance.best_known is not None else None
        sizes = instance.num_customers, instance.num_depots
        cost, source = (known.cost, known.source) if known else (None, None)
        return cls(instance.name, instance.fingerprint, *sizes, cost, source)


@dataclass(kw_only=True)
class Manifest(Stored):
    """The content of run.json. The keys are described in docs/run-folder.md."""

    format_version: int = FORMAT_VERSION
    kind: str = KIND
    status: str = "running"
    error: str | None = None
    created: str = field(default_factory=now)
    ended: str | None = None
    command: str
    config: dict[str, Any]
    instances: list[InstanceRecord]
    methods: dict[str, dict[str, bool]] = field(default_factory=dict)
    own_methods: dict[str, str | None] = field(default_factory=dict)
    """The SHA-256 of the file of each method that the user brought; None for a program's."""
    independent: bool = True
    survivors: list[dict[str, Any]] = field(default_factory=list)
    """The points that a race had not dropped when it ended."""
    versions: dict[str, str] = field(default_factory=package_versions)
    machines: list[dict[str, Any]] = field(default_factory=list)
    startup_s: float | None = None
    resumes: int = 0

    def changed_versions(self) -> list[str]:
        """What to tell a user who resumes the run with the packages at hand."""
        return [
            f"the run began with {package} {former} and goes on with {version}"
            for package, version in package_versions().items()
            if (former := self.versions.get(package, version)) != version
        ]


def write_manifest(folder: Path, manifest: Manifest) -> None:
    with run_file(folder / MANIFEST) as file:
        file.write(json.dumps(asdict(manifest), indent=1, default=str).encode() + b"\n")


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        document = json.loads(path.read_bytes())
        version = int(document["format_version"])
        if version <= FORMAT_VERSION:
            records = [InstanceRecord.stored(entry) for entry in document["instances"]]
            return Manifest.stored(document | {"instances": records})
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a run folder: it holds no {MANIFEST}") from None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}); restore it") from None
    raise InputError(f"{path} has format {version}, which is too new; upgrade pmdvrp")
