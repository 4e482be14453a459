"""The best that is known of one instance while it is searched."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

from parallel_mdvrp.model.bounds import Bound
from parallel_mdvrp.model.checker import check_tours, plan_shortfall, tradeoff_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import SERVE_THE_MOST
from parallel_mdvrp.model.solution import Solution, plan_cost, with_bound
from parallel_mdvrp.model.support.balance import Balance, Tradeoff, most_even
from parallel_mdvrp.model.support.gaps import with_gap
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.tours import Tours, canonical
from parallel_mdvrp.model.unserved import left_out
from parallel_mdvrp.store.reader import Run

SHOWN_VIOLATIONS = 3


@dataclass
class Best:
    """The cheapest checked solution of an instance, or else why there is none."""

    instance: Instance
    cost: float = math.inf
    """The checker's `objective`."""
    tours: Tours | None = None
    violations: tuple[str, ...] = ()
    """Of the solution that came nearest, from agents that found nothing feasible."""
    bound: Bound | None = None
    percent: float | None = None
    """Of `--balance`. Its solution is then the most even plan within so much of the cheapest."""
    evened: dict[Tradeoff, Tours] = field(default_factory=dict)
    _former: Tradeoff | None = None
    """The cheapest plan behind a stored solution."""

    @classmethod
    def stored(cls, run: Run, instance: Instance) -> Self:
        best = cls(instance, bound=run.bound(instance.name))
        if solution := run.solution(instance.name):
            best.consider(tours := solution.tours(instance))
            if balance := solution.balance:
                shortfall, best.percent = plan_shortfall(instance, tours), balance.percent
                best._former = Tradeoff(shortfall, balance.cheapest, balance.former_spread)
        return best

    def offer(self, cost: float, tours: Tours) -> bool:
        """Take checked tours if better. Ties go by the routes, never by which came first."""
        better = (cost, tours) < (self.cost, self.tours or ())
        if better:
            self.cost, self.tours = cost, tours
        return better

    def consider(self, tours: Tours | None) -> None:
        """Check tours, and offer them if they pass."""
        if tours is not None and (verdict := check_tours(self.instance, tours)).feasible:
            self.offer(verdict.objective, canonical(tours))

    def consider_evened(self, tours: Tours) -> None:
        if (verdict := check_tours(self.instance, tours := canonical(tours))).feasible:
            self.offer(verdict.objective, tours)
            figures = tradeoff_of(self.instance, tours)
            self.evened[figures] = min(tours, self.evened.get(figures, tours))

    def missed(self, violations: tuple[str, ...]) -> None:
        self.violations = min(filter(None, (self.violations, violations)), key=len, default=())

    def solution(self) -> Solution | None:
        if self.tours is None:
            return None
        tours, balance = self.chosen()
        solution = replace(Solution.from_tours(self.instance, tours), balance=balance)
        return with_bound(self.instance, solution, self.bound)

    def chosen(self) -> tuple[Tours, Balance | None]:
        """The tours of its solution."""
        tours = self.tours or ()
        if self.percent is None:
            return tours, None
        plans = self.evened | {(own := tradeoff_of(self.instance, tours)): tours}
        cheapest = min(own, self._former or own)
        chosen = most_even(plans, cheapest, self.percent) or own
        return plans[chosen], Balance(self.percent, cheapest.cost, cheapest.spread, chosen.spread)

    def standing(self) -> str:
        if self.tours is None:
            return f"{self.instance.name}: nothing feasible yet"
        if self.instance.allow_unserved and (out := len(left_out(self.instance, self.tours))):
            return f"{self.instance.name}: best leaves {plural(out, 'stop')} unserved"
        if self.instance.fewest_vehicles:
            routes, cost = plural(len(self.tours), "vehicle"), plan_cost(self.instance, self.tours)
            return f"{self.instance.name}: best {with_gap(cost, None)} with {routes}"
        return f"{self.instance.name}: best {with_gap(self.cost, self.instance.best_known)}"

    def excuse(self) -> str:
        """What to tell a user for whom nothing feasible was found."""
        message = f"{self.instance.name}: no feasible solution was found"
        if self.violations:
            message += f"; in the nearest, {'; '.join(self.violations[:SHOWN_VIOLATIONS])}"
        if (more := len(self.violations) - SHOWN_VIOLATIONS) > 0:
            message += f" (and {more} more)"
        otherwise = "" if self.instance.allow_unserved else f"; {SERVE_THE_MOST}"
        if self.bound and self.bound.cost == math.inf:
            return f"{message}. The bound proves that there is none: ease the limits{otherwise}"
        return f"{message}. Allow more time, or ease the limits{otherwise}"
