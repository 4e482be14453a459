"""Gathering the result of a run from its folder."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from statistics import fmean
from typing import Any

from parallel_mdvrp.model.checker import plan_shortfall
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.runner.results import InstanceResult, MethodResult, RunResult
from parallel_mdvrp.store.gaps import gaps_to
from parallel_mdvrp.store.reader import Run, open_run
from parallel_mdvrp.store.schema import Role, Searcher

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
    by_name = {result.instance: result for result in results}
    _take_off_forfeits(attempts, bests)
    return RunResult(folder, results, _methods(attempts, by_name), dict(faults))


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
    attempts: list[dict[str, Any]], results: Mapping[str, InstanceResult]
) -> tuple[MethodResult, ...]:
    in_order = sorted(attempts, key=lambda row: (Searcher.of_row(row), row["attempt"]))
    last = {(row["instance"], row["agent"]): row for row in in_order}
    by_method = defaultdict(list)
    for row in last.values():
        by_method[row["algorithm"]].append(row)
    return tuple(_method(name, rows, results) for name, rows in by_method.items())


def _method(
    name: str, rows: list[dict[str, Any]], results: Mapping[str, InstanceResult]
) -> MethodResult:
    """An agent with no solution leaves its method without a mean, as in the analyses."""
    costs, solved = defaultdict(list), sum(row["cost"] is not None for row in rows)
    for row in rows:
        if row["cost"] is not None or Searcher.of_row(row).role is Role.AGENT:
            costs[row["instance"]].append(math.inf if row["cost"] is None else row["cost"])
    gaps = [_gaps(own, results[instance]) for instance, own in costs.items()]
    best, mean = (fmean([of(own) for own in gaps] or [math.inf]) for of in (min, fmean))
    return MethodResult(
        name, len(rows), solved, *(x if x < math.inf else None for x in (best, mean))
    )


def _gaps(costs: list[float], result: InstanceResult) -> list[float]:
    reference = result.best_known or result.cost or math.inf
    return gaps_to(costs, reference, result.best_known is not None).tolist()
