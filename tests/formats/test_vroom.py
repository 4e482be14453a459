"""Problems and solutions in VROOM's JSON."""

import json
import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp import check, export, read, solve
from parallel_mdvrp.formats.solutions.files import read_solution
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.store.instances import load_instance, save_instance
from tests.sheets import refusal, saved

VAN = {"id": 1, "start": [2, 48], "end": [2, 48], "capacity": [9, 5]}
JOB = {"id": 1, "location": [2, 48.1], "delivery": [0, 3]}
SECONDS = [[0, 600, 900], [660, 0, 300], [840, 360, 0]]
METRES = [[0, 4000, 9000], [5000, 0, 7000], [8000, 2000, 0]]
BOTH = {"car": {"durations": SECONDS, "distances": METRES}}
CAR = {"id": 4, "start_index": 0, "end_index": 0}
CALLS = [{"id": 7, "location_index": 1, "service": 120}, {"id": 8, "location_index": 2}]
ROUND = ((0, 1, 2),)
"""1,740 seconds of travel, and 19 km."""
UNIX_MIDNIGHT = 20_000 * 86_400


def problem(folder, vehicles=(VAN,), jobs=(JOB,), **others):
    return saved(folder, json.dumps({"vehicles": vehicles, "jobs": jobs, **others}), "day.json")


def by_road(folder, *vehicles, jobs=CALLS, matrices=BOTH):
    cars = [CAR | {"id": 4 + at} | each for at, each in enumerate(vehicles or [{}])]
    return read(problem(folder, cars, jobs, matrices=matrices))


def answer(folder, instance, tours):
    export(instance, Solution.from_tours(instance, tours), folder / "plan.vroom.json")
    return json.loads((folder / "plan.vroom.json").read_text())


@pytest.mark.parametrize("midnight", [0, UNIX_MIDNIGHT])
def test_vehicles_and_jobs(tmp_path, midnight):
    van = VAN | {"time_window": [midnight + 28_800, midnight + 61_200], "skills": [1]}
    job = JOB | {"service": 240, "time_windows": [[midnight + 32_400, midnight + 36_000]]}
    job |= {"description": "=Ash", "skills": [1], "setup": 60, "pickup": [2, 0]}
    vans = [van, van | {"id": 2, "end": [3, 48], "max_tasks": 4}, van | {"id": 3, "end": None}]
    instance = read(problem(tmp_path, vans, [job]))
    assert (instance.ids, instance.labels[2]) == (("D1", "D2", "1"), "=Ash")
    ends = [(t.name, t.depot, t.end, t.open_route, t.max_stops) for t in instance.fleet]
    assert ends == [
        ("1", 0, None, False, math.inf),
        ("2", 0, 1, False, 4),
        ("3", 0, None, True, math.inf),
    ]
    assert {(t.capacity, t.hours, t.skills) for t in instance.fleet} == {
        ((9, 5), (480, 1020), ("1",))
    }
    assert (instance.deliveries[2].tolist(), instance.pickup[2].tolist()) == ([0, 3], [2, 0])
    assert (instance.service[2], instance.windows[2].tolist()) == (5, [540, 600])
    assert instance.access[2].skills == ("1",)
    assert 2 * instance.distance(0, 2) == pytest.approx(22.24, abs=0.005)


def test_a_vehicle_without_hours_may_leave_before_midnight(tmp_path):
    job = JOB | {"time_windows": [[UNIX_MIDNIGHT + 1, UNIX_MIDNIGHT + 60]]}
    assert check_tours(read(problem(tmp_path, jobs=[job])), ((0, 1),)).feasible


def test_jobs_that_cannot_be_served_are_unassigned(tmp_path):
    jobs = [JOB, JOB | {"id": 2, "skills": [4], "description": "Elm"}]
    require_servable(instance := read(problem(tmp_path, jobs=jobs)))
    assert answer(tmp_path, instance, ((0, 1),))["unassigned"] == [
        {"id": 2, "type": "job", "location": [2, 48.1], "description": "Elm"}
    ]


