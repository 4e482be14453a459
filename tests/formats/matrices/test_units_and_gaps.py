"""What a matrix's numbers mean: their unit, a triangle, and pairs without a road."""

import numpy as np
import pytest

from parallel_mdvrp import InfeasibleError, InputError, Route, Solution, check, read, solve
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.support.roads import NO_ROAD
from tests.samples import CORDEAU
from tests.sheets import refusal, saved, told, workbook

STOPS = "id,type\nD,depot\nA,customer\nB,customer\n"
FAR = "id,type,lat,lon\nD,depot,52,5\nA,customer,52.5,5\n"
ROADS = [[0, 5, 6], [5, 0, 2], [6, 2, 0]]
MILE = 1.609344


def grid(corner="", values=ROADS, ids="DABC"):
    ids = list(ids[: len(values)])
    return [[corner, *ids], *([name, *row] for name, row in zip(ids, values, strict=True))]


def text(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("content", "name", "options", "scale"),
    [
        (text(grid("miles")), "m.csv", {}, MILE),
        (text(grid("Distance [mi]")), "m.csv", {}, MILE),
        ("Road distances in metres\n" + text(grid()), "m.csv", {}, 0.001),
        ("Monday's last mile, day 2\n" + text(grid()), "m.csv", {}, 1),
        (text(grid()), "road_miles.csv", {}, MILE),
        (text(grid()), "m.csv", {"distance_unit": "mi"}, MILE),
        (text(grid("km")), "m.csv", {"distance_unit": "mi"}, 1),
        (workbook(**{"Distance (m)": grid()}), "m.xlsx", {}, 0.001),
        ("from,to,DistanceMeters\nD,A,5\nD,B,6\nA,B,2\n", "m.csv", {}, 0.001),
        ("from,to,distance,unit\nD,A,5,mi\nD,B,6,mi\nA,B,2,mi\n", "m.csv", {}, MILE),
        (workbook(**{"Driving distance mi": grid()}), "m.xlsx", {}, MILE),
        (f'{{"distances": {ROADS}, "unit": "km"}}', "m.json", {}, 1),
    ],
    ids=range(12),
)
def test_distances_become_kilometres(tmp_path, content, name, options, scale):
    instance = read(saved(tmp_path, STOPS), matrix=saved(tmp_path, content, name), **options)
    assert instance.distances == pytest.approx(scale * np.array(ROADS))
    assert instance.durations is None


def test_miles_take_the_time_of_miles(tmp_path):
    matrix = saved(tmp_path, text(grid("miles", [[0, 40], [40, 0]])), "m.csv")
    with pytest.raises(InputError, match=r"takes 193\.1"):
        require_servable(read(saved(tmp_path, FAR), matrix=matrix, max_duration=150))


@pytest.mark.parametrize(("value", "unit", "km"), [(40, "mi", 40 * MILE), (64_000, "m", 64)])
def test_distances_that_cannot_be_kilometres_need_their_unit_for_times(tmp_path, value, unit, km):
    stops = saved(tmp_path, FAR)
    matrix = saved(tmp_path, text(grid("", [[0, value], [value, 0]])), "m.csv")
    assert f"--distance-unit {unit}" in told(stops, matrix=matrix)[1]
    assert f"--distance-unit {unit} " in refusal(stops, matrix=matrix, max_duration=500)
    assert read(stops, matrix=matrix, max_duration=500, speed=25).distance(0, 1) == value
    assert read(stops, matrix=matrix, max_duration=500, distance_unit=unit).distance(0, 1) == km


def test_a_list_of_pairs_gives_distances_and_times(tmp_path):
    pairs = "origin,destination,duration_s,distance_km\nD,A,60,5\nD,B,90,6\nA,B,30,2\nB,A,45,2\n"
    instance, notices = told(saved(tmp_path, STOPS), matrix=saved(tmp_path, pairs, "m.csv"))
    assert instance.distances.tolist() == ROADS
    assert instance.durations.tolist() == [[0, 1, 1.5], [1, 0, 0.5], [1.5, 0.75, 0]]
    assert "one direction only" in notices


@pytest.mark.parametrize(("value", "unit", "minutes"), [(3600, "s", 60), (1.5, "h", 90)])
def test_times_that_cannot_be_minutes_need_their_unit(tmp_path, value, unit, minutes):
    stops = saved(tmp_path, FAR)
    times = saved(tmp_path, text(grid("", [[0, value], [value, 0]])), "t.csv")
    assert f"--time-unit {unit} " in refusal(stops, durations=times)
    assert read(stops, durations=times, time_unit=unit).travel_time(0, 1) == minutes


def test_times_without_a_unit_beside_seconds_need_theirs(tmp_path):
    stops = saved(tmp_path, "id,type,service_s\nD,depot,\nA,customer,60\nB,customer,60\n")
    assert "--time-unit s" in refusal(stops, durations=saved(tmp_path, text(grid()), "t.csv"))


def test_distances_are_no_travel_times(tmp_path):
    kilometres = saved(tmp_path, text(grid("km")), "t.csv")
    assert "no travel times" in refusal(saved(tmp_path, STOPS), durations=kilometres)


