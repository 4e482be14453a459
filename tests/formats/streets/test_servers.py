"""--roads with a URL, against a stand-in whose distances are known."""

import json
from importlib.util import find_spec

import numpy as np
import pytest

from parallel_mdvrp import InputError, RunError, Solution, export, read
from parallel_mdvrp.formats.streets import servers
from parallel_mdvrp.model.parts.travel import roads_of
from parallel_mdvrp.model.support.roads import NO_ROAD
from parallel_mdvrp.runner.config.file import options_for
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.sheets import refusal, saved, told, workbook
from tests.streets import grid_metres, grid_server, monaco_day, monaco_sheets

TOO_BIG = 400, {"code": "TooBig", "message": "Too many table coordinates"}


def stops(folder, count=12, *more):
    rows = [f"{row[0]},stop,{row[4]},{row[5]}" for row in monaco_sheets(count)["Stops"][1:]]
    return saved(folder, "\n".join(["id,type,lat,lon", "D,depot,43.73,7.42", *rows, *more]))


def fleet(folder, *vehicles):
    return saved(folder, workbook(**monaco_sheets(3) | {"Vehicles": vehicles}), "day.xlsx")


def assert_right(instance):
    metres = np.array([[grid_metres(a, b) for b in instance.coords] for a in instance.coords])
    assert instance.distances == pytest.approx(metres / 1000, abs=2e-4)
    assert instance.durations == pytest.approx(metres / 600, abs=3e-4)


def assert_fails(folder, trouble, kind, words):
    with grid_server(trouble) as server, pytest.raises(kind, match=f"{server.url} .*{words}"):
        read(stops(folder), roads=server.url)
    assert len(server.asked) <= 5
    assert not list(folder.glob("cache/roads/*.npz"))


@pytest.mark.parametrize(
    "trouble",
    [
        lambda number, size, reply: None,
        lambda number, size, reply: size > 7 and TOO_BIG,
        lambda number, size, reply: size > 30 and (414, "<html>URI too long</html>"),
        lambda number, size, reply: number % 3 and (503, "busy"),
        lambda number, size, reply: number == 2 and "hang up",
    ],
    ids=["sound", "small tables", "short addresses", "busy", "hangs up once"],
)
def test_the_matrix_is_right(tmp_path, trouble):
    with grid_server(trouble) as server:
        assert_right(read(stops(tmp_path, 25, "twin,stop,43.73,7.42"), roads=server.url))


def test_blocks_fit_the_default_limit_and_progress_is_shown(tmp_path):
    with grid_server() as server:
        instance, said = told(stops(tmp_path, 130), roads=f"{server.url}/table/v1/driving/")
    assert_right(instance)
    assert sorted(size for _, size in server.asked)[1:] == [62, 131, 131, 200]
    assert f"distances and times from {server.url}: 58%" in said


@pytest.mark.parametrize(
    "is_silent",
    [lambda number, size: number == 2, lambda number, size: size > 60],
    ids=["once", "to large blocks"],
)
def test_a_silent_server_is_asked_again_and_then_for_less(tmp_path, monkeypatch, is_silent):
    monkeypatch.setattr(servers, "READ_SECONDS", 0.5)
    with grid_server(lambda n, size, reply: is_silent(n, size) and "stay silent") as server:
        assert_right(read(stops(tmp_path, 35), roads=server.url))


def test_a_server_that_never_answers_is_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr(servers, "READ_SECONDS", 0.3)
    assert_fails(tmp_path, lambda *_: "stay silent", RunError, "no answer within 0.3 s")


@pytest.mark.parametrize(
    ("trouble", "kind", "words"),
    [
        (lambda n, size, reply: n > 1 and "hang up", RunError, "hung up"),
        (lambda n, size, reply: (500, "oops"), RunError, "status 500"),
        (lambda n, size, reply: TOO_BIG, InputError, "TooBig.*raise its limits"),
        (lambda n, size, reply: (200, "<html>"), InputError, "no reply of OSRM's"),
        (lambda n, size, reply: (302, ""), InputError, "status 302"),
        (lambda n, size, reply: (400, {"code": "NoSegment"}), InputError, "NoSegment"),
        (lambda n, size, reply: reply.pop("distances") and None, InputError, "did not give"),
        (lambda n, size, reply: reply["durations"].pop() and None, InputError, "did not give"),
    ],
)
def test_a_failing_server_is_a_clear_error(tmp_path, trouble, kind, words):
    assert_fails(tmp_path, trouble, kind, words)


def test_no_proxy_hears_the_addresses(tmp_path, monkeypatch):
    with grid_server() as server, grid_server() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        read(stops(tmp_path), roads=server.url)
    assert server.asked and not proxy.asked


def test_a_table_is_kept_until_the_server_changes(tmp_path):
    with grid_server() as server:
        first, again = (read(stops(tmp_path), roads=server.url) for _ in range(2))
        assert [size for _, size in server.asked].count(26) == 1
        assert again.fingerprint == first.fingerprint
        next(tmp_path.glob("cache/roads/*.npz")).write_bytes(b"PK")
        assert_right(read(stops(tmp_path), roads=server.url))
        server.speed = 5
        slower = read(stops(tmp_path), roads=server.url)
    assert slower.durations == pytest.approx(2 * first.durations)


def test_a_stop_far_from_a_road_is_named(tmp_path):
    with grid_server() as server:
        said = told(stops(tmp_path, 3, "hut,stop,43.764,7.42"), roads=server.url)[1]
        assert "moved 'hut' by 0.4 km" in said
        far = stops(tmp_path, 3, "Lyon,stop,45.76,4.83")
        assert "moved 'Lyon' by 222.4 km" in refusal(far, roads=server.url)
        assert read(far, roads=server.url, max_snap=223).num_customers == 4


