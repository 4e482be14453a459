import math

import numpy as np
import pytest
import pyvrp

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.formats.solutions.files import write_solution
from parallel_mdvrp.formats.writing import write_instance
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.vehicles import Reloads
from tests.samples import CORDEAU, VRPLIB, edited, parsed, saved

WINDOWS = "TIME_WINDOW_SECTION\n1 0 90\n2 0 90\n3 5 9\n4 0 50\n5 0 50\n"
HOMES = "VEHICLES_DEPOT_SECTION\n1 1\n2 2\n3 2\n"
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION\n1 2\n2 2\n3 2\n"
SOL = "Route #1: 0 2 3 0\nRoute #2: 1 4 1\nCost {}\n"


def plus(extra, *pairs):
    return edited(VRPLIB, "EOF", f"{extra}EOF", *pairs)


def explicit(layout, values):
    head = f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{values}\nDEPOT_SECTION\n2\n-1\nEOF\n"


def test_with_no_fleet_section_every_depot_has_vehicles(tmp_path):
    instance = parsed(tmp_path, VRPLIB)
    assert instance.ids == ("1", "2", "3", "4", "5")
    assert instance.vehicles.tolist() == [math.inf, math.inf]
    assert instance.capacity.tolist() == [10, 10]
    assert instance.demand.tolist() == [0, 0, 6, 4, 7]


@pytest.mark.parametrize(
    "change",
    [
        ("DEMAND_SECTION", "DEMAND_SECTION :"),
        ("CAPACITY : 10\n", "", "EOF", "CAPACITY : 10\nEOF"),
        ("CAPACITY : 10", "capacity 10"),
        ("3 3 4\n4 -3 4", "4 -3 4\n3 3 4"),
        ("3 6\n4 4", "4 4\n3 6"),
        ("1\n2\n-1", "1 0 0\n2 20 0\n-1"),
        ("1\n2\n-1", "2 1 -1"),
        ("DEPOT_SECTION\n1\n2\n-1", "DEPOTS: 2"),
        ("made up", "GEOFF: see DEMAND_SECTION"),
        ("DIMENSION : 5\n", ""),
        ("-1\nEOF\n", ""),
    ],
)
def test_other_spellings_give_the_same_instance(tmp_path, change):
    expected = parsed(tmp_path, VRPLIB).fingerprint
    assert parsed(tmp_path, edited(VRPLIB, *change)).fingerprint == expected


def test_depots_need_not_come_first(tmp_path):
    instance = parsed(
        tmp_path, edited(VRPLIB, "2 0\n3 6\n4 4", "2 4\n3 6\n4 0", "1\n2\n-", "4\n1\n-")
    )
    assert instance.ids == ("1", "4", "2", "3", "5")
    assert instance.coords[1].tolist() == [-3, 4]
    assert instance.demand.tolist() == [0, 0, 4, 6, 7]


@pytest.mark.parametrize(
    ("text", "options", "distance"),
    [
        (VRPLIB, {}, 5),
        (VRPLIB, {"round_distances": False}, math.sqrt(26)),
        (plus("ROUNDING: NONE\n"), {}, math.sqrt(26)),
        (plus(WINDOWS), {}, math.sqrt(26)),
        (plus(WINDOWS), {"round_distances": True}, 5),
        (edited(VRPLIB, "3 3 4", "3 3.5 4"), {}, math.sqrt(26)),
        (edited(VRPLIB, "EUC_2D", "EXACT_2D"), {}, math.sqrt(26)),
        (edited(VRPLIB, "EUC_2D", "CEIL_2D"), {}, 6),
        (edited(VRPLIB, "EUC_2D", "FLOOR_2D", "21 5", "23 5"), {}, 5),
    ],
    ids=range(9),
)
def test_rounding_conventions(tmp_path, text, options, distance):
    assert parsed(tmp_path, text, **options).distance(1, 4) == pytest.approx(distance)


