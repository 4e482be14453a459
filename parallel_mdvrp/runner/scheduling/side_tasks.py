"""When a strategy that waits for its turn may use a core, under a timed budget."""

from parallel_mdvrp.runner.scheduling.turns import SHORTEST_S

MID_RUN_SHARE = 0.02
"""Of the time, on one core, when half of the independent agents' time is gone."""
_SHORTEST_S = 10 * SHORTEST_S


class SideTaskTimes:
    """Gives the seconds for a side task, or 0 if it is no time for one."""

    def __init__(self, seconds: float, agents_until: float, longest: float) -> None:
        self._mid_run_s, self._until, self._longest = MID_RUN_SHARE * seconds, agents_until, longest
        self._may_look, self._may_fill = self._mid_run_s > _SHORTEST_S, True

    def mid_run(self, now: float) -> float:
        """One early look at what the agents have left, while others still wait."""
        half_gone = self._until / 2 - SHORTEST_S < now < self._until - 4 * self._mid_run_s
        return self._mid_run_s if self._may_look and half_gone else 0.0

    def filler(self, now: float) -> float:
        """For a core that has no agent left to run."""
        seconds = min(self._until - now, self._longest)
        return seconds if self._may_fill and seconds > _SHORTEST_S else 0.0

    def started(self) -> None:
        self._may_look = False

    def ended(self, seconds: float, seconds_early: float) -> None:
        # One that fails or soon runs dry would be started again and again.
        self._may_fill &= seconds_early < seconds / 2
