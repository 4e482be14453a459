"""Which of a team's agents work together, on the threads of one process."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from parallel_mdvrp.runner.strategies.strategy import cores_between

COUNTED_CREW = 16
"""The most agents in a crew under a counted budget, where crews must not depend on the nodes."""


class Staff(NamedTuple):
    """The agents that work in a round."""

    agents: int
    nodes: Sequence[int] | None = None
    """Under a timed budget, how many of them are on each."""

    @classmethod
    def on(cls, nodes: Sequence[int], most: int) -> "Staff":
        """One per core, on as few nodes as possible."""
        own = cores_between(nodes, 0, most)
        return cls(sum(own), own)

    def crews(self, groups: int = 1, first: int = 0) -> list[list[int]]:
        """The sizes of the crews in each of so many equal groups. None is without an agent.

        Agents that are left over go to the groups from the `first` on.
        """
        sizes, crews, start = _evenly(self.agents, groups), [], 0
        for size in sizes[-first % groups :] + sizes[: -first % groups]:
            if self.nodes is None:
                crews.append(_evenly(size, math.ceil(size / COUNTED_CREW)) or [1])
            else:
                crews.append(cores_between(self.nodes, start, start + size) or [1])
            start += size
        return crews


def _evenly(total: int, parts: int) -> list[int]:
    return [(total + parts - 1 - part) // parts for part in range(parts)]
