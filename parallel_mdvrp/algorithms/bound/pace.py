"""Long passes in slices, so that a bound stops on time and hears Ctrl-C."""

from collections.abc import Callable
from typing import Any

from parallel_mdvrp.algorithms.budget import Budget

_WORK = 3_000_000
"""The legs that a kernel may try before it returns."""


class StoppedError(Exception):
    """Ends whatever is under way. The best bound so far stands."""


class Pace:
    """The clock of a bound. `tick` is called between slices, and tells whether to go on."""

    def __init__(self, budget: Budget, tick: Callable[[], bool]) -> None:
        self.budget, self._tick = budget, tick

    def check(self) -> None:
        if self.budget.spent or not self._tick():
            raise StoppedError


def work_until(end: int, pace: Pace, step: Callable[..., int], *arguments: Any) -> None:
    """`step` also gets where to begin and how much to do, and tells how far it came."""
    done = 0
    while done < end:
        pace.check()
        done = step(*arguments, done, _WORK)
