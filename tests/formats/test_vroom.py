"""Problems in VROOM's JSON."""

import json

import pytest

from parallel_mdvrp.formats.reading import read
from tests.sheets import refusal, saved

VAN = {"id": 1, "start": [2, 48], "end": [2, 48], "capacity": [9, 5]}
JOB = {"id": 1, "location": [2, 48.1], "delivery": [0, 3]}


def problem(folder, vehicles=(VAN,), jobs=(JOB,), **others):
    return saved(folder, json.dumps({"vehicles": vehicles, "jobs": jobs, **others}), "day.json")


@pytest.mark.parametrize("midnight", [0, 20_000 * 86_400])
def test_vehicles_with_one_start_share_a_depot(tmp_path, midnight):
    van = VAN | {"time_window": [midnight + 28_800, midnight + 61_200], "skills": [1]}
    job = JOB | {"service": 300, "time_windows": [[midnight + 32_400, midnight + 36_000]]}
    job |= {"description": "=Ash", "skills": [1], "priority": 0, "pickup": [0, 0]}
    vans = [van, van | {"id": 2, "start": [3, 48], "end": [3, 48]}, van | {"id": 3}]
    instance = read(problem(tmp_path, vans, [job]))
    assert (instance.ids, instance.labels[2]) == (("D1", "D2", "1"), "=Ash")
    assert (instance.vehicles.tolist(), instance.capacity.tolist()) == ([2, 1], [5, 5])
    assert (instance.demand[2], instance.service[2]) == (3, 5)
    assert instance.windows.tolist() == [[480, 1020], [480, 1020], [540, 600]]
    assert 2 * instance.distance(0, 2) == pytest.approx(22.24, abs=0.005)


def test_matrices_by_index_and_open_routes(tmp_path):
    car = {"durations": [[0, 60], [120, 0]], "distances": [[0, 1000], [3000, 0]]}
    vans, jobs = [{"id": 1, "start_index": 1}], [{"id": 7, "location_index": 0}]
    instance = read(problem(tmp_path, vans, jobs, matrices={"car": car}))
    assert (instance.distance(0, 1), instance.travel_time(0, 1)) == (3, 2)
    assert instance.open_routes and instance.coords is None
    jobs = [{"id": 7, "location_index": -1}]
    assert "index -1" in refusal(problem(tmp_path, vans, jobs, matrices={"car": car}))


REFUSED = {
    "the file has 'shipments'": {"shipments": [{"amount": [1]}]},
    "job 1 has 'pickup'": {"jobs": [JOB | {"pickup": [1, 0]}]},
    "job 1 has several windows": {"jobs": [JOB | {"time_windows": [[0, 1], [2, 3]]}]},
    "job 1 needs skills": {"jobs": [JOB | {"skills": [4]}]},
    "several kinds of load": {"jobs": [JOB | {"delivery": [1, 1]}]},
    "vehicle 1 has 'breaks'": {"vehicles": [VAN | {"breaks": [{"id": 1}]}]},
    "vehicle 1 has 'max_tasks'": {"vehicles": [VAN | {"max_tasks": 0}]},
    "vehicle 1 has 'costs'": {"vehicles": [VAN | {"costs": {"fixed": 9}}]},
    "another place to end": {"vehicles": [VAN | {"end": [3, 48]}]},
    "vehicle 1 and vehicle 2 differ": {"vehicles": [VAN, VAN | {"id": 2, "capacity": [9, 2]}]},
    "lacks 'location'": {"jobs": [{"id": 1}]},
    "not of the kind": {"jobs": [JOB | {"service": "long"}]},
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_planned_is_refused_by_name(tmp_path, cause):
    message = refusal(problem(tmp_path, **REFUSED[cause]))
    assert "day.json" in message and cause in message
