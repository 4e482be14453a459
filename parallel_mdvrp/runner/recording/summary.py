"""Gathering the result of a run from its folder."""

from collections import Counter, defaultdict
from pathlib import Path
from statistics import fmean
from typing import Any

from parallel_mdvrp.model.gaps import gap_of
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.results import InstanceResult, MethodResult, RunResult
from parallel_mdvrp.store.reader import Run, open_run
from parallel_mdvrp.store.schema import Searcher

SAME_COST = 1 + 1e-9


def stored_result(run: Run) -> RunResult:
    return result_of(run.path, [Best.stored(run, run.instance(name)) for name in run.names])


def result_of(folder: Path, bests: list[Best]) -> RunResult:
    run = open_run(folder)
    attempts = run.table("agents").to_pylist()
    finders = _finders(run.table("events"), {best.instance.name: best.cost for best in bests})
    results = tuple(
        InstanceResult(
            best.instance.name,
            solution := best.solution(),
            best.instance.best_known,
            finders.get(best.instance.name, "start") if solution else None,
            None if solution else best.excuse(),
        )
        for best in bests
    )
    faults = Counter(
        (row["status"], row["error"])
        for row in attempts
        if row["status"] in ("failed", "lost", "hung")
    )
    references = {result.instance: result.best_known or result.cost for result in results}
    return RunResult(folder, results, _methods(attempts, references), dict(faults))


def _finders(events: Any, costs: dict[str, float]) -> dict[str, str]:
    found: dict[str, tuple[float, str]] = {}
    for batch in events.select(["instance", "cost", "wall_s", "algorithm"]).to_batches():
        for name, cost, wall_s, algorithm in zip(*batch.to_pydict().values(), strict=True):
            if cost <= costs[name] * SAME_COST:
                found[name] = min(found.get(name, (wall_s, algorithm)), (wall_s, algorithm))
    return {name: algorithm for name, (_, algorithm) in found.items()}


def _methods(
    attempts: list[dict[str, Any]], references: dict[str, float | None]
) -> tuple[MethodResult, ...]:
    in_order = sorted(attempts, key=lambda row: (Searcher.of_row(row), row["attempt"]))
    last = {(row["instance"], row["agent"]): row for row in in_order}
    by_method = defaultdict(list)
    for row in last.values():
        by_method[row["algorithm"]].append(row)
    return tuple(_method(name, rows, references) for name, rows in by_method.items())


def _method(
    name: str, rows: list[dict[str, Any]], references: dict[str, float | None]
) -> MethodResult:
    gaps = defaultdict(list)
    for row in rows:
        if (gap := gap_of(row["cost"], references[row["instance"]])) is not None:
            gaps[row["instance"]].append(gap)
    best, mean = (fmean(map(of, gaps.values())) if gaps else None for of in (min, fmean))
    return MethodResult(name, len(rows), sum(row["cost"] is not None for row in rows), best, mean)
