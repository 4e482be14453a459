"""The one tolerance on limits, and the words for a limit that is passed."""

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.times import time_into_day

TOLERANCE = 1e-10
"""A load or a time may pass its limit by this share of the limit: rounding error, no more."""


def exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + TOLERANCE)


def is_late(instance: Instance, time: float, deadline: float) -> bool:
    """The tolerance is a share of the day, however large the numbers on the clock are."""
    return time - deadline > TOLERANCE * time_into_day(instance, deadline)


def over(what: str, value: float, limit_name: str, limit: float) -> str:
    return f"{what} {value:g} is over {limit_name} of {limit:g} by {value - limit:g}"
