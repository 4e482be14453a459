import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.sisr import recombine, schedule
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.evolution import Evolution
from parallel_mdvrp.algorithms.sisr.fitting import fitted
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.search import METHOD
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.vehicles import Reloads
from tests.brute_force import optimum
from tests.fleets import fleets
from tests.strategies import instances, random_instance


def found(instance, iterations, method=METHOD, seed=0, **task):
    steps = method.search(
        Task(instance, seed, Budget(iterations=iterations), **task), method.params()
    )
    return [step.best for step in steps if step.best is not None]


def costs_of(instance, solutions):
    verdicts = [check_tours(instance, tours) for tours in solutions]
    assert [verdict.violations for verdict in verdicts] == [()] * len(verdicts)
    return [verdict.objective for verdict in verdicts]


@given(instances(most=5))
def test_finds_the_optimum_of_tiny_instances(instance):
    # Where a detour can be shorter, the optimum may reload only as a short cut. sisr never does.
    assume(not instance.reloads or (instance.distances is None and instance.durations is None))
    costs = costs_of(instance, found(instance, 20_000, pool=RoutePool()))
    assert min(costs, default=math.inf) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("seed", range(8))
def test_finds_the_optimum_where_one_vehicle_must_reload(seed):
    instance = replace(
        random_instance(seed, 5, 3, ["reloads"]),
        vehicles=np.array([1.0, 0.0, 0.0]),
        capacity=np.full(3, 12.0),
    )
    costs = costs_of(instance, found(instance, 20_000))
    assert min(costs, default=math.inf) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("kind", [instances, fleets])
@given(data=st.data())
def test_all_that_is_yielded_or_pooled_passes_the_checker(kind, data):
    instance = data.draw(kind(most=40))
    pool = RoutePool()
    costs = costs_of(instance, found(instance, 3_000, pool=pool))
    assert all(later < earlier for earlier, later in pairwise(costs))
    assert [fault for tour in pool.routes for fault in tour_faults(instance, tour)] == []
    assert costs_of(instance, pool.solutions) == pytest.approx(list(pool.solutions.values()))


@pytest.mark.parametrize("kind", [instances, fleets])
@given(data=st.data())
def test_the_running_totals_agree_with_the_checker(kind, data):
    instance = data.draw(kind(most=40))
    params = SisrParameters(tail_rate=0.4, depot_rate=0.2, drop_rate=0.1, open_rate=0.2)
    annealer = Annealer(instance, params, 1)
    annealer.start(())
    annealer.insert()
    for _ in range(5):
        list(annealer.cool(Budget(iterations=100), 3.0, 1.0))
        tours, tally = annealer.current(), annealer.state.tally
        verdict = check_tours(instance, tours)
        # The duration of a route that is late is not the checker's, and so neither is its price.
        if not (tally.late and any(each.time_cost for each in instance.vehicle_types)):
            assert tally.cost == pytest.approx(verdict.cost)
        assert annealer.state.faulty.size[0] == sum(
            any(tour_faults(instance, tour)) for tour in tours
        )
        assert not [fault for fault in verdict.violations if "visited" in fault or "fleet" in fault]


@pytest.mark.parametrize("extra", [[], ["windows"], ["duration"], ["open"]])
def test_no_trip_is_empty(extra):
    instance = replace(
        random_instance(3, 30, 3, ["reloads", *extra]), reloads=Reloads((0, 1, 2), docking_time=2)
    )
    solutions = found(instance, 30_000)
    assert solutions
    for tour in (tour for tours in solutions for tour in tours):
        assert all(max(pair) >= 3 for pair in pairwise((*tour, tour[0])))


@pytest.mark.parametrize("windows", [False, True])
def test_solves_an_instance_too_large_for_a_matrix(windows):
    instance = generate("clustered", customers=2_100, depots=6, seed=1, windows=windows)
    assert not problem_of(instance).dense
    solutions = found(instance, 20_000)
    first, last = costs_of(instance, [solutions[0], solutions[-1]])
    assert last < first


def test_customers_on_one_spot_need_no_scale():
    instance = Instance.from_arrays([(0, 0)], [(3, 4)] * 6, capacity=3)
    assert costs_of(instance, found(instance, 5_000))[-1] == pytest.approx(20)


def test_says_what_came_closest_when_nothing_is_feasible():
    points = [(1, 0), (0, 1), (1, 1)]
    instance = Instance.from_arrays([(0, 0)], points, demand=2, capacity=3, vehicles=2)
    steps = list(METHOD.search(Task(instance, 0, Budget(iterations=5_000)), SisrParameters()))
    assert not any(step.best for step in steps)
    [violation] = check_tours(instance, [s.closest for s in steps if s.closest][-1]).violations
    assert "load 4 is over the capacity of 3" in violation


def test_a_feasible_start_is_the_first_answer():
    instance = random_instance(5, 40)
    start = found(instance, 20_000)[-1]
    assert sorted(found(instance, 10, start=start, seed=1)[0]) == sorted(start)


@given(instances(), st.data())
def test_any_plan_is_cut_down_to_the_fleets_and_to_one_visit_each(instance, data):
    stops = st.lists(st.integers(0, len(instance.ids) - 1), max_size=8)
    tours = st.tuples(st.integers(0, instance.num_depots - 1), stops)
    plan = tuple((depot, *rest) for depot, rest in data.draw(st.lists(tours, max_size=12)))
    violations = check_tours(instance, fitted(problem_of(instance), plan, 6)).violations
    words = ("times", "fleet", "reload")
    assert not [fault for fault in violations if any(word in fault for word in words)]


def test_no_founder_is_a_copy_of_the_one_before():
    instance = generate("uniform", customers=150, depots=4, seed=3)
    series = AnnealSeries(Task(instance, 0, Budget(iterations=1)), SisrParameters())
    list(schedule.begin(series, Budget(iterations=1), None))
    evolution, founders = Evolution(series, 0, 99), []
    evolution.admit = lambda found, _: founders.append(found.cost)
    list(evolution.found(Budget(iterations=12 * 15_000), 12, 1.0))
    assert len(founders) == 12
    assert all(one != pytest.approx(other, rel=1e-9) for one, other in pairwise(founders))


def test_recombination_beats_every_agent():
    instance, pool = generate("uniform", customers=150, depots=4, seed=3), RoutePool()
    agents = [found(instance, 1_500, seed=seed, pool=pool)[-1] for seed in range(8)]
    best = min(sum(tour_cost(instance, tour) for tour in tours) for tours in agents)
    costs = costs_of(instance, found(instance, 3_000, recombine.METHOD, pool=pool))
    assert costs
    assert max(costs) < best
    assert pool.elite()[0][1] == pytest.approx(costs[-1])


def test_an_empty_pool_gives_nothing():
    assert found(random_instance(0, 5), 100, recombine.METHOD, pool=RoutePool()) == []


def test_every_pooled_route_is_rated_with_the_stops_that_no_plan_can_serve():
    instance = random_instance(0, 40)
    demand = np.append(instance.demand[:-1], 99.0)
    instance, pool = replace(instance, demand=demand, allow_unserved=True), RoutePool()
    best = costs_of(instance, found(instance, 20_000, pool=pool))[-1]
    assert len(pool.routes) > 30 and min(pool.routes.values()) == pytest.approx(best, abs=50)
