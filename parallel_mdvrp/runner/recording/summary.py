"""Gathering the result of a run from its folder."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from statistics import fmean
from typing import Any

from parallel_mdvrp.model.checker import plan_shortfall
from parallel_mdvrp.model.support.gaps import gap_of
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.results import InstanceResult, MethodResult, RunResult
from parallel_mdvrp.store.reader import Run, open_run
from parallel_mdvrp.store.schema import Searcher

SAME_COST = 1 + 1e-9


def stored_result(run: Run) -> RunResult:
    return result_of(run.path, _stored_bests(run))


def stored_solutions(run: Run) -> RunResult:
    return solutions_of(run.path, _stored_bests(run))


def solutions_of(folder: Path, bests: Iterable[Best]) -> RunResult:
    """For a run that does not record which method found what."""
    return RunResult(folder, tuple(_instance_result(best, None) for best in bests))


def result_of(folder: Path, bests: list[Best]) -> RunResult:
    run = open_run(folder)
    attempts = run.table("agents").to_pylist()
    finders = _finders(run.table("events"), {best.instance.name: best.cost for best in bests})
    results = tuple(_instance_result(b, finders.get(b.instance.name, "start")) for b in bests)
    faults = Counter(
        (row["status"], row["error"])
        for row in attempts
        if row["status"] in ("failed", "lost", "hung")
    )
    references = {result.instance: result.best_known or result.cost for result in results}
    _take_off_forfeits(attempts, bests)
    return RunResult(folder, results, _methods(attempts, references), dict(faults))


def _take_off_forfeits(attempts: list[dict[str, Any]], bests: list[Best]) -> None:
    """Those of the best plan, so that a gap is a share of its real cost."""
    forfeits = {b.instance.name: plan_shortfall(b.instance, b.tours or ()) for b in bests}
    for row in attempts:
        row["cost"] = row["cost"] and row["cost"] - forfeits[row["instance"]]


def _stored_bests(run: Run) -> list[Best]:
    return [Best.stored(run, run.instance(name)) for name in run.names]


def _instance_result(best: Best, finder: str | None) -> InstanceResult:
    name, known = best.instance.name, best.instance.best_known
    if solution := best.solution():
        omitted = best.instance.carried.not_considered if best.instance.carried else {}
        return InstanceResult(name, solution, known, finder, None, omitted)
    return InstanceResult(name, None, known, None, best.excuse())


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
