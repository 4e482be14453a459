"""The statistics, on plain arrays. An agent with no feasible solution has an infinite gap."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats

LEVEL = 0.05
"""Of every test."""
PRIMAL_CAP = 10.0
"""The gap that the primal integral charges until a better solution exists."""
_NEGLIGIBLE = 1e-20
_WORST = 1e12
_DECIMALS = 9
"""Beyond these, gaps differ by the order in which legs were added up."""


class Band(NamedTuple):
    """The lower and upper ends of an interval around each of some values."""

    low: Floats
    high: Floats


def quantile(values: Floats, share: float) -> Floats:
    """Down the first axis, interpolated as NumPy's, but infinite where that would give NaN."""
    ordered = np.sort(values, axis=0)
    place = share * (len(ordered) - 1)
    below, weight = int(place), place % 1
    if weight < 1e-9:
        return ordered[below]
    return (1 - weight) * ordered[below] + weight * ordered[below + 1]


def chance_to_miss(total: int, drawn: int) -> Floats:
    """[m]: the chance that `drawn` of `total` items, without replacement, miss m given ones."""
    left = np.arange(total, 0, -1)
    return np.append(1.0, np.cumprod(np.maximum(left - drawn, 0) / left))


def best_of(values: Floats, counts: Sequence[int]) -> Floats:
    """For each k in `counts`, the mean over all k-subsets of the rows of their least value.

    The least of a subset lies above the m-th smallest value if the subset misses the m smallest.
    So its mean is the smallest value plus each step up, times the chance of that.
    """
    ordered = np.sort(values, axis=0)
    infinite = np.isinf(ordered).sum(axis=0)
    with np.errstate(invalid="ignore"):
        steps = np.nan_to_num(np.diff(ordered, axis=0), posinf=0.0)
    means = []
    for drawn in counts:
        chances = chance_to_miss(len(ordered), drawn)[1:-1]
        reach = np.count_nonzero(chances > _NEGLIGIBLE)
        mean = ordered[0] + chances[:reach] @ steps[:reach]
        means.append(np.where(drawn > infinite, mean, math.inf))
    return np.array(means)


def mean_interval(gaps: Floats) -> Band:
    """Student's 95% interval of their mean. One gap gives none, and nor does an infinite one.

    Nor is there one where most of them tie, as at the best known: it would be far too narrow.
    """
    from scipy.special import stdtrit

    ties = np.unique(_rankable(gaps), return_counts=True)[1].max(initial=0)
    if len(gaps) < 2 or not np.isfinite(gaps).all() or 2 * ties > max(len(gaps), 2):
        return Band(np.array(math.nan), np.array(math.nan))
    mean = gaps.mean()
    reach = stdtrit(len(gaps) - 1, 0.975) * gaps.std(ddof=1) / math.sqrt(len(gaps))
    return Band(np.maximum(mean - reach, min(mean, 0)), mean + reach)


def primal_integral(times: Floats, gaps: Floats, horizon: float) -> float:
    """The time-average of the gap up to `horizon`, capped as in the DIMACS challenge."""
    levels = np.minimum(np.append(PRIMAL_CAP, gaps), PRIMAL_CAP)
    if horizon <= 0:
        return float(levels[-1])
    edges = np.concatenate([[0.0], np.minimum(times, horizon), [horizon]])
    return float(levels @ np.diff(edges) / horizon)


def expected_time(hit_times: Floats, horizon: float, counts: Sequence[int]) -> Floats:
    """For each k: the mean time until one of k agents hits, if all start anew at `horizon`."""
    hits = int(np.isfinite(hit_times).sum())
    if not hits:
        return np.full(len(counts), math.inf)
    success = [1 - chance_to_miss(len(hit_times), drawn)[hits] for drawn in counts]
    return best_of(np.minimum(hit_times, horizon), counts) / success


def signed_rank_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's two-sided test of paired gaps. Ties are dropped; infinity is the worst loss."""
    from scipy.stats import wilcoxon

    differences = _differences(first, second)
    p = float(wilcoxon(differences).pvalue) if len(differences) else 1.0
    return max(p, least_p(first, second, paired=True))


def rank_sum_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's two-sided test of unpaired gaps (Mann and Whitney's U)."""
    from scipy.stats import mannwhitneyu

    first, second = _rankable(first), _rankable(second)
    p = float(mannwhitneyu(first, second).pvalue) if np.ptp([*first, *second]) else 1.0
    # With ties SciPy approximates, and can go far below what so few agents can show.
    return max(p, least_p(first, second, paired=False))


def least_p(first: Floats, second: Floats, *, paired: bool) -> float:
    """What the test would give if every one of these gaps that is not tied went one way."""
    if paired:
        return min(1.0, 2.0 ** (1 - len(_differences(first, second))))
    return min(1.0, 2 / math.comb(len(first) + len(second), len(first)))


def leaning(first: Floats, second: Floats, *, paired: bool) -> float:
    """Positive if the ranks of the test find `first` the larger. Means can say otherwise."""
    from scipy.stats import rankdata

    if paired:
        differences = _differences(first, second)
        return float(np.sign(differences) @ rankdata(np.abs(differences)))
    ranks = rankdata(_rankable(np.append(first, second)))
    return float(ranks[: len(first)].mean() - ranks[len(first) :].mean())


def _differences(first: Floats, second: Floats) -> Floats:
    differences = np.round(np.minimum(first, _WORST) - np.minimum(second, _WORST), _DECIMALS)
    return differences[differences != 0]


def _rankable(gaps: Floats) -> Floats:
    return np.minimum(gaps, _WORST).round(_DECIMALS)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted for their number by Holm's step-down rule, in the order given."""
    return holm_among(p_values, len(p_values))


def holm_among(p_values: Sequence[float], tests: int) -> list[float]:
    """The same for some of so many tests. The others are taken to have found nothing."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * (tests - np.arange(len(order)))
    return np.minimum(np.maximum.accumulate(scaled), 1.0)[np.argsort(order)].tolist()
