"""What can be set: how requests come, and how a dispatcher plans for them."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import Constraint, named, unhandled
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.support.arguments import bounded, whole

HANDLES = frozenset(
    {
        Constraint.TIME_WINDOWS,
        Constraint.ASYMMETRY,
        Constraint.TRAVEL_TIMES,
        Constraint.OPEN_ROUTES,
        Constraint.VEHICLE_COST,
        Constraint.NO_COORDINATES,
    }
)
"""The constraints that the dispatcher and the simulator honour. They refuse all others."""


class Waiting(StrEnum):
    """Where on its route a vehicle spends the time that it has to spare."""

    BACKWARD = "backward"
    FORWARD = "forward"
    HYBRID = "hybrid"


class Forecasting(StrEnum):
    """Whether each customer has a forecast of its own, or all have that of the average one."""

    OWN = "own"
    COMMON = "common"


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """How the requests of a day are drawn. The defaults are Zou and Dessouky's base case."""

    advance: float = 0.25
    """The share of the customers that are known before the day begins (ACPercent)."""
    request_prob: float = 0.75
    """The chance that each of the others calls."""
    peak: float = 0.5
    """When a call is likeliest: from 0, as the day begins, to 1, as the window opens."""

    def __post_init__(self) -> None:
        for name in ("advance", "request_prob", "peak"):
            object.__setattr__(self, name, bounded(name, getattr(self, name), 0, 1))


@dataclass(frozen=True, kw_only=True)
class Policy:
    """How a dispatcher plans. The defaults are those that the paper settles on."""

    epochs: int = 20
    """How many times per day the plan is made anew, at even intervals from the start."""
    horizon: float | None = None
    """How far ahead calls are forecast; by default up to the next epoch, and 0 for not at all."""
    threshold: float | None = None
    """The least chance of a call that reserves a slot; by default a fifth of `request_prob`."""
    waiting: Waiting = Waiting.HYBRID
    moves: int = 30_000
    """The moves that annealing tries at an epoch, for each customer; fewer in a small plan."""
    forecast: Forecasting = Forecasting.OWN
    as_published: bool = False
    """The paper's equation 8 as printed, and a new route only for a call that fits no other."""

    def __post_init__(self) -> None:
        for name, low, high in (("epochs", 1, 10_000), ("moves", 0, 10**8)):
            object.__setattr__(self, name, whole(name, getattr(self, name), low, high))
        for name, top in (("horizon", 1e15), ("threshold", 1)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, bounded(name, getattr(self, name), 0, top))
        for name, kind in (("waiting", Waiting), ("forecast", Forecasting)):
            given = getattr(self, name)
            if (word := str(given).strip().lower()) not in tuple(kind):
                raise InputError(f"{name} is {given!r}; it must be one of {', '.join(kind)}")
            object.__setattr__(self, name, kind(word))
        if not isinstance(self.as_published, bool | np.bool_):
            raise InputError(f"as_published is {self.as_published!r}; it must be True or False")

    def horizon_for(self, day_length: float) -> float:
        return day_length / self.epochs if self.horizon is None else self.horizon

    def threshold_for(self, request_prob: float | Floats) -> float | Floats:
        return request_prob / 5 if self.threshold is None else self.threshold

    def reactive(self) -> "Policy":
        """The paper's yardstick: one plan for the advance customers, then insertions only."""
        return replace(self, epochs=1, horizon=0, threshold=None, forecast=Forecasting.OWN)


def require_dynamic(instance: Instance) -> None:
    """Refuse an instance on which no day can be driven."""
    name = instance.name or "the instance"
    if instance.windows is None:
        raise InputError(
            f"{name} has no time windows, and a customer calls before its window opens; "
            "use an instance with windows, or make one with pmdvrp generate"
        )
    if not instance.num_customers:
        raise InputError(f"{name} has no customers, so there is no day to drive")
    if refused := unhandled(instance, HANDLES):
        raise InputError(
            f"{name} has {named(refused)}, which dynamic routing cannot honour; "
            "use an instance without"
        )


class DaySpan(NamedTuple):
    """When the working day begins and ends."""

    begins: float
    ends: float


def windows_of(instance: Instance) -> Floats:
    assert instance.windows is not None
    return instance.windows


def day_span(instance: Instance) -> DaySpan:
    """From the first depot's opening to the last one's closing, or else the last time stated."""
    windows = windows_of(instance)
    depots = windows[: instance.num_depots]
    end = depots[:, 1].max()
    if np.isinf(end):
        end = windows[np.isfinite(windows)].max()
    return DaySpan(float(depots[:, 0].min()), float(end))
