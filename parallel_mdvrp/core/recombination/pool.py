"""Good routes and whole solutions, kept for recombination in bounded memory."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from parallel_mdvrp.model.tours import Tour, Tours, canonical

MAX_ROUTES = 20_000
MAX_STOPS = 1_000_000
MAX_SOLUTIONS = 24


@dataclass
class RoutePool:
    """Routes and solutions. Whatever the order of adding and merging, `trim` leaves the same."""

    routes: dict[Tour, float] = field(default_factory=dict)
    """Each feasible route, with the cost of the best solution that it was seen in."""
    solutions: dict[Tours, float] = field(default_factory=dict)
    """Feasible solutions and their costs."""
    _bar: float = field(default=math.inf, init=False, compare=False)
    """Once the pool is full: the merit above which a route would only be trimmed again."""

    def add_routes(self, rated: Iterable[tuple[Tour, float]]) -> None:
        routes = self.routes
        for tour, merit in rated:
            if merit <= self._bar and merit < routes.get(tour, math.inf):
                routes[tour] = merit
        if len(routes) > 2 * MAX_ROUTES:
            self.trim()

    def add_solution(self, tours: Tours, cost: float) -> None:
        tours = canonical(tours)
        self.solutions[tours] = min(cost, self.solutions.get(tours, cost))
        self.add_routes((tour, cost) for tour in tours)
        if len(self.solutions) > 2 * MAX_SOLUTIONS:
            self.solutions = dict(self.elite())

    def merge(self, other: "RoutePool") -> None:
        self.add_routes(other.routes.items())
        for tours, cost in other.solutions.items():
            self.add_solution(tours, cost)

    def elite(self) -> list[tuple[Tours, float]]:
        """The best solutions, best first."""
        return heapq.nsmallest(MAX_SOLUTIONS, self.solutions.items(), key=lambda item: item[::-1])

    def best_routes(self, most: int) -> list[Tour]:
        self.trim()
        return list(islice(self.routes, most))

    def trim(self, most: int = MAX_ROUTES) -> None:
        """Keep the routes of the best solutions only, and put everything in order of merit."""
        ranked = sorted((merit, tour) for tour, merit in self.routes.items())
        self.routes, stops = {}, 0
        for merit, tour in ranked:
            # The route that fills the pool stays, or a worse and shorter one could slip in later.
            self.routes[tour], stops = merit, stops + len(tour)
            if len(self.routes) >= most or stops >= MAX_STOPS:
                self._bar = merit
                break
        self.solutions = dict(self.elite())