def test_priorities_count_first_then_the_jobs_served_then_the_cost(tmp_path):
    jobs = [JOB | {"id": k, "delivery": [0, 0], "location": [2, 48 + k / 10]} for k in range(1, 5)]
    jobs[3] |= {"priority": 10}
    instance = read(problem(tmp_path, jobs=jobs))
    ranked = [(1, 2, 4), (2, 1, 4), (4,), (1, 2, 3), (1,), ()]
    objectives = [check_tours(instance, ((0, *stops),)).objective for stops in ranked]
    assert all(better < worse for better, worse in pairwise(objectives))
    assert check_tours(instance, ()).cost == 0


def test_a_search_serves_by_priority_and_goes_on_from_its_answer(tmp_path):
    jobs = [JOB | {"id": k, "delivery": [0, 2], "location": [2, 48 + k / 10]} for k in range(1, 4)]
    jobs.append(JOB | {"id": 4, "location": [3, 49], "priority": 1})
    plan = solve(instance := read(problem(tmp_path, jobs=jobs)), iterations=300)
    assert plan.unserved == ("2", "3")
    export(instance, plan, path := tmp_path / "plan.vroom.json")
    assert solve(instance, iterations=1, start_from=path).unserved == plan.unserved


TARIFFS = st.fixed_dictionaries(
    {},
    optional={
        "fixed": st.sampled_from([0, 500]),
        "per_hour": st.sampled_from([0, 1800, 3600]),
        "per_km": st.sampled_from([0, 25, 50]),
        "per_task_hour": st.sampled_from([0, 0, 3600]),
    },
)


def vrooms_cost(costs, service):
    hours = costs.get("per_hour", 3600) * 1740 + costs.get("per_task_hour", 0) * service
    return costs.get("fixed", 0) + hours / 3600 + costs.get("per_km", 0) * 19


@given(st.lists(TARIFFS, min_size=1, max_size=2), st.sampled_from([0, 120]), st.booleans())
def test_the_cost_is_vrooms(tmp_path, tariffs, service, waits):
    jobs = [CALLS[0] | {"service": service}, CALLS[1]]
    if waits:
        jobs = [jobs[0] | {"time_windows": [[0, 700]]}, jobs[1] | {"time_windows": [[5000, 6000]]}]
    instance = by_road(tmp_path, *({"costs": each} for each in tariffs), jobs=jobs)
    for at, costs in enumerate(tariffs):
        plan = Solution(
            "", vrooms_cost(costs, service), (Route("D1", ("7", "8"), vehicle=str(4 + at)),)
        )
        assert check(instance, plan).violations == ()


def test_own_costs_and_the_older_keys(tmp_path):
    matrices = {"car": {"durations": SECONDS, "costs": METRES}}
    assert check_tours(by_road(tmp_path, matrices=matrices), ROUND).cost == 19_000
    old = read(problem(tmp_path, [CAR], [CALLS[0] | {"amount": [3]}], matrix=SECONDS))
    assert (old.demand[1], old.distance(0, 1), old.travel_time(0, 1)) == (3, 600, 10)


@pytest.mark.parametrize(("speed", "hours"), [(None, 1 / 40), (80, 1 / 80)])
def test_hours_follow_the_speed_without_matrices(tmp_path, speed, hours):
    van = VAN | {"costs": {"fixed": 7, "per_km": 2}, "max_travel_time": 1800}
    instance = read(problem(tmp_path, [van], [JOB | {"service": 3600}]), speed=speed)
    verdict = check_tours(instance, ((0, 1),))
    assert verdict.cost == pytest.approx(7 + 22.239 * (2 + 3600 * hours), rel=1e-4)
    assert verdict.feasible == (speed == 80)


@pytest.mark.parametrize("service", [0, 120])
@pytest.mark.parametrize(
    ("key", "needed"), [("max_travel_time", 1740), ("max_distance", 19_000), ("max_tasks", 2)]
)
def test_limits_are_exact(tmp_path, key, needed, service):
    jobs = [CALLS[0] | {"service": service}, CALLS[1]]
    for limit in (needed, needed - 1):
        instance = by_road(tmp_path, {key: limit}, jobs=jobs)
        assert check_tours(instance, ROUND).feasible == (limit == needed)


