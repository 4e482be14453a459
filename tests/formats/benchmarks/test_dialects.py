"""OptaPlanner's files, and the rounding under which each family's costs are published."""

import math

import pytest

from parallel_mdvrp import check, read
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.formats.writing import write_instance
from tests.samples import edited
from tests.sheets import refusal, saved, told

ROADS = """\
NAME: towns
TYPE: CVRP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_UNIT_OF_MEASUREMENT: km
CAPACITY: 9
NODE_COORD_SECTION
55 0 0 OLD TOWN
8 1 0 L'ISLE
21 7 0 1000
EDGE_WEIGHT_SECTION
0 1 7
2 0 6
8 5 0
DEMAND_SECTION
55 0
8 3
21 4
DEPOT_SECTION
55
-1
EOF
"""
WINDOWS = ("CVRP", "CVRPTW", "55 0\n8 3\n21 4", "55 0 0 90\n8 3 10 20 2\n21 4 0 50 3")


def test_rows_follow_the_order_of_the_named_places(tmp_path):
    instance, notices = told(saved(tmp_path, ROADS, "a.vrp"))
    assert (instance.ids, instance.labels) == (("55", "8", "21"), ("OLD TOWN", "L'ISLE", "1000"))
    assert instance.distances.tolist() == [[0, 1, 7], [2, 0, 6], [8, 5, 0]]
    assert "costs are in 'km'" in notices


@pytest.mark.parametrize("places", ["3 7 0\n1 0 0\n2 1 0", "1 0 0\n2 1 0\n3 7 0"])
def test_rows_go_by_number_where_the_positions_show_it(tmp_path, places):
    head = ROADS[: ROADS.index("55 0 0")].replace("CAPACITY: 9\n", "")
    text = f"{head}{places}\nEDGE_WEIGHT_SECTION\n0 1 7\n1 0 6\n7 6 0\nDEPOT_SECTION\n1\n-1\nEOF\n"
    assert read(saved(tmp_path, text, "a.vrp")).distances[0].tolist() == [0, 1, 7]
    text = text.replace(places, "3 0 0\n1 1 0\n2 7 0")
    assert read(saved(tmp_path, text, "a.vrp")).distances[0].tolist() == [0, 6, 1]


def test_windows_in_the_section_of_demands(tmp_path):
    instance = read(saved(tmp_path, edited(ROADS, *WINDOWS), "a.vrp"))
    assert instance.windows.tolist() == [[0, 90], [10, 20], [0, 50]]
    assert (instance.demand.tolist(), instance.service.tolist()) == ([0, 3, 4], [0, 2, 3])
    assert "4 values, not 3" in refusal(saved(tmp_path, edited(ROADS, *WINDOWS[2:]), "a.vrp"))


def plane(name, extra=""):
    """Its customer is the root of 13, or 3.606, from the depot."""
    head = f"NAME: {name}\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\n{extra}"
    return f"{head}NODE_COORD_SECTION\n1 0 0\n2 2 3\nDEPOT_SECTION\n1\n-1\nEOF\n"


TIMED = "TIME_WINDOW_SECTION\n1 0 99\n2 0 99\n"
EXACT = math.sqrt(13)


@pytest.mark.parametrize(
    ("text", "options", "distance"),
    [
        (plane("CMT6"), {}, EXACT),
        (plane("tai75a"), {}, EXACT),
        (plane("Golden_9"), {}, EXACT),
        (plane("mine", "COMMENT: 555.43\n"), {}, EXACT),
        (plane("CMT6"), {"round_distances": True}, 4),
        (plane("E-n51-k5", "COMMENT: (Optimal value: 521)\n"), {}, 4),
        (plane("C101", TIMED), {}, 3.6),
        (plane("RC2_10_1", TIMED), {}, 3.6),
        (plane("C101", TIMED), {"round_distances": False}, EXACT),
        (plane("mine", TIMED), {"truncate": True}, 3.6),
    ],
    ids=range(10),
)
def test_each_family_has_its_published_rounding_and_keeps_it(tmp_path, text, options, distance):
    instance = read(saved(tmp_path, text, "CMT1.vrp"), **options)
    assert instance.distance(0, 1) == pytest.approx(distance)
    write_instance(tmp_path / "again.vrp", instance)
    assert read(tmp_path / "again.vrp").distance(0, 1) == pytest.approx(distance)


SOLOMON = "T\nVEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\n0 0 0 0 0 99 0\n1 2 3 1 0 99 0\n"


def test_solomons_format_is_truncated_where_its_solution_is(tmp_path):
    path, elsewhere = saved(tmp_path, SOLOMON, "C101.txt"), "Route #1: 1\nCost 7.2\n"
    instance, notices = read(path), []
    plan = read_solution(saved(tmp_path, elsewhere, "other.sol"), instance, notices.append)
    assert not check(instance, plan).feasible and "add --truncate" in notices[0]
    assert check(read(path, truncate=True), plan).feasible
    saved(tmp_path, elsewhere, "C101.sol")
    assert read(path).best_known == 7.2 and check(read(path), plan).feasible
    assert read(path, round_distances=False).fingerprint == instance.fingerprint
