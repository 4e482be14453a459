import shutil
from collections import defaultdict

import pytest

from parallel_mdvrp.dynamic.audit import restricted
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.runner.dynamic.config import DaysConfig
from parallel_mdvrp.runner.jobs import MAX_LOSSES, Ending
from tests.brute_force import optimum
from tests.dynamic.folders import begin, contents, reopen, work_off
from tests.strategies import random_instance

INSTANCE = random_instance(1, 6, 2, ["windows"])
GRID = {"days": 2, "epochs": "1,4", "moves": 1000}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return contents(work_off(*begin(tmp_path_factory.mktemp("days"), INSTANCE, **GRID)))


def test_grid_points_share_their_static_and_reactive_days(whole):
    policies = [row["policy"] for row in whole["days"] if row["day"] == 1]
    assert policies == ["static", "partial", "partial", "reactive"]


def test_all_policies_meet_the_same_calls_and_static_is_optimal(whole):
    calls = defaultdict(set)
    for row in whole["stops"]:
        if row["stop"] != row["depot"]:
            calls[row["day"], row["setup"]].add((row["stop"], row["called"]))
    assert calls[0, 0] != calls[1, 0]
    for row in whole["days"]:
        own = calls[row["day"], row["setup"]]
        assert own == calls[row["day"], 0] and len(own) == row["served"] + row["rejected"]
        if row["policy"] == "static":
            least = optimum(restricted(INSTANCE, [name for name, _ in own]))
            assert row["distance"] == pytest.approx(least)


def test_a_resume_repeats_the_run_even_after_a_kill_between_the_tables(whole, tmp_path):
    folder = tmp_path / "run"
    work_off(*begin(folder, INSTANCE, **GRID), jobs=2)
    shutil.copytree(folder / "days", tmp_path / "earlier")
    work_off(*reopen(folder), jobs=3)
    shutil.rmtree(folder / "days")
    shutil.move(tmp_path / "earlier", folder / "days")
    assert contents(work_off(*reopen(folder))) == whole


@pytest.mark.parametrize(("status", "attempts"), [("lost", MAX_LOSSES), ("failed", 1)])
def test_only_a_lost_day_is_tried_again_and_not_for_ever(tmp_path, status, attempts):
    schedule, writer = begin(tmp_path, INSTANCE, **GRID)
    for _ in range(attempts):
        job = schedule.next_job(1)
        assert (job.work.day, job.work.setup.name, schedule.failure()) == (0, "static", None)
        schedule.ended(job, Ending(status, "no memory"))
    assert schedule.failure() == "day 0 of static routing failed: no memory"
    assert (schedule.demand(), schedule.next_job(1)) == (0, None)
    writer.close("failed")


def test_settings_are_read_however_they_are_listed():
    given = {"horizon": ["24, 48.0", 24], "waiting": " Forward,HYBRID", "epochs": range(1, 3)}
    command = DaysConfig.of("my day.txt", given | {"vehicles": 3, "peak": None}).command()
    assert command == (
        "pmdvrp dynamic 'my day.txt' --vehicles 3 --epochs 1,2 --horizon 24,48 "
        "--waiting forward,hybrid --days 50 --seed 0"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"request_prob": "75"}, "--request-prob is 75; it must be a number from 0 to 1"),
        ({"epochs": "5,"}, "--epochs is ''"),
        ({"horizon": "9" * 400}, "--horizon is inf"),
        ({"threshold": "high"}, "--threshold is 'high'"),
        ({"days": 0}, "--days is 0"),
        ({"days": 1000, "epochs": range(1, 500)}, "past the limit"),
        ({"epoch": 5}, "epoch"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        DaysConfig.of("day.txt", options)
