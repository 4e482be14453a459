"""What the driver runs: jobs, dealt out by a schedule. Nothing here knows of Ray."""

import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from threading import Event
from typing import Any, Protocol, Self

from parallel_mdvrp.algorithms.clock import cpu_time
from parallel_mdvrp.runner.machine import peak_memory_mb
from parallel_mdvrp.runner.results import RunResult

MAX_LOSSES = 3
"""A job that loses its worker this often is taken to be the cause, and is not run again."""
TICK_S, ANSWER_S = 0.1, 0.25
"""The driver listens for so long at a time, and a worker answers it at least this often."""
FLUSH_S = 0.7
"""With a worker's wait before it answers, this bounds what a killed driver loses."""

Work = Callable[[Any, Event], Iterator[Any]]
"""Takes the broadcast value and a flag that asks it to stop, and yields messages for the schedule.

It yields often, None if it has nothing to say, and returns soon after the flag is set.
"""


@dataclass(eq=False)
class Broadcast:
    """A value that many jobs read. It enters the object store once, and each worker once."""

    value: Any

    def packed(self) -> bytes:
        # Ray would hand out read-only arrays, for which Numba compiles everything again.
        return pickle.dumps(self.value, protocol=4)


@dataclass(eq=False)
class Job:
    """What one worker is given to do at a time."""

    work: Work
    """It is pickled: an instance of a module's class, or a `partial` of a module's function."""
    broadcast: Broadcast
    seconds: float = 0.0
    patience: float = 600.0
    """It counts as hung once it has run for `seconds` and has not yielded for this long."""
    node: str | None = None
    """Where it runs, once it does."""
    cores: int = 1
    """Of one node. Its threads use those of other workers, which wait meanwhile."""


@dataclass(frozen=True)
class Ending:
    """How a job, or a task within it, came to its end."""

    status: str
    """done, interrupted, failed (it raised), lost (its worker died) or hung."""
    error: str | None = None
    cpu_s: float | None = None
    peak_memory_mb: float | None = None

    @classmethod
    def measured(cls, status: str, error: str | None = None) -> Self:
        """With what the calling thread and its process have used so far."""
        return cls(status, error, cpu_time(), peak_memory_mb())


@dataclass(frozen=True)
class Progress:
    """How far a run has come, for the display."""

    share: float
    """Of the whole run, from 0 to 1."""
    running: int
    done: int
    total: int
    noun: str = "agents"
    lines: tuple[str, ...] = ()
    """What has been found so far, for the subjects that are under way."""


Show = Callable[[Progress], None]


def hide(progress: Progress) -> None:
    """The `Show` of a caller who wants no progress."""


class Schedule(Protocol):
    """Decides what runs next, and records what comes of it in the run's writer."""

    def prepare(self, cores: int) -> Mapping[str, Callable[[], None]]:
        """Called first. Gives, by name, the picklable calls that compile what the jobs need."""

    def demand(self) -> int:
        """How many cores it could use, running jobs included. The run ends when this is 0."""

    def widen(self, cores: int) -> None:
        """The cluster has grown to so many cores."""

    def next_job(self, cores: int, nodes: Sequence[int] = ()) -> Job | None:
        """A job, if there is one for now. `cores` are at hand in all, and the `nodes` have so many
        of them free, the most first. By default all are on one node."""

    def heard(self, job: Job, message: Any) -> None: ...

    def ended(self, job: Job, ending: Ending) -> None:
        """Called once for every job. To run a lost one again, hand out a new job."""

    def progress(self) -> Progress: ...

    def checkpoint(self) -> None:
        """Called before each flush of the writer."""

    def close(self) -> None:
        """Called when all jobs have ended, also those of a run that was cut short."""

    def failure(self) -> str | None:
        """At the end: why the run as a whole has failed, if it has."""

    def result(self) -> RunResult:
        """Called once the writer is closed."""
