"""The clock of an instance, whose times may count from midnight or from 1970."""

from parallel_mdvrp.model.instance import Instance, time_origin
from parallel_mdvrp.model.vehicles import has_hours, lock_of

_LONGEST_DAY = 86_400.0
"""In any usual unit of time."""


def is_timed(instance: Instance) -> bool:
    """Whether a route's times depend on the clock."""
    released = instance.release is not None and instance.release.any()
    hours = (has_hours(t) or any(b.windows for b in t.breaks) for t in instance.vehicle_types)
    has_begun = any(lock_of(each).not_before for each in instance.vehicle_types)
    return bool(instance.windows is not None or released or has_begun or any(hours))


def morning(instance: Instance) -> float:
    """The time before `time_origin` that counts towards the tolerance for lateness."""
    return min(time_origin(instance), _LONGEST_DAY)


def time_into_day(instance: Instance, time: float) -> float:
    """How late in the work a time is. Rounding error is measured against this."""
    return abs(time - time_origin(instance)) + morning(instance)