def test_sheets_are_chosen_by_their_units_or_by_name(tmp_path):
    stops, slow = saved(tmp_path, STOPS), (120 * np.array(ROADS)).tolist()
    sheets = {"Strecke (km)": grid(), "Fahrt (s)": grid("", slow)}
    path = saved(tmp_path, workbook(**sheets), "roads.xlsx")
    instance = read(stops, matrix=path, durations=path)
    assert instance.distances.tolist() == (instance.durations / 2).tolist() == ROADS
    path = saved(tmp_path, workbook(Car=grid(), Bike=grid("", slow)), "roads.xlsx")
    assert "roads.xlsx#Car" in refusal(stops, matrix=path)
    assert read(stops, matrix=f"{path}#bike").distances.tolist() == slow
    assert "its sheets are 'Car', 'Bike'" in refusal(stops, matrix=f"{path}#Van")


@pytest.mark.parametrize(
    "content",
    [
        ",D,A,B\nD,0,0,0\nA,5,0,0\nB,6,2,0\n",
        ",D,A,B\nD,0,5,6\nA,0,0,2\nB,0,0,0\n",
        ",D,A,B\nD,-,5,6\nA,-,-,2\nB,-,-,-\n",
        ",B,A,D\nB,0,2,6\nA,,0,5\nD,,,0\n",
        "0\n5,0\n6,2,0\n",
        "0 5 6\n0 2\n0\n",
    ],
)
def test_half_a_matrix_is_mirrored(tmp_path, content):
    instance, notices = told(saved(tmp_path, STOPS), matrix=saved(tmp_path, content, "m.csv"))
    assert instance.distances.tolist() == ROADS and "triangle" in notices


def without_road(tmp_path, mark, **options):
    """The shortest tour would go from A to C."""
    values = [[0, 10, 20, 10], [10, 0, 45, mark], [20, 45, 0, 30], [10, mark, 30, 0]]
    stops = saved(tmp_path, STOPS + "C,customer\n")
    return told(stops, matrix=saved(tmp_path, text(grid("", values)), "m.csv"), **options)


@pytest.mark.parametrize("mark", ["", 0, -1, "x", "inf", "null", 999, 99999, 1e6, 2**31 - 1, 1e30])
def test_every_mark_for_no_road(tmp_path, mark):
    instance, notices = without_road(tmp_path, mark)
    assert np.argwhere(instance.distances == NO_ROAD).tolist() == [[1, 3], [3, 1]]
    assert "no road for 2 pairs, such as from 'A' to 'C'" in notices


def test_no_plan_takes_a_missing_road(tmp_path):
    instance, _ = without_road(tmp_path, "", speed=30)
    assert solve(instance, iterations=300).cost == 80
    plan = Solution("stops", 0, (Route("D", ("A", "C", "B")),))
    assert "route 1: there is no road from 'A' to 'C'" in check(instance, plan).violations
    assert read(instance, max_duration=70).max_duration.tolist() == [70]


def test_a_fleet_that_needs_a_missing_road_has_no_plan(tmp_path):
    matrix = saved(tmp_path, ",D,A,B\nD,0,5,6\nA,5,0,9999\nB,6,9999,0\n", "m.csv")
    with pytest.raises(InfeasibleError, match="no road from"):
        solve(saved(tmp_path, STOPS), matrix=matrix, vehicles=1, iterations=300)


def test_a_place_without_any_road_is_named(tmp_path):
    stops, cut_off = saved(tmp_path, STOPS), [[0, 5, 2**31 - 1], [5, 0, 2**31 - 1], [5, 2, 0]]
    matrix = saved(tmp_path, text(grid("km", cut_off)), "m.csv")
    assert "m.csv: 'B' cannot be reached" in refusal(stops, matrix=matrix)
    matrix = saved(tmp_path, text(grid("km", np.transpose(cut_off).tolist())), "m.csv")
    assert "'B' cannot be left" in refusal(stops, matrix=matrix)
    assert read(stops, matrix=matrix, open_routes=True).distance(1, 2) == 2


@pytest.mark.parametrize(
    "values",
    [
        [[0, 20, 20, 9], [20, 0, 0, 15], [20, 0, 0, 15], [9, 15, 15, 0]],
        [[0, 5, 6, 7], [0, 0, 2, 3], [0, 2, 0, 4], [0, 3, 4, 0]],
        [[0, 999, 950, 20], [999, 0, 60, 980], [950, 60, 0, 940], [20, 980, 940, 0]],
    ],
    ids=["two on one spot", "a free way back", "a long way"],
)
def test_true_zeros_and_large_values_stay(tmp_path, values):
    matrix = saved(tmp_path, text(grid("", values)), "m.csv")
    stops = saved(tmp_path, STOPS + "C,customer\n")
    assert read(stops, matrix=matrix).distances.tolist() == values


def test_rows_without_ids_follow_a_benchmark_file_whose_depots_come_last(tmp_path):
    path = saved(tmp_path, CORDEAU, "sample")
    numbers = np.arange(1, len(read(path).ids) + 1)
    matrix = saved(tmp_path, text(np.abs(numbers[:, None] ** 2 - numbers**2).tolist()), "m.csv")
    instance, notices = told(path, matrix=matrix)
    assert instance.distance(instance.index["1"], instance.index["3"]) == 8
    assert "in the order of their rows: '1', '2'" in notices
