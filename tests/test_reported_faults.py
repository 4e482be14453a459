"""Each test pins a kind of fault that users have reported against another solver."""

import json
import re
import time
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.solving import solve
from tests.brute_force import optimum
from tests.command_line import pmdvrp
from tests.sheets import refusal, saved

DEPOTS = "id,type,x,y,demand\nwest,depot,0,0,\neast,depot,10,0,\n"


def solved(instance, iterations=5000, **options):
    solution = solve(instance, **{"iterations": iterations, **options})
    assert check(instance, solution).violations == ()
    return solution


def scattered(customers, seed=0):
    return np.random.default_rng(seed).uniform(0, 100, (customers, 2))


@pytest.mark.parametrize(
    ("rows", "options", "named"),
    [
        ("a,customer,1,1,2\nbig,customer,2,2,11\n", "--capacity 10", ["'big'"]),
        ("a,customer,1,1,2\nfar,customer,5,60,1\n", "--max-duration 100", ["'far'"]),
        ("a,c,1,1,9\nb,c,2,2,9\nc,c,3,3,9\n", "--capacity 10 --vehicles 1", ["27", "20"]),
    ],
    ids=["a demand over every capacity", "a customer out of reach", "too small a fleet"],
)
def test_the_impossible_is_refused_before_any_search(tmp_path, rows, options, named):
    out = tmp_path / "run"
    done = pmdvrp("run", saved(tmp_path, DEPOTS + rows), *options.split(), "--out", out, status=2)
    error = done.stderr.partition("error:")[2]
    assert all(fact in error for fact in named) and not out.exists()


def test_no_feasible_solution_is_explained_and_never_shown(tmp_path):
    stops = saved(tmp_path, DEPOTS + "a,c,1,1,6\nb,c,2,2,6\nc,c,3,3,6\n")
    options = ("--capacity", 10, "--vehicles", 1, "--iterations", 200, "-o", tmp_path / "out.csv")
    done = pmdvrp("solve", stops, *options, status=1)
    assert re.search("load (12 .* capacity of 10 by 2|18 .* capacity of 10 by 8)", done.stderr)
    assert not done.stdout and not (tmp_path / "out.csv").exists()


def test_limits_that_are_met_exactly_are_kept():
    instance = Instance.from_arrays(
        [(0, 0)], [(0.1, 0), (0.3, 0)], demand=[0.1, 0.2], capacity=0.3, vehicles=1
    )
    assert solved(instance).cost == pytest.approx(0.6)
    timed = Instance.from_arrays(
        [(0, 0)], [(0.1, 0), (0.3, 0)], service=[0.1, 0.2], max_duration=0.9, vehicles=1
    )
    assert solved(timed).routes[0].duration == pytest.approx(0.9)


def test_a_depot_without_vehicles_is_neither_visited_nor_used():
    instance = Instance.from_arrays([(0, 0), (10, 0)], [(9, 0), (11, 0)], vehicles=[1, 0])
    (route,) = solved(instance).routes
    assert (route.depot, sorted(route.stops), route.distance) == ("D1", ["1", "2"], 22)


@pytest.mark.parametrize(("customers", "cost"), [([(1, 0), (52, 0)], 6), ([(1, 0)], 2), ([], 0)])
def test_a_huge_fleet_for_few_customers_gives_no_empty_routes(customers, cost):
    instance = Instance.from_arrays([(0, 0), (50, 0), (0, 50)], customers, vehicles=150)
    solution = solved(instance, 20)
    assert (solution.cost, len(solution.routes)) == (cost, len(customers))


def test_thirty_depots_of_one_vehicle_that_are_nearly_full():
    demand = np.random.default_rng(0).integers(5, 30, 200)
    capacity = demand.sum() / 30 / 0.97
    instance = Instance.from_arrays(
        scattered(30, 1), scattered(200), demand=demand, vehicles=1, capacity=capacity
    )
    assert len(solved(instance, 50_000).routes) == 30


def test_each_depot_keeps_its_own_capacity():
    instance = Instance.from_arrays(
        [(0, 0), (50, 0)], [(1, 0), (2, 0), (3, 0)], demand=[500, 1220, 1100], capacity=[910, 2397]
    )
    loads = sorted((route.depot, route.load) for route in solved(instance).routes)
    assert loads == [("D1", 500), ("D2", 2320)]


@pytest.mark.parametrize(
    ("customers", "cost"),
    [([(3, 4), (3, 4), (0, 0)], 10), ([(0, 0)] * 30, 0), ([(x, 0) for x in range(1, 31)], 180)],
    ids=["shared points", "one point", "a line, with trips to 30, 24, 18, 12 and 6"],
)
def test_degenerate_positions(customers, cost):
    assert solved(Instance.from_arrays([(0, 0)], customers, capacity=6)).cost == cost


