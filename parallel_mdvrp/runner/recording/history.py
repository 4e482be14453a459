"""What a resumed run learns from its folder about the attempts made so far."""

from collections.abc import Mapping
from typing import Any

from parallel_mdvrp.runner.recording.recorder import Ledger
from parallel_mdvrp.store.writer import RunWriter

_KEY = ["instance", "agent", "attempt", "algorithm", "seed"]


def recall_attempts(writer: RunWriter, ledgers: Mapping[str, Ledger]) -> None:
    """Fill in the ledgers, and record as lost the attempts that died with the driver."""
    rows = writer.stored("agents").select([*_KEY, "status"]).to_pylist()
    ended = {_identity(row) for row in rows}
    lost = {_identity(row): row for row in _traces(writer) if _identity(row) not in ended}
    for row in lost.values():
        row |= {"status": "lost", "error": "the driver was killed"}
    writer.add("agents", lost.values())
    for row in [*rows, *lost.values()]:
        ledger, agent = ledgers[row["instance"]], row["agent"]
        ledger.attempts[agent] = max(ledger.attempts[agent], row["attempt"] + 1)
        if row["status"] == "done":
            ledger.done.add(agent)


def _traces(writer: RunWriter) -> list[dict[str, Any]]:
    """A row for each attempt that has reported anything; the one with its figures comes last."""
    figures = {"cost": "min", "cpu_s": "max", "iteration": "max", "wall_s": "max"}
    events = writer.stored("events").group_by(_KEY).aggregate(list(figures.items()))
    names = {"cost_min": "cost", "cpu_s_max": "cpu_s"}
    names |= {"iteration_max": "iterations", "wall_s_max": "ended_s"}
    trials = writer.stored("trials").group_by(_KEY).aggregate([])
    return trials.to_pylist() + events.rename_columns(names).to_pylist()


def _identity(row: Mapping[str, Any]) -> tuple[str, int, int]:
    return row["instance"], row["agent"], row["attempt"]
