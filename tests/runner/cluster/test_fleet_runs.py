"""Real fleets on Ray, from the instance to the stored plan."""

import json
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import check, resume, run, solve
from tests.command_line import pmdvrp
from tests.days import random_day
from tests.fleets import FLEET_FEATURES, random_fleet
from tests.sheets import saved
from tests.strategies import random_instance
from tests.streets import grid_server


def test_a_team_on_ray_finds_what_it_finds_on_threads_under_all_constraints(tmp_path):
    instance = random_fleet(4, 120, 2, [*FLEET_FEATURES, "windows", "reloads"])
    [result] = run(instance, agents=3, iterations=4000, cooperate=True, out=tmp_path).results
    assert check(instance, result.solution).feasible
    assert result.solution == solve(instance, cores=3, iterations=4000)
    assert resume(tmp_path).results[0].solution == result.solution


def test_the_portfolio_takes_a_plain_instance_and_a_fleet_that_is_too_small(tmp_path):
    plain, notices = replace(random_instance(1, 40), name="plain"), []
    short = replace(plain, name="short", vehicles=np.array([2.0, 2.0]), allow_unserved=True)
    found = run([plain, short], agents=8, iterations=300, out=tmp_path, notify=notices.append)
    assert [bool(each.solution.unserved) for each in found.results] == [False, True]
    assert any("cannot handle optional stops" in notice for notice in notices)
    assert found.results[1].cost < found.results[0].cost


@pytest.mark.parametrize("budget", [{"iterations": 3000}, {"time": 4}])
def test_a_working_day_is_balanced_and_stored(tmp_path, budget):
    instance = random_day(2, 40, 2, ["shipments", "rests", "closed", "speeds", "unserved"])
    [result] = run(instance, agents=2, balance=20, out=tmp_path, **budget).results
    plan, again = result.solution, resume(tmp_path).results[0].solution
    assert check(instance, plan).feasible and (again, again.balance) == (plan, plan.balance)
    assert plan.balance.spread < plan.balance.former_spread
    assert plan.balance.cheapest <= plan.cost <= 1.2 * plan.balance.cheapest


def test_a_run_on_streets_keeps_its_locks_and_stands_without_the_server(tmp_path):
    rows = ["id,type,lat,lon,Vehicle,Sequence,Locked", "D,depot,43.73,7.42,,,"]
    rows += [f"{k},stop,43.73{k},7.42{k},Van,{place},yes" for k, place in ((1, 2), (2, 1), (3, 3))]
    stops, fleet = saved(tmp_path, "\n".join(rows)), saved(tmp_path, "Vehicle\nVan\n", "fleet.csv")
    with grid_server() as server:
        options = {"fleet": fleet, "roads": server.url, "agents": 2, "iterations": 200}
        [result] = run(stops, out=tmp_path / "run", **options).results
    assert result.solution.routes[0].stops == ("2", "1", "3")
    done = pmdvrp("export", tmp_path / "run", "-o", tmp_path / "plan.geojson")
    line = json.loads((tmp_path / "plan.geojson").read_bytes())["features"][0]["geometry"]
    assert len(line["coordinates"]) == 2 * 4 + 1 and "straight" not in done.stderr
