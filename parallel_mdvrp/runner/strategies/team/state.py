"""All that a team knows between two rounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from parallel_mdvrp.algorithms.sisr.crew.population import ROUNDING, Priced
from parallel_mdvrp.algorithms.sisr.team.shape import Shape
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.tours import Tours

_CANDIDATES = "drafts"
"""What run folders call them."""


class Candidate(NamedTuple):
    """A solution that is being annealed."""

    tours: Tours
    """Perhaps not feasible."""
    penalties: Penalties
    best: Priced | None = None
    """The cheapest feasible solution that it has been."""


@dataclass
class TeamState:
    """From the same state, a team under a counted budget goes on in the same way."""

    rounds: int = 0
    progress: float = 0.0
    """The share of the budget that the merged rounds have taken."""
    seconds: float | None = None
    """Under a timed budget, all that the team had when it began."""
    shape: Shape | None = None
    best: Priced | None = None
    candidates: list[Candidate] = field(default_factory=list)
    """After the first round there is at least one."""
    members: list[Priced] = field(default_factory=list)
    """The population, best first."""
    newcomers: list[Priced] = field(default_factory=list)
    """Those that are to be offered to it."""
    pool: RoutePool = field(default_factory=RoutePool)
    partitions: int = 0

    def offer(self, found: Priced | None) -> None:
        self.best = cheaper(self.best, found)

    def to_dict(self) -> dict[str, Any]:
        stored = dict(vars(self))
        stored[_CANDIDATES] = stored.pop("candidates")
        return stored | {
            "shape": self.shape and vars(self.shape),
            "pool": list(self.pool.routes.items()),
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        built = {
            "shape": stored["shape"] and Shape(**stored["shape"]),
            "best": _priced(stored["best"]),
            "candidates": [
                Candidate(_tours(tours), Penalties(*penalties), _priced(best))
                for tours, penalties, best in stored[_CANDIDATES]
            ],
            "members": list(map(_priced, stored["members"])),
            "newcomers": list(map(_priced, stored.get("newcomers", ()))),
            "pool": RoutePool({tuple(tour): merit for tour, merit in stored["pool"]}),
        }
        return cls(**{key: each for key, each in {**stored, **built}.items() if key != _CANDIDATES})


def cheaper(held: Priced | None, found: Priced | None) -> Priced | None:
    return found if found and (not held or ROUNDING * found.cost < held.cost) else held


def _tours(stored: list[list[int]]) -> Tours:
    return tuple(map(tuple, stored))


def _priced(stored: list[Any] | None) -> Priced | None:
    return Priced(stored[0], _tours(stored[1])) if stored else None
