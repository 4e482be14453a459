"""VRPLIB's solution files: `Route #k: stops...` for vehicle k, then the cost.

Places are numbered from 0, depots first. Vehicles are numbered from 1, depot by depot.
"""

import math
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.benchmarks.lines import Line, has_line, lines_of
from parallel_mdvrp.formats.benchmarks.truncation import truncated
from parallel_mdvrp.formats.benchmarks.vrplib.document import MAX_VEHICLES
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.support.words import number_text
from parallel_mdvrp.model.tours import (
    canonical,
    depot_of,
    driven,
    leg_lengths,
    stops_of,
    type_of,
    vehicle_of,
)

THOUSANDTHS = 1000
"""PyVRP's files state unrounded costs as a sum of whole thousandths."""

_ROUTE = re.compile(r"route[\s#]*(\d{1,9})\s*:(.*)", re.IGNORECASE)
_VALUE = re.compile(r"(cost|depots)\s*[:=\s]\s*(.*)", re.IGNORECASE)


class _Listed(NamedTuple):
    """A route as its line gives it, in the numbers of the file."""

    line: Line
    vehicle: int
    stops: list[int]


def is_sol(text: str) -> bool:
    return has_line(r"route\W*\d|cost\W+\d", text[: 2**13])


def parse_sol(text: str, instance: Instance, notify: Notify) -> Solution:
    solution = parse_sol_as_stated(text, instance)
    if math.isnan(solution.cost):
        notify("it states no cost")
    elif is_in_thousandths(solution, instance):
        notify(f"the stated cost of {solution.cost:.0f} is in thousandths")
    else:
        _suggest_truncation(solution, instance, notify)
        return solution
    return replace(solution, cost=check(instance, solution).cost)


def _suggest_truncation(solution: Solution, instance: Instance, notify: Notify) -> None:
    if instance.windows is None or check(instance, solution).feasible:
        return
    if (cut := truncated(instance)) and check(cut, solution).feasible:
        notify("it is valid with distances truncated to one decimal; add --truncate")


def parse_sol_as_stated(text: str, instance: Instance) -> Solution:
    """The cost is NaN if there is none."""
    listed, values = _scan(text)
    ids = _ids_by_number(instance, {stop for route in listed for stop in route.stops})
    routes = []
    for position, route in enumerate(listed):
        stops = [ids.get(stop, f"#{stop}") for stop in route.stops]
        if stops[0] == stops[-1] and stops[0] in instance.ids[: instance.num_depots]:
            depot, stops = stops[0], stops[1:-1]
        elif "depots" in values:
            number = values["depots"].count(position, f"the depot of route {route.vehicle}")
            depot = ids.get(number, f"#{number}")
        else:
            depot = instance.ids[instance.vehicle_types[_type(instance, route)].depot]
        routes.append(Route(depot, tuple(stops)))
    cost = values["cost"].value(0, "the cost") if "cost" in values else math.nan
    return Solution(instance.name, cost, tuple(routes))


def is_in_thousandths(solution: Solution, instance: Instance) -> bool:
    parts = [
        part
        for tour in driven(solution.tours(instance))
        for part in (*leg_lengths(instance, tour), vehicle_of(instance, tour).fixed_cost)
    ]
    return solution.cost > 0 and solution.cost == sum(round(THOUSANDTHS * part) for part in parts)


def format_sol(solution: Solution, instance: Instance) -> str:
    """Idle vehicles get empty routes. A `Depots` line serves where fleets have no limit."""
    tours = canonical(solution.tours(instance))
    first_vehicle = np.cumsum([0, *_counts(instance)])
    is_numbered = first_vehicle[-1] <= MAX_VEHICLES
    routes: list[str] = []
    for tour in tours:
        if is_numbered:
            routes += [""] * int(first_vehicle[type_of(tour)] - len(routes))
        routes.append(" ".join(map(str, stops_of(tour))))
    lines = [f"Route #{vehicle}: {stops}".rstrip() for vehicle, stops in enumerate(routes, 1)]
    if instance.num_depots > 1:
        lines.append("Depots: " + " ".join(str(depot_of(instance, tour)) for tour in tours))
    return "\n".join([*lines, f"Cost: {number_text(solution.cost)}"]) + "\n"


def _scan(text: str) -> tuple[list[_Listed], dict[str, Line]]:
    """The routes that are not empty, and the lines of the cost and the depots."""
    listed, values = [], {}
    # A comma between stops is never a decimal mark.
    text = re.sub(r"(?i)route.*", lambda route: route[0].replace(",", " "), text)
    for line in lines_of(text):
        if route := _ROUTE.fullmatch(line.text):
            numbers = Line(line.number, route[2], route[2].split())
            if stops := [numbers.count(at, "a stop") for at in range(len(numbers.fields))]:
                listed.append(_Listed(line, int(route[1]), stops))
        elif value := _VALUE.fullmatch(line.text):
            values[value[1].lower()] = Line(line.number, value[2], value[2].split())
        elif re.match(r"route\W*\d|\d+( |$)", line.text, re.IGNORECASE):
            raise line.error("a route must be one line, such as 'Route #1: 5 3 8'")
    return listed, values


def _ids_by_number(instance: Instance, visited: set[int]) -> dict[int, str]:
    """Where depots are not listed first, other programs count places in the order of their ids."""
    depots_first = dict(enumerate(instance.ids))
    if not all(node_id.isdecimal() and len(node_id) < 16 for node_id in instance.ids):
        return depots_first
    customers = set(instance.ids[instance.num_depots :])
    numberings = (depots_first, dict(enumerate(sorted(instance.ids, key=int))))
    return max(numberings, key=lambda ids: sum(ids.get(stop) in customers for stop in visited))


def _counts(instance: Instance) -> list[float]:
    return [vehicle.count for vehicle in instance.vehicle_types]


def _type(instance: Instance, route: _Listed) -> int:
    """The vehicle type that the route's number falls in."""
    counts = _counts(instance)
    staffed = np.flatnonzero(counts)
    if len(staffed) == 1:
        return int(staffed[0])
    if route.vehicle < 1 or not route.vehicle <= sum(counts) < math.inf:
        raise route.line.error(
            f"the instance does not say where vehicle {route.vehicle} is based; begin and end "
            "each route with the number of its depot, counted from 0"
        )
    return int(np.searchsorted(np.cumsum(counts), route.vehicle))
