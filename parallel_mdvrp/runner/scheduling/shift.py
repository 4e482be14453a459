"""The attempts that one core makes in a row. They are one job, so brief ones share Ray's calls."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from parallel_mdvrp.runner.recording.recorder import Attempt, Ledger
from parallel_mdvrp.runner.scheduling.jobs import Ending, Job
from parallel_mdvrp.runner.worker.work import AgentWork, Handover, ShiftWork

PATIENCE_S = 5.0
"""Of silence past a deadline, and a second more for every thousand customers."""


class Shift(Job):
    def __init__(self, ledger: Ledger, turns: Sequence[tuple[int, AgentWork]]) -> None:
        """`turns` are agents with their work, all under the same allowance."""
        super().__init__(ShiftWork(tuple(work for _, work in turns)), ledger.shared)
        self._ledger, self._queue, self._cpu_before = ledger, deque(turns), 0.0
        self._started_s = ledger.start_clock()
        self.attempt = ledger.open(*self._queue.popleft(), self._started_s)
        """The one that is under way, as far as the driver has heard."""
        self.due_s = math.inf
        """On the instance's clock; infinite unless it is limited in wall time."""
        allowance = turns[0][1].allowance
        if allowance.seconds is not None:
            self.seconds = allowance.seconds * len(turns)
            self.patience = PATIENCE_S + ledger.record.customers / 1000
            if allowance.of_cpu:
                self.patience *= 4  # On a crowded machine, CPU seconds are long.
            else:
                self.due_s = self._started_s + self.seconds

    @property
    def queued(self) -> list[int]:
        """The agents whose turn has not come."""
        return [agent for agent, _ in self._queue]

    def hand_over(self, handover: Handover) -> Attempt:
        """Record the end of one attempt and the start of the next. Gives the one that ended."""
        moment = self._started_s + handover.wall_s
        ended = self._record(handover.ending, moment)
        self.attempt = self._ledger.open(*self._queue.popleft(), moment)
        return ended

    def close(self, ending: Ending) -> Attempt:
        return self._record(ending, self._ledger.now())

    def _record(self, ending: Ending, moment: float) -> Attempt:
        if (cpu_s := ending.cpu_s) is not None:
            ending, self._cpu_before = replace(ending, cpu_s=cpu_s - self._cpu_before), cpu_s
        self._ledger.close(self.attempt, ending, self.node, moment)
        return self.attempt
