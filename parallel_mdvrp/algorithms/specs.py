"""How options name a method: `NAME[:settings]`, or `FILE.py[:settings]`."""

import re
from pathlib import PurePath
from typing import Any

_FILE_SPEC = re.compile(r"(.*?\.py)\s*(?::(.*))?", re.IGNORECASE | re.DOTALL)


def split_spec(spec: str) -> tuple[str, str]:
    """The method and its settings. A file's path may hold colons of its own."""
    if (match := _FILE_SPEC.fullmatch(spec.strip())) and "=" not in PurePath(match[1]).name:
        return match[1], (match[2] or "").strip()
    name, _, settings = spec.partition(":")
    return name.strip(), settings.strip()


def is_file(name: str) -> bool:
    return name.lower().endswith(".py")


def method_key(name: str) -> str:
    """The name under which a run records the method."""
    name = name.strip()
    return PurePath(name).name if is_file(name) else name.lower()


def object_name(method: Any) -> str:
    """Of a `Method` that a program gives: the words of its summary."""
    words = re.findall(r"\w+", str(method.summary).lower())
    return f"<{'-'.join(words)[:40] or 'method'}>"
