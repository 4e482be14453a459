"""What a run has come to."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from parallel_mdvrp.model.gaps import gap_of
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.runner.recording.best import Best
from parallel_mdvrp.store.reader import open_run

SAME_COST = 1 + 1e-9


@dataclass(frozen=True)
class InstanceResult:
    instance: str
    solution: Solution | None
    """None if nothing feasible was found; `excuse` then says what stood in the way."""
    best_known: float | None
    found_by: str | None
    """The method that first reached the best cost, or `start`."""
    excuse: str | None

    @property
    def cost(self) -> float | None:
        return self.solution.cost if self.solution else None

    @property
    def feasible(self) -> bool:
        return self.solution is not None

    @property
    def gap(self) -> float | None:
        """To the best known, in percent."""
        return gap_of(self.cost, self.best_known)


@dataclass(frozen=True)
class MethodResult:
    """Gaps are to the best known or else to the run's best, and averaged over the instances."""

    algorithm: str
    agents: int
    feasible: int
    best_gap: float | None
    mean_gap: float | None


@dataclass(frozen=True)
class RunResult:
    folder: Path
    results: tuple[InstanceResult, ...]
    methods: tuple[MethodResult, ...]
    faults: dict[tuple[str, str], int]
    """How many attempts ended badly, by status and error."""

    def to_dict(self) -> dict[str, Any]:
        keys = ("instance", "cost", "feasible", "gap", "best_known", "found_by")
        results = [{key: getattr(result, key) for key in keys} for result in self.results]
        return {"run": str(self.folder), "results": results}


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
    in_order = sorted(attempts, key=lambda row: (row["agent"] < 0, row["agent"], row["attempt"]))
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
