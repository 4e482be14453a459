"""The kinds of instance for which kernels are compiled apart."""

from enum import IntEnum, auto

from parallel_mdvrp.core.plane import is_curved, plane_of
from parallel_mdvrp.model.constraints import Constraint, constraints_of, day_constraints_of
from parallel_mdvrp.model.instance import Instance

_ON_THE_PLANE = frozenset({Constraint.TIME_WINDOWS, Constraint.VEHICLE_COST, Constraint.LARGE})
_ABOUT_TRIPS = frozenset(
    {Constraint.RELOADS, Constraint.PICKUPS, Constraint.BACKHAULS, Constraint.RELEASE_TIMES}
)


class KernelSet(IntEnum):
    """Each set can do all that the one before it can, and takes longer to compile."""

    PLANE = auto()
    """Coordinates, one load, and one kind of vehicle per depot."""
    WINDOWS = auto()
    FLEET = auto()
    """All but what makes the price of a stop depend on the trip that it joins."""
    TRIPS = auto()
    DAY = auto()
    """Also the rules of `core.day`."""

    @classmethod
    def of(cls, instance: Instance) -> "KernelSet":
        if day_constraints_of(instance):
            return cls.DAY
        constraints = constraints_of(instance)
        if constraints & _ABOUT_TRIPS:
            return cls.TRIPS
        plane = plane_of(instance) if constraints <= _ON_THE_PLANE else None
        if plane is None or is_curved(instance, plane):
            return cls.FLEET
        return cls.WINDOWS if Constraint.TIME_WINDOWS in constraints else cls.PLANE
