"""The one place that sets Numba's options, and where compiled kernels are cached.

Kernels are compiled without Numba's runtime. They cannot allocate or return arrays (nor assign
to slices, which may copy), and in exchange passing tuples of arrays costs no reference counting.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from filelock import FileLock
from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

from parallel_mdvrp.core.jit.backend import BACKEND
from parallel_mdvrp.model.support.folders import is_own, temporary_cache, user_cache

Function = TypeVar("Function", bound=Callable[..., Any])

signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""Gives integers of all widths one type, so that a routine is compiled for that one only."""
unsigned: Callable[[Any], int] = np.uint32  # type: ignore[assignment]
"""Marks an index as not negative, which spares Numba's test for counting from the end."""
wide: Callable[[Any], int] = np.uint64  # type: ignore[assignment]
"""The same for an index that is a sum, which can then be folded into the address."""
double: Callable[[Any], float] = np.float64
single: Callable[[Any], float] = np.float32  # type: ignore[assignment]

_ROOT = Path(__file__).resolve().parents[3]
_IMPORT = re.compile(r"^from (parallel_mdvrp\.[\w.]+) import (\w*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """A function that Python calls. It is cached on disk and releases the GIL."""
    users_folder, key = numba.config.CACHE_DIR, _source_key(function.__module__)
    numba.config.CACHE_DIR = str(cache_folder() / key)
    try:
        compiled = numba.njit(cache=True, nogil=True, **BACKEND.KERNEL_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    # Numba takes no lock, so two processes could file their code under each other's signatures.
    lock = cache_folder() / f"{key}.{function.__name__}.lock"
    for owner, method in BACKEND.cache_accesses(compiled):
        setattr(owner, method, partial(_locked, lock, getattr(owner, method)))
    return compiled


def _locked(lock: Path, call: Callable[..., Any], *arguments: Any) -> Any:
    with FileLock(lock):
        return call(*arguments)


def typed_for(compiled: Function, *arguments: Any) -> Function:
    """The kernel, for arguments of just these types. Its calls are spared telling them."""
    if numba.config.DISABLE_JIT:
        return compiled
    return compiled.compile(tuple(map(numba.typeof, arguments)))  # type: ignore[attr-defined]


def routine(function: Function) -> Function:
    """A function that kernels call. Called from Python it runs uncompiled."""
    return BACKEND.offered_to_kernels(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A routine that is small and hot, so that each caller gets its own copy."""
    return BACKEND.offered_to_kernels(function, forceinline=True)


def needs(trait: str) -> Callable[[Function], Function]:
    """For a routine that is called only where its first argument has this trait, or field.

    A trait that is None is known to be absent when a kernel is compiled. The routine is then not
    compiled at all, which saves time. It must return nothing, or the type of its last argument.
    """

    def marked(function: Function) -> Function:
        @wraps(function)
        def guarded(first: Any, *others: Any) -> Any:
            is_absent = getattr(getattr(first, "has", first), trait) is None
            return others[-1] if is_absent else function(first, *others)

        BACKEND.skip_without(guarded, function, trait)
        return guarded  # type: ignore[return-value]

    return marked


def by_reference(cls: Function) -> Function:
    """For a large NamedTuple. Kernels can read its fields and hand it on, but must not build,
    unpack or return it."""
    BACKEND.pass_by_reference(cls)
    return cls


@cache
def cache_root() -> Path:
    """`PMDVRP_CACHE`, or the user's cache folder, or a private temporary one."""
    preferred = Path(os.environ.get("PMDVRP_CACHE") or user_cache() / "kernels")
    for folder in (preferred, temporary_cache() / "kernels"):
        try:
            if folder.parent == temporary_cache():
                folder.parent.mkdir(mode=0o700, exist_ok=True)
                if not is_own(folder.parent):
                    continue  # The cache holds code, so someone else's folder will not do.
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="pmdvrp-kernels-"))


@cache
def cache_folder() -> Path:
    """One for each kind of processor, as the nodes of a cluster may share a home folder."""
    features = get_host_cpu_name() + get_host_cpu_features().flatten()
    folder = cache_root() / hashlib.sha256(features.encode()).hexdigest()[:8]
    folder.mkdir(exist_ok=True)
    return folder


@cache
def _source_key(module: str) -> str:
    """A hash of the module and all that it imports; Numba itself watches the first only."""
    sources: dict[str, str] = {}
    waiting = [module, BACKEND.__name__]
    if not module.startswith("parallel_mdvrp."):
        # A kernel from elsewhere may call any of ours.
        files = (_ROOT / "parallel_mdvrp").rglob("*.py")
        waiting += [".".join(file.relative_to(_ROOT).with_suffix("").parts) for file in files]
    while waiting:
        name = waiting.pop()
        path = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name in sources or not path.is_file():
            continue
        sources[name] = path.read_text(encoding="utf-8")
        for parent, first in _IMPORT.findall(sources[name]):
            waiting += [parent, f"{parent}.{first}"]
    settings = (numba.__version__, numba.config.BOUNDSCHECK, BACKEND.__name__, module)
    return hashlib.sha256(repr((settings, sorted(sources.items()))).encode()).hexdigest()[:16]
