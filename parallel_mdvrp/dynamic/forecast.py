"""How likely each customer is to call, and when: as assumed, or as estimated from a log."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from parallel_mdvrp.dynamic.settings import day_span, windows_of
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance


@dataclass(frozen=True)
class Forecast(ABC):
    """Its arrays have a value per node."""

    request_prob: Floats
    """The chance of a call in a day, for a customer who has not ordered in advance."""

    @abstractmethod
    def called_before(self, time: float) -> Floats:
        """On the days with a call, the share on which it has come by then."""

    def chances(self, now: float, horizon: float, as_published: bool = False) -> Floats:
        """Of a call within the horizon, given that none has come yet.

        The paper's equation 8 takes the silence so far for no sign that a customer will not call.
        """
        past = self.called_before(now)
        soon = self.request_prob * (self.called_before(now + horizon) - past)
        silent = 1 - past if as_published else 1 - self.request_prob * past
        return np.divide(soon, silent, out=np.zeros_like(soon), where=silent > 0)

    def common(self, depots: int) -> Self:
        """The same with one probability for all."""
        mean = self.request_prob[depots:].mean()
        return replace(self, request_prob=np.full_like(self.request_prob, mean))


@dataclass(frozen=True)
class Triangular(Forecast):
    """The paper's: a call comes between the day's start and the window's opening."""

    begins: float
    lead: Floats
    peak: float

    @classmethod
    def of(cls, instance: Instance, request_prob: Floats, peak: float) -> Self:
        return cls(request_prob, day_span(instance).begins, lead_times(instance), peak)

    def called_before(self, time: float) -> Floats:
        """With no lead, calls come at once."""
        elapsed, lead, peak = time - self.begins, self.lead, self.peak
        share = np.divide(elapsed, lead, out=np.full_like(lead, elapsed > 0), where=lead > 0)
        share = share.clip(0, 1)
        rising = share**2 / peak if peak > 0 else np.zeros_like(share)
        falling = 1 - (1 - share) ** 2 / (1 - peak) if peak < 1 else np.ones_like(share)
        return np.where(share <= peak, rising, falling)


def lead_times(instance: Instance) -> Floats:
    """From the day's start to each window's opening."""
    return np.maximum(windows_of(instance)[:, 0] - day_span(instance).begins, 0.0)
