"""Evening out the routes' durations: what a plan has paid for that, and what it has gained."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

from parallel_mdvrp.model.errors import InputError


@dataclass(frozen=True)
class Balance:
    """A spread is the longest route's duration less the shortest's."""

    percent: float
    """The most that the plan may cost over the cheapest."""
    cheapest: float
    """The cost of the cheapest plan that was found."""
    former_spread: float
    """Of that plan."""
    spread: float

    def verdict(self, cost: float, worded: Callable[[float], str]) -> str:
        """`worded` spells a duration."""
        between = "between the longest and the shortest route"
        if self.spread >= self.former_spread:
            return f"no plan within {self.percent:g}% had less than {worded(self.spread)} {between}"
        paid = 100 * (cost / self.cheapest - 1) if self.cheapest else 0.0
        return (
            f"{worded(self.spread)} {between}, down from {worded(self.former_spread)}, "
            f"for {paid:.1f}% more than the cheapest plan's {self.cheapest:.2f}"
        )

    def to_dict(self) -> dict[str, float]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Any) -> Self:
        try:
            return cls(**{name: float(value) for name, value in stored.items()})
        except (AttributeError, TypeError, ValueError):
            raise InputError('a solution\'s "balance" is damaged; remove it') from None


class Tradeoff(NamedTuple):
    """The figures of a valid plan. Cheaper ones sort first."""

    shortfall: float
    """As in the checker's `Verdict`."""
    cost: float
    spread: float

    def allows(self, other: "Tradeoff", percent: float) -> bool:
        """Whether the other serves as much, and costs at most so many percent more."""
        return other.shortfall <= self.shortfall and other.cost <= self.cost * (1 + percent / 100)


def most_even(plans: Iterable[Tradeoff], cheapest: Tradeoff, percent: float) -> Tradeoff | None:
    allowed = (each for each in plans if cheapest.allows(each, percent))
    return min(allowed, key=lambda each: (each.spread, each.cost), default=None)
