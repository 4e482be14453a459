"""A user's Python file that defines a method. Its text travels with all that is sent of it."""

import hashlib
import sys
import traceback
from dataclasses import dataclass
from functools import cached_property
from importlib import util
from pathlib import Path
from threading import RLock
from types import ModuleType
from typing import Any

from parallel_mdvrp.core.jit.compile import cache_root
from parallel_mdvrp.model.support.files import replacing

_IMPORTING = RLock()


@dataclass(frozen=True)
class MethodFile:
    """Unpickling one imports it, so that its classes and functions can be unpickled next."""

    name: str
    source: bytes

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.source).hexdigest()

    @property
    def module_name(self) -> str:
        return f"pmdvrp_method_{hashlib.sha256(self.name.encode() + self.source).hexdigest()[:16]}"

    def imported(self) -> ModuleType:
        """From a copy in the cache, as tracebacks and Numba's cache need a file on each machine."""
        with _IMPORTING:
            if self.module_name not in sys.modules:
                self._import(self._copy())
            return sys.modules[self.module_name]

    def _copy(self) -> Path:
        path = cache_root() / self.module_name / f"{Path(self.name).stem}.py"
        if not path.is_file() or path.read_bytes() != self.source:
            path.parent.mkdir(exist_ok=True)
            with replacing(path) as aside:
                aside.write_bytes(self.source)
        return path

    def _import(self, path: Path) -> None:
        spec = util.spec_from_file_location(self.module_name, path)
        assert spec and spec.loader
        module = sys.modules[self.module_name] = util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[self.module_name]
            raise

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (self.name, self.source)


def _arrived(name: str, source: bytes) -> MethodFile:
    (file := MethodFile(name, source)).imported()
    return file


def described(error: BaseException, module: str) -> str:
    """The error, with the last line of that module that it passed, and what stands there."""
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == module
    ]
    cause = str(error).strip().partition("\n")[0]
    if isinstance(error, SyntaxError) and error.filename and error.lineno and not frames:
        frames, cause = [(error.filename, error.lineno)], error.msg
    what = type(error).__name__ + (f": {cause}" if cause else "")
    if not frames:
        return what
    place = traceback.FrameSummary(*frames[-1], "")
    code = f", in `{place.line[:80]}`" if place.line else ""
    return f"{what} ({Path(place.filename).name}, line {place.lineno}{code})"
