"""A race of a grid's points over instances and seeds: the F-race of Birattari and others (2002).

A heat is one instance with one seed, on which every point that is left has a trial.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.model.arrays import Flags, Floats
from parallel_mdvrp.runner.strategies.strategy import Round, Strategy, Timing
from parallel_mdvrp.runner.worker.tasks import RunnerTask

FIRST_HEATS, FRESH_HEATS = 5, 8
"""Before the first test, and the least on which the winner is measured."""
MOST_REPEATS = 1000
"""The seeds per instance that a race may use. Fresh seeds are numbered from here."""
_LEVEL, _APART = 0.05, 0.15
"""Of the test of all points together, and then of each against the best, one-sided."""
_PACE = 20
"""A round has one heat for every so many that have been run."""
_DIGITS = 12


class Entry(NamedTuple):
    """One trial."""

    instance: int
    repeat: int
    """The number of its seed."""
    point: int


class Field(NamedTuple):
    """What a race is run with."""

    instances: int
    points: int
    trials: int
    """In all. The first heat and the fresh ones are run even if these are too few."""
    seed: int


class Race(Strategy):
    """Its rounds follow from the costs alone, so it resumes from those that are `known`."""

    def __init__(
        self,
        field: Field,
        task_of: Callable[[Entry], RunnerTask],
        budget: PlannedBudget,
        known: Mapping[Entry, float],
    ) -> None:
        self._field, self._task_of, self._budget, self._costs = field, task_of, budget, dict(known)
        self._order = np.random.default_rng(field.seed).permutation(field.instances).tolist()
        self._fresh_seeds = math.ceil(FRESH_HEATS / field.instances)
        self.left, self.heats, self._spent = list(range(field.points)), 0, 0
        self.winner: int | None = None
        self._entries = self._next_heats() or self._heats(1)
        self._advance()

    @property
    def width(self) -> int:
        return len(self._missing())

    @property
    def is_over(self) -> bool:
        return not self._entries

    @property
    def size(self) -> float:
        return max(self._field.trials, self._spent + len(self._entries))

    @property
    def planned_so_far(self) -> float:
        return self._spent + len(self._entries) - self.width

    def plan(self, timing: Timing | None) -> Round:
        return Round([self._task_of(entry) for entry in self._missing()], self._budget)

    def merge(self, results: Sequence[Any]) -> None:
        """A trial that failed is as bad as one that found nothing."""
        for entry, cost in zip(self._missing(), results, strict=True):
            self._costs[entry] = math.inf if cost is None else cost
        self._advance()

    def receive(self, result: Any) -> None:
        """No round is closed before all its results have come."""

    def _missing(self) -> list[Entry]:
        return [entry for entry in self._entries if entry not in self._costs]

    def _advance(self) -> None:
        while self._entries and not self._missing():
            ended, self._entries = self._entries, []
            self._spent += len(ended)
            if self.winner is None:
                self._drop_the_worse(len(ended) // len(self.left))
                goes_on = len(self.left) > 1 and not self._repeats_itself(ended)
                self._entries = (self._next_heats() if goes_on else []) or self._crown()

    def _next_heats(self) -> list[Entry]:
        """A long race has several between two tests, so that a cluster has work."""
        spare = self._field.trials - self._spent - self._fresh_seeds * self._field.instances
        most = min(spare // len(self.left), MOST_REPEATS * self._field.instances - self.heats)
        return self._heats(min(most, max(FIRST_HEATS - self.heats, 1, self.heats // _PACE)))

    def _heats(self, count: int) -> list[Entry]:
        heats = range(self.heats, self.heats + count)
        return [self._entry(heat, point) for heat in heats for point in self.left]

    def _entry(self, heat: int, point: int) -> Entry:
        repeat, place = divmod(heat, self._field.instances)
        return Entry(self._order[place], repeat, point)

    def _table(self) -> Floats:
        """[heat, point that is left]. Sums in another order differ in their last digits."""
        entries = (self._entry(*each) for each in product(range(self.heats), self.left))
        costs = [float(f"{self._costs[entry]:.{_DIGITS}g}") for entry in entries]
        return np.reshape(costs, (self.heats, -1))

    def _drop_the_worse(self, new_heats: int) -> None:
        """Until a first difference is found, the levels of all the tests add up to `_LEVEL`."""
        former, self.heats = max(self.heats, FIRST_HEATS - 1), self.heats + new_heats
        if self.heats >= FIRST_HEATS:
            share = (FIRST_HEATS - 1) ** 2 * (former**-2 - self.heats**-2)
            level = _LEVEL * (share if len(self.left) == self._field.points else 1)
            worse = clearly_worse(self._table(), level)
            self.left = [point for point, out in zip(self.left, worse, strict=True) if not out]

    def _repeats_itself(self, ended: list[Entry]) -> bool:
        """If new seeds change nothing, more of them would tell nothing."""
        again = [entry for entry in ended if entry.repeat]
        costs = self._costs
        return bool(again) and all(costs[e] == costs[e._replace(repeat=0)] for e in again)

    def _crown(self) -> list[Entry]:
        self.winner = self.left[stats.rankdata(self._table(), axis=1).sum(axis=0).argmin()]
        fresh = range(MOST_REPEATS, MOST_REPEATS + self._fresh_seeds)
        return [
            Entry(instance, repeat, self.winner) for repeat in fresh for instance in self._order
        ]


def clearly_worse(costs: Floats, level: float) -> Flags:
    """Of [heat, point]: if Friedman's test finds a difference at this level, the points that
    Conover's test sets apart from the best."""
    (heats, points), ranks = costs.shape, stats.rankdata(costs, axis=1)
    sums, squares, middle = ranks.sum(axis=0), (ranks**2).sum(), (points + 1) / 2
    spread, freedom = squares - heats * points * middle**2, (heats - 1) * (points - 1)
    statistic = spread and (points - 1) * ((sums - heats * middle) ** 2).sum() / spread
    if not statistic or stats.chi2.sf(statistic, points - 1) >= level:
        return np.zeros(points, bool)
    error = math.sqrt(2 * max(0.0, heats * squares - (sums**2).sum()) / freedom)
    return sums - sums.min() > stats.t.isf(_APART, freedom) * error
