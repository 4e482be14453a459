import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.brils.banded_savings import merge_in_bands
from parallel_mdvrp.core.construction.savings import merge, new_chains, vehicle_of
from parallel_mdvrp.core.construction.savings_list import (
    begin_chains,
    list_savings,
    new_savings_list,
)
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.rng import new_rng
from tests.strategies import random_instance


@given(st.integers(0, 999), st.integers(1, 45), st.sampled_from([(), ("duration",)]))
def test_bands_link_what_the_whole_list_links(seed, count, features):
    problem = problem_of(random_instance(seed, count, 1, features))
    customers, vehicle = np.arange(1, count + 1, dtype=np.int32), vehicle_of(problem, 0)
    banded, listed, savings = new_chains(problem), new_chains(problem), new_savings_list(problem)
    for chains in (banded, listed):
        begin_chains(problem.matrix, 0, customers, chains)
    merge_in_bands(
        problem.matrix, customers, banded, vehicle, savings, np.zeros(count + 1, np.int32)
    )
    pairs = list_savings(problem.matrix, 0, customers, savings)
    merge(problem.matrix, listed, vehicle, savings.pairs[:pairs], 1.0, new_rng(0))
    assert banded.linked.tolist() == listed.linked.tolist()
