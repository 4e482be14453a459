"""`sisr` and its teams under the rules of a working day."""

import math
from dataclasses import replace

import pytest

from parallel_mdvrp import InputError, check, solve
from parallel_mdvrp.algorithms.registry import MODULES
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.partition import best_partition
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.servable import require_servable
from tests.algorithms.sisr.test_sisr import costs_of, found
from tests.brute_force import cheapest_tour, groupings, optimum
from tests.days import DAY_FEATURES, day_mixes, random_day


def tiny(seed, features):
    instance = random_day(seed, 2 + seed % 3, 1 + seed // 3 % 2, features)
    if not seed % 4 and not instance.reloads:
        instance = random_day(seed, 5 + seed // 4 % 2, 1, features)
    # Where a detour can be shorter, the optimum may reload only as a short cut. sisr never does.
    is_metric = not (
        instance.distances is not None or instance.durations is not None or instance.profiles
    )
    return instance if is_metric else replace(instance, reloads=None)


@pytest.mark.parametrize(("seed", "features"), list(enumerate(day_mixes(70))))
def test_finds_the_optimum_of_tiny_instances(seed, features):
    instance = tiny(seed, features)
    best = optimum(instance)
    reached = min(costs_of(instance, found(instance, 10_000, pool=RoutePool())), default=math.inf)
    has_tips = instance.reloads and instance.reloads.tips  # Then two depots may follow each other.
    assert reached == pytest.approx(min(best, reached) if has_tips else best, rel=1e-9)
    if best < math.inf:
        require_servable(instance)


@pytest.mark.parametrize(("seed", "features"), list(enumerate(day_mixes(14, seed=1))))
def test_set_partitioning_finds_the_optimum_among_all_routes(seed, features):
    instance = tiny(4 * seed + 2, [*features, "unserved"])
    groups = sorted({group for groups in groupings(instance) for group in groups})
    kinds = range(len(instance.vehicle_types))
    offered = filter(None, (cheapest_tour(instance, k, group) for k in kinds for group in groups))
    tours = best_partition(problem_of(instance), list(offered), (), 1000, None) or ()
    assert costs_of(instance, [tours]) == pytest.approx([optimum(instance)], rel=1e-9)


@pytest.mark.parametrize(("seed", "features"), list(enumerate(day_mixes(4, seed=2))))
@pytest.mark.parametrize(("customers", "agents"), [(25, 2), (300, 3)])
def test_a_team_honours_every_mix(seed, features, customers, agents):
    instance = random_day(seed, customers, 2, [*features, "unserved", "shipments"])
    verdict = check(instance, solve(instance, cores=agents, iterations=6_000))
    assert verdict.violations == ()
    assert verdict.objective <= check(instance, solve(instance, iterations=100)).objective


@pytest.mark.parametrize("feature", DAY_FEATURES)
def test_the_papers_methods_refuse_by_name(feature):
    instance = random_day(1, 30, 2, [feature])
    for name in set(MODULES) - {"sisr"}:
        with pytest.raises(InputError, match=f"{name} cannot handle"):
            solve(instance, algorithm=name, iterations=1)
