"""The state of a team between two rounds, which an unfinished instance keeps for a resume."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.store.files import run_file
from parallel_mdvrp.store.instances import file_stem

State = TypeVar("State")


def team_path(folder: Path, name: str) -> Path:
    return folder / "teams" / f"{file_stem(name)}.json"


def save_team(path: Path, document: Mapping[str, Any]) -> None:
    with run_file(path) as file:
        file.write(json.dumps(document, separators=(",", ":"), check_circular=False).encode())


def load_team(path: Path, build: Callable[[Mapping[str, Any]], State]) -> State | None:
    """None if the team has stored no round yet."""
    try:
        return build(json.loads(path.read_bytes()))
    except FileNotFoundError:
        return None
    except (OSError, ValueError, TypeError, LookupError) as error:
        raise InputError(f"{path} is damaged ({error}); restore or remove it") from None
