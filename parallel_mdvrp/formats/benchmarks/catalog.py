"""Where instances are found by name: built in, or in the data folder."""

import os
from difflib import get_close_matches
from pathlib import Path

from parallel_mdvrp.formats.benchmarks.best_known import published_costs
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.generators.chao import CHAO
from parallel_mdvrp.model.generators.crevier import DERIVED, RANDOM_SHAPES
from parallel_mdvrp.model.support.folders import user_cache

DEFAULT_INSTANCE = "p21"

_BENCHMARK_SUFFIXES = ("", ".txt", ".vrp", ".dat", ".tsp")
_OTHER_SUFFIXES = {
    *(".sol", ".res", ".json", ".geojson", ".parquet", ".log", ".bak", ".tmp", ".lock"),
    *(".md", ".rst", ".html", ".pdf", ".tex", ".png", ".jpg", ".svg", ".gif", ".docx"),
    *(".py", ".sh", ".ipynb", ".toml", ".yaml", ".yml", ".ini", ".db", ".zip", ".gz", ".7z"),
}
_OTHER_NAMES = ("readme", "license", "licence", "copying", "makefile", ".", "~$")


def data_folder() -> Path:
    given = os.environ.get("PMDVRP_DATA")
    return Path(os.path.expanduser(given)) if given else user_cache() / "data"  # noqa: PTH111


def may_hold_instance(path: Path) -> bool:
    """False for what else lies in folders of instances: solutions, notes, pictures, backups."""
    name = path.name.lower()
    other = path.suffix.lower() in _OTHER_SUFFIXES or name.startswith(_OTHER_NAMES)
    return not other and not name.endswith("~") and path.is_file()


def named_files() -> dict[str, Path]:
    """The benchmark files in the data folder and its subfolders, by lower-case name."""
    root, found = data_folder(), dict[str, Path]()
    for pattern in ("*", "cordeau/*", "*/*"):
        for path in sorted(root.glob(pattern)):
            if path.suffix.lower() in _BENCHMARK_SUFFIXES and may_hold_instance(path):
                found.setdefault(path.stem.lower(), path)
    return found


def is_known_name(name: str) -> bool:
    key = name.lower()
    return key in CHAO or key in DERIVED or key in named_files()


def locate(name: str) -> Path:
    """The file of that name in the data folder. If there is none, the error says what to do."""
    files, key = named_files(), name.lower()
    if path := files.get(key):
        return path
    if key in RANDOM_SHAPES:
        remedy = f"make one like it with: pmdvrp generate --kind {key} -o {key}.vrp"
    elif key in published_costs() and not key.startswith("tw-"):
        remedy = f"it is not in {data_folder()}; get it with: pmdvrp fetch cordeau"
    elif close := get_close_matches(key, [*CHAO, *DERIVED, *files], n=1, cutoff=0.75):
        remedy = f"did you mean {close[0]}? `pmdvrp instances` lists the names"
    else:
        remedy = "check the path, or list the names with: pmdvrp instances"
    raise InputError(f"{name}: no such file or instance; {remedy}")
