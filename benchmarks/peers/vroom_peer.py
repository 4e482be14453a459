"""VROOM as the peer and the judge. Its files have matrices, so it asks no routing service."""

import json
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import vroom

from parallel_mdvrp import Instance

Json = dict[str, Any]
BEST_SETTING = 5


def solve(problem: Json, seconds: float | None = None) -> tuple[Json, float]:
    """Its answer on one thread, and the seconds of its search."""
    given = _read(problem)
    began = time.perf_counter()
    limit = {} if seconds is None else {"timeout": np.timedelta64(round(seconds), "s").item()}
    answer = given.solve(BEST_SETTING, 1, **limit)
    return answer.to_dict(), time.perf_counter() - began


def judge(problem: Json, answer: Json) -> Json:
    """The summary that VROOM gives for the answer's steps, with any violations."""
    steps = {
        route["vehicle"]: [
            {key: step[key] for key in ("type", "id") if key in step} for step in route["steps"]
        ]
        for route in answer["routes"]
    }
    vehicles = [
        each | ({"steps": steps[each["id"]]} if each["id"] in steps else {})
        for each in problem["vehicles"]
    ]
    return _read(problem | {"vehicles": vehicles}).check().to_dict()["summary"]


def problem_of(instance: Instance, scale: float) -> Json:
    """For shipments from one depot, whose cost is the travel time. Times are rounded up."""
    nodes = range(len(instance.ids))
    matrix = np.array([[instance.distance(a, b) for b in nodes] for a in nodes]) * scale
    windows = (instance.windows * scale).astype(int).tolist()

    def step(node: int) -> Json:
        service = round(instance.service[node] * scale)
        return {
            "id": node,
            "location_index": node,
            "service": service,
            "time_windows": [windows[node]],
        }

    vehicle = {
        "start_index": 0,
        "end_index": 0,
        "capacity": [int(instance.capacity[0])],
        "time_window": windows[0],
    }
    count = int(min(instance.vehicles[0], len(instance.shipments) // 4 + 10))
    return {
        "vehicles": [vehicle | {"id": number} for number in range(count)],
        "shipments": [
            {
                "pickup": step(own.pickup),
                "delivery": step(own.delivery),
                "amount": [int(own.amount[0])],
            }
            for own in instance.shipments
        ],
        "matrices": {"car": {"durations": np.ceil(matrix - 1e-9).astype(int).tolist()}},
    }


def _read(problem: Json) -> vroom.Input:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "problem.json").write_text(json.dumps(problem), encoding="utf-8")
        return vroom.Input.from_json(path)
