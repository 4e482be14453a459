"""What the agents of a run tell about new ones, with 95% confidence and for any distribution."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.analysis.data.statistics import Band
from parallel_mdvrp.model.arrays import Floats

FEWEST_AGENTS = 5
"""With fewer, an interval would rest on the guess of how bad an unseen agent can be."""
_DRAWS = 500
_NEGLIGIBLE = -20.0
"""The logarithm of a chance."""


class Effort(NamedTuple):
    """A number of agents, and the CPU seconds that each needs to reach a target."""

    agents: int
    seconds: float


def enough_agents(hits: int, total: int, probability: float) -> int:
    """The new agents needed if the hit rate is at its one-sided 95% Clopper-Pearson bound."""
    from scipy.special import betaincinv

    rate = betaincinv(hits, total - hits + 1, 0.05)
    return max(1, math.ceil(math.log1p(-probability) / math.log1p(-rate)))


def enough_efforts(hit_times: Floats, budget: float, probability: float) -> Iterator[Effort]:
    """From the fewest agents to the least time. Past the first, none has more agents than the run.

    The chance of a hit by the m-th hit's time has the bound of m hits. That fails for the last hit
    that the budget happened to allow, so there the whole budget counts.
    """
    times, total = np.sort(hit_times[np.isfinite(hit_times)]), len(hit_times)
    if not len(times) or probability >= 1:
        return
    if len(times) < total:
        times[-1] = max(budget, times[-1])
    soonest: dict[int, float] = {}
    for hits, seconds in enumerate(times.tolist(), 1):
        soonest.setdefault(enough_agents(hits, total, probability), seconds)
    least = math.inf
    for agents, seconds in sorted(soonest.items()):
        if seconds < least and (agents <= total or least == math.inf):
            least = seconds
            yield Effort(agents, seconds)


def plausible_bests(
    gaps: Floats, counts: Sequence[int], floored: bool, rng: np.random.Generator
) -> Band | None:
    """[count, draw]: what the expected best of so many new agents may be, at best and at worst.

    The gaps cut the true distribution into pieces, whose chances are those of a stick broken at
    random. At best each piece lies at its lower end, and at worst at its upper end. This extends
    the Clopper-Pearson interval, as Gaffke's does for a mean. `floored` says that no gap is
    expected below 0. None if the gaps cannot tell.
    """
    ordered = np.sort(gaps)
    if len(gaps) < FEWEST_AGENTS or not np.isfinite(gaps).all() or _nearly_all_tie(gaps):
        return None
    reach = 2 * np.ptp(gaps)
    best = min(0.0, ordered[0] - reach * (not floored or ordered[0] < -0.01))
    steps = np.diff(np.concatenate([[best], ordered, [ordered[-1] + max(reach, ordered[-1])]]))
    pieces = rng.standard_exponential((len(gaps) + 1, _DRAWS)).cumsum(axis=0)
    log_above = np.log(pieces[-2::-1] / pieces[-1]).astype(np.float32)
    likeliest, low, high = log_above.max(axis=1), [], []
    for drawn in counts:
        rows = np.count_nonzero(drawn * likeliest > _NEGLIGIBLE)
        all_above = np.exp(np.maximum(drawn * log_above[:rows], 2 * _NEGLIGIBLE))
        low.append(best + steps[:rows] @ all_above)
        high.append(ordered[0] + steps[1 : rows + 1] @ all_above)
    return Band(np.array(low), np.array(high))


def _nearly_all_tie(gaps: Floats) -> bool:
    """One gap that differs says too little of how far the gaps spread."""
    return int(np.unique(gaps.round(9), return_counts=True)[1].max()) >= len(gaps) - 1


def interval_of_mean(parts: Sequence[Band]) -> Band:
    """The 95% interval of the mean over instances, from their `plausible_bests`."""
    low, high = np.mean(parts, axis=0)
    return Band(np.quantile(low, 0.025, axis=1), np.quantile(high, 0.975, axis=1))
