"""A run's options in a TOML file, under the names that the command line gives them."""

import os
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from parallel_mdvrp.algorithms.specs import is_file, split_spec
from parallel_mdvrp.formats.doubts import merged
from parallel_mdvrp.formats.notices import Notify, naming
from parallel_mdvrp.formats.options import PROFILE_OPTIONS, InstanceOptions, Source, named_values
from parallel_mdvrp.formats.tables.sheets.opening import split_sheet_name
from parallel_mdvrp.formats.text import read_text
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.parts.streets import is_server
from parallel_mdvrp.runner.config.options import BUDGETS, Config

_OF_INSTANCES = [spec.name for spec in fields(InstanceOptions)]
_KEYS = [spec.name for spec in fields(Config) if spec.name != "instance_options"]
_KEYS += [*_OF_INSTANCES, "out"]
_PATHS = ("out", "start_from", "depots", "fleet", "matrix", "durations")
_SYNONYMS = {
    "instance": "instances",
    "algorithms": "algorithm",
    "grids": "grid",
    "column": "columns",
    "round": "round_distances",
}
_NEGATIONS = {"no_pool": "pool", "no_fleet_limit": "fleet_limit", "no_round": "round_distances"}


def with_config_file(path: Source, given: Mapping[str, Any], notify: Notify) -> dict[str, Any]:
    """The file's options, overruled by those given beside it."""
    text = read_text(path, notify=notify)
    with naming(path):
        values = _anchored(_options(text), Path(path).parent)
        Config.of({key: values[key] for key in values.keys() - {"out"}}, default_time=1)
    if given.keys() & BUDGETS:
        values = {key: value for key, value in values.items() if key not in BUDGETS}
    return values | dict(given) | merged(*(_adding(each) for each in (values, given)))


def _adding(options: Mapping[str, Any]) -> dict[str, Any]:
    """What is said beside the file of columns and sheets adds to what the file says."""
    return {key: options[key] for key in ("columns", "ignore_sheet") if key in options}


def options_for(
    taken: Collection[str], path: Source, given: Mapping[str, Any], notify: Notify
) -> dict[str, Any]:
    """As `with_config_file`, for a command that takes the instance's options and a few others."""
    values, known = with_config_file(path, given, notify), {*taken, *_OF_INSTANCES}
    if unused := [key for key, value in values.items() if key not in known and value != []]:
        notify(f"{path}: not used by this command: {', '.join(unused)}")
    return {key: value for key, value in values.items() if key in known}


def _options(text: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}") from None
    values: dict[str, Any] = {}
    for written, value in document.items():
        key = written.strip().lower().replace("-", "_").replace(" ", "_")
        if key in _NEGATIONS and isinstance(value, bool):
            if not value:
                continue
            key, value = _NEGATIONS[key], False
        key = _SYNONYMS.get(key, key)
        if key not in _KEYS:
            close = get_close_matches(key, _KEYS, n=1)
            remedy = f"did you mean {close[0]}?" if close else f"use {', '.join(_KEYS)}"
            raise InputError(f"unknown option {written!r}; {remedy}")
        if key in values:
            raise InputError(f"{key} is given twice; drop one")
        values[key] = value
    return values


def _anchored(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Paths start at the file's own folder. An instance that is not there keeps its name."""
    for key in values.keys() & _PATHS:
        values[key] = str(_beside(folder, key, values[key]))
    if "roads" in values:
        values["roads"] = _file_beside(folder, "roads", values["roads"])
    for key in values.keys() & {*PROFILE_OPTIONS, "roads_for"}:
        pairs = named_values(key, values[key])
        values[key] = [f"{name}={_file_beside(folder, key, path)}" for name, path in pairs]
    for key in values.keys() & {"algorithm", "grid"}:
        values[key] = _anchored_methods(values[key], folder)
    names = values.get("instances", [])
    values["instances"] = []
    for name in names if isinstance(names, list) else [names]:
        path = _beside(folder, "instances", name)
        values["instances"].append(str(path) if os.path.exists(split_sheet_name(path)[0]) else name)  # noqa: PTH110
    return values


def _anchored_methods(value: Any, folder: Path) -> Any:
    if isinstance(value, list):
        return [_anchored_methods(each, folder) for each in value]
    if isinstance(value, dict):
        return {_anchored_methods(name, folder): table for name, table in value.items()}
    if isinstance(value, str) and is_file(name := split_spec(value)[0]):
        return str(_beside(folder, "algorithm", name)) + value.strip()[len(name) :]
    return value


def _file_beside(folder: Path, key: str, value: Any) -> str:
    """A server, or a profile that is built in, is no file."""
    path = str(_beside(folder, key, value))
    is_file = not is_server(value) and (key != "roads_for" or value.lower().endswith(".lua"))
    return path if is_file else value


def _beside(folder: Path, key: str, value: Any) -> Path:
    if not isinstance(value, str) or not value:
        raise InputError(f"{key} holds {value!r}; it must be a name or a path, in quotes")
    return folder / os.path.expanduser(value)  # noqa: PTH111
