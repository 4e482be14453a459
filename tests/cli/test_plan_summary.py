import json

from pmdvrp_cli.plan_summary import fleet_line, plan_lines, route_line
from tests.analysis.folders import write_run
from tests.command_line import pmdvrp
from tests.plans import day, day_plan, plan_of
from tests.samples import CORDEAU, saved


def test_export_tells_the_vehicles_the_parts_and_the_unserved_stops(tmp_path):
    instance, plan = day_plan(("[red]", "Truck", "Anna", "Bob"))
    run = write_run(tmp_path / "run", [], [instance], tours=plan.tours(instance))
    assert pmdvrp("export", run, "-o", tmp_path / "plan.html").stdout.splitlines()[1:] == [
        "  vehicles used: [red] (1 of 2), Truck, Anna",
        "  cost: distance 50.00 + time 11.50 + fixed 20.00 + lost prizes 7.00",
        "  2 of 6 stops are UNSERVED:",
        "    'f' (Quarry) has demand 99 of 'Weight (kg)', but no vehicle can take more than 50",
        "    'e' (Far farm) has a prize of 7, and no way to serve it for less was found",
    ]


def test_a_plan_without_routes_lists_only_the_first_reasons():
    lines = list(plan_lines(day(), plan_of(day())))
    assert lines[:3] == [
        *("  vehicles used: none", "  cost: lost prizes 7.00", "  6 of 6 stops are UNSERVED:")
    ]
    assert len(lines) == 9 and "and 1 more" in lines[-1]


def test_a_route_in_one_line():
    instance, plan = day_plan()
    line = "Truck from depot D to H (load 30/2, pickup 5/0, distance 18.00): c"
    assert route_line(instance, plan.routes[1]) == line


def test_the_fleet_in_one_line():
    assert fleet_line(day()) == "Van (2), Truck (1), Anna (1), Bob (1)"


def test_check_says_what_a_valid_plan_leaves_out(tmp_path):
    sheet = saved(tmp_path, "depot,vehicle,id\n4,1,1\n4,1,2\n", "plan.csv")
    arguments = "check", saved(tmp_path, CORDEAU), sheet, "--allow-unserved", "--vehicle-cost", 5
    assert pmdvrp(*arguments).stdout.splitlines()[:3] == [
        "sample: valid; cost 21.00, routes 1",
        "  cost: distance 16.00 + fixed 5.00",
        "  1 of 3 stops is UNSERVED:",
    ]
    document = json.loads(pmdvrp(*arguments, "--json").stdout)
    assert (document["unserved"], document["costs"]["fixed"]) == (["3"], 5)
