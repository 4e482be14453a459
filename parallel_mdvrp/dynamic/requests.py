"""Who calls and when: drawing a day."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.dynamic.forecast import lead_times
from parallel_mdvrp.dynamic.history import Habits
from parallel_mdvrp.dynamic.settings import Scenario, day_span, require_dynamic
from parallel_mdvrp.model.instance import Instance


class Call(NamedTuple):
    """A customer's request during the day."""

    time: float
    customer: str


@dataclass(frozen=True)
class Day:
    """The requests of one day: who ordered in advance, and who calls when."""

    advance: tuple[str, ...]
    calls: tuple[Call, ...]
    """In order of time."""

    @property
    def customers(self) -> tuple[str, ...]:
        return (*self.advance, *(customer for _, customer in self.calls))


def draw_day(
    instance: Instance, scenario: Scenario, seed: int, habits: Habits | None = None
) -> Day:
    """All scenarios use the same random numbers, so days of one seed differ no more than needed.

    With `habits`, the scenario gives only a share that orders in advance whatever its habits.
    """
    require_dynamic(instance)
    rng, count, ids = np.random.default_rng(seed), instance.num_customers, instance.ids
    order = instance.num_depots + rng.permutation(count)
    is_known = np.arange(count) < int(scenario.advance * count + 0.5)
    calling = rng.random(count) < (habits.request_prob[order] if habits else scenario.request_prob)
    if habits:
        times = np.array([*map(habits.time_of_call, order, rng.random(count))])
        is_known |= rng.random(count) < habits.advance_prob[order]
    else:
        shares = rng.triangular(0, scenario.peak, 1, count)
        times = day_span(instance).begins + lead_times(instance)[order] * shares
    calls = [Call(float(times[k]), ids[order[k]]) for k in np.flatnonzero(calling & ~is_known)]
    return Day(tuple(ids[node] for node in sorted(order[is_known])), tuple(sorted(calls)))
