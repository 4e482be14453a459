import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from parallel_mdvrp.analysis.dynamic.figures import RC201, GridPoint, points_of
from parallel_mdvrp.analysis.dynamic.grids import caveats, grid_views
from parallel_mdvrp.analysis.dynamic.summary import day_summary, day_views
from parallel_mdvrp.analysis.plots.rendering import rendered
from parallel_mdvrp.analysis.view import cells
from parallel_mdvrp.formats.reading import read
from tests.dynamic.cases import street
from tests.dynamic.folders import begin, work_off
from tests.strategies import random_instance

BASE = {"advance": 0.25, "request_prob": 0.75, "epochs": 20, "horizon": 48.0}
BASE |= {"threshold": 0.75 / 5, "waiting": "hybrid"}


def point_of(static, partial, reactive, rejected=0, **settings):
    """From each policy's distances. Of ten requests, partial routing rejects `rejected`."""
    rows = {}
    for policy, distances in {"static": static, "partial": partial, "reactive": reactive}.items():
        lost = rejected * (policy == "partial")
        rows[policy] = [{"distance": d, "served": 10 - lost, "rejected": lost} for d in distances]
    return GridPoint(BASE | settings, rows, on_rc201=True)


def test_a_mean_has_students_interval():
    days = [100, 110, 130]
    mean, margin = point_of(days, days, days).mean("static", "distance")
    interval = stats.ttest_1samp(days, 0).confidence_interval()
    assert (mean - margin, mean + margin) == pytest.approx(tuple(interval))


def test_the_interval_of_a_saving_covers_the_truth_19_times_in_20():
    rng, covered = np.random.default_rng(0), 0
    for _ in range(1000):
        day = rng.uniform(800, 1200, 20)
        partial, reactive = day * rng.normal(1.05, 0.02, 20), day * rng.normal(1.4, 0.15, 20)
        saving, margin = point_of(day, partial, reactive).figures["saving"]
        covered += abs(saving - 25) < margin
    assert 930 <= covered <= 970


def test_a_policy_does_not_look_short_by_rejecting():
    point = point_of([100], [80], [100], rejected=2)
    assert point.figures["saving"].value == point.figures["partial_penalty"].value == 0
    assert "Requests were rejected (per day: partial 2.00)" in caveats([point])


def test_the_papers_figures_stand_beside_ours_only_where_they_apply():
    points = [point_of([100], [120], [150], horizon=horizon) for horizon in (48.0, 50.0)]
    (view,) = grid_views(points, ["horizon"], 100)
    assert cells(view.table).rows == [["ours", "20.0", "20.0"], ["paper", "28.7", "-"]]
    assert points[0].published("partial_penalty") == 4.6
    assert replace(points[0], on_rc201=False).published("saving") is None
    assert point_of([1], [1], [1], waiting="forward").published("saving") is None


def test_table_4_4_sorts_by_expected_customers_and_then_by_calls():
    shares = [(0.9, 0.1), (0.1, 0.9), (0.25, 0.1)]
    points = [
        point_of([100], [110], [150], advance=known, request_prob=chance, threshold=chance / 5)
        for known, chance in shares
    ]
    rows = cells(grid_views(points, ["advance", "request_prob"], 100)[-1].table).rows
    assert rows == [
        ["32.5", "0.23", "10.00", "11.00", "15.00", "20.46", "22.76", "23.07"],
        ["91.0", "0.89", "10.00", "11.00", "15.00", "12.94", "13.62", "21.19"],
        ["91.0", "0.01", "10.00", "11.00", "15.00", "12.94", "13.20", "13.04"],
    ]


def test_rc201_is_known_by_its_content(public_data):
    assert read(public_data("solomon") / "RC201.txt").fingerprint == RC201


def test_a_grid_gives_every_table_and_picture(tmp_path):
    instance = replace(random_instance(2, 6, 2, ["windows"]), name="<b>$x$", clock_times=True)
    grid = {"advance": [0.2, 0.6], "epochs": [1, 3], "horizon": [0, 300]}
    run = work_off(*begin(tmp_path, instance, days=2, moves=500, **grid))
    views = {view.name: view for view in day_views(run)}
    assert list(views) == [
        *("policies", "saving", "reactive-penalty", "partial-penalty", "per-customer", "day")
    ]
    assert len(views["policies"].table) == len(day_summary(run)["grid"]) == 8
    assert len(views["day"].details) == 5
    drawn = [views[name].draw for name in ("policies", "saving", "per-customer", "day")]
    for draw in (*drawn, views["day"].details["partial timeline"]):
        assert b"<svg" in rendered(draw, "svg")
    # One epoch and no forecast is reactive routing itself.
    assert points_of(run)[0].figures["saving"] == (0, 0)


@pytest.mark.parametrize(("jobs", "days"), [(2, 0), (5, 1)])
def test_only_days_that_all_policies_drove_count(tmp_path, jobs, days):
    run = work_off(*begin(tmp_path, street([(20, 40)] * 3), days=3, moves=10), jobs=jobs)
    assert json.loads(json.dumps(day_summary(run), allow_nan=False))["days"] == days
    assert len(day_views(run)[0].table) == 3 * days


def test_days_on_which_nobody_calls_have_no_percentages(tmp_path):
    run = work_off(*begin(tmp_path, street([(20, 40)]), days=2, advance=0, request_prob=0))
    summary = day_summary(run)
    assert (summary["policies"]["partial"]["distance"], summary["saving"]) == (0, None)
    assert [view.finding for view in day_views(run)] == ["", ""]