@pytest.mark.parametrize(
    ("layout", "values", "from_3_to_2"),
    [
        ("FULL_MATRIX", "9999 1 2 1\n9999 3 2 7 9999", 7),
        ("LOWER_ROW", "1\n2 3", 3),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0", 3),
        ("UPPER_ROW", "1 2\n3", 3),
        ("UPPER_DIAG_ROW", "0 1 2 0 3 0", 3),
    ],
)
def test_explicit_matrices_follow_the_depot_to_the_front(tmp_path, layout, values, from_3_to_2):
    instance = parsed(tmp_path, explicit(layout, values))
    assert instance.ids == ("2", "1", "3")
    assert instance.distances.tolist() == [[0, 1, 3], [1, 0, 2], [from_3_to_2, 2, 0]]


def test_fleets_reloads_and_times(tmp_path):
    extra = "VEHICLES_MAX_RELOADS: 2\nVEHICLES_MAX_DURATION: 80\nVEHICLES_FIXED_COST: 5\n"
    extra += "SERVICE_TIME: 3\nCAPACITY_SECTION\n1 10\n2 20\n3 20\n"
    instance = parsed(tmp_path, plus(HOMES + RELOADS + WINDOWS + extra, "CAPACITY : 10\n", ""))
    assert instance.vehicles.tolist() == [1, 2]
    assert instance.capacity.tolist() == [10, 20]
    assert instance.max_duration.tolist() == [80, 80]
    assert instance.service.tolist() == [0, 0, 3, 3, 3]
    assert instance.windows[2].tolist() == [5, 9]
    assert (instance.reloads, instance.vehicle_cost) == (Reloads((1,), 2), 5)


@pytest.mark.parametrize(
    ("extra", "vehicles", "notice"),
    [("VEHICLES: 3\n", [2, 1], "shared out evenly"), (RELOADS, [3, 0], "at the first depot")],
)
def test_vehicles_with_no_stated_depot(tmp_path, extra, vehicles, notice):
    notices = []
    assert parsed(tmp_path, plus(extra), notify=notices.append).vehicles.tolist() == vehicles
    assert notice in " ".join(notices)


