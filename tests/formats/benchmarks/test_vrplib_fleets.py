"""PyVRP's sections for mixed fleets, backhauls, allowed clients, prizes and release times."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
import pyvrp
from hypothesis import given
from hypothesis import strategies as st
from pyvrp.constants import MAX_VALUE

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.solutions.files import read_solution, write_solution
from parallel_mdvrp.formats.writing import write_instance
from parallel_mdvrp.model.checker import check, check_tours
from parallel_mdvrp.model.constraints import Constraint, fleet_constraints_of
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.vehicles import VehicleType
from tests.samples import VRPLIB, edited, parsed, saved

# PyVRP's rounding of each TYPE, and the factor by which that and the file scale a cost.
PUBLISHED = {
    **{"VRPB": ("round", 1), "HFVRP": ("exact", 100_000), "SDVRPTW": ("exact", 1000)},
    **{"PCVRPTW": ("dimacs", 10), "MTVRPTWR": ("dimacs", 10)},
}
FOLDERS = {"backhauls": "VRPB", "mixed": "HFVRP", "site-dependent": "SDVRPTW"}
FOLDERS |= {"prizes": "PCVRPTW", "release-times": "MTVRPTWR"}
WINDOWS = ["0 99"] * 4


def vrp(kind="CVRP", **parts):
    """One depot and three customers. A list is a section, and any other value a key."""
    parts = {"node_coord": ["0 0", "2 3", "0 4", "-3 4"], "demand": [0, 6, 4, 7]} | parts
    lines = [f"TYPE: {kind}", "DIMENSION: 4", "EDGE_WEIGHT_TYPE: EUC_2D"]
    lines += [f"{key.upper()}: {each}" for key, each in parts.items() if type(each) in (int, str)]
    for name, rows in parts.items():
        if isinstance(rows, list):
            lines += [f"{name.upper()}_SECTION", *(f"{k} {row}" for k, row in enumerate(rows, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "EOF", ""])


def by_pyvrp(instance_path, solution_path, kind):
    """The cost, or None if the solution is infeasible."""
    rounding, factor = PUBLISHED[kind]
    data = pyvrp.read(instance_path, rounding)
    solution = pyvrp.read_solution(solution_path, data)
    cost = pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(solution)
    # It gives a leg that is forbidden a huge length.
    return cost / factor if solution.is_feasible() and cost < MAX_VALUE else None


MIXED = vrp(
    "HFVRP",
    vehicles=4,
    capacity=[7, 7, 11, 7],
    vehicles_fixed_cost=[500, 500, 1250, 500],
    vehicles_unit_distance_cost=[83, 83, 120, 83],
)
BACKHAULS = vrp("VRPB", capacity=11, demand=[0, 6, 4, 0], backhaul=[0, 0, 0, 7])
SITES = vrp(
    "SDVRPTW", vehicles=3, time_window=WINDOWS, vehicles_allowed_clients=["2 3", "3 2", "3 4"]
)
PRIZES = vrp("PCVRPTW", capacity=10, time_window=WINDOWS, prize=[0, 0, 2.5, 30])
RELEASES = vrp(
    "MTVRPTWR",
    vehicles=2,
    capacity=10,
    time_window=["0 99", "0 20", "0 99", "0 99"],
    release_time=[0, 0, 0, 40],
    vehicles_reload_depot=[1, 1],
)
LOADS = vrp(
    "SDVRPTW",
    vehicles=2,
    time_window=WINDOWS,
    linehaul=["0 0", "6 1", "4 1", "0 0"],
    demand=None,
    backhaul=["0 0", "0 0", "5 0", "1 2"],
    capacity=["10 2", "12 3"],
    vehicles_max_distance=[11, 30],
    vehicles_allowed_clients=["2 3 4"] * 2,
)
SAMPLES = {"mixed": MIXED, "backhauls": BACKHAULS, "sites": SITES, "prizes": PRIZES}
SAMPLES |= {"releases": RELEASES, "loads": LOADS}


def test_runs_of_alike_vehicles_are_types_at_the_published_scale(tmp_path):
    instance = parsed(tmp_path, MIXED)
    listed = [(t.count, t.capacity, t.fixed_cost, t.distance_cost) for t in instance.fleet]
    assert listed == [(2, (7,), 5, 0.83), (1, (11,), 12.5, 1.2), (1, (7,), 5, 0.83)]
    assert [each.count for each in instance.vehicle_types] == [3, 1]


@pytest.mark.parametrize("change", [("HFVRP", "CVRP"), ("1 83\n2 83", "1 0.5\n2 0.5")])
def test_only_pyvrps_mixed_fleets_are_in_hundredths(tmp_path, change):
    assert parsed(tmp_path, edited(MIXED, *change)).fleet[1].fixed_cost == 1250


@pytest.mark.parametrize(
    ("text", "distance"),
    [
        *((MIXED, 3.606), (SITES, 3.606), (BACKHAULS, 4), (PRIZES, 3.6), (RELEASES, 3.6)),
        (vrp("HFVRP", capacity=20), 4),
    ],
    ids=range(6),
)
def test_each_type_has_its_rounding(tmp_path, text, distance):
    assert parsed(tmp_path, text).distance(0, 1) == distance
    assert parsed(tmp_path, text, round_distances=False).distance(0, 1) == math.sqrt(13)


def test_only_the_type_makes_backhauls_strict(tmp_path):
    strict, mixed = (parsed(tmp_path, edited(BACKHAULS, "VRPB", k)) for k in ("VRPB", "VRPSPD"))
    assert (strict.deliveries_first, strict.pickups_alone) == (True, False)
    assert fleet_constraints_of(mixed) == {Constraint.PICKUPS}


def test_a_prize_of_zero_means_required(tmp_path):
    assert parsed(tmp_path, PRIZES).prizes.tolist() == [math.inf, math.inf, 2.5, 30]


def test_a_customer_whom_no_vehicle_may_serve_is_named(tmp_path):
    with pytest.raises(InputError, match="customer '4' needs"):
        require_servable(parsed(tmp_path, edited(SITES, "3 3 4", "3 3")))


def test_keys_stand_for_all_vehicles_even_without_a_limit(tmp_path):
    loads = ["0 0", "1 2", "3 4", "5 6"]
    instance = parsed(tmp_path, vrp(demand=loads, capacity="9 8", vehicles_max_distance=50))
    assert [(t.count, t.capacity, t.max_distance) for t in instance.fleet] == [
        (math.inf, (9, 8), 50)
    ]


def test_vehicles_keep_their_numbers_across_depots(tmp_path):
    homes = "VEHICLES_DEPOT_SECTION\n1 {}\n2 {}\n3 2\nEOF".format
    ordered, mixed = (parsed(tmp_path, edited(VRPLIB, "EOF", homes(*k))) for k in ("12", "21"))
    assert (mixed.fingerprint, ordered.fleet) == (ordered.fingerprint, None)
    write_solution(tmp_path / "a.sol", Solution.from_tours(mixed, ((0, 2, 3), (1, 4))), mixed)
    assert (tmp_path / "a.sol").read_text().startswith("Route #1: 4\nRoute #2: 2 3\n")


@pytest.mark.parametrize("name", SAMPLES)
def test_pyvrp_judges_every_plan_as_we_do(tmp_path, name):
    path, rng, verdicts = saved(tmp_path, SAMPLES[name], "a.vrp"), random.Random(1), set()
    instance, kind = read(path), SAMPLES[name].split()[1]
    vehicles = int(min(instance.vehicles.sum(), 3 + (name == "mixed")))
    for _ in range(60):
        routes = [[] for _ in range(vehicles)]
        for stop in rng.sample([1, 2, 3], rng.choice([2, 3, 3, 3])):
            route = rng.choice(routes)
            route += [0, stop] if route and instance.reloads and rng.random() < 0.5 else [stop]
        lines = [f"Route #{k}: {' '.join(map(str, each))}\n" for k, each in enumerate(routes, 1)]
        solution = read_solution(given := saved(tmp_path, "".join(lines), "given"), instance)
        verdict, theirs = check(instance, solution), by_pyvrp(path, given, kind)
        assert theirs == (pytest.approx(verdict.cost) if verdict.feasible else None), lines
        verdicts.add(verdict.feasible)
        if verdict.feasible:
            write_solution(tmp_path / "out.sol", solution, instance)
            assert by_pyvrp(path, tmp_path / "out.sol", kind) == theirs
    assert verdicts == {True, False}


def test_a_sol_keeps_the_choice_among_alike_vehicles(tmp_path):
    instance, routes = parsed(tmp_path, MIXED), "Route #1:\nRoute #2:\nRoute #3: 1 2\nRoute #4: 3\n"
    solution = read_solution(saved(tmp_path, routes, "given"), instance)
    assert [route.vehicle for route in solution.routes] == ["type 2", "type 3"]
    write_solution(tmp_path / "out.sol", solution, instance)
    assert (tmp_path / "out.sol").read_text().startswith(routes)
    with pytest.raises(InputError, match=r"line 1: there is no vehicle 5; .* from 1 to 4"):
        read_solution(saved(tmp_path, "Route #5: 1 2 3", "given"), instance)


@pytest.mark.parametrize(
    ("stated", "is_right"),
    [("37.61", True), ("3761040", True), ("37.6104", True), ("37.7", False), ("3761041", False)],
)
def test_a_stated_cost_may_be_scaled(tmp_path, stated, is_right):
    # 12.5 + 1.2 * (3.606 + 2.236 + 4), and 5 + 0.83 * 10.
    path = saved(tmp_path, f"Route #3: 1 2\nRoute #4: 3\nCost: {stated}", "sample.sol")
    instance = parsed(tmp_path, MIXED)
    assert check(instance, read_solution(path, instance)).feasible == is_right
    assert instance.best_known == (pytest.approx(37.6104, abs=1e-9) if is_right else None)


@given(st.lists(st.sampled_from([1, 2, math.inf]), min_size=2, max_size=4), st.randoms())
def test_any_listed_fleet_reads_back_from_a_sol(tmp_path, counts, rng):
    types = [
        VehicleType(depot=rng.randrange(2), count=count, capacity=rng.choice([5, 6]))
        for count in counts
    ]
    instance = Instance.from_arrays([(0, 0), (9, 0)], [(1, 1), (2, 5)], vehicle_types=types)
    free = [
        k for k, each in enumerate(instance.vehicle_types) for _ in range(int(min(each.count, 2)))
    ]
    plan = Solution.from_tours(instance, tuple(zip(rng.sample(free, 2), (2, 3), strict=True)))
    write_solution(tmp_path / "a.sol", plan, instance)
    back = read_solution(tmp_path / "a.sol", instance)
    assert check(instance, back).feasible
    assert sorted(back.tours(instance)) == sorted(plan.tours(instance))


REFUSED = {
    "TYPE is VRPB, but BACKHAUL_SECTION is missing": vrp("VRPB"),
    "TYPE is PCVRP, but PRIZE_SECTION is missing": vrp("PCVRP"),
    "RELEASE_TIME_SECTION is missing": vrp("MTVRPTWR", time_window=WINDOWS),
    "TYPE SDVRPTW is not supported": vrp("SDVRPTW", time_window=WINDOWS),
    "MUTUALLY_EXCLUSIVE_GROUP_SECTION is not": vrp(mutually_exclusive_group=["2 3"]),
    "both give the deliveries": vrp(linehaul=[0, 1, 1, 1]),
    "line 15: depot 1 has backhaul 2": vrp(backhaul=[2, 0, 0, 0]),
    "line 15: this row of BACKHAUL_SECTION has 2 values, not 1": vrp(backhaul=["0 0"] * 4),
    "2 loads, but CAPACITY has 1": vrp(demand=["0 0"] * 4, capacity=5),
    "17 loads are past the limit": vrp(demand=["0 " * 17] * 4),
    "customer 9 is not among the places": edited(SITES, "3 3 4", "3 3 9"),
    "COST_SECTION has 3 rows where 4 are needed": edited(MIXED, "4 83\n", ""),
    "a value of PRIZE_SECTION is -1": vrp(prize=[0, 1, -1, 1]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_faults_are_named(tmp_path, cause):
    with pytest.raises(InputError, match=cause):
        parsed(tmp_path, REFUSED[cause])


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("options", [{}, {"round_distances": False}, {"open_routes": True}])
def test_vrplib_writes_the_sections_and_the_other_formats_refuse_them(tmp_path, name, options):
    instance = parsed(tmp_path, SAMPLES[name], **options)
    write_instance(tmp_path / "out.vrp", instance)
    assert read(tmp_path / "out.vrp").fingerprint == instance.fingerprint
    for format in ("cordeau", "solomon"):
        with pytest.raises(InputError, match=min(fleet_constraints_of(instance))):
            write_instance(tmp_path / "out", instance, format)


def small(vehicle=None, **others):
    types = [replace(VehicleType(count=2), **vehicle or {})]
    return Instance.from_arrays([(0, 0), (5, 5)], [(0, 1), (1, 0)], vehicle_types=types, **others)


NOT_IN_VRPLIB = {
    "a cost per time": small({"time_cost": 1}),
    "a limit on stops": small({"max_stops": 1}),
    "working hours": small({"hours": (1, 99)}),
    "another place to end": small({"end": 1}),
    "--allow-unserved": small(allow_unserved=True),
    "an optional stop with a prize of 0": small(prizes=[0, 4]),
    "strict backhauls that allow": small(pickup=[0, 1], deliveries_first=True),
    "pickups that need a delivery": small(pickup=[0, 1], pickups_alone=False),
}


@pytest.mark.parametrize("cause", NOT_IN_VRPLIB)
def test_what_vrplib_has_no_words_for_is_refused(tmp_path, cause):
    with pytest.raises(InputError, match=f"cannot hold {cause}"):
        write_instance(tmp_path / "a.vrp", NOT_IN_VRPLIB[cause])


def test_skills_and_depots_become_allowed_clients(tmp_path):
    types = [VehicleType(count=1, distance_cost=1 / 3), VehicleType(depot=1, skills=["cold"])]
    instance = Instance.from_arrays(
        [(0, 0), (5, 5)],
        [(0, 1), (1, 0)],
        vehicle_types=types,
        skills=["cold", None],
        allowed_depots=[None, 0],
    )
    write_instance(tmp_path / "a.vrp", instance)
    back = read(tmp_path / "a.vrp")
    for tours in (((0, 3), (1, 2)), ((0, 2, 3),), ((1, 2, 3),)):
        ours, theirs = check_tours(instance, tours), check_tours(back, tours)
        assert (theirs.cost, theirs.feasible) == (ours.cost, len(tours) == 2)


@pytest.mark.parametrize(("name", "lost"), [("mixed", "several kinds"), ("prizes", "optional")])
def test_res_refuses_what_it_cannot_tell(tmp_path, name, lost):
    instance = parsed(tmp_path, SAMPLES[name])
    plan = Solution.from_tours(instance, ((0, 1), (0, 2), (0, 3)))
    with pytest.raises(InputError, match=f"a .res file cannot hold {lost}"):
        write_solution(tmp_path / "a.res", plan, instance)


@pytest.mark.parametrize("folder", FOLDERS)
def test_published_solutions_cost_what_pyvrp_says(tmp_path, public_data, folder):
    paths = sorted(public_data(f"fleets/{folder}").glob("*.vrp"))
    assert paths
    for path in paths:
        instance = read(path)
        solution = read_solution(path.with_suffix(".sol"), instance)
        verdict = check(instance, solution)
        write_solution(tmp_path / "a.sol", solution, instance)
        theirs = by_pyvrp(path, tmp_path / "a.sol", FOLDERS[folder])
        assert verdict.violations == (), path
        assert np.allclose([verdict.cost, instance.best_known], theirs, rtol=1e-12), path
