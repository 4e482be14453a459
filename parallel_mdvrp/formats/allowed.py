"""Every writer lists the constraints that it handles, so that a new one is refused, not dropped."""

from collections.abc import Iterable

from parallel_mdvrp.model.constraints import Constraint, unhandled
from parallel_mdvrp.model.instance import Instance

OF_MATRICES = frozenset({Constraint.ASYMMETRY, Constraint.NO_COORDINATES})
"""These come only with a distance matrix."""


def refused(instance: Instance, handles: Iterable[Constraint]) -> list[Constraint]:
    """The instance's other constraints, in a fixed order."""
    others = unhandled(instance, handles)
    return [constraint for constraint in Constraint if constraint in others]
