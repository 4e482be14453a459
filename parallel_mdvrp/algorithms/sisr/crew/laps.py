"""Where a crew stands in its budget. In a lap, each of its agents takes one turn."""

from parallel_mdvrp.core.jit.compile import inlined


class Lap:
    """The one at hand. Iterations are per agent."""

    number: int
    turn: int
    """Its iterations; 0 once all is over."""
    usual: int
    made: int
    """In the laps before it."""
    left: int
    """After it. Under a clock this is an estimate, which is corrected from outside."""
    start: float
    """Like the next two, a point in the schedule of the anneal or of the evolution."""
    end: float
    goal: float
    """Where the last lap ends."""


@inlined
def advance(now: Lap) -> None:
    left = max(0, now.left)
    now.number, now.made, now.start = now.number + 1, now.made + now.turn, now.end
    now.turn = left if left < 1.5 * now.usual else now.usual
    now.end, now.left = (
        now.start + (now.goal - now.start) * now.turn / max(1, left),
        left - now.turn,
    )
