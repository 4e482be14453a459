from dataclasses import replace
from itertools import chain, combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.team.combining import joined, with_better_parts
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import new_tour

PLACES = np.random.default_rng(0).uniform(0, 100, (14, 2))
FREE = Instance.from_arrays(PLACES[:2], PLACES[2:])


def some_tours(rng):
    """Each third of the customers has routes of its own, so that two draws have parts to trade."""
    return tuple(
        new_tour(int(rng.integers(2)), part.tolist())
        for third in np.arange(2, 14).reshape(3, 4)
        for part in np.array_split(rng.permutation(third), rng.integers(1, 4))
    )


def best_by_brute_force(instance, tours):
    choices = chain.from_iterable(combinations(tours, size) for size in range(3, 10))
    whole = (choice for choice in choices if sum(map(len, choice)) - len(choice) == 12)
    verdicts = (check_tours(instance, choice) for choice in whole)
    return min(verdict.cost for verdict in verdicts if verdict.feasible)


@pytest.mark.parametrize("seed", range(12))
def test_without_limits_it_is_the_best_choice_among_both_solutions_routes(seed):
    host, donor = some_tours(rng := np.random.default_rng(seed)), some_tours(rng)
    tours, gain = with_better_parts(FREE, host, donor)
    verdict = check_tours(FREE, tours)
    assert verdict.feasible
    assert verdict.cost == pytest.approx(check_tours(FREE, host).cost - gain)
    assert verdict.cost == pytest.approx(best_by_brute_force(FREE, sorted({*host, *donor})))


@given(st.integers(0, 10**6), st.sampled_from(["vehicles", "depot_capacity"]))
def test_it_keeps_to_limits_that_both_solutions_only_just_keep(seed, limit):
    host, donor = some_tours(rng := np.random.default_rng(seed)), some_tours(rng)
    size = (lambda tour: 1.0) if limit == "vehicles" else (lambda tour: len(tour) - 1.0)
    used = [[sum(size(t) for t in tours if t[0] == k) for k in (0, 1)] for tours in (host, donor)]
    instance = replace(FREE, **{limit: np.maximum(np.max(used, axis=0), 1.0)})
    tours, gain = with_better_parts(instance, host, donor)
    assert check_tours(instance, tours).feasible and gain >= 0


def test_two_children_of_one_host_keep_both_gains():
    host = (0, 2, 3), (0, 4, 5), (0, 6, 7), (0, 8), (0, 9), (0, 10, 11), (0, 12), (0, 13)
    one, other = (*host[:3], (0, 8, 9), *host[5:]), (*host[:6], (0, 12, 13))
    member, child = (Priced(check_tours(FREE, tours).cost, tours) for tours in (one, other))
    both = joined(FREE, [member], child)
    assert {(0, 8, 9), (0, 12, 13)} < set(both.tours)
    assert both.cost == pytest.approx(check_tours(FREE, both.tours).cost)
