"""How long a team's rounds are, under each kind of budget."""

from collections.abc import Sequence
from statistics import fmean

from parallel_mdvrp.algorithms.budget import PlannedBudget, Stretch

SHORTEST_ROUND_S = 0.03
_SEARCH_PER_OVERHEAD = 15
"""A timed round is at least so many times as long as what goes into sending and waiting."""
_FEWEST_ROUNDS = 12
"""Overhead does not make them longer than this allows, as regions must be cut anew."""
_MEMORY = 0.7


class Pacing:
    """Turns the share of the budget that a phase wishes for into a round. It reads no clock."""

    def __init__(self, budget: PlannedBudget) -> None:
        """`budget` is that of one agent if it is counted, and the team's if it is timed."""
        self._budget = budget
        self.overhead_s = 0.0
        """The recent mean of how much longer a timed round took than its agents searched."""
        self._searched_s: float | None = None
        self._began = 0.0

    @property
    def least_share(self) -> float:
        """No round takes less of the budget."""
        if self._budget.iterations:
            return 1 / self._budget.iterations
        return min(1.0, SHORTEST_ROUND_S / (self._budget.seconds or 1.0))

    def next_round(self, start: float, wish: float, until: float) -> Stretch:
        """It ends with the phase, at `until`, unless a fair part of a round would be left."""
        share = max(wish, self.least_share)
        if self._budget.is_timed:
            seconds = self._budget.seconds or 1.0
            self._learn((start - self._began) * seconds)
            self._began = start
            needed = _SEARCH_PER_OVERHEAD * self.overhead_s / seconds
            share = max(share, min(needed, 1 / _FEWEST_ROUNDS))
        is_last = until - (start + share) < max(share / 2, self.least_share * (1 - 1e-9))
        return Stretch(start, until if is_last else start + share)

    def searched(self, seconds: Sequence[float]) -> None:
        """Hear for how long the agents of the last round searched."""
        self._searched_s = fmean(seconds) if seconds else 0.0

    def budget_of(self, stretch: Stretch) -> PlannedBudget:
        if whole := self._budget.iterations:
            first, last = (round(share * whole) for share in stretch)
            return PlannedBudget(iterations=max(1, last - first))
        return self._budget.times(stretch.length)

    def _learn(self, took_s: float) -> None:
        if self._searched_s is not None:
            overhead = max(0.0, took_s - self._searched_s)
            self.overhead_s = _MEMORY * self.overhead_s + (1 - _MEMORY) * overhead
            self._searched_s = None
