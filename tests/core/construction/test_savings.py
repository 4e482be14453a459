from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

from parallel_mdvrp.algorithms.sisr.first_plan import first_plan
from parallel_mdvrp.core.construction.savings import (
    ends_of,
    merge,
    new_chains,
    tours_from,
    vehicle_of,
    write_chains,
)
from parallel_mdvrp.core.construction.savings_list import (
    begin_chains,
    list_savings,
    new_savings_list,
)
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.instance import Instance
from tests.plain_savings import savings_tours, undirected
from tests.strategies import instances, random_instance

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # Hashes, in uncompiled routines.
PLAIN = ("duration", "mixed_fleet", "speed")


def listed(instance):
    problem = problem_of(instance)
    customers = np.arange(instance.num_depots, len(instance.ids), dtype=np.int32)
    savings = new_savings_list(problem)
    return customers, savings.pairs[: list_savings(problem.matrix, 0, customers, savings)]


def merged(instance, customers, pairs, bias, rng):
    problem, stops = problem_of(instance), np.empty_like(customers)
    chains = new_chains(problem)
    begin_chains(problem.matrix, 0, customers, chains)
    merge(problem.matrix, chains, vehicle_of(problem, 0), pairs.copy(), bias, rng)
    write_chains(chains, customers, stops)
    return undirected(tours_from(np.zeros(problem.num_nodes, int), stops))


def test_every_pair_is_listed_once_by_falling_saving():
    instance = random_instance(0, 25)
    customers, pairs = listed(instance)
    ends, distance = [ends_of(pair) for pair in pairs], instance.distance
    assert sorted(tuple(sorted(pair)) for pair in ends) == list(combinations(customers, 2))
    savings = [distance(0, one) + distance(0, other) - distance(one, other) for one, other in ends]
    assert np.diff(savings).max() < 1e-4


@given(instances(10, PLAIN))
def test_a_bias_of_one_is_the_plain_method(instance):
    customers, pairs = listed(instance)
    expected = savings_tours(instance, 0, customers.tolist())
    assert merged(instance, customers, pairs, 1.0, new_rng(0)) == expected


def test_biased_savings_draws_by_a_geometric_distribution():
    # Only one link is possible, so the outcome tells which pair was drawn first.
    instance = Instance.from_arrays([(0, 0)], [(50, 0), (50, 5), (50, 20)], capacity=2)
    (customers, pairs), rng = listed(instance), new_rng(0)
    links = Counter(
        max(merged(instance, customers, pairs, 0.5, rng), key=len)[1:] for _ in range(1500)
    )
    shares = [links[pair] / 1500 for pair in ((1, 2), (2, 3), (1, 3))]
    assert shares == pytest.approx([4 / 7, 2 / 7, 1 / 7], abs=0.04)


@given(instances(60, PLAIN))
def test_the_first_plan_breaks_no_rule_but_the_fleet_size(instance):
    tours = first_plan(instance, np.arange(instance.num_depots, len(instance.ids), dtype=np.int32))
    assert all(
        "vehicle count" in fault or "not visited" in fault
        for fault in check_tours(instance, tours).violations
    )
    assert sum(len(tour) - 1 for tour in tours) > 0.9 * instance.num_customers
    assert len(tours) < instance.num_customers or instance.num_customers < 10
