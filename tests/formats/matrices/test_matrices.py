import json

import numpy as np
import pytest

from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.instance import Instance
from tests.sheets import refusal, saved, told, workbook

BARE = "id,type\n007,customer\nD,depot\nB,customer\n"
LOCATED = "id,type,lon,lat\n007,customer,13.4,52.5\nD,depot,13.3,52.4\nB,customer,13.5,52.6\n"
MATRIX = ",D,007,B\nD,0,1.5,2\n007,3,0,4\nB,5,6,0\n"
VALUES = [[0, 1.5, 2], [3, 0, 4], [5, 6, 0]]
PAIRS = "D,007,1.5\nD,B,2\n007,D,3\n007,B,4\nB,D,5\nB,007,6\n"
LAYOUTS = {
    "plain": MATRIX,
    "any order, with another place": "to,B,X,D,007\n007,4,9,3,0\nX,9,0,9,9\nD,2,9,,1.5\nB,0,9,5,6",
    "European, with a title": "Road km\n\n" + MATRIX.replace(",", ";").replace(".", ","),
    "no corner, as R writes": MATRIX[1:],
    "ids respelled by Excel": MATRIX.replace("007", "7"),
    "a large diagonal": MATRIX.replace("D,0,", "D,9999,"),
    "pandas' row numbers": ",id,D,007,B\n0,D,0,1.5,2\n1,007,3,0,4\n2,B,5,6,0\n",
    "ids on the right": "B,007,D,id\n2,1.5,0,D\n4,0,3,007\n0,6,5,B\n",
    "two labels": ",,91,92,93\nzip,id,D,007,B\n91,D,0,1.5,2\n92,007,3,0,4\n93,B,5,6,0",
    "ids, then names": "id,name,D,007,B\nD,Yard,0,1.5,2\n007,Ash,3,0,4\nB,Elm,5,6,0\n",
    "no labels, in the order of the stops": "0,3,4\n1.5,0,2\n6,5,0\n",
    "no labels, between blanks, under a title": "Roads\n0   3 4\n1.5 0 2\n6   5 0\n",
    "no labels, as JSON": "[[0, 3, 4], [1.5, 0, 2], [6, 5, 0]]",
    "ids on top only": "D,007,B\n0,1.5,2\n3,0,4\n5,6,0\n",
    "ids on the left only": "D,0,1.5,2\n007,3,0,4\nB,5,6,0\n",
    "pandas' numbers on both edges": ",0,1,2\n0,0,3,4\n1,1.5,0,2\n2,6,5,0\n",
    "between blanks": MATRIX.replace(",", " "),
    "pairs": "from,to,distance\n" + PAIRS,
    "pairs without a header": PAIRS,
    "pairs under other words": "one,other,value\n" + PAIRS,
    "pairs, destination first": (
        "DestinationID;OriginID;km\n007;D;1,5\nB;D;2\nD;007;3\nB;007;4\nD;B;5\n007;B;6\nX;B;1"
    ),
    "workbook": workbook(Distances=[row.split(",") for row in MATRIX.split()], Notes=[["a"]]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_rows_are_origins_in_every_layout(tmp_path, layout):
    instance = read(saved(tmp_path, BARE), matrix=saved(tmp_path, LAYOUTS[layout], "m"))
    assert instance.coords is None and instance.distances.tolist() == VALUES


def test_a_triangle_is_mirrored(tmp_path):
    matrix = saved(tmp_path, ",D,007,B\nD\n007,3\nB,5,6\n", "m.csv")
    instance, notices = told(saved(tmp_path, BARE), matrix=matrix)
    assert instance.distances.tolist() == [[0, 3, 5], [3, 0, 6], [5, 6, 0]]
    assert "triangle" in notices


def test_the_corner_gives_the_unit(tmp_path):
    metres, hours = saved(tmp_path, "m" + MATRIX, "m.csv"), saved(tmp_path, "h" + MATRIX, "t.csv")
    instance = read(saved(tmp_path, LOCATED), matrix=metres, durations=hours)
    assert (instance.distance(0, 2), instance.travel_time(0, 2)) == (0.002, 120)
    unmarked = saved(tmp_path, ",D,007,B\nD,0,15000,31000\n007,1,0,1\nB,1,1,0\n", "m.csv")
    assert "looks like metres" in told(saved(tmp_path, LOCATED), matrix=unmarked)[1]


def test_times_alone_are_the_cost_only_without_coordinates(tmp_path):
    times = saved(tmp_path, MATRIX.replace("1.5", "0:01:30"), "t.csv")
    assert read(saved(tmp_path, BARE), durations=times).distances.tolist() == VALUES
    located = read(saved(tmp_path, LOCATED), durations=times)
    assert located.distances is None and located.durations.tolist() == VALUES


def test_a_matrix_for_an_instance_that_is_no_table(tmp_path):
    plain = Instance.from_arrays([(0, 0)], [(1, 1), (2, 2)], ids=["D", "007", "B"])
    assert read(plain, matrix=saved(tmp_path, MATRIX, "m.csv")).distances.tolist() == VALUES


FAULTS = {
    MATRIX.replace("B,5,6,0\n", ""): "no row for 'B'",
    MATRIX.replace(",B\n", ",C\n"): "no column for 'B'",
    MATRIX + "B,1,1,0\n": "'B' twice",
    MATRIX.replace("1.5", "far"): "line 2, column '007', from 'D': 'far' is not a number",
    MATRIX.replace("1.5", "-2"): "from 'D' to '007', -2 is negative",
    MATRIX.removesuffix(",6,0\n"): "cut short",
    "0,1,2\n3,4,0\n5,6,0\n": "its diagonal is not 0",
    "from,to,km\nD,B,1\n": "no row for '007'",
    "from,to,km\nD,B,1\nD,007,1\nD,B,2\n": "from 'D' to 'B' comes again",
    MATRIX.replace("1.5", "1,5"): "row 2 has 5 cells",
    "0,1\n3,0\n": "names none of",
    "," + ",".join(["D", *map(str, range(6000))]): "past the limit of 5,000",
}


@pytest.mark.parametrize(("text", "cause"), FAULTS.items(), ids=FAULTS.values())
def test_a_fault_is_named(tmp_path, text, cause):
    message = refusal(saved(tmp_path, BARE), matrix=saved(tmp_path, text, "m.csv"))
    assert "m.csv" in message and cause in message


def osrm(folder, order, **changes):
    """The response for the places D, 007 and B, requested in this order."""
    table = np.array(VALUES)[np.ix_(order, order)]
    spots = [[13.3, 52.4001], [13.4001, 52.5], [13.5, 52.6]]
    waypoints = [{"location": spots[place], "distance": 12.0} for place in order]
    response = {"distances": (1000 * table).tolist(), "durations": (120 * table).tolist()}
    response |= {"code": "Ok", "sources": waypoints, "destinations": waypoints}
    return saved(folder, json.dumps(response | changes), "osrm.json")


@pytest.mark.parametrize(
    ("stops", "order"), [(BARE, [1, 0, 2]), (LOCATED, [1, 0, 2]), (LOCATED, [2, 0, 1])]
)
def test_osrm_goes_by_position_or_else_by_the_order_of_the_rows(tmp_path, stops, order):
    instance = read(saved(tmp_path, stops), matrix=osrm(tmp_path, order))
    assert instance.distances.tolist() == VALUES
    assert (instance.durations / 2).tolist() == VALUES


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"code": "TooBig"}, "TooBig"),
        ({"durations": [[0, None, 1], [1, 0, 1], [1, None, 0]]}, "'007' cannot be reached"),
        ({"durations": [[0, 1, 2]]}, "not a square"),
        ({"sources": [{"location": [52.4, 13.3]}] * 3, "destinations": None}, "longitudes first"),
    ],
)
def test_a_wrong_osrm_table_is_refused(tmp_path, changes, cause):
    assert cause in refusal(saved(tmp_path, LOCATED), matrix=osrm(tmp_path, [0, 1, 2], **changes))
