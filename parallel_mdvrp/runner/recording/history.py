"""What a run learns from its folder about the search so far."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.recording.recorder import Recorder
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.schema import Searcher
from parallel_mdvrp.store.writer import RunWriter

_KEY = ["instance", "agent", "attempt", "algorithm", "seed", "role"]


class _Identity(NamedTuple):
    """What tells one attempt from all others of its run."""

    instance: str
    searcher: Searcher
    attempt: int


def recalled(
    writer: RunWriter, instances: list[Instance], clock: Callable[[], float]
) -> list[Recorder]:
    """A recorder per instance, which knows all that the folder holds."""
    run = Run(writer.folder, writer.manifest)
    recorders = {
        record.name: Recorder(writer, record, Best.stored(run, instance), clock)
        for record, instance in zip(writer.manifest.instances, instances, strict=True)
    }
    if writer.manifest.resumes:
        _recall_attempts(writer, recorders)
    return list(recorders.values())


def _recall_attempts(writer: RunWriter, recorders: Mapping[str, Recorder]) -> None:
    """Fill in the recorders, and record as lost the attempts that died with the driver."""
    rows = writer.stored("agents").select([*_KEY, "status"]).to_pylist()
    ended = {_identity(row) for row in rows}
    lost = {_identity(row): row for row in _traces(writer) if _identity(row) not in ended}
    for row in lost.values():
        row |= {"status": "lost", "error": "the driver was killed"}
    writer.add("agents", lost.values())
    for row in [*rows, *lost.values()]:
        recorders[row["instance"]].recall(Searcher.of_row(row), row["attempt"], row["status"])


def _traces(writer: RunWriter) -> list[dict[str, Any]]:
    """A row for each attempt that has reported anything; the one with its figures comes last."""
    figures = {"cost": "min", "cpu_s": "max", "iteration": "max", "wall_s": "max"}
    events = writer.stored("events").group_by(_KEY).aggregate(list(figures.items()))
    names = {"cost_min": "cost", "cpu_s_max": "cpu_s"}
    names |= {"iteration_max": "iterations", "wall_s_max": "ended_s"}
    trials = writer.stored("trials").group_by(_KEY).aggregate([])
    return trials.to_pylist() + events.rename_columns(names).to_pylist()


def _identity(row: Mapping[str, Any]) -> _Identity:
    return _Identity(row["instance"], Searcher.of_row(row), row["attempt"])
