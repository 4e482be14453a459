"""The gap against the number of agents, for each way to spend their budgets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.analysis.data.shortfall import shortfall_of
from parallel_mdvrp.analysis.data.statistics import Band, mean_interval
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.store.gaps import gaps_to
from parallel_mdvrp.store.manifest import InstanceRecord
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.searches import SEARCHES, SearchKey, Way, key_of

_SAME_GAP = 1e-7


class Point(NamedTuple):
    """One way with one number of agents, over the seeds that have ended."""

    strategy: Way
    agents: int
    seeds: int
    cost: float
    gap: float
    """Like the cost, it is the mean, and infinite if a seed found nothing feasible."""
    band: Band


class SpeedUp(NamedTuple):
    """How many times its budget one agent needs to do as well as a team."""

    factor: float
    bound: str = ""
    """`>` or `<` where the team lies beyond all that was measured of one agent."""


@dataclass(frozen=True)
class Curves:
    """The searches of one instance."""

    record: InstanceRecord
    counts: Sequence[int]
    seeds: int
    searches: dict[SearchKey, dict[str, Any]]

    @cached_property
    def reference(self) -> float:
        """The best-known cost, or else the best at hand."""
        costs = (_cost(row) for row in self.searches.values())
        return self.record.best_known or min(costs, default=math.inf)

    def gaps(self, costs: Floats) -> Floats:
        return gaps_to(costs, self.reference, self.record.best_known is not None)

    def points(self, way: Way) -> list[Point]:
        points = []
        for agents in self.counts:
            if len(costs := np.array(self._costs(way, agents))):
                gaps = self.gaps(costs)
                means = float(costs.mean()), float(gaps.mean())
                points.append(Point(way, agents, len(costs), *means, mean_interval(gaps)))
        return points

    def rows(self, way: Way, agents: int) -> list[dict[str, Any]]:
        """One for each seed that has ended."""
        keys = (SearchKey(self.record.name, way, agents, repeat) for repeat in range(self.seeds))
        return [self.searches[key] for key in keys if key in self.searches]

    def speed_up(self, team: Point) -> SpeedUp | None:
        """Read off one agent's curve, which is straight between its points on a log scale."""
        serial = [point for point in self.points(Way.SERIAL) if point.gap < math.inf]
        if not serial or team.gap == math.inf:
            return None
        for place, point in enumerate(serial):
            if point.gap > team.gap + _SAME_GAP:
                continue
            if not place:
                return SpeedUp(point.agents, "<" if point.gap < team.gap - _SAME_GAP else "")
            before = serial[place - 1]
            share = min(1.0, (before.gap - team.gap) / (before.gap - point.gap))
            return SpeedUp(before.agents * (point.agents / before.agents) ** share)
        return SpeedUp(serial[-1].agents, ">")

    def _costs(self, way: Way, agents: int) -> list[float]:
        if way is not Way.INDEPENDENT:
            return [_cost(row) for row in self.rows(way, agents)]
        by_seed: dict[int, list[float]] = {}
        for agent in range(1, agents + 1):
            for row in self.rows(way, agent):
                by_seed.setdefault(row["repeat"], []).append(_cost(row))
        return [min(costs) for costs in by_seed.values() if len(costs) == agents]


def curves_of(run: Run) -> list[Curves]:
    config, rows = run.manifest.config, run.table("searches", SEARCHES).to_pylist()
    return [
        Curves(record, config["agents"], config["seeds"], _searches(run, record.name, rows))
        for record in run.manifest.instances
    ]


def _searches(run: Run, name: str, rows: list[dict[str, Any]]) -> dict[SearchKey, dict[str, Any]]:
    """Without the forfeits that all of them have."""
    own = [row for row in rows if row["instance"] == name]
    total = shortfall_of(run, name, min(map(_cost, own), default=math.inf))
    for row in own if total else ():
        row["cost"] = None if row["cost"] is None else row["cost"] - total
        row["costs"] = [cost - total for cost in row["costs"]]
    return {key_of(row): row for row in own}


def _cost(row: dict[str, Any]) -> float:
    return math.inf if row["cost"] is None else row["cost"]
