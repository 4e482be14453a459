"""Runs measurements on cores of their own, and stores their results."""

import json
import multiprocessing
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing.pool import Pool
from pathlib import Path
from typing import Any

from benchmarks.pages import ROOT
from parallel_mdvrp import resume
from parallel_mdvrp.model.support.files import replacing

COMMAND = (sys.executable, "-m", "pmdvrp_cli")
_PRODUCT = ("parallel_mdvrp", "cli")
_TRIAL_SHARE = 1 / 60


class LackingError(Exception):
    """A part cannot be measured here."""


@dataclass(frozen=True)
class Bench:
    folder: Path
    peers: Mapping[str, str]
    """Their commands."""
    is_trial: bool = False
    may_measure: bool = True

    def sample(self, items: Iterable[Any]) -> list[Any]:
        return list(items)[: 1 if self.is_trial else None]

    def seconds(self, budget: float) -> float:
        return round(max(0.2, budget * _TRIAL_SHARE), 1) if self.is_trial else budget

    def path_of(self, measure: Callable[..., Any], key: Sequence[Any]) -> Path:
        name = re.sub(r"[^\w.+-]", "_", " ".join(map(str, key))) or "result"
        return self.folder / measure.__name__ / f"{name}.json"

    def results(
        self, measure: Callable[..., Any], keys: Iterable[Sequence[Any]], alone: bool = False
    ) -> list[Any]:
        """What `measure(bench, *key)` gives. Each has one core, or `alone` a process with two."""
        paths = {tuple(key): self.path_of(measure, key) for key in keys}
        if missing := [(self, measure, key) for key, path in paths.items() if not path.exists()]:
            self._require_measuring(paths[missing[0][2]])
            (_one_by_one if alone else _side_by_side)(missing)
        return [json.loads(path.read_bytes()) for path in paths.values()]

    def run_folder(
        self, name: str, start: Callable[..., Any], *instances: Any, **options: Any
    ) -> Path:
        """Of a finished run of `start`, such as `run`. One that was cut off goes on."""
        if not (done := (folder := self.folder / "runs" / name).with_suffix(".done")).exists():
            self._require_measuring(folder)
            cores, own = min(2, len(os.sched_getaffinity(0))), options.get("algorithm")
            if folder.exists():
                resume(folder, cores=cores, algorithm=own if isinstance(own, Path) else None)
            else:
                start(*instances, cores=cores, out=folder, **options)
            done.touch()
        return folder

    def draw(self, folder: Path, view: str, picture: str = "") -> None:
        """One of the manual's pictures, or with no name all those of the view."""
        images = folder / "images" if self.is_trial else ROOT / "docs/images"
        command = [*COMMAND, "report", folder, "--view", view]
        out = ["--out", images / picture, "--format", "png"]
        subprocess.run([*command, *out], check=True, stdout=subprocess.DEVNULL)

    def _require_measuring(self, path: Path) -> None:
        if not self.may_measure:
            raise LackingError(f"{path} is not stored")


def product_commit() -> str:
    def git(*words: str) -> str:
        return subprocess.check_output(
            ["git", *words, "--", *_PRODUCT], cwd=ROOT, text=True
        ).strip()

    if git("status", "--porcelain"):
        sys.exit("the product has changes that no commit holds; commit them, or add --trial")
    return git("log", "-1", "--format=%h", "--abbrev=7")


def _pinned_pool(size: int) -> Pool:
    """Each process keeps to a core of its own, and so do the programs that it starts."""
    context, cores = multiprocessing.get_context("spawn"), sorted(os.sched_getaffinity(0))[:size]
    free = context.Queue()
    for core in cores:
        free.put(core)
    return context.Pool(len(cores), _keep_to_one, (free,))


def _keep_to_one(cores: multiprocessing.Queue) -> None:
    os.sched_setaffinity(0, {cores.get()})


def _side_by_side(jobs: list[tuple]) -> None:
    with _pinned_pool(2) as pool:
        pool.starmap(_store, jobs, chunksize=1)


def _one_by_one(jobs: list[tuple]) -> None:
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for job in jobs:
            pool.submit(_store, *job).result()


def _store(bench: Bench, measure: Callable[..., Any], key: tuple) -> None:
    """Another command may have stored it meanwhile."""
    if (path := bench.path_of(measure, key)).exists():
        return
    text = json.dumps(measure(bench, *key))
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as aside:
        aside.write_text(text, encoding="utf-8")
    print("stored", path.relative_to(bench.folder), file=sys.stderr, flush=True)
