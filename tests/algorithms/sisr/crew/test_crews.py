"""Crews at work: on whole routes, on pieces of them, and on a population."""

import math
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from parallel_mdvrp import InfeasibleError, InputError, Instance, solve
from parallel_mdvrp.algorithms.budget import WHOLE, Budget, Stretch
from parallel_mdvrp.algorithms.clock import cpu_time
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.crew.driving import CrewSize
from parallel_mdvrp.algorithms.sisr.crew.lending import can_lend
from parallel_mdvrp.algorithms.sisr.crew.population import Priced
from parallel_mdvrp.algorithms.sisr.evolution import Evolution
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.series import AnnealSeries
from parallel_mdvrp.algorithms.sisr.team import sharing
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.checker import check_tours, objective_of
from parallel_mdvrp.model.generators.synthetic import generate
from tests.fleets import fleets, random_fleet
from tests.strategies import random_instance

PARAMS = SisrParameters()
LENDABLE = ("duration", "asymmetric", "durations", "open", "vehicle_cost", "mixed_fleet", "speed")
LENDABLE += ("kinds", "rates", "time_cost", "ends", "loads", "prizes", "unserved")
TOWN = generate(customers=400, depots=2, seed=1)


def steps_of(instance, tours, crew, budget, stretch=WHOLE, seed=0):
    work = sharing.RegionAnneal(
        tours=PackedTours.of(tours),
        crews=[crew.agents],
        place=0,
        borders_seed=0,
        hot=1.0,
        stretch=stretch,
        iterations=10_000,
        penalties=Annealer(instance, PARAMS, 0).penalties,
        packing=1.0,
        is_proven=True,
        is_sized=False,
    )
    return work.search(Task(instance, seed, budget), PARAMS, crew)


def annealed(*arguments, **options):
    steps = steps_of(*arguments, **options)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def bred(instance, crew, budget):
    series = AnnealSeries(Task(instance, 0, budget), PARAMS)
    evolution = Evolution(series, 0, 4, crew)
    for seed in range(4):
        tours = rough(instance, seed)
        evolution.admit(Priced(objective_of(instance, tours), tours))
    budget.credit(budget.elapsed)  # It is for the breeding alone.
    first = evolution.members(1)[0].cost
    list(evolution.breed(budget, WHOLE, 1))
    return first, evolution.members()


def rough(instance, seed=0):
    try:
        return solve(instance, iterations=300, seed=seed).tours(instance)
    except (InfeasibleError, InputError):
        assume(False)


def with_long_routes(seed, features):
    instance = random_fleet(seed, 90, 2, features)
    roomier = [
        replace(
            kind, capacity=tuple(4 * np.array(kind.capacity)), max_duration=3 * kind.max_duration
        )
        for kind in instance.vehicle_types
    ]
    return instance.with_fleet(roomier)


lendable = st.builds(
    with_long_routes, st.integers(0, 10**6), st.sets(st.sampled_from(LENDABLE)).map(sorted)
)


@pytest.fixture(scope="module")
def short_pieces():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sharing, "_piece_length", lambda sizes, agents: 5.0)
        yield


@given(lendable, st.integers(2, 6))
def test_in_pieces_a_round_of_descent_keeps_every_limit_and_costs_no_more(
    short_pieces, instance, agents
):
    assert can_lend(instance)
    cost = objective_of(instance, tours := rough(instance))
    for seed in range(8):
        budget, last = Budget(iterations=100), Stretch(0.99, 1.0)
        report = annealed(instance, tours, CrewSize(agents), budget, last, seed)
        verdict = check_tours(instance, tours := report.current)
        assert verdict.feasible and verdict.objective <= cost * (1 + 1e-9)
        assert report.best.cost == pytest.approx(cost := verdict.objective, rel=1e-9)


@given(st.one_of(lendable, fleets(most=60)), st.integers(1, 6))
def test_in_the_heat_no_stop_and_no_vehicle_is_lost_or_doubled(short_pieces, instance, agents):
    budget = Budget(iterations=2000)
    report = annealed(instance, rough(instance), CrewSize(agents), budget, Stretch(0.0, 0.5))
    verdict = check_tours(instance, report.current)
    assert not [fault for fault in verdict.violations if "visited" in fault or "fleet" in fault]
    assert verdict.feasible == bool(report.best) and budget.done == 2000
    assert verdict.feasible or can_lend(instance)
    assert not report.best or report.best.cost == pytest.approx(verdict.objective, rel=1e-9)


def test_eight_agents_share_a_single_route():
    places = np.random.default_rng(0).uniform(0, 100, (1001, 2))
    instance = Instance.from_arrays(places[:1], places[1:], vehicles=1)
    team = solve(instance, cores=8, iterations=20_000)
    assert team.cost < solve(instance, iterations=40_000).cost


@pytest.mark.parametrize("threads", [2, 3])
def test_the_threads_and_what_was_searched_before_change_nothing(threads):
    def both(crew):
        report = annealed(TOWN, rough(TOWN), crew, Budget(iterations=5000))
        return report, bred(TOWN, crew, Budget(iterations=5000))

    assert both(CrewSize(3, 1)) == both(CrewSize(3, threads))


@given(fleets(most=40), st.integers(1, 3))
def test_every_member_is_feasible_and_costs_what_it_is_said_to(instance, agents):
    first, members = bred(instance, CrewSize(agents), Budget(iterations=3000))
    verdicts = [check_tours(instance, member.tours) for member in members]
    assert all(verdict.feasible for verdict in verdicts) and members[0].cost <= first
    costs = [member.cost for member in members]
    assert costs == sorted(costs) == pytest.approx([verdict.objective for verdict in verdicts])


@pytest.mark.parametrize(("threads", "clock"), [(1, cpu_time), (2, time.process_time)])
def test_under_a_clock_a_crew_improves_and_counts_its_iterations(threads, clock):
    """The process's CPU time stands in for the wall clock, as other work does not move it."""
    start, crew, seconds = rough(TOWN), CrewSize(2, threads), 0.3 * threads
    annealed(TOWN, start, crew, Budget(iterations=1))  # Loading kernels takes time.
    bred(TOWN, crew, Budget(iterations=1))
    report = annealed(TOWN, start, crew, budget := Budget(seconds, clock=clock))
    assert budget.spent and budget.done > 0
    assert report.best.cost < objective_of(TOWN, start)
    first, members = bred(TOWN, crew, Budget(seconds, clock=clock))
    assert members[0].cost < first < math.inf


def test_a_crew_that_is_given_up_leaves_no_thread():
    instance, before = random_instance(0, 200), threading.active_count()
    steps = steps_of(instance, rough(instance), CrewSize(2, 2), Budget(iterations=10**12))
    next(steps)
    assert threading.active_count() == before + 2
    steps.close()
    assert threading.active_count() == before
