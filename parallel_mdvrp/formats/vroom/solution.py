"""Writes a plan as VROOM would answer, and reads such an answer."""

import json
import math
import re
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.vrplib.numbering import vehicles_of
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.vroom.entries import Entry, is_id
from parallel_mdvrp.formats.vroom.notes import Notes, notes_of
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution, plan_cost
from parallel_mdvrp.model.support.words import printable
from parallel_mdvrp.model.tours import (
    Tour,
    loads_on_board,
    path_of,
    stops_of,
    timetable,
    tour_cost,
    vehicle_of,
)
from parallel_mdvrp.model.unserved import left_out

Json = dict[str, Any]

VROOM_SUFFIX = ".vroom.json"
_TIMES = ("setup", "service", "waiting_time")


def require_vroom_problem(instance: Instance) -> Notes:
    """An answer refers to the ids of a problem, in which each vehicle drives one route."""
    if (notes := notes_of(instance)) is None:
        raise InputError("VROOM's form answers only a problem in VROOM's JSON; use .json")
    if any(each.count > 1 for each in instance.fleet or ()):
        raise InputError("VROOM's form has one route per vehicle; drop --no-fleet-limit")
    return notes


def format_vroom(solution: Solution, instance: Instance) -> str:
    """In whole seconds and metres, and with VROOM's cost."""
    notes, tour_of = require_vroom_problem(instance), dict(vehicles_of(instance, solution))
    tours = tuple(tour_of.values())
    used = [each.name for each in instance.fleet or () if each.name in tour_of]
    routes = [_route(instance, notes, name, tour_of[name]) for name in used]
    unassigned = [_job(instance, notes, node) for node in left_out(instance, tours).tolist()]
    summary = _summary(instance, notes, routes) | {"unassigned": len(unassigned)}
    document = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
    return json.dumps(document, allow_nan=False) + "\n"


def is_vroom_solution(document: Any) -> bool:
    if not isinstance(document, dict) or "cost" in document:
        return False
    routes = document.get("routes")
    first = routes[0] if isinstance(routes, list) and routes else None
    return bool({"code", "summary"} & document.keys()) or (
        isinstance(first, dict) and "steps" in first
    )


def parse_vroom_solution(document: Json, instance: Instance, notify: Notify) -> Solution:
    """Times and loads follow from the order of the jobs, so they are not read."""
    file = Entry("the solution", document)
    if document.get("code"):
        words = printable(file.text("error", "an error"))[:300]
        raise InputError(f"VROOM answered {words!r}; correct the problem, and solve it again")
    if not file.has("routes"):
        raise InputError('a solution must have a list of "routes"')
    if not instance.fleet:
        raise InputError(f"this answers a problem in VROOM's JSON, which {instance.name} is not")
    homes = {each.name: instance.ids[each.depot] for each in instance.fleet}
    routes = [_read_route(each, homes, instance) for each in _objects(file, "routes", "route")]
    unserved = tuple(_id_in(each, "id") for each in _objects(file, "unassigned", "unassigned job"))
    plan = Solution(instance.name, math.nan, tuple(routes))
    plan = replace(plan, unserved=unserved if file.has("unassigned") else None)
    return replace(plan, cost=_stated_cost(file.part("summary"), plan, instance, notify))


def _summary(instance: Instance, notes: Notes, routes: list[Json]) -> Json:
    keys = ["cost", *_TIMES, "duration", "priority", *["distance"] * _has_metres(notes)]
    summary: Json = {key: sum(route[key] for route in routes) for key in keys}
    for key in ("delivery", "pickup") if notes.has_loads else ():
        totals = np.reshape([route[key] for route in routes], (-1, instance.deliveries.shape[1]))
        summary[key] = _amounts(totals.sum(axis=0))
    return summary | {"routes": len(routes), "violations": []}


def _route(instance: Instance, notes: Notes, name: str, tour: Tour) -> Json:
    steps, stops = _steps(instance, notes, tour), list(stops_of(tour))
    cost = tour_cost(instance, tour) if notes.has_vrooms_cost else steps[-1]["duration"]
    route: Json = {"vehicle": _as_id(name), "cost": round(cost)}
    if description := notes.descriptions[name]:
        route["description"] = description
    route |= {key: sum(step[key] for step in steps) for key in _TIMES}
    route |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
    route["priority"] = round(sum(notes.priorities[node] for node in stops))
    if notes.has_loads:
        pickup = 0 * instance.deliveries if instance.pickup is None else instance.pickup
        route["delivery"] = _amounts(instance.deliveries[stops].sum(axis=0))
        route["pickup"] = _amounts(pickup[stops].sum(axis=0))
    return route | {"steps": steps, "violations": []}


