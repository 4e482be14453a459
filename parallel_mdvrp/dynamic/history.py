"""Each customer's habits, estimated from a log of past days.

A short log says little of one customer, so each estimate leans on what all customers do.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from parallel_mdvrp.dynamic.forecast import Forecast, lead_times
from parallel_mdvrp.dynamic.settings import day_span
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.call_log import CallLog
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance

_STEPS = 192
"""A day is cut into so many."""
_CALLS_OF_ALL = 2.0
"""The timing of all customers counts for so many calls of each."""
_QUANTILES = 200


@dataclass(frozen=True)
class Habits(Forecast):
    """A forecast from a log."""

    advance_prob: Floats
    times: Floats
    """The ends of the day's steps."""
    timing: Floats
    """[node, step]: `called_before` at those times."""
    common_timing: Floats

    @classmethod
    def of(cls, instance: Instance, log: CallLog) -> Self:
        depots, calls, early = instance.num_depots, *_tallied(instance, log)
        called = np.array([len(own) for own in calls], float)
        advance_prob, request_prob = np.zeros((2, len(calls)))
        advance_prob[depots:] = shrunk(early[depots:], np.full(len(early) - depots, log.days))
        request_prob[depots:] = shrunk(called[depots:], log.days - early[depots:])
        times = np.linspace(*day_span(instance), _STEPS + 1)
        common = _common_timing(instance, calls, times)
        timing = np.array(
            [
                _own_timing(own, of_all, times, opens)
                for own, of_all, opens in zip(
                    calls, common, times[0] + lead_times(instance), strict=True
                )
            ]
        )
        return cls(request_prob, advance_prob, times, timing, common)

    def called_before(self, time: float) -> Floats:
        step = float(np.interp(time, self.times, np.arange(_STEPS + 1)))
        first = min(int(step), _STEPS - 1)
        return self.timing[:, first : first + 2] @ [first + 1 - step, step - first]

    def common(self, depots: int) -> Self:
        return replace(super().common(depots), timing=self.common_timing)

    def time_of_call(self, node: int, share: float) -> float:
        """The inverse of `called_before`."""
        after = int(np.searchsorted(self.timing[node], share, "right").clip(1, _STEPS))
        step = slice(after - 1, after + 1)
        return float(np.interp(share, self.timing[node, step], self.times[step]))


def _tallied(instance: Instance, log: CallLog) -> tuple[list[Floats], Floats]:
    """Per node: the times of its calls, and the number of its orders in advance."""
    calls, early = [list[float]() for _ in instance.ids], np.zeros(len(instance.ids))
    for customer, time in log.orders:
        if (node := instance.index.get(customer, -1)) < instance.num_depots:
            raise InputError(f"the history names {customer!r}, who is not a customer")
        if time is None:
            early[node] += 1
        else:
            calls[node].append(time)
    return [np.sort(own) for own in calls], early


def shrunk(hits: Floats, days: Floats) -> Floats:
    """Each share, drawn to the mean as far as chance explains how the shares differ.

    This is the posterior mean under a beta prior, fitted by its moments.
    """
    mean, seen = hits.sum() / max(1.0, days.sum()), days > 0
    spread = mean * (1 - mean)
    if not spread:
        return np.full(len(hits), mean)
    noise = np.mean(1 / days[seen])
    observed = np.mean((hits[seen] / days[seen] - mean) ** 2) / spread
    # The share of the variance that lies between the customers. One day cannot tell it.
    between = np.clip((observed - noise) / (1 - noise), 1e-3, 0.99) if noise < 1 else 0.5
    weight = 1 / between - 1
    return (hits + weight * mean) / (days + weight)


def _common_timing(instance: Instance, calls: list[Floats], times: Floats) -> Floats:
    """Calls are compared by their share of the time until the window opens, or else of the day."""
    lead, elapsed = lead_times(instance), times - times[0]
    scale = np.where(lead > 0, lead, elapsed[-1] or 1.0)
    shares = [(own - times[0]) / unit for own, unit in zip(calls, scale, strict=True)]
    timing, levels = np.zeros((len(calls), len(times))), np.linspace(0, 1, _QUANTILES + 1)
    for group in (np.flatnonzero(lead > 0), np.flatnonzero(lead == 0)):
        pooled = np.concatenate([[0.0], *(shares[node] for node in group)])
        known = np.quantile(pooled if len(pooled) > 1 else [0, 1], levels)
        timing[group] = np.interp(elapsed / scale[group, None], known, levels)
    timing[:, 0], timing[:, -1] = 0.0, 1.0
    return timing


def _own_timing(calls: Floats, of_all: Floats, times: Floats, opens: float) -> Floats:
    """Its calls, smoothed by Silverman's rule. None is expected later than the window's opening,
    unless the log has one."""
    if not len(calls):
        return of_all
    sample = np.quantile(calls, np.linspace(0, 1, min(len(calls), _QUANTILES)))
    width = max(1.06 * calls.std() * len(calls) ** -0.2, times[1] - times[0], 1e-9)
    last = max(opens, calls[-1], times[1])
    own = ndtr((np.minimum(times, last)[:, None] - sample) / width).mean(axis=1)
    own = (own - own[0]) / (own[-1] - own[0]) if own[-1] > own[0] else of_all
    return (len(calls) * own + _CALLS_OF_ALL * of_all) / (len(calls) + _CALLS_OF_ALL)
