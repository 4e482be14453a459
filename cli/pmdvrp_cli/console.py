"""Where output goes. Strings are never read as markup, so users' text stays text."""

import json
from typing import Any

from rich.console import Console

from parallel_mdvrp.model.support.words import printable

out = Console(markup=False, emoji=False, highlight=False)
"""Results."""
err = Console(markup=False, emoji=False, highlight=False, stderr=True)
"""Progress and notices."""


def notify(message: str) -> None:
    err.print(_safe(message), soft_wrap=True)


def say(line: str) -> None:
    """A line of the result."""
    out.print(_safe(line), soft_wrap=True)


def _safe(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


_documents: list[Any] = []


def has_printed_json() -> bool:
    """Standard output holds one document at most."""
    return bool(_documents)


def print_json(document: Any) -> None:
    _documents.append(document)
    print(json.dumps(document, allow_nan=False))
