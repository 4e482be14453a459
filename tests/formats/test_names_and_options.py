import math

import pytest

from parallel_mdvrp.formats.benchmarks.best_known import published_costs
from parallel_mdvrp.formats.benchmarks.inventory import instances_at_hand
from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.reading import read, read_all
from parallel_mdvrp.formats.writing import write_instance
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.generators.chao import CHAO
from parallel_mdvrp.model.vehicles import Reloads
from tests.samples import CORDEAU, SOLOMON, VRPLIB, edited, parsed, saved


@pytest.fixture
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PMDVRP_DATA", str(tmp_path))
    return tmp_path


def test_built_in_instances_equal_the_published_files(public_data):
    for name in CHAO:
        built, published = read(name), read(public_data("cordeau") / name)
        assert (built.ids, built.fingerprint) == (published.ids, published.fingerprint)


def test_every_published_cost_finds_its_instance(public_data):
    public_data("cordeau"), public_data("cordeau-tw")
    for name, published in published_costs().items():
        assert read(name).best_known == published.cost


def test_a2_is_pr01_with_a_central_fleet(public_data):
    base, instance = read(public_data("cordeau") / "pr01"), read("A2")
    assert instance.ids[:5] == ("49", "50", "51", "52", "53")
    assert instance.coords[4] == pytest.approx(base.coords[:4].mean(axis=0))
    assert instance.vehicles.tolist() == [0, 0, 0, 0, 4]
    assert (instance.max_duration[4], instance.capacity[4]) == (600, 150)
    assert instance.stop_time.tolist() == [15] * 5 + list((base.service + base.demand / 4)[4:])


@pytest.mark.parametrize("name", ["p12", "mine"])
def test_a_folder_hides_a_name_only_if_it_holds_instances(data_folder, monkeypatch, name):
    write_instance(data_folder / "mine.txt", read("p12"))
    (folder := data_folder / "a/b" / name).mkdir(parents=True)
    (folder / "run.json").write_text("{}")
    monkeypatch.chdir(folder.parent)
    assert read(name).name == name
    assert [each.name for each in read_all([name], InstanceOptions(), print)] == [name]
    write_instance(folder / "inside.txt", read("p13"))
    assert [each.name for each in read_all([name], InstanceOptions(), print)] == ["inside"]


def test_a_best_known_follows_the_content_not_the_name(tmp_path):
    write_instance(tmp_path / "mine.txt", read("p12"))
    assert read(tmp_path / "mine.txt").best_known == 1318.95
    notices, text = [], edited((tmp_path / "mine.txt").read_text(), "0 60", "0 61")
    assert read(saved(tmp_path, text, "p12"), notify=notices.append).best_known is None
    assert "differs from the published p12" in notices[0]


@pytest.mark.parametrize(
    ("options", "field", "value"),
    [
        ({"fleet_limit": False}, "vehicles", [math.inf] * 2),
        ({"fleet_limit": False, "vehicles": 7}, "vehicles", [7, 7]),
        ({"max_duration": 300}, "max_duration", [300, 300]),
        ({"reload": True, "docking_time": 4}, "reloads", Reloads((0, 1), docking_time=4)),
        ({"open_routes": True}, "open_routes", True),
        ({"vehicle_cost": 9}, "vehicle_cost", 9),
    ],
)
def test_an_option_changes_the_problem_and_drops_its_best_known(options, field, value):
    notices = []
    instance = read("p12", notify=notices.append, **options)
    found = getattr(instance, field)
    assert (found.tolist() if isinstance(value, list) else found) == value
    assert instance.best_known is None
    assert "best known (1318.95) is unused" in notices[-1]


def test_an_option_that_changes_nothing_says_so(tmp_path):
    notices = []
    assert parsed(tmp_path, CORDEAU, capacity=99, notify=notices.append).capacity[0] == 10
    assert "--capacity 99 is NOT used" in notices[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"docking_time": 5}, "add --reload"),
        ({"vehicle_cost": -1}, "--vehicle-cost is -1"),
        ({"capacity": math.nan}, "--capacity is nan"),
        ({"vehicles": 1.5}, "whole number"),
        ({"reload": "no"}, "true or false"),
        ({"capcity": 5}, "unknown instance option 'capcity'"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        read("p12", **options)


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("pr05", "pmdvrp fetch cordeau"),
        ("a2", "built from pr01.*pmdvrp fetch cordeau"),
        ("b1", "pmdvrp generate --kind b1"),
        ("p211", "did you mean p21"),
        ("x" * 5000, "check the path"),
    ],
    ids=range(5),
)
def test_a_missing_name_comes_with_a_remedy(data_folder, name, remedy):
    with pytest.raises(InputError, match=remedy):
        read(name)


def test_names_are_found_in_the_data_folder(data_folder):
    (data_folder / "set").mkdir()
    saved(data_folder / "set", SOLOMON, "Mine.txt")
    saved(data_folder, CORDEAU[:30], "broken")
    assert read("mine").num_customers == 2
    notices = []
    assert [instance.name for instance in instances_at_hand(notices.append)] == ["Mine", *CHAO]
    assert "broken" in notices[0]


def test_a_folder_gives_its_instances_in_natural_order_under_distinct_names(tmp_path):
    files = {"n10.vrp": VRPLIB, "n9": CORDEAU, "n9.txt": SOLOMON, "README.md": "Notes"}
    for name, text in files.items():
        saved(tmp_path, text, name)
    instances = read_all([tmp_path], InstanceOptions(), print)
    assert [instance.name for instance in instances] == ["n9", "n9-2", "n10"]
    assert [instance.name for instance in read_all([], InstanceOptions(), print)] == ["p21"]