def test_whole_numbers_may_have_a_point(tmp_path):
    car, job = {"id": 4.0, "start_index": 0.0, "skills": [1]}, {"id": 7.0, "location_index": 1.0}
    instance = by_road(tmp_path, car, jobs=[job | {"skills": [1.0]}])
    assert (instance.ids, instance.fleet[0].name) == (("D1", "7"), "4")
    assert check_tours(instance, ((0, 1),)).feasible


def test_what_was_understood_is_said(tmp_path):
    notices, jobs = [], [JOB | {"setup": 60, "priority": 1}, JOB | {"id": 2}]
    read(problem(tmp_path, jobs=jobs), notify=notices.append)
    for words in ("2 jobs, 1 vehicle", "great-circle", "priorities", "the cost is VROOM's"):
        assert words in "\n".join(notices)


ROADS = {"jobs": CALLS, "vehicles": [CAR], "matrices": BOTH}
REFUSED = {
    "entry 1 of the pickups has no id": {"shipments": [{"amount": [1, 1]}]},
    "vehicle 1 has 'speed_factor'": {"vehicles": [VAN | {"speed_factor": 8}]},
    "vehicle 1 has 'per_stop'": {"vehicles": [VAN | {"costs": {"per_stop": 9}}]},
    "2 vehicles have the id 1": {"vehicles": [VAN, VAN]},
    "entry 1 of the jobs has no id": {"jobs": [[]]},
    "it lists no vehicle": {"vehicles": []},
    "job 1 lacks 'location'": {"jobs": [{"id": 1}]},
    "job 1 has 'service' 'long'": {"jobs": [JOB | {"service": "long"}]},
    "job 1 has 'priority' 101": {"jobs": [JOB | {"priority": 101}]},
    "job 1 has 'time_windows' [3, 4]": {"jobs": [JOB | {"time_windows": [3, 4]}]},
    "job 1 has 1 number in 'pickup', but vehicle 1 has 2": {"jobs": [JOB | {"pickup": [1]}]},
    "job 7 has index -1": ROADS | {"jobs": [{"id": 7, "location_index": -1}]},
    "no matrices for the profile 'car'": ROADS | {"matrices": {"bike": BOTH["car"]}},
    "'durations' from index 0 to 1": ROADS | {"matrices": {"car": {"durations": [[0, None]] * 2}}},
    'but no "durations"': ROADS | {"matrices": {"car": {"costs": METRES}}},
    "vehicle 4 has 'per_km', but the matrices lack": ROADS
    | {"vehicles": [CAR | {"costs": {"per_km": 1}}], "matrices": {"car": {"durations": SECONDS}}},
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_planned_is_refused_by_name(tmp_path, cause):
    message = refusal(problem(tmp_path, **REFUSED[cause]))
    assert "day.json" in message and cause in message


def test_other_roads_do_not_undo_a_limit(tmp_path):
    path = problem(tmp_path, [VAN | {"max_travel_time": 60}])
    instance = read(path, matrix=saved(tmp_path, "0,5\n5,0\n", "km.csv"))
    assert "travel time" in check_tours(instance, ((0, 1),)).violations[0]


@given(st.data())
def test_any_value_is_read_or_refused(tmp_path, data):
    car = CAR | {"costs": {"fixed": 1}, "capacity": [4], "skills": [1], "time_window": [0, 9999]}
    job = CALLS[0] | {"pickup": [1], "location": [2, 48], "time_windows": [[0, 9]], "priority": 1}
    document = {"vehicles": [car], "jobs": [job], "matrices": BOTH}
    junk = [None, True, -1, 0.5, 10**400, 1e200, math.nan, "", "x", [], [None], [[]], {}, {"a": []}]
    entry = data.draw(st.sampled_from([document, car, job]))
    entry[data.draw(st.sampled_from(sorted(entry)))] = data.draw(st.sampled_from(junk))
    try:
        assert read(problem(tmp_path, **document)).fleet
    except InputError as error:
        assert "day.json" in str(error)


def test_the_answer_has_vrooms_form_also_from_a_run_folder(tmp_path):
    car = {"capacity": [9], "description": "Blue", "time_window": [UNIX_MIDNIGHT + 100, 2**32]}
    first = CALLS[0] | {"delivery": [3], "setup": 30, "priority": 2}
    first |= {"time_windows": [[UNIX_MIDNIGHT + 700] * 2]}
    second = CALLS[1] | {"pickup": [5], "time_windows": [[UNIX_MIDNIGHT + 1200, 2**32]]}
    save_instance(tmp_path, by_road(tmp_path, car, jobs=[first, second]))
    document = answer(tmp_path, load_instance(tmp_path, "day"), ROUND)
    totals = {"cost": 1740, "duration": 1740, "distance": 19_000, "setup": 30, "service": 120}
    totals |= {"waiting_time": 50, "priority": 2, "delivery": [3], "pickup": [5], "violations": []}
    assert document["summary"] == totals | {"routes": 1, "unassigned": 0}
    (route,) = document["routes"]
    keys = ("type", "location_index", "duration", "distance", "waiting_time", "load")
    steps = route.pop("steps")
    assert route == totals | {"vehicle": 4, "description": "Blue"}
    assert [(step["arrival"] - UNIX_MIDNIGHT, *map(step.get, keys)) for step in steps] == [
        (100, "start", 0, 0, 0, 0, [3]),
        (700, "job", 1, 600, 4000, 0, [0]),
        (1150, "job", 2, 900, 11_000, 50, [5]),
        (2040, "end", 0, 1740, 19_000, 0, [5]),
    ]


def test_an_open_route_ends_at_its_last_job(tmp_path):
    instance = by_road(tmp_path, {"end_index": None})
    end = answer(tmp_path, instance, ((0, 2, 1),))["routes"][0]["steps"][-1]
    assert (end["type"], end["location_index"], end["arrival"]) == ("end", 1, 1380)


@pytest.mark.parametrize(
    ("old", "new", "violation"),
    [
        ("", "", ""),
        ('"vehicle": 4', '"vehicle": 5', ""),
        ('"vehicle": 4', '"vehicle": 6', "has no vehicle '6'"),
        ('"cost": 1260', '"cost": 1250', "the stated cost is 1250"),
        ('"id": 8', '"id": 7', "'8' is left out, but not listed"),
    ],
)
def test_an_answer_is_read_back_and_checked(tmp_path, old, new, violation):
    instance = by_road(tmp_path, {}, {})
    text = json.dumps(answer(tmp_path, instance, ((0, 1),))).replace(old, new)
    solution = read_solution(saved(tmp_path, text, "answer.json"), instance)
    violations = "\n".join(check(instance, solution).violations)
    assert violation in violations and bool(violation) == bool(violations)


def test_a_cost_by_road_is_not_compared_with_great_circles(tmp_path):
    route = {"vehicle": 1, "steps": [{"type": "start"}, {"type": "job", "job": 1}]}
    text, notices = json.dumps({"summary": {"cost": 5}, "routes": [route]}), []
    instance = read(problem(tmp_path))
    solution = read_solution(saved(tmp_path, text, "answer.json"), instance, notices.append)
    assert check(instance, solution).feasible and "not compared" in notices[0]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"code": 2, "error": "Invalid jobs"}, "VROOM answered 'Invalid jobs'"),
        ({"code": 0}, 'a list of "routes"'),
        ({"routes": [{"steps": []}]}, "route 1 lacks 'vehicle'"),
        ({"routes": [{"vehicle": 1, "steps": [{"type": "nap"}]}]}, "step 1 has the type 'nap'"),
    ],
)
def test_what_is_no_answer_is_refused(tmp_path, document, cause):
    with pytest.raises(InputError, match=cause):
        read_solution(saved(tmp_path, json.dumps(document), "a.json"), read(problem(tmp_path)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (None, "only a problem in VROOM's"),
        ({"reload": True}, "cannot hold reloads"),
        ({"fleet_limit": False}, "one route per vehicle"),
    ],
)
def test_what_vroom_could_not_answer_is_not_written(tmp_path, options, cause):
    instance = read(problem(tmp_path), **options) if options else read("p12")
    with pytest.raises(InputError, match=cause):
        answer(tmp_path, instance, ())
