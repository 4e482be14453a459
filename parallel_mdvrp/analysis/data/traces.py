"""What each agent of a run found and when, from the run's tables."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.words import spelled
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.schema import POINT, Role, Searcher

Clock = Literal["cpu", "wall"]
CLOCKS: tuple[Clock, Clock] = ("cpu", "wall")
_Row = dict[str, Any]
_SERIES = ("cpu_s", "wall_s", "iteration", "cost")
_NO_EVENTS = np.empty((len(_SERIES), 0))


class AttemptKey(NamedTuple):
    """What tells one attempt from all others of its run."""

    instance: str
    searcher: Searcher
    attempt: int

    @classmethod
    def of_row(cls, row: _Row) -> "AttemptKey":
        return cls(row["instance"], Searcher.of_row(row), row["attempt"] or 0)


class _Events(NamedTuple):
    """The improvements of one attempt."""

    owner: _Row
    """The columns that say whose they are."""
    series: Floats
    """One row for each of `_SERIES`, in the order of time."""


@dataclass(frozen=True, eq=False)
class Trace:
    """The costs over time of one attempt, by an agent or by a searcher in another role."""

    run: Run
    instance: str
    role: Role
    number: int
    """Counted from 0 within its role."""
    attempt: int
    seed: int | None
    algorithm: str
    method: str
    """The algorithm with its parameters."""
    swept: bool
    """Whether it ran a share of a grid."""
    done: bool
    times: dict[Clock, Floats]
    iterations: Floats
    costs: Floats
    ends: dict[Clock, float]
    """How long it is known to have run."""

    @property
    def is_agent(self) -> bool:
        """Only agents may be resampled. Any other role counts only towards its run's best."""
        return self.role is Role.AGENT

    @property
    def key(self) -> AttemptKey:
        return AttemptKey(self.instance, Searcher(self.role, self.number), self.attempt)

    @property
    def cost(self) -> float:
        return float(self.costs[-1]) if len(self.costs) else math.inf

    def costs_at(self, times: Floats, clock: Clock) -> Floats:
        """The best so far, infinite before the first solution."""
        return np.append(math.inf, self.costs)[np.searchsorted(self.times[clock], times, "right")]

    def time_to(self, cost: float) -> float:
        """The CPU seconds until it was at or below `cost`, infinite if it never was."""
        return float(self.times["cpu"][self.costs <= cost].min(initial=math.inf))

    def is_a(self, trait: str) -> bool:
        """Whether its method is "scheduled" or "constructive"."""
        return self.run.manifest.methods.get(self.algorithm, {}).get(trait, False)


def read_traces(run: Run, trials: pa.Table) -> list[Trace]:
    """One trace per attempt."""
    events = _events_by_attempt(_complete(run.table("events"), "cpu_s", "wall_s", "cost"))
    ended = {AttemptKey.of_row(row): row for row in _complete(run.table("agents")).to_pylist()}
    swept = set(trials.filter(pc.field("kind") == POINT)["algorithm"].unique().to_pylist())
    settings = _settings_of_unfinished(run, [row for row in ended.values() if row["params"]])
    traces = []
    for key in sorted(events.keys() | ended.keys()):
        first, series = events.get(key, _Events({}, _NO_EVENTS))
        row = first | ended.get(key, {})
        algorithm = row["algorithm"]
        setting = as_setting(row["params"]) if row.get("params") else settings.get(algorithm, "")
        traces.append(_trace(run, row, series, setting, algorithm in swept))
    return traces


def one_each(traces: Iterable[Trace], identity: Callable[[Trace], object]) -> list[Trace]:
    """One trace per agent: the attempt that finished, or else the one that ran longest.

    Not the cheapest: an agent with two tries would look better than one with a single try.
    """
    ranked = sorted(traces, key=lambda trace: (trace.done, trace.ends["cpu"], trace.attempt))
    kept = {identity(trace): trace for trace in ranked}
    return sorted(kept.values(), key=lambda trace: trace.number)


def parameters(document: str | None) -> dict[str, Any]:
    try:
        values = json.loads(document or "{}")
    except ValueError:
        values = None
    return values if isinstance(values, dict) else {"params": document}


def as_setting(document: str | None) -> str:
    """A JSON object of parameters as `--algorithm` takes them."""
    return ",".join(f"{key}={spelled(value)}" for key, value in parameters(document).items())


def _trace(run: Run, row: _Row, series: Floats, setting: str, swept: bool) -> Trace:
    cpu_end = max(row.get("cpu_s") or 0.0, series[0].max(initial=0.0))
    wall_end = max(row.get("ended_s") or 0.0, series[1].max(initial=0.0))
    if row.get("cost") is not None and row["cost"] < series[3].min(initial=math.inf):
        # Its last events are in a damaged part, or were flushed after they were read.
        series = np.column_stack([series, [cpu_end, wall_end, row["iterations"] or 0, row["cost"]]])
    name = row["algorithm"]
    name += "-grid" if swept and not name.endswith("grid") else ""
    key = AttemptKey.of_row(row)
    return Trace(
        run=run,
        instance=key.instance,
        role=key.searcher.role,
        number=key.searcher.number,
        attempt=key.attempt,
        seed=row["seed"],
        algorithm=row["algorithm"],
        method=f"{name}:{setting}" if setting else name,
        swept=swept,
        done=row.get("status") == "done",
        times={"cpu": series[0], "wall": np.maximum.accumulate(series[1])},
        iterations=series[2],
        costs=np.minimum.accumulate(series[3]),
        ends={"cpu": float(cpu_end), "wall": float(wall_end)},
    )


def _complete(table: pa.Table, *numbers: str) -> pa.Table:
    """The rows that say whose they are, and whose `numbers` are finite."""
    sound = pc.field("instance").is_valid()
    sound &= pc.field("agent").is_valid() & pc.field("algorithm").is_valid()
    for name in numbers:
        sound &= pc.is_finite(pc.field(name))
    return table.filter(sound)


def _events_by_attempt(events: pa.Table) -> dict[AttemptKey, _Events]:
    if not len(events):
        return {}
    instance = pc.index_in(events["instance"], events["instance"].unique())
    keys = np.array(
        [pc.fill_null(key, 0) for key in (events["attempt"], events["agent"], instance)]
    )
    series = np.array([pc.fill_null(events[name], 0).to_numpy() for name in _SERIES], dtype=float)
    order = np.lexsort((series[0], *keys))
    starts = np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1
    identity = events.drop_columns(list(_SERIES))
    rows = identity.take(order[np.append(0, starts)]).to_pylist()
    parts = np.split(series[:, order], starts, axis=1)
    return {
        AttemptKey.of_row(row): _Events(row, part) for row, part in zip(rows, parts, strict=True)
    }


def _settings_of_unfinished(run: Run, ended: list[_Row]) -> dict[str, str]:
    """The setting of each algorithm, inferred from the run, since events name no parameters."""
    seen, asked = defaultdict(set), defaultdict(set)
    for row in ended:
        seen[row["algorithm"]].add(as_setting(row["params"]))
    for choice in run.manifest.config.get("algorithm") or ():
        name, _, setting = choice.partition(":")
        asked[name].add(setting)
    settings = {}
    for name in seen.keys() | asked.keys():
        options = seen[name] or asked[name]
        certain = len(options) == 1 and len(asked[name]) <= 1
        settings[name] = min(options) if certain else "unfinished"
    return settings
