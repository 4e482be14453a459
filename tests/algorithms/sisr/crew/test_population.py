from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.sisr.crew import children, crossover
from parallel_mdvrp.algorithms.sisr.crew.population import (
    Priced,
    distance,
    members_of,
    new_population,
    offer,
)
from parallel_mdvrp.algorithms.sisr.drafts.shelf import customers_in, tours_in
from parallel_mdvrp.core.jit.compile import kernel
from parallel_mdvrp.core.jit.records import new_record
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.tours import stops_of
from tests.algorithms.sisr.crew.test_crews import rough
from tests.fleets import fleets
from tests.strategies import random_instance


@kernel
def conceive(brood, rng):
    return children.conceive(brood, 0.0, 0, rng)


@kernel
def choose_graft(population, graft, tries, rng):
    return crossover.choose_graft(population, graft, 15.0, tries, rng)


def population_of(instance, size, offers, progress=1.0):
    population = new_population(problem_of(instance), size, 1)
    for found in offers:
        offer(problem_of(instance), population, Priced(*found), progress)
    return population


def child_of(instance, parents, seed):
    """Its tours, all whom it lists, those who are changed, and its host's tours."""
    problem, population = problem_of(instance), population_of(instance, 2, enumerate(parents))
    customers = np.arange(instance.num_depots, len(instance.ids), dtype=np.int32)
    rearing = new_record(children.Rearing, largest_graft=15, room=len(customers))
    brood = children.new_brood(problem, rearing, population, customers)
    host, count, _ = conceive(brood, new_rng(seed))
    listed, changed = customers_in(problem, brood.cradles, 0), brood.changed[0, :count]
    return tours_in(brood.cradles, 0), listed, changed, tours_in(population.shelf, host)


def served(instance, tours):
    return {stop for tour in tours for stop in stops_of(tour) if stop >= instance.num_depots}


@given(fleets(most=40), st.integers(0, 1000))
def test_a_child_lists_everyone_once_and_differs_from_its_host_only_where_it_says(instance, seed):
    parents = [rough(instance, 1), rough(instance, 2)]
    child, listed, changed, host = child_of(instance, parents, seed)
    assert sorted(listed) == list(range(instance.num_depots, len(instance.ids)))
    assert served(instance, set(child) ^ set(host)) <= set(changed)
    faults = check_tours(instance, child).violations
    assert not [fault for fault in faults if "times" in fault or "fleet" in fault]


def test_a_graft_that_fits_exactly_is_preferred():
    one = [(0, 1, 2, 3), (0, 4, 5, 6), *((0, k, k + 1, k + 2) for k in range(7, 25, 3))]
    # The first six trade stops among themselves. The rest are tangled in one long chain.
    other = [(0, 1, 2, 4), (0, 3, 5, 6), *((0, k, k + 1, k + 2) for k in range(8, 22, 3))]
    other += [(0, 23, 24, 7)]
    population = population_of(random_instance(0, 24, 1), 2, enumerate([one, other]))
    graft = crossover.Graft(*population.rows[:2], np.zeros(8), *np.zeros((2, 8), np.int32))
    exact = Counter()
    for tries, seed in product((1, 50), range(40)):
        assert choose_graft(population, graft, tries, new_rng(seed))
        exact[tries] += graft.lost.tolist() == [3, 3, 0, 0, 0, 0, 0, 0]
    assert exact[1] < 20 and exact[50] == 40


def test_of_two_alike_the_better_stays():
    offers = [(9, (0, 1, 2, 3, 4)), (8, (0, 4, 3, 2, 1)), (10, (0, 2, 4, 1, 3)), (11, (0, 1, 3))]
    population = population_of(random_instance(0, 4, 1), 2, [(c, (tour,)) for c, tour in offers])
    assert [member.cost for member in members_of(population)] == [8, 10]


@pytest.mark.parametrize(("cost", "survivors"), [(1, [1, 3]), (2.5, [2, 3])])
def test_a_child_must_beat_all_that_are_like_it_and_ousts_only_the_nearest(cost, survivors):
    child = cost, ((0, *range(1, 13)),)
    near = 2, ((0, 2, 1, *range(3, 13)),)
    far = 3, ((0, *range(1, 9), 10, 9, 11, 12),)
    instance = random_instance(0, 12, 1)
    apart = population_of(instance, 3, [(1, child[1]), near, far])
    pairs = [apart.rows[list(pair)] for pair in ((0, 1), (0, 2), (1, 2))]
    assert [distance(apart, *rows) for rows in pairs] == [3, 4, 7]
    population = population_of(instance, 3, [near, far, child], progress=0.0)
    assert [member.cost for member in members_of(population)] == survivors
