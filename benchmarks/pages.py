"""Writes rows into the manual. A table follows a line such as <!-- figures: peers -->."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
_COMMITS = ROOT / "benchmarks/measured.json"


class Row(NamedTuple):
    table: str
    cells: Sequence[str]
    """It takes the place of the row with the same first cell."""

    @property
    def line(self) -> str:
        return "|" + "".join(f" {cell} |" if cell else " |" for cell in self.cells)


def write(rows: Sequence[Row], dry: bool = False) -> None:
    paths = [ROOT / "README.md", *(ROOT / "docs").glob("benchmarks*.md")]
    texts = {path: path.read_text(encoding="utf-8") for path in paths}
    for row in rows:
        [path] = (path for path, text in texts.items() if _marker(row) in text)
        texts[path] = with_row(texts[path], row)
    for path, text in () if dry else texts.items():
        path.write_text(text, encoding="utf-8")


def with_row(text: str, row: Row) -> str:
    table = re.search(rf"{re.escape(_marker(row))}\n+((?:\|.*\n)+)", text)
    lines = table[1].splitlines()
    if lines[1].count("|") != len(row.cells) + 1:
        raise ValueError(f"{row.line} does not fit the table {row.table!r}")
    same = (at for at, line in enumerate(lines) if line.startswith(f"| {row.cells[0]} |"))
    at = next(same, len(lines))
    lines[at : at + 1] = [row.line]
    return text[: table.start(1)] + "\n".join(lines) + "\n" + text[table.end(1) :]


def _marker(row: Row) -> str:
    return f"<!-- figures: {row.table} -->"


def commits() -> dict[str, str]:
    """By part: the commit at which its figures in the manual were measured."""
    return json.loads(_COMMITS.read_bytes())


def note_commit(part: str, commit: str) -> None:
    text = json.dumps(commits() | {part: commit}, indent=1, sort_keys=True)
    _COMMITS.write_text(text + "\n", encoding="utf-8")
