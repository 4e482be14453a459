"""What a strategy is: it plans rounds of tasks, and merges what comes of them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.method import Step
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.worker.tasks import RunnerTask


class Timing(NamedTuple):
    """All that a strategy learns of the clock and the machines, and only under a timed budget."""

    seconds_left: float
    """Of the strategy's part of the time."""
    nodes: Sequence[int]
    """The cores that are free for it on each, the most first."""

    @property
    def cores(self) -> int:
        return sum(self.nodes)


def cores_between(nodes: Sequence[int], first: int, past: int) -> list[int]:
    """How many of these cores each node has, if they are counted node after node."""
    shares, start = [], 0
    for cores in nodes:
        shares.append(min(past, start + cores) - max(first, start))
        start += cores
    return [share for share in shares if share > 0]


class Round(NamedTuple):
    """Tasks that may run at the same time. A task's place in the list is its slot."""

    tasks: Sequence[RunnerTask]
    budget: PlannedBudget
    """If it is timed, the tasks share it in turns on the cores. If it is counted, each gets it."""
    in_order: bool = True
    """Whether the results wait for `merge`. If not, each goes to `receive` when it comes."""
    quorum: int = 0
    """Under a timed budget, how many tasks must have ended before the rest can be late."""
    is_vital: bool = False
    """Whether its quorum is waited for even past the end of the time."""


class Strategy(ABC):
    """Decides who searches what on one instance. It reads no clock, and starts nothing itself.

    Under a counted budget, its rounds depend only on its state and the results that it merges.
    """

    @property
    @abstractmethod
    def width(self) -> int:
        """The most cores that it can use at once."""

    @property
    @abstractmethod
    def is_over(self) -> bool: ...

    @property
    @abstractmethod
    def size(self) -> float:
        """Under a counted budget, all its work in units of one agent's budget."""

    @property
    @abstractmethod
    def planned_so_far(self) -> float:
        """How much of `size` the merged rounds have taken."""

    @property
    def found(self) -> Step:
        """The best that its merges have made, which no task has seen whole and checked."""
        return Step()

    @abstractmethod
    def plan(self, timing: Timing | None) -> Round:
        """The next round. The last has been merged, and `is_over` is false."""

    @abstractmethod
    def merge(self, results: Sequence[Any]) -> None:
        """End the round. There is a result for each slot, or None where none has come."""

    @abstractmethod
    def receive(self, result: Any) -> None:
        """Take a result that is no part of a merge, such as a late one."""

    def offer(self, tours: Tours, cost: float) -> None:  # noqa: B027
        """Hear of the best solution of the run so far."""

    def widen(self, cores: int) -> None:  # noqa: B027
        """Under a timed budget, use up to so many cores if it can."""

    def side_task(self) -> RunnerTask | None:
        """Something to do on a spare core before its own rounds begin."""
        return None
