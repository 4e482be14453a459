"""What the benchmark scripts share: their command line, their processes and their Markdown."""

import argparse
import json
import multiprocessing
import os
from collections.abc import Callable, Collection, Iterable, Sequence
from multiprocessing.pool import Pool
from pathlib import Path
from typing import Any


def new_parser(description: str) -> argparse.ArgumentParser:
    formatter = argparse.RawTextHelpFormatter
    return argparse.ArgumentParser(description=description, formatter_class=formatter)


def parse_rows(parser: argparse.ArgumentParser, known: Collection[str]) -> argparse.Namespace:
    """Adds `out`, a folder, and `rows`, which are all that are known unless some are named."""
    parser.add_argument("out", type=Path)
    parser.add_argument("rows", nargs="*", help=f"default: all of {', '.join(known)}")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(known):
        parser.error(f"unknown row {min(unknown)!r}; choose from {', '.join(known)}")
    args.rows = args.rows or list(known)
    return args


def pinned_pool(size: int) -> Pool:
    """Each process keeps to a core of its own, and so do the programs that it starts."""
    context, cores = multiprocessing.get_context("spawn"), sorted(os.sched_getaffinity(0))[:size]
    free = context.Queue()
    for core in cores:
        free.put(core)
    return context.Pool(len(cores), _keep_to_one, (free,))


def measured(out: Path, search: Callable[..., Any], keys: Sequence[tuple]) -> list[Any]:
    """What the search gives for each tuple of arguments. It is run unless `out` holds that."""
    paths = [out / f"{'_'.join(map(str, key))}.json" for key in keys]
    if missing := [(p, search, key) for p, key in zip(paths, keys, strict=True) if not p.exists()]:
        out.mkdir(parents=True, exist_ok=True)
        with pinned_pool(2) as pool:
            pool.starmap(_store, missing, chunksize=1)
    return [json.loads(path.read_bytes()) for path in paths]


def _store(path: Path, search: Callable[..., Any], key: tuple) -> None:
    path.write_text(json.dumps(search(*key)), encoding="utf-8")


def _keep_to_one(cores: multiprocessing.Queue) -> None:
    os.sched_setaffinity(0, {cores.get()})


def print_cells(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)
