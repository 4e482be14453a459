"""OSRM in this process, on a map that is prepared once per profile."""

import hashlib
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from functools import cache
from importlib import metadata, resources
from pathlib import Path
from typing import Any

from parallel_mdvrp.formats.notices import Notify, reason_of
from parallel_mdvrp.formats.streets.service import QUIET_SECONDS, Points, roads_cache
from parallel_mdvrp.model.errors import InputError, RunError
from parallel_mdvrp.model.parts.streets import BUILT_IN, Router
from parallel_mdvrp.model.support.words import printable

MAP_SUFFIXES = (".pbf", ".osm", ".osm.bz2")
_BASE = "map.osrm"


class Map:
    """A `Service` that prepares and loads nothing until it is asked."""

    block = 1000

    def __init__(self, router: Router, notify: Notify) -> None:
        self.path, self.notify, release = Path(router.source), notify, _release()
        self.name, self.profile = self.path.name, _profile_file(router.profile)
        digests = f"{release} {_digest(self.path)} {_digest(self.profile)}"
        self.folder = roads_cache() / hashlib.sha256(digests.encode()).hexdigest()[:16]
        self._engine: Any = None

    def version(self, points: Points) -> str:
        return self.folder.name

    def table(self, origins: Points, targets: Points) -> Any:
        points, count = [*origins, *targets], len(origins)
        ends = {"sources": range(count), "destinations": range(count, len(points))}
        return self._ask("Table", points, annotations=["all"], **ends)

    def route(self, points: Points) -> Any:
        options = {"geometries": "geojson", "overview": "false", "continue_straight": False}
        return self._ask("Route", points, steps=True, **options)

    def _ask(self, request: str, points: Points, **options: Any) -> Any:
        import osrm

        parameters = getattr(osrm, f"{request}Parameters")
        asked = parameters(coordinates=list(map(tuple, points)), generate_hints=False, **options)
        if self._engine is None:
            self._engine = self._load()
        try:
            return getattr(self._engine, request)(asked)
        except RuntimeError as error:
            raise InputError(f"{self.name}: OSRM says {printable(str(error))!r}") from None

    def _load(self) -> Any:
        import osrm
        from filelock import FileLock

        try:
            self.folder.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self.folder.with_suffix(".lock")):
                if not self.folder.is_dir():
                    self._prepare()
        except OSError as error:
            cause = f"{self.folder.parent}: {reason_of(error)}"
            raise RunError(f"{cause}; set PMDVRP_CACHE to a folder with room for the map") from None
        try:
            return osrm.OSRM(storage_config=str(self.folder / _BASE), use_shared_memory=False)
        except RuntimeError:
            raise RunError(f"the prepared map is damaged; delete {self.folder}") from None

    def _prepare(self) -> None:
        """Aside, so that work that was cut off never passes for finished."""
        aside = self.folder.with_suffix(".partial")
        self.notify(f"preparing {self.name} for {self.profile.stem}, which is done only once")
        aside.mkdir(exist_ok=True)
        try:
            self._run("extract", "--profile", self.profile, "--output", aside / _BASE, self.path)
            self._run("contract", aside / _BASE)
            aside.rename(self.folder)
        finally:
            shutil.rmtree(aside, ignore_errors=True)

    def _run(self, step: str, *arguments: str | Path) -> None:
        # Without -P, a folder named osrm in the working folder would be taken for the package.
        command = [sys.executable, "-P", "-m", "osrm", step, *arguments]
        began, said = time.monotonic(), None
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
            try:
                while said is None:
                    try:
                        said = process.communicate(timeout=2 * QUIET_SECONDS)[0]
                    except subprocess.TimeoutExpired:
                        seconds = time.monotonic() - began
                        self.notify(f"{self.name}: OSRM's {step} has run for {seconds:,.0f} s")
            finally:
                _end(process)
        if process.returncode:
            raise self._failure(said.decode(errors="replace"))

    def _failure(self, said: str) -> Exception:
        if not (found := re.search(r"(?:\[error]|what\(\):)(.*)", said)):
            return RunError(f"OSRM ended while it prepared {self.name}; try a smaller map")
        words = printable(found[1].strip())[:200]
        return InputError(
            f"{self.path}: OSRM cannot prepare it for {self.profile.name} ({words}); "
            "give a whole OpenStreetMap extract"
        )


def _end(process: subprocess.Popen[bytes]) -> None:
    """With the program that it has started."""
    import psutil

    if process.poll() is None:
        with suppress(psutil.Error):
            for each in psutil.Process(process.pid).children(recursive=True):
                each.kill()
        process.kill()


def _release() -> str:
    try:
        return metadata.version("osrm-bindings")
    except metadata.PackageNotFoundError:
        python = "" if sys.version_info >= (3, 12) else "with Python 3.12 or later, "
        raise InputError(
            f"--roads with a map needs the extra 'roads'; {python}run pip install \".[roads]\" in "
            "the project's folder, or pip install osrm-bindings"
        ) from None


def _profile_file(profile: str) -> Path:
    if profile in BUILT_IN:
        return Path(str(resources.files("osrm") / "share" / "profiles" / f"{profile}.lua"))
    return Path(profile)


def _digest(path: Path) -> str:
    try:
        state = path.stat()
        return _content_digest(path, state.st_size, state.st_mtime_ns)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {reason_of(error)}; check the path") from None


@cache
def _content_digest(path: Path, size: int, changed: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
