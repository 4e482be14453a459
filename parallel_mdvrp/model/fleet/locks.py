"""What is settled of a vehicle's route. Stops go by their ids, which outlast any renumbering."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from parallel_mdvrp.model.fleet.breaks import RouteBreak
from parallel_mdvrp.model.support.arguments import with_tuples


class Level(StrEnum):
    """What a user's lock fixes of a stop."""

    VEHICLE = "vehicle"
    SEQUENCE = "sequence"
    ROUTE = "route"


@dataclass(frozen=True, kw_only=True)
class Past:
    """What a vehicle has done, or is on its way to do. It is a fact, and no rule can undo it."""

    arrivals: tuple[float, ...]
    """Like the next: at its depot, and at the first stops of its `Lock`."""
    starts: tuple[float, ...]
    free: float
    """When it can drive on from the last of those, its anchor."""
    breaks: tuple[RouteBreak, ...] = ()
    aboard: tuple[str, ...] = ()
    """The stops for which it has goods from a depot. They take room until they are delivered."""
    may_load: bool = False
    """Whether its anchor is a depot where the loading has not begun."""
    is_homebound: bool = False
    """Whether it has set out for its end. Any further stop then follows a reload there."""
    is_over: bool = False
    """Whether it makes no further stop. Its route is then held to no rule."""
    is_broken: bool = False
    """Whether it will never leave its anchor."""

    @property
    def begun(self) -> int:
        """The stops."""
        return len(self.starts) - 1


@dataclass(frozen=True, kw_only=True)
class Lock:
    """Of one vehicle, unless it says no more than `not_before`."""

    stops: tuple[str, ...] = ()
    """It must serve them in this order. Others may come between those that are not past."""
    is_whole: bool = False
    """Whether it serves no others."""
    tied: tuple[str, ...] = ()
    """No other vehicle may serve them."""
    lost: tuple[str, ...] = ()
    """They were among its `stops`, but no longer fit there. So no vehicle may serve them."""
    planned: tuple[str, ...] = ()
    """Each that another vehicle serves adds the `move_price` to the objective."""
    move_price: float = 0.0
    not_before: float = 0.0
    """No trip starts earlier that has not begun."""
    past: Past | None = None

    @property
    def begun(self) -> int:
        return self.past.begun if self.past else 0

    @property
    def is_closed(self) -> bool:
        return self.is_whole or bool(self.past and self.past.is_over)

    @classmethod
    def from_dict(cls, stored: Any) -> Self:
        """Raises `TypeError` or `AttributeError` for what `dataclasses.asdict` would not give."""
        if past := stored.get("past"):
            breaks = tuple(RouteBreak(**each) for each in past.get("breaks", ()))
            past = replace(Past(**with_tuples(past)), breaks=breaks)
        return cls(**with_tuples(stored) | {"past": past})


NO_LOCK = Lock()


def lock_on(stops: Sequence[str], levels: Mapping[str, str]) -> Lock:
    """`stops` are in their order, and `levels` says what is locked of some of them."""
    if Level.ROUTE in levels.values():
        return Lock(stops=tuple(stops), is_whole=True)
    ordered, tied = (
        [s for s in stops if levels.get(s) == own] for own in (Level.SEQUENCE, Level.VEHICLE)
    )
    return Lock(stops=tuple(ordered), tied=tuple(tied))
