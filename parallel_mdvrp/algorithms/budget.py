"""How long a search may go on, and how it cuts that into slices."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from parallel_mdvrp.algorithms.clock import cpu_time

SLICE_SECONDS = 0.02
"""Kernels cannot be interrupted, so they return to Python about this often."""


class Stretch(NamedTuple):
    """A part of something that runs from 0 to 1, such as a budget or a cooling schedule."""

    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    def at(self, share: float) -> float:
        return self.start + share * self.length

    def within(self, outer: "Stretch") -> "Stretch":
        """The same part, on a scale on which `outer` runs from 0 to 1."""
        return Stretch(*((point - outer.start) / outer.length for point in self))


WHOLE = Stretch(0.0, 1.0)


@dataclass
class Budget:
    """Either seconds on a clock, counted from now, or iterations.

    Under iterations a search must never consult a clock for a decision: that is what makes it
    repeat exactly.
    """

    seconds: float | None = None
    iterations: int | None = None
    clock: Callable[[], float] = time.perf_counter
    parent: "Budget | None" = None
    done: int = field(default=0, init=False)
    """The iterations made so far, those of its portions included."""
    started: float = field(init=False)

    def __post_init__(self) -> None:
        if (self.seconds is None) == (self.iterations is None):
            raise ValueError("a budget is either seconds or iterations")
        self.started = self.clock()

    @property
    def elapsed(self) -> float:
        return self.clock() - self.started

    @property
    def used(self) -> float:
        """The share that is gone, from 0 to 1."""
        gone, whole = self.done, self.iterations
        if self.seconds is not None:
            return min(1.0, self.elapsed / self.seconds) if self.seconds > 0 else 1.0
        return min(1.0, gone / whole) if whole else 1.0

    @property
    def spent(self) -> bool:
        return self.used >= 1.0

    @property
    def seconds_left(self) -> float | None:
        return None if self.seconds is None else max(0.0, self.seconds - self.elapsed)

    def count(self, iterations: int) -> None:
        self.done += iterations
        if self.parent:
            self.parent.count(iterations)

    def credit(self, seconds: float) -> None:
        """So many of the seconds that are gone do not count, as they were other agents'."""
        self.started += seconds
        if self.parent:
            self.parent.credit(seconds)

    def portion(self, share: float) -> "Budget":
        """A budget that starts now and holds `share` of the whole, or as much as is left."""
        if self.iterations is not None:
            count = min(max(1, round(share * self.iterations)), self.iterations - self.done)
            return Budget(None, max(0, count), self.clock, self)
        seconds = min(share * (self.seconds or 0.0), self.seconds_left or 0.0)
        return Budget(seconds, None, self.clock, self)

    def slices(self, most: int | None = None, first: int = 1) -> Iterator[int]:
        """How many iterations to make next, until the budget is spent or `most` are made.

        They are counted as they are handed out. A kernel that stops short gives the rest back
        with a negative `count`.
        """
        size, stop = first, None if most is None else self.done + most
        while not self.spent and (stop is None or self.done < stop):
            size = min(size, *(end - self.done for end in (stop, self.iterations) if end), size)
            began = time.perf_counter()
            self.count(size)
            yield size
            took = max(time.perf_counter() - began, 1e-6)
            wanted = min(SLICE_SECONDS, self.seconds_left or SLICE_SECONDS)
            size = max(1, min(4 * size, int(size * wanted / took)))


@dataclass(frozen=True)
class PlannedBudget:
    """A budget that has not begun: iterations, seconds of CPU time or seconds of wall time."""

    seconds: float | None = None
    iterations: int | None = None
    of_cpu: bool = False

    @property
    def is_timed(self) -> bool:
        """Whether it goes by the wall clock. The other two kinds are called counted."""
        return self.seconds is not None and not self.of_cpu

    def times(self, factor: float) -> "PlannedBudget":
        if self.iterations is not None:
            return PlannedBudget(iterations=max(1, round(factor * self.iterations)))
        return PlannedBudget(factor * (self.seconds or 0.0), of_cpu=self.of_cpu)

    def begin(self) -> Budget:
        clock = cpu_time if self.of_cpu else time.perf_counter
        return Budget(self.seconds, self.iterations, clock)