def test_a_demand_of_zero_is_not_replaced(tmp_path):
    instance = read(saved(tmp_path, DEPOTS + "a,c,1,0,0\nb,c,2,0,0\n"), capacity=1)
    assert [(route.load, route.distance) for route in solved(instance).routes] == [(0, 4)]


def test_a_seed_gives_the_same_solution_in_any_process_and_zero_is_a_seed():
    """tests/runner/test_local_runs.py shows the same of runs on one core and on two."""
    arguments = ("solve", "p21", "--iterations", 100, "--seed", 0, "--json")
    first, second = (
        json.loads(pmdvrp(*arguments, env={"PYTHONHASHSEED": salt}).stdout) for salt in "12"
    )
    assert first == second
    by_seed = [solve("p21", iterations=100, seed=seed).to_dict()["routes"] for seed in range(3)]
    assert first["routes"] == by_seed[0] and by_seed[0] not in by_seed[1:]


def test_no_constant_assumes_a_scale():
    instance = Instance.from_arrays(scattered(3, 1), scattered(60), capacity=8, vehicles=3)
    costs = [
        solved(replace(instance, coords=instance.coords * scale), 10_000).cost / scale
        for scale in (1, 0.001, 1e6)
    ]
    assert costs[1:] == pytest.approx([costs[0]] * 2, rel=0.005)


def test_a_one_way_ring():
    ring = np.full((12, 12), 100.0) - 99 * np.roll(np.eye(12), 1, axis=1) - 100 * np.eye(12)
    solution = solved(Instance.from_arrays(1, 11, distances=ring))
    assert (solution.cost, solution.routes[0].stops) == (12, tuple(map(str, range(1, 12))))


@pytest.mark.parametrize("seed", range(12))
def test_removing_a_stop_may_lengthen_a_route(seed):
    """Only chains of short legs keep the limit, and the short cuts past a stop are long."""
    rng = np.random.default_rng(seed)
    distances = np.where(rng.random((6, 6)) < 0.2, rng.integers(1, 6, (6, 6)), 50.0)
    distances[[0, 1, 2, 3, 0, 4, 5], [1, 2, 3, 0, 4, 5, 0]] = 4
    np.fill_diagonal(distances, 0)
    instance = Instance.from_arrays(1, 5, distances=distances, max_duration=16)
    assert solved(instance).cost == optimum(instance)


def test_a_matrix_without_a_depots_row_names_it(tmp_path):
    matrix = saved(tmp_path, ",west,east,a\nwest,0,1,1\na,1,1,0\n", "roads.csv")
    done = pmdvrp("solve", saved(tmp_path, DEPOTS + "a,c,1,1,1\n"), "--matrix", matrix, status=2)
    assert "no row for 'east'" in done.stderr


VRPLIB = """NAME : two
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION :
1 1 0
2 0 0
3 99 0
4 100 0
DEMAND_SECTION:
1 5
2 0
3 5
4 0
DEPOT_SECTION
2
4
-1
CAPACITY : 10
"""


def test_every_depot_of_a_loosely_written_vrplib_file_is_used(tmp_path):
    instance = read(saved(tmp_path, VRPLIB, "two.vrp"))
    routes = [(route.depot, route.stops) for route in solved(instance).routes]
    assert routes == [("2", ("1",)), ("4", ("3",))] and instance.capacity.tolist() == [10, 10]


@pytest.mark.parametrize(
    "section", ["PICKUP_AND_DELIVERY_SECTION", "MUTUALLY_EXCLUSIVE_GROUP_SECTION"]
)
def test_an_unsupported_section_is_refused_by_name(tmp_path, section):
    text = f"{VRPLIB}{section}\n1 1\n2 0\n3 1\n4 0\n"
    assert section in refusal(saved(tmp_path, text, "two.vrp"))


@pytest.mark.parametrize("heading", ["Pickup ID", "Predecessor"])
def test_an_unsupported_column_is_refused_by_name(tmp_path, heading):
    text = f"type,x,y,{heading}\ndepot,0,0,\ncustomer,1,1,4\n"
    assert repr(heading) in refusal(saved(tmp_path, text))


@pytest.mark.parametrize("one_route", [False, True])
def test_the_time_limit_holds_on_large_instances(one_route):
    """By the CPU's clock, which other work on the machine does not move."""
    long_route = Instance.from_arrays([(50, 50)], scattered(2000), vehicles=1)
    instance = long_route if one_route else generate("uniform", customers=2400, depots=8, seed=0)
    solved(Instance.from_arrays([(0, 0)], scattered(20), capacity=4))
    began = time.thread_time()
    solved(instance, None, time=1)
    assert time.thread_time() - began < 1.5
