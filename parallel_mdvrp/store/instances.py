"""The instances of a run, kept without loss in NumPy's .npz format, with no pickle."""

import hashlib
import json
import re
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.fleet.access import Access
from parallel_mdvrp.model.fleet.breaks import Break
from parallel_mdvrp.model.fleet.locks import Lock
from parallel_mdvrp.model.instance import BestKnown, Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.parts.carried import Carried
from parallel_mdvrp.model.parts.shipments import Shipment
from parallel_mdvrp.model.parts.stops import TaskTimes
from parallel_mdvrp.model.parts.streets import Streets
from parallel_mdvrp.model.parts.travel import Profile
from parallel_mdvrp.model.support.arguments import as_tuple, with_tuples
from parallel_mdvrp.model.vehicles import Reloads, VehicleType
from parallel_mdvrp.store.files import run_file

_UNSAFE = re.compile(r"[^\w .,+=()-]|^[. ]|[. ]$")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_MAX_NAME_BYTES = 200
_NAMED_ARRAYS = {"profiles": Profile, "task_times": TaskTimes}


def file_stem(name: str) -> str:
    """The name itself if any disk takes it as a file's, else a safe form with a hash of it."""
    encoded = name.encode(errors="backslashreplace")
    safe = _UNSAFE.sub("_", name)
    if safe == name and 0 < len(encoded) <= _MAX_NAME_BYTES and not _DEVICES.match(name):
        return name
    return f"{safe[:40].replace('.', '_')}~{hashlib.sha256(encoded).hexdigest()[:12]}"


def save_instance(folder: Path, instance: Instance) -> None:
    """Write the instance into the run folder `folder`."""
    values = {spec.name: getattr(instance, spec.name) for spec in fields(instance)}
    arrays: dict[str, Any] = {k: v for k, v in values.items() if isinstance(v, np.ndarray)}
    others = {key: value for key, value in values.items() if key not in arrays}
    for key in _NAMED_ARRAYS:
        others[key] = others[key] and _set_aside(key, others[key], arrays)
    text = json.dumps(others, default=_plain)
    with run_file(_path(folder, instance.name)) as file:
        np.savez(file, **arrays, json=np.frombuffer(text.encode(), np.uint8))


def load_instance(folder: Path, name: str) -> Instance:
    """Read an instance from the run folder `folder`."""
    path = _path(folder, name)
    try:
        with np.load(path, allow_pickle=False) as stored:
            values = dict(stored)
        values |= json.loads(values.pop("json").tobytes())
        return Instance(**_rebuilt(values))
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is missing or damaged ({error}); restore it") from None


def _rebuilt(values: dict[str, Any]) -> dict[str, Any]:
    """With the types that JSON has lost."""
    values["ids"], values["metric"] = tuple(values["ids"]), Metric(values["metric"])
    for key in ("labels", "load_names", "closed"):
        values[key] = as_tuple(values.get(key))
    for key, kind in (("fleet", _vehicle), ("access", Access), ("shipments", Shipment)):
        if values.get(key) is not None:
            values[key] = tuple(kind(**with_tuples(each)) for each in values[key])
    for key, holder in _NAMED_ARRAYS.items():
        for own, names in (values.get(key) or {}).items():
            values[key][own] = holder(**{what: values.pop(at) for what, at in names.items()})
    if reloads := values["reloads"]:
        values["reloads"] = Reloads(**with_tuples(reloads))
    if published := values["published"]:
        values["published"] = BestKnown(**published)
    for key, read in (("carried", Carried.from_dict), ("streets", Streets.from_dict)):
        values[key] = read(values[key]) if values.get(key) else None
    return values


def counts_vehicles(folder: Path, name: str) -> bool:
    """Whether a stored instance has `fewest_vehicles`. None of its matrices is read."""
    with np.load(_path(folder, name), allow_pickle=False) as stored:
        return bool(json.loads(stored["json"].tobytes()).get("fewest_vehicles"))


def _vehicle(
    breaks: tuple[dict[str, Any], ...] = (), lock: Any = None, **others: Any
) -> VehicleType:
    own = tuple(Break(**with_tuples(each)) for each in breaks)
    return VehicleType(breaks=own, lock=lock and Lock.from_dict(lock), **others)


def _set_aside(key: str, named: Mapping[str, Any], arrays: dict[str, Any]) -> dict[str, Any]:
    """Adds the holders' arrays to `arrays`, and gives where each holder finds its own."""
    places: dict[str, dict[str, str]] = {name: {} for name in named}
    for number, (name, holder) in enumerate(named.items()):
        for what, array in vars(holder).items():
            if array is not None:
                places[name][what] = at = f"{key}.{number}.{what}"
                arrays[at] = array
    return places


def _plain(value: Any) -> object:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else asdict(value)


def _path(folder: Path, name: str) -> Path:
    return folder / "instances" / f"{file_stem(name)}.npz"