def _steps(instance: Instance, notes: Notes, tour: Tour) -> list[Json]:
    path, times = path_of(instance, tour), timetable(instance, tour)
    legs, loads = list(pairwise(path)), loads_on_board(instance, tour)
    travel = list(accumulate((instance.travel_time(*leg) for leg in legs), initial=0.0))
    steps: list[Json] = []
    for at, node in enumerate(path):
        step = {"type": "end" if at else "start", **notes.places[node]}
        if node >= instance.num_depots:
            step = _job(instance, notes, node) | {"job": _as_id(instance.ids[node])}
        arrival, setup = round(60 * times.arrivals[at]), round(notes.setups[node])
        step |= {"setup": setup, "service": round(60 * instance.service[node]) - setup}
        step |= {"waiting_time": round(60 * times.starts[at]) - arrival}
        step |= {"arrival": round(notes.midnight) + arrival, "duration": round(60 * travel[at])}
        if notes.has_loads:
            step["load"] = _amounts(loads[min(at, len(loads) - 1)])
        steps.append(step | {"violations": []})
    if _has_metres(notes):
        lengths = accumulate((_metres(instance, notes, *leg) for leg in legs), initial=0.0)
        for step, length in zip(steps, lengths, strict=True):
            step["distance"] = round(length)
    if vehicle_of(instance, tour).open_route:
        steps.append(_open_end(steps[-1], round(notes.midnight) + round(60 * times.ends)))
    return steps


def _open_end(last: Json, arrival: int) -> Json:
    """VROOM ends an open route with a step at its last job."""
    kept = ("location", "location_index", "duration", "distance", "load", "violations")
    step = {"type": "end", "arrival": arrival} | dict.fromkeys(_TIMES, 0)
    return step | {key: last[key] for key in kept if key in last}


def _job(instance: Instance, notes: Notes, node: int) -> Json:
    job = {"type": "job", "id": _as_id(instance.ids[node]), **notes.places[node]}
    description = instance.labels and instance.labels[node]
    return job | {"description": description} if description else job


def _has_metres(notes: Notes) -> bool:
    return notes.is_km or notes.metres is not None


def _metres(instance: Instance, notes: Notes, origin: int, target: int) -> float:
    if notes.is_km:
        return 1000 * instance.distance(origin, target)
    return float(notes.metres[origin][target])


def _amounts(values: Any) -> list[float]:
    return [value if value % 1 else int(value) for value in values.tolist()]


def _as_id(name: str) -> int | str:
    return int(name) if re.fullmatch(r"0|-?[1-9][0-9]{0,30}", name) else name


def _objects(entry: Entry, key: str, kind: str) -> list[Entry]:
    if not all(isinstance(each, dict) for each in entry.items(key)):
        raise entry.fault(key, "a list of objects")
    return [Entry(f"{kind} {number}", each) for number, each in enumerate(entry.items(key), 1)]


def _id_in(entry: Entry, *keys: str) -> str:
    for key in keys:
        if is_id(entry.values.get(key)):
            return entry.text(key)
    raise entry.error(f"lacks {keys[0]!r}; add it")


def _read_route(route: Entry, homes: dict[str, str], instance: Instance) -> Route:
    """The checker reports a vehicle or a job that the problem lacks."""
    stops, vehicle = [], _id_in(route, "vehicle")
    for step in _objects(route, "steps", f"{route.name}, step"):
        if (kind := step.text("type")) == "job":
            stops.append(_id_in(step, "id", "job"))
        elif kind not in ("start", "end"):
            raise step.refusal(f"the type {kind!r:.30}")
    return Route(homes.get(vehicle, instance.ids[0]), tuple(stops), vehicle=vehicle)


def _stated_cost(summary: Entry, plan: Solution, instance: Instance, notify: Notify) -> float:
    """The true cost, unless the stated one is comparable with it and differs."""
    cost, notes = plan_cost(instance, plan.tours(instance)), notes_of(instance)
    if not summary.has("cost"):
        notify("it states no cost")
    elif not (notes and notes.has_roads and notes.has_vrooms_cost):
        notify("its stated cost is not compared, as VROOM measures this problem otherwise")
    # VROOM rounds a route's costs for travel and for its tasks.
    elif abs(summary.amount("cost") - cost) > len(plan.routes):
        return summary.amount("cost")
    return cost