REFUSED = {
    "line 23: DRAFT_LIMIT_SECTION is not supported": plus("DRAFT_LIMIT_SECTION\n1 0\n"),
    "PICKUP_AND_DELIVERY_SECTION is not supported": plus("PICKUP_AND_DELIVERY_SECTION\n"),
    "VEHICLES_MAX_STOPS is not supported": "VEHICLES_MAX_STOPS: 5\n" + VRPLIB,
    "TYPE SDVRP is not supported": edited(VRPLIB, "MDVRP", "SDVRP"),
    "TYPE CCVRP is not supported": edited(VRPLIB, "MDVRP", "CCVRP"),
    "EDGE_WEIGHT_TYPE GEO is not supported": edited(VRPLIB, "EUC_2D", "GEO"),
    "EDGE_WEIGHT_FORMAT LOWER_COL is not": explicit("LOWER_COL", "1 2 3"),
    "has 2 values, but LOWER_ROW has 3": explicit("LOWER_ROW", "1 2"),
    "line 5: a distance is 'x'": explicit("LOWER_ROW", "1 x 3"),
    "5,001 places is past the limit": explicit("LOWER_ROW", "1").replace(": 3", ": 5001"),
    "line 4: DIMENSION 1,000,000,000 is past": edited(VRPLIB, ": 5", ": 1000000000"),
    "1,000,000,000 vehicles": plus("VEHICLES: 1000000000\n"),
    "DIMENSION is 6, but NODE_COORD_SECTION has 5": edited(VRPLIB, ": 5", ": 6"),
    "none numbered 4": edited(VRPLIB, "4 4\n", ""),
    "line 11: duplicate id 3": edited(VRPLIB, "4 -3", "3 -3"),
    "line 16: a value of DEMAND_SECTION is 'nan'": edited(VRPLIB, "3 6", "3 nan"),
    "line 16: .* must not be negative": edited(VRPLIB, "3 6", "3 -6"),
    "line 16: .* has 2 values, not 1": edited(VRPLIB, "3 6", "3 6 1"),
    "line 16: depot 3 has demand 6": edited(VRPLIB, "-1\n", "3\n"),
    "line 22: depot 9 is not among": edited(VRPLIB, "-1\n", "9\n"),
    "line 21: a depot's row": edited(VRPLIB, "1\n2\n-1", "1\n2 4 5\n-1"),
    "DEPOT_SECTION is missing": VRPLIB.split("DEPOT_SECTION")[0],
    "CAPACITY is given twice": plus("CAPACITY: 5\n"),
    "comes after EOF": VRPLIB + WINDOWS,
    "TIME_WINDOW_SECTION is missing": edited(VRPLIB, "MDVRP", "MDVRPTW"),
    "DISTANCE with time windows": plus("DISTANCE: 50\n" + WINDOWS),
    "line 26: 3 is not a depot": plus(HOMES.replace("3 2", "3 3")),
    "differ in where they reload": plus(RELOADS.replace("3 2", "3 1")),
    "rules for reloading, but no depot": plus("VEHICLES_MAX_RELOADS: 1\n"),
    "differ in VEHICLES_MAX_RELOADS": plus(
        RELOADS + "VEHICLES_MAX_RELOADS_SECTION\n1 5\n2 5\n3 6\n"
    ),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_unsupported_or_faulty_is_refused_by_name(tmp_path, cause):
    with pytest.raises(InputError, match=cause):
        parsed(tmp_path, REFUSED[cause])


@pytest.mark.parametrize(
    ("text", "cost", "options", "best_known"),
    [
        (VRPLIB, 26, {}, 26),
        (VRPLIB, 26, {"round_distances": False}, None),
        (VRPLIB, 25, {}, None),
        (VRPLIB, "none", {}, None),
        (VRPLIB, 26.2, {}, None),
        (VRPLIB, 26.2, {"round_distances": False}, 26.2),
        (plus(WINDOWS), 26198, {}, 26.198),
        (edited(VRPLIB, ": 10", ": 9"), 26, {}, None),
    ],
    ids=range(8),
)
def test_a_sol_beside_the_file_counts_only_if_it_is_right(
    tmp_path, text, cost, options, best_known
):
    saved(tmp_path, SOL.format(cost), "sample.sol")
    assert parsed(tmp_path, text, **options).best_known == best_known


def test_pyvrp_reads_our_instance_and_solution_as_we_do(tmp_path):
    instance = parsed(tmp_path, CORDEAU, reload=True, vehicle_cost=3)
    solution = Solution.from_tours(instance, ((1, 4, 0, 2, 3),))
    write_instance(tmp_path / "a.vrp", instance)
    write_solution(tmp_path / "a.sol", solution, instance)
    data = pyvrp.read(tmp_path / "a.vrp", "exact")
    theirs = pyvrp.read_solution(tmp_path / "a.sol", data)
    assert theirs.is_feasible()
    assert [kind.capacity for kind in data.vehicle_types()] == [[10_000], [12_500]]
    cost = theirs.distance() + theirs.fixed_vehicle_cost()
    assert cost / 1000 == pytest.approx(solution.cost, abs=0.005)


@pytest.mark.parametrize(
    ("name", "metric", "vehicles", "best_known"),
    [
        ("X-n101-k25", Metric.ROUNDED, [np.inf], 27591),
        ("PR11A", Metric.EUCLIDEAN, [10] * 4, 6655.548),
    ],
)
def test_published_files(public_data, name, metric, vehicles, best_known):
    instance = read(public_data("vrplib") / f"{name}.vrp")
    assert (instance.metric, instance.vehicles.tolist()) == (metric, vehicles)
    assert instance.best_known == best_known
