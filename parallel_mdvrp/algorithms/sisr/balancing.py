"""Evening out the routes' durations, for a limited share of the cost.

One anneal, in stretches, charges each route for the square of how far its duration lies outside a
band. The band is narrower than the least spread so far, and the charge is steered so that the cost
hovers at its limit.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.method import Method, Step, Task
from parallel_mdvrp.algorithms.parameters import parameter
from parallel_mdvrp.algorithms.sisr import search as sisr
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.fitting import fitted
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.model.checker import durations_of, tradeoff_of
from parallel_mdvrp.model.instance import EvenedInstance, Instance
from parallel_mdvrp.model.support.balance import Tradeoff, most_even
from parallel_mdvrp.model.tours import Tours, stops_of

_STRETCHES, _MOST_READ = 96, 100_000
"""There are fewer where reading out the plan so often would mean more stops than this."""
_BAND = (0.65, 0.9)
"""Its width at the start and at the end, as a share of the spread."""
_STEERING = 1.4
"""What the charge is multiplied or divided by after a stretch."""
_COOLING, _SWING = 0.3, 5.0
"""Within a stretch: the last heat over the first, and how far the penalties may move."""
_SAME = 1e-9
"""A spread below this share of the longest duration is rounding error."""


@dataclass(frozen=True)
class BalanceParameters(SisrParameters):
    """Users set only the percent, by `--balance`."""

    percent: float = parameter(0.0, "how much dearer than the cheapest a plan may be")


def search(task: Task, params: BalanceParameters) -> Iterator[Step]:
    """From the pool's best solution. It leaves the cheapest plan there, and the most even ones.

    A cheaper plan is yielded only at the end, so that a resumed run starts from the same one.
    """
    assert task.pool
    [(tours, _)], instance, percent = task.pool.elite(), task.instance, params.percent
    evener, first = _Evener(instance, params, task.seed), tradeoff_of(instance, tours)
    plans, strength = {first: tours}, 1.0
    stretches = int(np.clip(_MOST_READ / instance.num_customers, 8, _STRETCHES))
    for progress in np.linspace(0, 1, stretches).tolist():
        best = most_even(plans, cheapest := min(plans), percent) or cheapest
        if task.budget.spent or best.spread <= _SAME * max(durations_of(instance, tours)):
            break
        stake = strength * max(percent / 100 * cheapest.cost, evener.annealer.unit)
        evener.start(tours, stake, best.spread, float(np.interp(progress, (0, 1), _BAND)))
        heat = np.interp(progress, (0, 1), np.sqrt([params.hot, params.cold])).item() ** 2
        own = task.budget.portion(1 / stretches)
        yield from (Step() for _ in evener.annealer.cool(own, heat, _COOLING * heat, swing=_SWING))
        if evener.annealer.best_cost < math.inf:
            found = tradeoff_of(instance, tours := evener.annealer.best())
            plans = _undominated({found: tours} | plans, percent)
            strength *= _STEERING if cheapest.allows(found, percent) else 1 / _STEERING
            kept = [min(plans), *sorted(plans)[-8:]]
            task.pool.solutions = {plans[each]: each.shortfall + each.cost for each in kept}
    yield Step(best=plans[min(plans)] if min(plans)[:2] < first[:2] else None)


class _Evener:
    """An annealer that charges for uneven durations, and ends each stretch where it stands."""

    def __init__(self, instance: Instance, params: SisrParameters, seed: int) -> None:
        own = EvenedInstance(**{f.name: getattr(instance, f.name) for f in fields(instance)})
        self.instance, self.annealer = instance, Annealer(own, params, seed)
        self.annealer.state.settings.saves_latest = True
        self._rng = np.random.default_rng(seed)

    def start(self, tours: Tours, stake: float, spread: float, band: float) -> None:
        """A route that lies a whole `spread` outside the band would pay the `stake`."""
        annealer, speed = self.annealer, self.instance.speed
        balance, problem = annealer.drafts.problem.day.balance, annealer.problem
        durations, half = np.array(durations_of(self.instance, tours)), band * spread / 2
        balance.low, balance.high = speed * (durations.mean() + np.array([-half, half]))
        balance.rate = stake / (speed * spread) ** 2
        # A vehicle's fixed cost is a step that would throw the steering off.
        most_routes = len(tours) if problem.charge or problem.fixed_cost.any() else None
        annealer.start(fitted(problem, tours, annealer.drafts.most_stops), most_routes)
        annealer.insert()
        outside = np.flatnonzero(np.abs(durations - durations.mean()) > half)
        self._favour([n for at in outside for n in stops_of(tours[at]) if n >= problem.num_depots])

    def _favour(self, customers: list[int]) -> None:
        """Half of the ruins are centred on these."""
        if customers:
            everyone, rng = self.annealer.customers, self._rng
            own = rng.choice(customers, len(everyone))
            self.annealer.focus_on(np.where(rng.random(len(own)) < 0.5, own, everyone))


def _undominated(plans: dict[Tradeoff, Tours], percent: float) -> dict[Tradeoff, Tours]:
    """Those within the limit that are more even than all cheaper ones."""
    kept: dict[Tradeoff, Tours] = {}
    for each in sorted(plans):
        if min(plans).allows(each, percent) and all(each.spread < other.spread for other in kept):
            kept[each] = plans[each]
    return kept


def _warm_up_for(_: KernelSet) -> None:
    sisr.warm_up_for(KernelSet.DAY)


METHOD = Method(
    summary="An anneal that evens out the routes' durations",
    params=BalanceParameters,
    search=search,
    handles=sisr.HANDLES,
    scheduled=True,
    warm_up_for=_warm_up_for,
)
