"""The tables of a run folder. Each is a folder of Parquet parts, named as in `TABLES`."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

import pyarrow as pa

FORMAT_VERSION = 3

KIND = "static"
"""Of a run that searches for the best routes, as `pmdvrp run` does."""

START, HISTORY, OWN_METHODS = "start.json", "history.json", "methods"
FILES = (START, HISTORY)
"""Those of a run beside its manifest."""
FOLDERS = ("instances", "solutions", "pools", "teams", "plans", OWN_METHODS)
"""Those of a run that hold no table."""

POOL, TEAM, BALANCE = "pool", "team", "balance"
"""The `algorithm` of recombination, and that of a team's agents."""


POINT, FRESH = "point", "fresh point"
"""Kinds of trial: a point of a grid, and the winner of a race on a seed that the race never saw."""


class Role(StrEnum):
    """What a searcher was to its run. Only the independent agents may be resampled."""

    AGENT = "agent"
    POOL = "pool"
    TEAM = "team"


class Searcher(NamedTuple):
    """Whose rows these are. The searchers of each role are numbered from 0."""

    role: Role
    number: int

    @classmethod
    def of_row(cls, row: Mapping[str, Any]) -> "Searcher":
        """Format 1 has no `role`, and no teams."""
        if (agent := row["agent"]) >= 0:
            return cls(Role.AGENT, agent)
        return cls(Role(row.get("role") or Role.POOL), -1 - agent)

    def columns(self) -> dict[str, Any]:
        """The format keeps `agent` numbers from 0 for independent agents; the rest count down."""
        agent = self.number if self.role is Role.AGENT else -1 - self.number
        return {"agent": agent, "role": self.role.value}


_AGENT = [
    ("instance", pa.string()),
    ("agent", pa.int32()),
    # 0, and one more each time that the agent starts again after a fault or a resume.
    ("attempt", pa.int32()),
    ("algorithm", pa.string()),
    ("seed", pa.int64()),
]
_ROLE = ("role", pa.string())
"""It comes last, so that the columns of format 1 keep their places."""

EVENTS = pa.schema(
    [
        *_AGENT,
        ("wall_s", pa.float64()),
        ("cpu_s", pa.float64()),
        ("iteration", pa.int64()),
        ("cost", pa.float64()),
        _ROLE,
    ]
)
"""One row for each checked improvement on an attempt's own best."""

AGENTS = pa.schema(
    [
        *_AGENT,
        ("params", pa.string()),  # A JSON object of those that differ from the defaults.
        ("node", pa.string()),
        ("status", pa.string()),  # done, interrupted, failed, lost or hung.
        ("started_s", pa.float64()),  # On the clock of `wall_s`, as is the next.
        ("ended_s", pa.float64()),
        ("cpu_s", pa.float64()),
        ("iterations", pa.int64()),
        ("cost", pa.float64()),  # Null if nothing feasible was found.
        ("peak_memory_mb", pa.float64()),
        ("error", pa.string()),
        _ROLE,
    ]
)
"""One row for each attempt that has ended."""

TRIALS = pa.schema(
    [
        *_AGENT,
        ("kind", pa.string()),  # "point" of a grid, or "phase" of a search.
        ("params", pa.string()),  # A JSON object: the swept values, or {"phase": name}.
        ("cost", pa.float64()),
        ("cpu_s", pa.float64()),
        _ROLE,
    ]
)

TABLES = {"events": EVENTS, "trials": TRIALS, "agents": AGENTS}
"""In the order of writing: an attempt that is stored as ended has all its other rows stored."""