def test_a_stop_without_a_road_is_named(tmp_path):
    def island(number, size, reply):
        for row in reply["distances"][:-1]:
            row[-1] = None

    with grid_server(island) as server:
        path = stops(tmp_path, 3, "isle,stop,43.73,7.5")
        assert "'isle' cannot be reached" in refusal(path, roads=server.url)
        assert read(path, roads=server.url, allow_unserved=True).distances[0, -1] == NO_ROAD


def test_each_profile_needs_a_server_of_its_own(tmp_path):
    day = monaco_day(tmp_path, 3)
    with grid_server() as cars, grid_server(speed=4) as bicycles:
        assert "--roads-for 'bicycle=URL'" in refusal(day, roads=cars.url)
        assert not cars.asked
        instance = read(day, roads=cars.url, roads_for=f"Bicycle={bicycles.url}")
    van, bike = (roads_of(instance, instance.fleet[at]) for at in (0, -1))
    assert bike.durations == pytest.approx(2.5 * van.durations)


def test_a_vehicle_keeps_its_own_speed_or_matrix(tmp_path):
    rows = [["Vehicle", "Speed (km/h)"], ["Van", None], ["Cargo bike", 15], ["Lorry", None]]
    ones = saved(tmp_path, str((1 - np.eye(4)).tolist()), "minutes.json")
    with grid_server() as server:
        others = {"roads_for": f"cargo bike={server.url}", "durations_for": f"Lorry={ones}"}
        instance = read(fleet(tmp_path, *rows), roads=server.url, **others)
    van, bike, lorry = (roads_of(instance, each) for each in instance.fleet)
    assert van.durations is instance.durations and lorry.durations.sum() == 12
    assert (bike.durations, bike.speed) == (None, 0.25)
    assert lorry.distances is instance.distances


def test_vrooms_problems_go_by_the_streets_too(tmp_path):
    vehicles = [
        {"id": k, "start": [7.42, 43.73], "profile": p} for k, p in enumerate(["car", "bike"])
    ]
    problem = {"vehicles": vehicles, "jobs": [{"id": 1, "location": [7.42, 43.74]}]}
    path = saved(tmp_path, json.dumps(problem), "day.json")
    with grid_server() as cars, grid_server(speed=4) as bicycles:
        instance = read(path, roads=cars.url, roads_for=f"bike={bicycles.url}")
    costs = [Solution.from_tours(instance, [(kind, 1)]).cost for kind in (0, 1)]
    assert costs == pytest.approx([100, 250])


def test_what_cannot_be_routed_is_refused_before_anything_is_asked(tmp_path):
    lorry = fleet(tmp_path, ["Vehicle", "Profile"], ["Big", "hgv"])
    with grid_server() as server:
        assert "no profile 'hgv'; add --roads-for 'hgv=car'" in refusal(lorry, roads=server.url)
        assert "latitudes and longitudes" in refusal("p21", roads=server.url)
        assert "no vehicle's profile" in refusal(lorry, roads=server.url, roads_for="Van=car")
        assert "takes the place of --matrix" in refusal(lorry, roads=server.url, matrix="m.csv")
        said = refusal(lorry, roads=server.url.replace("//", "//me:secret@"))
        assert "no password" in said and "secret" not in said
    assert "add --roads" in refusal(lorry, roads_for="hgv=car")
    assert "begins with http://" in refusal(lorry, roads="localhost:5000")
    assert not server.asked


@pytest.mark.skipif(bool(find_spec("osrm")), reason="the extra is installed")
def test_without_the_extra_the_message_says_what_to_install(tmp_path):
    assert 'pip install ".[roads]"' in refusal(stops(tmp_path), roads="city.osm.pbf")


def line_in(path):
    return json.loads(path.read_text(encoding="utf-8"))["features"][0]["geometry"]["coordinates"]


def test_a_long_route_is_traced_in_parts_and_outlasts_the_server(tmp_path):
    with grid_server(lambda number, size, reply: size > 6 and TOO_BIG) as server:
        instance = read(stops(tmp_path), roads=server.url)
        export(
            instance,
            plan := Solution.from_tours(instance, [tuple(range(13))]),
            tmp_path / "a.geojson",
        )
    assert len(line := line_in(tmp_path / "a.geojson")) == 2 * 13 + 1
    assert line[::2] == instance.coords[[*range(13), 0]].tolist()
    save_instance(tmp_path, instance)
    export(load_instance(tmp_path, "stops"), plan, tmp_path / "b.geojson")
    assert line_in(tmp_path / "b.geojson") == line


def test_a_run_folder_asks_no_server_and_a_failure_loses_no_page(tmp_path):
    said = []
    with grid_server() as server:
        save_instance(tmp_path, instance := read(stops(tmp_path, 2), roads=server.url))
        plan = Solution.from_tours(instance, [(0, 1, 2)])
        export(load_instance(tmp_path, "stops"), plan, tmp_path / "a.html", notify=said.append)
        assert {request for request, _ in server.asked} == {"table"}
        server.trouble = lambda *_: "hang up"
        export(instance, plan, tmp_path / "b.html", notify=said.append)
    assert "the run folder lacks" in said[0] and "hung up" in said[1]
    assert "Some legs are drawn straight" in (tmp_path / "b.html").read_text(encoding="utf-8")


def test_in_a_config_only_files_are_beside_it(tmp_path):
    text = 'roads = "http://127.0.0.1:9"\nroads_for = ["a=foot", "b=own.lua"]'
    options = options_for((), saved(tmp_path, text, "c.toml"), {}, print)
    assert options == {
        "roads": "http://127.0.0.1:9",
        "roads_for": ["a=foot", f"b={tmp_path}/own.lua"],
    }
