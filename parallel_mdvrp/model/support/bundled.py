"""Where the files of the project's `data/` folder are, installed or in a checkout."""

import csv
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]


def bundled(name: str) -> Path:
    """The path of `data/<name>`. A wheel holds that folder inside the package."""
    installed = _PACKAGE / "data"
    return (installed if installed.is_dir() else _PACKAGE.parent / "data") / name


def bundled_rows(pattern: str) -> list[dict[str, str]]:
    """Of the CSV files under `data/` that match, in the order of their names."""
    texts = (path.read_text(encoding="utf-8") for path in sorted(bundled("").glob(pattern)))
    return [row for text in texts for row in csv.DictReader(text.splitlines())]
