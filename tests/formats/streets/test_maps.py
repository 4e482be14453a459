"""--roads with Monaco's map, beside a real osrm-routed on loopback."""

import json
import shutil
from importlib.resources import files
from itertools import pairwise
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pytest

from parallel_mdvrp import RunError, Solution, export, read
from parallel_mdvrp.formats.streets.maps import Map
from parallel_mdvrp.model.metric import Metric, point_distance
from parallel_mdvrp.model.parts.streets import Router
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.command_line import pmdvrp
from tests.sheets import refusal, saved, told
from tests.streets import monaco_day, osrm_routed

pytest.importorskip("osrm", reason="the extra 'roads' is not installed")
TWO = "id,type,lat,lon\nD,depot,43.7283,7.4158\na,stop,43.74,7.425\n"


@pytest.fixture
def monaco(public_data):
    return public_data("osm") / "monaco.osm.pbf"


def prepared(monaco, profile):
    return Map(Router(str(monaco), profile), print).folder / "map.osrm"


def leg_by(url, *points):
    places = ";".join(f"{lon},{lat}" for lon, lat in points)
    with build_opener(ProxyHandler({})).open(f"{url}/route/v1/any/{places}") as reply:
        return json.load(reply)["routes"][0]


def test_a_day_goes_from_the_workbook_to_the_page_on_the_legs_of_a_real_server(monaco, tmp_path):
    day, outputs = monaco_day(tmp_path, 200), ["-o", "plan.html", "-o", "plan.geojson"]
    # Compiling would take a minute, and the search is not what is tested here.
    options = {"cwd": tmp_path, "env": {"NUMBA_DISABLE_JIT": "1"}}
    pmdvrp("solve", day, "--roads", monaco, "--iterations", 3, *outputs, **options)
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "© OpenStreetMap contributors<" in page and "200 Sample Street" in page
    plan = json.loads((tmp_path / "plan.geojson").read_text(encoding="utf-8"))
    instance, said = told(day, roads=monaco)
    assert "preparing" not in said and "Cargo bike" in {r["vehicle"] for r in plan["routes"]}
    for route, feature in zip(plan["routes"], plan["features"], strict=False):
        profile = "bicycle" if route["vehicle"] == "Cargo bike" else "car"
        points = instance.coords[[0, *map(instance.index.get, route["stops"]), 0]].tolist()
        with osrm_routed(prepared(monaco, profile)) as (url, _):
            legs = [leg_by(url, *leg) for leg in pairwise(points)]
        assert route["distance"] == pytest.approx(
            sum(leg["distance"] for leg in legs) / 1000, rel=1e-3
        )
        left = [route["departure"], *np.add(route["starts"], 8)][:-1]
        seconds = 60 * np.subtract(route["arrivals"], left)
        assert seconds == pytest.approx([leg["duration"] for leg in legs[:-1]], abs=0.25)
        line = pairwise(feature["geometry"]["coordinates"])
        drawn = sum(point_distance(Metric.GREAT_CIRCLE, *step) for step in line)
        assert drawn == pytest.approx(route["distance"], rel=0.01)


def test_a_real_server_with_a_low_limit_gives_the_maps_matrix_until_it_dies(monaco, tmp_path):
    day, by_car = monaco_day(tmp_path, 120), {"roads_for": "bicycle=car"}
    own = read(day, roads=monaco, **by_car)
    with osrm_routed(prepared(monaco, "car"), "--max-table-size", "30") as (url, process):
        served = read(day, roads=url, **by_car)
        process.kill()
        with pytest.raises(RunError, match="cannot be reached"):
            read(day, roads=url, **by_car)
    assert served.distances == pytest.approx(own.distances, abs=1e-3)
    assert served.durations == pytest.approx(own.durations, abs=1e-3)


def test_a_stop_outside_the_map_is_named(monaco, tmp_path):
    assert "moved 'Lyon' by" in refusal(saved(tmp_path, TWO + "Lyon,stop,45.76,4.83"), roads=monaco)


def test_a_profile_of_ones_own(monaco, tmp_path):
    shutil.copytree(files("osrm") / "share/profiles", tmp_path / "own")
    day = monaco_day(tmp_path, 3)
    own, usual = (
        read(day, roads=monaco, roads_for=f"car={p}") for p in (tmp_path / "own/foot.lua", "foot")
    )
    assert (own.durations == usual.durations).all()
    assert own.durations.sum() > own.distances.sum() * 10, "walking takes over 10 minutes per km"


def test_a_stored_instance_needs_the_map_only_for_new_legs(monaco, tmp_path):
    copy, said = shutil.copy(monaco, tmp_path), []
    save_instance(tmp_path, instance := read(saved(tmp_path, TWO), roads=copy))
    plan = Solution.from_tours(instance, [(0, 1)])
    export(load_instance(tmp_path, "stops"), plan, tmp_path / "a.html", notify=said.append)
    assert not said
    (tmp_path / monaco.name).unlink()
    export(load_instance(tmp_path, "stops"), plan, tmp_path / "a.html", notify=said.append)
    assert "drawn as straight lines" in said[0]


@pytest.mark.parametrize("size", [0, 100_000])
def test_a_damaged_or_missing_map_is_named(monaco, tmp_path, size):
    stops, cut = saved(tmp_path, TWO), saved(tmp_path, monaco.read_bytes()[:size], "cut.osm.pbf")
    assert "cut.osm.pbf: OSRM cannot prepare it" in refusal(stops, roads=cut)
    assert "no such file" in refusal(stops, roads=tmp_path / "none.osm.pbf")
    assert not [each for each in (tmp_path / "cache/roads").iterdir() if each.is_dir()]
