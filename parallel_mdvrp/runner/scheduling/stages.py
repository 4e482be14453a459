"""The strategies that search an instance one after another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from parallel_mdvrp.runner.recording.pool_file import PoolFile
from parallel_mdvrp.runner.recording.team_file import TeamFile
from parallel_mdvrp.runner.scheduling.side_tasks import SideTaskTimes
from parallel_mdvrp.runner.strategies.strategy import Strategy


class Stage(NamedTuple):
    """A strategy, and when it must end on the instance's clock."""

    strategy: Strategy
    until: float = math.inf


@dataclass
class Stages:
    """The stages of one instance in order, with the files that hold their state."""

    all: Sequence[Stage]
    files: Sequence[PoolFile | TeamFile] = ()
    side_task_times: SideTaskTimes | None = None

    def save(self, *, urgent: bool) -> None:
        for file in self.files:
            file.save(urgent=urgent)

    def discard(self) -> None:
        for file in self.files:
            file.discard()
