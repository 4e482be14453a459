"""The one place that sets Numba's options, and where compiled kernels are cached.

Kernels are compiled without Numba's runtime. They cannot allocate or return arrays (nor assign
to slices, which may copy), and in exchange passing tuples of arrays costs no reference counting.
"""

import getpass
import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name
from numba.core.codegen import get_host_cpu_features
from numba.core.registry import CPUDispatcher
from platformdirs import user_cache_path

from parallel_mdvrp.core.jit.linking import LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""Gives integers of all widths one type, so that a routine is compiled for that one only."""
unsigned: Callable[[Any], int] = np.uint32  # type: ignore[assignment]
"""Marks an index as not negative, which spares Numba's test for counting from the end."""

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_ROOT = Path(__file__).resolve().parents[3]
_IMPORT = re.compile(r"^from (parallel_mdvrp\.[\w.]+) import (\w*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """A function that Python calls. It is cached on disk and releases the GIL."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder() / _source_key(function.__module__))
    try:
        return numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder


def routine(function: Function) -> Function:
    """A function that kernels call. Called from Python it runs uncompiled."""
    return _offered_to_kernels(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A routine that is small and hot, so that each caller gets its own copy."""
    return _offered_to_kernels(function, forceinline=True)


def for_fleets(variant: Function) -> Callable[[Function], Function]:
    """Has a routine call `variant` in its place where the first argument has a `fleet`.

    The choice is made by type, so neither of the two is compiled for the other's problems.
    """

    def with_variant(plain: Function) -> Function:
        vars(plain)["_dispatcher"].variant = vars(variant)["_dispatcher"]

        @wraps(plain)
        def either(problem: Any, *others: Any) -> Any:
            return (plain if problem.fleet is None else variant)(problem, *others)

        return cast(Function, either)

    return with_variant


class _Routine(CPUDispatcher):
    """Compiles once, where `register_jitable` does so for each kind of caller."""

    variant: "_Routine | None" = None

    def get_call_template(self, args: Any, kws: Any) -> Any:
        if self.variant and args[0].has("fleet"):
            return self.variant.get_call_template(args, kws)
        # A constant argument is no reason for another copy either.
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), kws)

    def get_overload(self, args: Any) -> Any:
        if self.variant and args[0].has("fleet"):
            return self.variant.get_overload(args)
        return super().get_overload(args)


def _offered_to_kernels(function: Function, forceinline: bool) -> Function:
    options: dict[str, Any] = dict.fromkeys(
        ("nopython", "no_cpython_wrapper", "no_cfunc_wrapper"), True
    )
    options |= _OPTIONS | {"forceinline": forceinline}
    compiled = _Routine(function, targetoptions=options, pipeline_class=LinkOnlyCompiler)
    # The type refers to the dispatcher only weakly.
    vars(function).update(_numba_type_=numba.typeof(compiled), _dispatcher=compiled)
    return function


@cache
def cache_root() -> Path:
    """`PMDVRP_CACHE`, or the user's cache folder, or a private temporary one."""
    preferred = Path(os.environ.get("PMDVRP_CACHE") or user_cache_path("pmdvrp") / "kernels")
    for folder in (preferred, Path(tempfile.gettempdir()) / f"pmdvrp-kernels-{getpass.getuser()}"):
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder != preferred and folder.stat().st_uid != os.getuid():
                continue  # The cache holds code, so someone else's folder will not do.
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="pmdvrp-kernels-"))


@cache
def cache_folder() -> Path:
    """One for each kind of processor, as the nodes of a cluster may share a home folder."""
    features = get_host_cpu_name() + get_host_cpu_features()
    folder = cache_root() / hashlib.sha256(features.encode()).hexdigest()[:8]
    folder.mkdir(exist_ok=True)
    return folder


@cache
def _source_key(module: str) -> str:
    """A hash of the module and all that it imports; Numba itself watches the first only."""
    sources: dict[str, str] = {}
    waiting = [module]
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
    settings = (numba.__version__, numba.config.BOUNDSCHECK, module)
    return hashlib.sha256(repr((settings, sorted(sources.items()))).encode()).hexdigest()[:16]
