"""Writes a plan as VROOM would answer, and reads such an answer."""

import json
import math
from dataclasses import replace
from typing import Any

import numpy as np

from parallel_mdvrp.formats.benchmarks.vrplib.numbering import vehicles_of
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.vroom.entries import Entry, is_id, objects
from parallel_mdvrp.formats.vroom.notes import Notes, notes_of
from parallel_mdvrp.formats.vroom.steps import (
    Json,
    as_amounts,
    as_id,
    has_metres,
    steps_of,
    task_of,
)
from parallel_mdvrp.formats.vroom.tasks import STEPS
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.stops import cargo_of
from parallel_mdvrp.model.solution import Route, Solution, plan_cost
from parallel_mdvrp.model.support.words import printable
from parallel_mdvrp.model.timing.costs import cost_parts, tour_cost
from parallel_mdvrp.model.tours import (
    Tour,
    leg_times,
    stops_of,
    vehicle_of,
)
from parallel_mdvrp.model.unserved import left_out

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
    unassigned = [task_of(instance, notes, node) for node in left_out(instance, tours).tolist()]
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
    routes = [_read_route(each, homes, instance) for each in objects(file, "routes", "route")]
    unserved = tuple(
        _stop(each, instance) for each in objects(file, "unassigned", "unassigned job")
    )
    plan = Solution(instance.name, math.nan, tuple(routes))
    plan = replace(plan, unserved=unserved if file.has("unassigned") else None)
    return replace(plan, cost=_stated_cost(file.part("summary"), plan, instance, notify))


def given_steps(instance: Instance) -> Solution | None:
    """The plan that the vehicles of a problem bring with them."""
    if not (notes := notes_of(instance)) or not notes.steps:
        return None
    homes = {each.name: instance.ids[each.depot] for each in instance.fleet or ()}
    given = (Entry(f"vehicle {v}", {"vehicle": v, "steps": own}) for v, own in notes.steps.items())
    routes = [_read_route(each, homes, instance) for each in given]
    return (
        Solution(instance.name, math.nan, tuple(routes)) if any(r.stops for r in routes) else None
    )


def _summary(instance: Instance, notes: Notes, routes: list[Json]) -> Json:
    keys = ["cost", *_TIMES, "duration", "priority", *["distance"] * has_metres(notes)]
    summary: Json = {key: sum(route[key] for route in routes) for key in keys}
    for key in ("delivery", "pickup") if notes.has_loads else ():
        totals = np.reshape([route[key] for route in routes], (-1, instance.deliveries.shape[1]))
        summary[key] = as_amounts(totals.sum(axis=0))
    return summary | {"routes": len(routes), "violations": []}


def _route(instance: Instance, notes: Notes, name: str, tour: Tour) -> Json:
    steps, stops = steps_of(instance, notes, name, tour), list(stops_of(tour))
    cost = _cost(instance, tour, steps) if notes.has_vrooms_cost else steps[-1]["duration"]
    route: Json = {"vehicle": as_id(name), "cost": cost}
    if description := notes.descriptions[name]:
        route["description"] = description
    route |= {key: sum(step[key] for step in steps) for key in _TIMES}
    route |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
    route["priority"] = round(sum(notes.priorities[node] for node in stops))
    if notes.has_loads:
        pickup = 0 * instance.deliveries if instance.pickup is None else instance.pickup
        carried = cargo_of(instance)[stops].clip(min=0).sum(axis=0)
        route["delivery"] = as_amounts(instance.deliveries[stops].sum(axis=0) + carried)
        route["pickup"] = as_amounts(pickup[stops].sum(axis=0) + carried)
    return route | {"steps": steps, "violations": []}


def _cost(instance: Instance, tour: Tour, steps: list[Json]) -> int:
    """VROOM rounds the cost of a route's travel to the nearest, and that of its tasks down."""
    seconds = sum(step["setup"] + step["service"] for step in steps)
    tasks = vehicle_of(instance, tour).task_time_cost * seconds / 60
    return math.floor(tour_cost(instance, tour) - tasks + 0.5 + 1e-6) + math.floor(tasks + 1e-6)


def _id_in(entry: Entry, *keys: str) -> str:
    for key in keys:
        if is_id(entry.values.get(key)):
            return entry.text(key)
    raise entry.error(f"lacks {keys[0]!r}; add it")


def _stop(step: Entry, instance: Instance) -> str:
    """Its id in the instance."""
    own = _id_in(step, "id", "job")
    return longer if (longer := f"{own} {step.text('type')}") in instance.index else own


def _read_route(route: Entry, homes: dict[str, str], instance: Instance) -> Route:
    """The checker reports a vehicle or a job that the problem lacks."""
    stops, vehicle = [], _id_in(route, "vehicle")
    for step in objects(route, "steps", f"{route.name}, step"):
        if (kind := step.text("type")) in ("job", *STEPS):
            stops.append(_stop(step, instance))
        elif kind not in ("start", "end", "break"):
            raise step.refusal(f"the type {kind!r:.30}")
    return Route(homes.get(vehicle, instance.ids[0]), tuple(stops), vehicle=vehicle)


def _stated_cost(summary: Entry, plan: Solution, instance: Instance, notify: Notify) -> float:
    """The true cost, unless the stated one is comparable with it and differs."""
    cost, notes = plan_cost(instance, plan.tours(instance)), notes_of(instance)
    if not summary.has("cost"):
        notify("it states no cost")
    elif not (notes and notes.has_roads and notes.has_vrooms_cost):
        notify("its stated cost is not compared, as VROOM measures this problem otherwise")
    elif abs(summary.amount("cost") - cost) > sum(
        rounding_of(instance, t) for t in plan.tours(instance)
    ):
        return summary.amount("cost")
    return cost


def rounding_of(instance: Instance, tour: Tour) -> float:
    """The most by which VROOM's cost of it differs. With a speed factor it rounds each wait too."""
    vehicle = vehicle_of(instance, tour)
    drive = 60 * sum(leg_times(instance, tour))
    per_second = (
        drive and cost_parts(instance, tour).distance / drive
    ) + vehicle.travel_time_cost / 60
    steps = len(tour) + len(vehicle.breaks)
    return 1 + 0.5 * bool(vehicle.task_time_cost) + steps * per_second * (vehicle.speed_factor != 1)
