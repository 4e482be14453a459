"""The views and the map of runs with listed vehicles and unserved stops."""

from xml.etree import ElementTree

import numpy as np
import pytest

from parallel_mdvrp.analysis.library import report
from parallel_mdvrp.analysis.output.saving import save_map
from parallel_mdvrp.analysis.plots.restyling import Look
from parallel_mdvrp.model.checker import check
from tests.analysis.folders import agent, figures, write_run
from tests.plans import day, day_plan, plan_of, random_plan

pytestmark = pytest.mark.filterwarnings("ignore:The best plan of", "ignore:Counted once")


def run_of(folder, instance, *plans):
    """One agent per plan. The first plan is the best."""
    agents = [agent(check(instance, plan).objective, instance=instance.name) for plan in plans]
    return write_run(folder, agents, [instance], tours=plans[0].tours(instance) or [(0,)])


def texts(instance, plan, path):
    return list(
        ElementTree.parse(save_map(instance, [("", plan)], path, Look())).getroot().itertext()
    )


@pytest.fixture
def run(tmp_path):
    instance, plan = day_plan()
    dearer = plan_of(instance, ("Van", "a", "b"), ("Truck", "c"), ("Van", "d"))
    return run_of(tmp_path / "run", instance, plan, dearer)


def test_costs_and_gaps_are_without_the_forfeits(run):
    assert figures(run, "results", "cost") == figures(run, "routes", "cost") == [88.5]
    assert figures(run, "instances", "best", "mean") == [(88.5, (88.5 + 110.5) / 2)]


def test_the_forfeits_of_priorities_are_taken_off_too(tmp_path):
    instance, plan = day_plan(priorities=np.array([0.0, 0, 5, 0, 0, 0, 0, 100]))
    assert figures(run_of(tmp_path / "run", instance, plan), "results", "cost") == [88.5]


def test_the_best_of_two_runs_is_the_one_that_serves_more(run, tmp_path):
    cheap = run_of(tmp_path / "cheap", day(), plan_of(day(), ("Anna", "d")))
    assert figures([cheap, run], "results", "cost") == [88.5]
    assert figures([cheap, run], "routes", "cost", "routes") == [(88.5, 3)]


def test_vehicles_costs_and_unserved_stops(run):
    assert figures(run, "vehicles", "vehicle", "used", "available", "stops", "distance") == [
        *(("Van", 1, 2, 2, 12), ("Truck", 1, 1, 1, 18), ("Anna", 1, 1, 1, 2), ("Bob", 0, 1, 0, 0))
    ]
    assert figures(run, "costs", "distance", "time", "fixed", "lost_prizes") == [(50, 11.5, 20, 7)]
    assert figures(run, "unserved", "stop", "name") == [("e", "Far farm"), ("f", "Quarry")]
    page = report(run, run / "report.html").read_text(encoding="utf-8")
    assert "costs 88.50" in page and "leaves 2 of 6 stops unserved" in page
    assert "leaves required stops unserved" in page


def test_the_report_of_a_plan_without_routes(tmp_path):
    instance = day(prizes=None)
    run = run_of(tmp_path / "run", instance, plan_of(instance))
    page = report(run, run / "report.html").read_text(encoding="utf-8")
    assert "costs 0.00" in page and "leaves 6 of 6 stops unserved" in page


def test_the_map_names_vehicles_and_marks_ends_and_unserved_stops(tmp_path):
    shown = texts(*day_plan(("_van", "$a_b$", "<b>", "Bob")), tmp_path / "map.svg")
    assert {"_van", "$a_b$", "<b>", "routes end here", "unserved"} <= set(shown)
    assert "monday: 88.50, 3 routes, 2 unserved" in shown


def test_many_names_stand_beside_their_routes(tmp_path):
    instance, plan = random_plan(3, 220, [f"driver {k}" for k in range(60)])
    names = {route.vehicle for route in plan.routes}
    assert len(names) > 10
    assert names <= set(texts(instance, plan, tmp_path / "map.svg"))
