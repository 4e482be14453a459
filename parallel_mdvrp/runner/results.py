"""What a run has come to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.gaps import gap_of


@dataclass(frozen=True)
class InstanceResult:
    """The best that a run found for one instance."""

    instance: str
    solution: Solution | None
    """None if nothing feasible was found; `excuse` then says what stood in the way."""
    best_known: float | None
    found_by: str | None
    """The method that first reached the best cost, or `start`."""
    excuse: str | None
    not_considered: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The columns and sheets of its tables that played no part."""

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
    """How one method did, in means over the instances.

    Gaps are to the best known, or else to the run's best.
    """

    algorithm: str
    agents: int
    feasible: int
    best_gap: float | None
    mean_gap: float | None


@dataclass(frozen=True)
class RunResult:
    """What `run` and `resume` give. A run of simulated days has its results in its folder only."""

    folder: Path
    results: tuple[InstanceResult, ...] = ()
    methods: tuple[MethodResult, ...] = ()
    faults: dict[tuple[str, str], int] = field(default_factory=dict)
    """How many attempts ended badly, by status and error."""

    def to_dict(self) -> dict[str, Any]:
        keys = ("instance", "cost", "feasible", "gap", "best_known", "found_by")
        results = [{key: getattr(result, key) for key in keys} for result in self.results]
        for entry, result in zip(results, self.results, strict=True):
            entry |= (
                {"not_considered": dict(result.not_considered)} if result.not_considered else {}
            )
        return {"run": str(self.folder), "results": results}
