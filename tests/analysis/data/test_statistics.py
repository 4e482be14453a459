from itertools import combinations
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.analysis.data import statistics

samples = st.lists(
    st.sampled_from([0.0, 1.0, inf]) | st.floats(-1, 50), min_size=1, max_size=8
).map(np.array)


def subsets(values, size):
    return np.array([min(subset) for subset in combinations(values, size)])


@given(samples)
def test_best_of_k_is_the_mean_over_all_subsets(values):
    counts = range(1, len(values) + 1)
    expected = [subsets(values, size).mean() for size in counts]
    assert statistics.best_of(values, counts) == pytest.approx(expected)
    columns = statistics.best_of(np.column_stack([values, values[::-1] + 1]), counts)
    assert columns[:, 1] == pytest.approx(np.add(expected, 1))


def test_best_of_k_stays_exact_for_many_agents():
    # The least of k from 1..n has the mean (n + 1) / (k + 1).
    counts = np.array([1, 2, 50, 2500, 5000])
    assert statistics.best_of(np.arange(1.0, 5001), counts) == pytest.approx(5001 / (counts + 1))


def test_expected_time_pays_for_restarts():
    # One agent: (2 + 4 + 10 + 10) / 2 hits. Two: pairs take 2, 2, 2, 4, 4, 10, and five hit.
    times = np.array([2, 4, inf, inf])
    assert statistics.expected_time(times, 10, [1, 2, 4]) == pytest.approx([13, 24 / 5, 2])
    assert statistics.expected_time(np.array([inf]), 10, [1]) == [inf]


def test_quantiles_interpolate_and_keep_the_infeasible():
    values = np.array([3, 1, inf, 2])
    assert [statistics.quantile(values, share) for share in (0, 0.5, 0.9)] == [1, 2.5, inf]


def test_primal_integral():
    # 10% for 4 s, as 25% is capped, then 5% for 2 s and 1% for 4 s. The last comes too late.
    times, gaps = np.array([1, 4, 6, 12.0]), np.array([25, 5, 1, 0.0])
    assert statistics.primal_integral(times, gaps, 10) == pytest.approx(5.4)
    assert statistics.primal_integral(times[:0], gaps[:0], 10) == 10


def test_signed_rank():
    # Ranks 1 and 2 are negative: 5 of the 64 patterns of signs sum to 3 or less. Ties drop out.
    first, second = np.array([-1, -2, 3, 4, 5, inf, inf]), np.array([0, 0, 0, 0, 0, 0, inf])
    assert statistics.signed_rank_p(first, second) == pytest.approx(2 * 5 / 64)
    assert statistics.signed_rank_p(first, first + 1e-13) == 1


def test_rank_sum():
    # One of the 20 ways to choose three ranks of six is as low.
    assert statistics.rank_sum_p(np.array([1.0, 2, 3]), np.array([4, 5, inf])) == pytest.approx(0.1)
    assert statistics.rank_sum_p(np.zeros(3), np.zeros(2)) == 1


@pytest.mark.parametrize("paired", [True, False])
def test_leaning_follows_ranks_and_not_means(paired):
    assert statistics.leaning(np.array([0, 0, 0, 0, 99.0]), np.ones(5), paired=paired) < 0


def test_holm():
    # In order: 4 x 0.01, 3 x 0.03, 2 x 0.04 raised to the one before, 1 x 0.6.
    assert statistics.holm([0.04, 0.01, 0.6, 0.03]) == pytest.approx([0.09, 0.04, 0.6, 0.09])
    assert statistics.holm([0.7, 0.8]) == [1, 1]


def test_ties_do_not_make_one_agent_significant():
    # Any of the 29 could have been the odd one, at either end.
    assert statistics.rank_sum_p(np.zeros(28), np.ones(1)) == pytest.approx(2 / 29)
