"""The table of a run of kind "scale". It is described in docs/teams.md."""

from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from parallel_mdvrp.store.instances import file_stem

KIND = "scale"
PLANS = "plans"
"""The folder with the solution of every search."""


class Way(StrEnum):
    """How k agents' budgets are spent."""

    INDEPENDENT = "independent"
    TEAM = "team"
    SERIAL = "serial"


class SearchKey(NamedTuple):
    """What tells one search of a run from the others."""

    instance: str
    strategy: Way
    agents: int
    """Independent agents have a search each, and this counts them from 1."""
    repeat: int
    """From 0. Its seed is the run's plus this."""


SEARCHES = pa.schema(
    [
        ("instance", pa.string()),
        ("strategy", pa.string()),
        ("agents", pa.int32()),
        ("repeat", pa.int32()),
        ("cost", pa.float64()),  # Null if nothing feasible was found.
        ("cpu_s", pa.float64()),
        ("iterations", pa.int64()),
        ("node", pa.string()),
        # Its improvements: how much of the budget was gone, from 0 to 1, and the new cost.
        ("shares", pa.list_(pa.float64())),
        ("costs", pa.list_(pa.float64())),
    ]
)
"""One row for each search that has ended."""

SCALE_TABLES = {"searches": SEARCHES}


def key_of(row: dict) -> SearchKey:
    return SearchKey(row["instance"], Way(row["strategy"]), row["agents"], row["repeat"])


def plan_path(folder: Path, key: SearchKey) -> Path:
    name = f"{file_stem(key.instance)}-{key.strategy}-{key.agents}-{key.repeat}.json"
    return folder / PLANS / name
