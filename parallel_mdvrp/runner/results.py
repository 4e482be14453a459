"""What a run has come to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from parallel_mdvrp.model.solution import Solution, remarks_on
from parallel_mdvrp.model.support.gaps import gap_of, with_gap
from parallel_mdvrp.model.support.words import plural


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

    def __repr__(self) -> str:
        found = "no solution" if self.cost is None else with_gap(self.cost, self.best_known)
        return f"<InstanceResult of {self.instance!r}: {found}>"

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

    Gaps are to the best known, or else to the run's best. A mean is None if an agent has no
    solution.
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

    def __repr__(self) -> str:
        return f"<RunResult in {str(self.folder)!r}: {plural(len(self.results), 'instance')}>"

    def __fspath__(self) -> str:
        """So it stands for its folder wherever a path is taken."""
        return str(self.folder)

    def to_dict(self) -> dict[str, Any]:
        return {"run": str(self.folder), "results": list(map(_entry, self.results))}


def _entry(result: InstanceResult) -> dict[str, Any]:
    keys = ("instance", "cost", "feasible", "gap", "best_known", "found_by")
    entry = {key: getattr(result, key) for key in keys}
    entry |= remarks_on(result.solution) if result.solution else {}
    return entry | (
        {"not_considered": dict(result.not_considered)} if result.not_considered else {}
    )
