"""Turns what users name (a file, a folder, a benchmark's name) into instances."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from parallel_mdvrp.formats.benchmarks.best_known import with_best_known
from parallel_mdvrp.formats.benchmarks.catalog import (
    DEFAULT_INSTANCE,
    is_known_name,
    locate,
    may_hold_instance,
)
from parallel_mdvrp.formats.benchmarks.cordeau import is_cordeau, parse_cordeau
from parallel_mdvrp.formats.benchmarks.shipments import (
    is_li_lim,
    is_sartori_buriol,
    parse_li_lim,
    parse_sartori_buriol,
)
from parallel_mdvrp.formats.benchmarks.solomon import is_solomon, parse_solomon
from parallel_mdvrp.formats.benchmarks.vrplib.document import is_vrplib
from parallel_mdvrp.formats.benchmarks.vrplib.reader import parse_vrplib
from parallel_mdvrp.formats.garbage import without_collection
from parallel_mdvrp.formats.matrices.reading import with_matrices
from parallel_mdvrp.formats.notices import Notify, about, ignore, naming
from parallel_mdvrp.formats.options import FILE_OPTIONS, PROFILE_OPTIONS, InstanceOptions, Source
from parallel_mdvrp.formats.places import Places
from parallel_mdvrp.formats.shaping import apply_rules, fill_in
from parallel_mdvrp.formats.streets.travel import with_streets
from parallel_mdvrp.formats.tables.choosing import choose_sheets
from parallel_mdvrp.formats.tables.reading import is_table, read_tables
from parallel_mdvrp.formats.tables.sheets.opening import is_binary_workbook, split_sheet_name
from parallel_mdvrp.formats.tables.values.positions import NoPositionsError
from parallel_mdvrp.formats.text import read_text
from parallel_mdvrp.formats.vroom.problem import is_vroom, parse_vroom
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.generators.chao import CHAO, chao_instance
from parallel_mdvrp.model.generators.crevier import DERIVED, with_central_fleet
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.words import flag
from parallel_mdvrp.model.validation import MAX_MATRIX_PLACES

_PARSERS: dict[Callable[[str], bool], Callable[[str, str, Notify], Instance]] = {
    is_sartori_buriol: parse_sartori_buriol,
    is_vrplib: parse_vrplib,
    is_li_lim: parse_li_lim,
    is_solomon: parse_solomon,
    is_cordeau: parse_cordeau,
}


class UnknownFormatError(InputError):
    """A file is no instance at all, as opposed to a faulty one."""


def read(source: Source | Instance, *, notify: Notify | None = None, **options: Any) -> Instance:
    """Read one instance from a file or by name, or apply options to one at hand.

    The options are those of the commands: `capacity=100`, `fleet_limit=False`, and so on.
    `notify` is called with each line on what was understood and assumed.
    """
    return _read_one(source, InstanceOptions.from_dict(options), notify or ignore)


def read_all(
    sources: Iterable[Source | Instance], options: InstanceOptions, notify: Notify
) -> list[Instance]:
    """Read files, folders and names, or the default instance. No two get the same name."""
    instances = []
    for source in list(sources) or [DEFAULT_INSTANCE]:
        if isinstance(source, str | os.PathLike) and _means_folder(os.fspath(source)):
            instances += _read_folder(Path(source), options, notify)
        else:
            instances.append(_read_one(source, options, notify))
    return _named_apart(instances, notify)


def _means_folder(name: str) -> bool:
    """A folder of results, as `--out p21` makes, does not hide the instance of that name."""
    if not os.path.isdir(name):  # noqa: PTH112
        return False
    return any(map(may_hold_instance, Path(name).glob("*"))) or not is_known_name(name)


def _read_one(source: Source | Instance, options: InstanceOptions, notify: Notify) -> Instance:
    try:
        plain = _load(source, options, notify)
    except UnknownFormatError:
        if isinstance(source, Instance):
            raise
        path, title = split_sheet_name(source)
        if not is_table(path, options):
            raise
        name = path.stem if title is None else f"{path.stem}-{title}"
        return read_tables(name, partial(choose_sheets, source), options, about(name, notify))
    places = Places.of(plain) if isinstance(source, Instance) else _as_numbered(plain)
    plain = _with_table_options(plain, places, options, tell := about(plain.name, notify))
    with naming(plain.name):
        plain = with_streets(plain, options, tell, notify)
        instance = apply_rules(fill_in(plain, options, tell), options, tell)
    if plain.best_known is not None and instance.best_known is None:
        tell(
            f"the options change the problem, so its best known ({plain.best_known:.2f}) is unused"
        )
    return instance


def _as_numbered(instance: Instance) -> Places:
    """Benchmark files list their places by number, wherever that puts the depots."""
    places = Places.of(instance)
    if len(places.ids) > MAX_MATRIX_PLACES or not all(name.isdecimal() for name in places.ids):
        return places
    numbers = list(map(int, places.ids))
    order = sorted(range(len(numbers)), key=numbers.__getitem__)
    return replace(places, order=order if max(numbers) - min(numbers) < len(numbers) else ())


def _with_table_options(
    instance: Instance, places: Places, options: InstanceOptions, notify: Notify
) -> Instance:
    for name in ("fleet", "depot_id", "where", *PROFILE_OPTIONS):
        if getattr(options, name) not in (None, (), []):
            raise InputError(
                f"{instance.name}: {flag(name)} applies to tables (CSV, xlsx); drop it"
            )
    given = {
        "--depots": options.depots,
        "--column": options.columns,
        "--ignore-sheet": options.ignore_sheet,
        "--time-unit": options.time_unit and not (options.matrix or options.durations),
        "--distance-unit": options.distance_unit and not options.matrix,
    }
    for name in filter(given.get, given):
        notify(f"{name} is NOT used: it applies to tables (CSV, xlsx)")
    return with_matrices(instance, places, options, notify)


def _load(source: Source | Instance, options: InstanceOptions, notify: Notify) -> Instance:
    if isinstance(source, Instance):
        return source
    if not isinstance(source, str | os.PathLike) or not (name := os.fspath(source)):
        raise InputError(f"an instance is given as a path or a name, not as {source!r:.40}")
    # Unlike Path.exists, this answers for a name that is too long or holds a zero byte.
    if os.path.exists(name) and not (os.path.isdir(name) and is_known_name(name)):  # noqa: PTH110, PTH112
        return _read_file(Path(name), options, notify)
    if split_sheet_name(name)[1] is not None:
        raise UnknownFormatError(f"{name}: only a workbook has sheets")
    key = name.lower()
    if key in CHAO:
        return with_best_known(chao_instance(key), notify)
    if key in DERIVED:
        base_name, fleet = DERIVED[key]
        with naming(f"{key} is built from {base_name}"):
            base = _read_file(locate(base_name), InstanceOptions(), notify)
            if base.best_known is None:
                raise InputError("the file at hand is not the published one; fetch it again")
        return with_best_known(with_central_fleet(base, fleet, key), notify)
    return _read_file(locate(name), options, notify)


def _read_file(path: Path, options: InstanceOptions, notify: Notify) -> Instance:
    if is_binary_workbook(path):
        raise UnknownFormatError(f"{path}: a workbook")
    text, tell = read_text(path, options.encoding), about(path.stem, notify)
    parsers = {is_vroom: partial(parse_vroom, options=options)} | _PARSERS
    for recognises, parse in parsers.items():
        if recognises(text):
            try:
                with naming(path), without_collection():
                    return with_best_known(parse(text, path.stem, tell), tell, path)
            except InputError:
                # Cordeau's format has no keyword, so a table's first rows can pass for it.
                if parse is not parse_cordeau or not is_table(path, options):
                    raise
    raise UnknownFormatError(
        f"{path}: not a table with known columns, "
        "nor in VROOM's, Cordeau's, Solomon's, Li and Lim's or the VRPLIB format"
    )


def _read_folder(folder: Path, options: InstanceOptions, notify: Notify) -> list[Instance]:
    given = (getattr(options, name) for name in FILE_OPTIONS)
    companions = {split_sheet_name(path)[0].resolve() for path in given if path}
    instances = []
    for path in sorted(folder.glob("*"), key=_natural_order):
        if may_hold_instance(path) and path.resolve() not in companions:
            try:
                instances.append(_read_one(path, options, notify))
            except InputError as error:
                cause = error.__cause__ or error
                if not isinstance(cause, UnknownFormatError | NoPositionsError):
                    raise
                notify(f"skipped {cause}")
    if not instances:
        raise InputError(f"{folder}: the folder holds no instance; subfolders are not searched")
    return instances


def _natural_order(path: Path) -> str:
    """Puts n9 before n10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name)


def _named_apart(instances: list[Instance], notify: Notify) -> list[Instance]:
    """Names become file names, so they must differ in more than letter case."""
    taken, seen = {_folded(instance.name) for instance in instances}, set()
    for at, instance in enumerate(instances):
        if _folded(instance.name) in seen:
            names = (f"{instance.name}-{copy}" for copy in range(2, len(instances) + 2))
            name = next(name for name in names if _folded(name) not in taken)
            notify(f"a further instance named {instance.name} is called {name}")
            instances[at] = replace(instance, name=name)
            taken.add(_folded(name))
        seen.add(_folded(instance.name))
    return instances


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
