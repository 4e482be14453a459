"""Who calls and when: drawing a day, and forecasting the rest of one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.dynamic.settings import Scenario, require_dynamic
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance


class Call(NamedTuple):
    """A customer's request during the day."""

    time: float
    customer: str


class DaySpan(NamedTuple):
    """When the working day begins and ends."""

    begins: float
    ends: float


@dataclass(frozen=True)
class Day:
    """The requests of one day: who ordered in advance, and who calls when."""

    advance: tuple[str, ...]
    calls: tuple[Call, ...]
    """In order of time."""

    @property
    def customers(self) -> tuple[str, ...]:
        return (*self.advance, *(customer for _, customer in self.calls))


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


def draw_day(instance: Instance, scenario: Scenario, seed: int) -> Day:
    """All scenarios use the same random numbers, so days of one seed differ no more than needed."""
    require_dynamic(instance)
    rng, count, ids = np.random.default_rng(seed), instance.num_customers, instance.ids
    order = instance.num_depots + rng.permutation(count)
    calling = rng.random(count) < scenario.request_prob
    begins = day_span(instance).begins
    lead = np.maximum(windows_of(instance)[order, 0] - begins, 0.0)
    times = begins + lead * rng.triangular(0, scenario.peak, 1, count)
    known = int(scenario.advance * count + 0.5)
    calls = [Call(float(times[k]), ids[order[k]]) for k in range(known, count) if calling[k]]
    return Day(tuple(ids[node] for node in sorted(order[:known])), tuple(sorted(calls)))


def call_chances(
    instance: Instance, request_prob: Floats, peak: float, now: float, horizon: float
) -> Floats:
    """For each node, the chance of a call within the horizon, given that none has come yet."""
    begins = day_span(instance).begins
    lead = np.maximum(windows_of(instance)[:, 0] - begins, 0.0)
    past = request_prob * _called_before(now - begins, lead, peak)
    soon = request_prob * _called_before(now + horizon - begins, lead, peak) - past
    return np.divide(soon, 1 - past, out=np.zeros_like(soon), where=past < 1)


def _called_before(elapsed: float, lead: Floats, peak: float) -> Floats:
    """The triangular distribution function on [0, lead]. With no lead, calls come at once."""
    share = np.divide(elapsed, lead, out=np.full_like(lead, elapsed > 0), where=lead > 0).clip(0, 1)
    rising = share**2 / peak if peak > 0 else np.zeros_like(share)
    falling = 1 - (1 - share) ** 2 / (1 - peak) if peak < 1 else np.ones_like(share)
    return np.where(share <= peak, rising, falling)
