"""The figures of simulated days: means with intervals, at each point of a run's grid."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.bundled import bundled_rows
from parallel_mdvrp.store.days import (
    DAYS,
    PARTIAL,
    POLICIES,
    POLICY_SETTINGS,
    REACTIVE,
    SCENARIO_SETTINGS,
    STATIC,
)
from parallel_mdvrp.store.reader import Run

SETTINGS = (*SCENARIO_SETTINGS, *POLICY_SETTINGS)
MEASURES = ("distance", "vehicles", "served", "rejected")
RC201 = "1c9bbb62f5dc4063"
"""The fingerprint of the instance that the paper's tables are about."""

_DEPENDS_ON = {
    STATIC: SCENARIO_SETTINGS,
    PARTIAL: SETTINGS,
    REACTIVE: (*SCENARIO_SETTINGS, "waiting", "moves"),
}
_PAPERS_SETTINGS = ("advance", "request_prob", "epochs", "horizon", "threshold")

Row = Mapping[str, Any]


class Estimate(NamedTuple):
    """A figure with its margin of error. Both are NaN if it is unknown."""

    value: float
    margin: float
    """Half the width of its 95% confidence interval."""


UNKNOWN = Estimate(math.nan, math.nan)


@dataclass(frozen=True)
class GridPoint:
    """One point of the grid, on the days that all three policies have driven."""

    settings: Row
    rows: Mapping[str, Sequence[Row]]
    """The rows of each policy, in order of days."""
    on_rc201: bool

    @property
    def days(self) -> int:
        return len(self.rows[STATIC])

    def values(self, policy: str, measure: str) -> Floats:
        return np.array([row[measure] for row in self.rows[policy]], float)

    def mean(self, policy: str, measure: str) -> Estimate:
        values = self.values(policy, measure)
        return Estimate(float(values.mean()), _margin(values))

    @cached_property
    def figures(self) -> dict[str, Estimate]:
        """Policies are compared by distance per customer served, so that rejecting gains little."""
        found = {f"{policy}_per_customer": self._ratio(policy) for policy in POLICIES}
        for policy in (PARTIAL, REACTIVE):
            ratio, margin = self._ratio(policy, STATIC)
            found[f"{policy}_penalty"] = Estimate(100 * (ratio - 1), 100 * margin)
        ratio, margin = self._ratio(PARTIAL, REACTIVE)
        return found | {"saving": Estimate(100 * (1 - ratio), 100 * margin)}

    def published(self, figure: str) -> float | None:
        """The paper's value of one of `figures`, if it has one for these settings."""
        comparable = self.on_rc201 and self.settings["waiting"] == "hybrid"
        return _papers_figures().get(_papers_key(figure, self.settings)) if comparable else None

    def _ratio(self, policy: str, other: str | None = None) -> Estimate:
        """Distance per customer, or its ratio to another policy's, by the delta method."""
        above, below = [self.values(policy, "distance")], [self.values(policy, "served")]
        if other:
            above.append(self.values(other, "served"))
            below.append(self.values(other, "distance"))
        if not all(values.any() for values in above + below):
            return UNKNOWN
        ratio = float(np.prod(np.mean(above, axis=1) / np.mean(below, axis=1)))
        influence = sum(v / v.mean() for v in above) - sum(v / v.mean() for v in below)
        return Estimate(ratio, ratio * _margin(np.asarray(influence)))


def _margin(values: Floats) -> float:
    from scipy.special import stdtrit

    if (count := len(values)) < 2:
        return math.nan
    return float(stdtrit(count - 1, 0.975) * values.std(ddof=1) / math.sqrt(count))


def points_of(run: Run) -> list[GridPoint]:
    """In the order of the grid. Those with no whole day yet are left out."""
    setups: dict[tuple[Any, ...], dict[int, Row]] = defaultdict(dict)
    table = run.table("days", DAYS).sort_by([("setup", "ascending"), ("day", "ascending")])
    for row in table.to_pylist():
        row["forecast"] = row["forecast"] or "own"
        setups[_setup_key(row["policy"], row)][row["day"]] = row
    points, config = [], run.manifest.config
    on_rc201 = run.manifest.instances[0].fingerprint == RC201 and not config.get("history")
    for (policy, *values), own in setups.items():
        if policy == PARTIAL:
            settings = dict(zip(SETTINGS, values, strict=True))
            driven = {name: setups.get(_setup_key(name, settings), {}) for name in POLICIES}
            if days := [day for day in own if all(day in rows for rows in driven.values())]:
                rows = {name: [driven[name][day] for day in days] for name in POLICIES}
                points.append(GridPoint(settings, rows, on_rc201))
    return points


def varied(run: Run) -> list[str]:
    """The settings that were given several values."""
    grid = run.manifest.config.get("grid", {})
    return [name for name in SETTINGS if len(grid.get(name, ())) > 1]


def _setup_key(policy: str, settings: Row) -> tuple[Any, ...]:
    return policy, *(settings[name] for name in _DEPENDS_ON[policy])


@cache
def _papers_figures() -> dict[tuple[Any, ...], float]:
    rows = bundled_rows("published/zou/tables.csv")
    return {_papers_key(row["figure"], row): float(row["value"]) for row in rows}


def _papers_key(figure: str, settings: Row) -> tuple[Any, ...]:
    return figure, *(round(float(settings[name]), 9) for name in _PAPERS_SETTINGS)
