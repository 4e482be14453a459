"""VRPLIB's solution files: `Route #k: stops...` for vehicle k, then the cost.

Places are numbered from 0, depots first. Vehicles are numbered from 1, as the instance lists them.
"""

import math
import re
from bisect import bisect_right
from dataclasses import replace
from typing import NamedTuple

from parallel_mdvrp.formats.benchmarks.lines import Line, has_line, lines_of
from parallel_mdvrp.formats.benchmarks.stated_costs import restated
from parallel_mdvrp.formats.benchmarks.truncation import truncated
from parallel_mdvrp.formats.benchmarks.vrplib.document import MAX_VEHICLES
from parallel_mdvrp.formats.benchmarks.vrplib.numbering import (
    by_vehicle_number,
    first_numbers,
    numbered_types,
)
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.model.checker import check
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.support.words import number_text
from parallel_mdvrp.model.tours import canonical, depot_of, stops_of
from parallel_mdvrp.model.vehicles import VehicleType

_ROUTE = re.compile(r"route[\s#]*(\d{1,18})\s*:(.*)", re.IGNORECASE)
_VALUE = re.compile(r"(cost|depots)\s*[:=\s]\s*(.*)", re.IGNORECASE)


class _Listed(NamedTuple):
    """A route as its line gives it, in the numbers of the file."""

    line: Line
    vehicle: int
    stops: list[int]


class _Vehicles:
    """Finds the vehicle that a route's number stands for."""

    def __init__(self, instance: Instance) -> None:
        self._types = numbered_types(instance)
        self._firsts = first_numbers(self._types)
        self._are_numbered = _has_several_kinds(instance) or sum(instance.vehicles) < math.inf

    def find(self, number: int) -> VehicleType | None:
        if len(self._types) == 1:
            return self._types[0]
        if self._are_numbered and 1 <= number < self._firsts[-1]:
            return self._types[bisect_right(self._firsts, number) - 1]
        return None


def is_sol(text: str) -> bool:
    return has_line(r"route\W*\d|cost\W+\d", text[: 2**13])


def parse_sol(text: str, instance: Instance, notify: Notify) -> Solution:
    solution = parse_sol_as_stated(text, instance)
    if math.isnan(solution.cost):
        notify("it states no cost")
    elif meant := restated(solution, instance):
        notify(f"the stated cost of {number_text(solution.cost)} is {meant.how}")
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
    routes, vehicles = [], _Vehicles(instance)
    for position, route in enumerate(listed):
        stops = [ids.get(stop, f"#{stop}") for stop in route.stops]
        vehicle = vehicles.find(route.vehicle)
        home = vehicle and instance.ids[vehicle.depot]
        if stops[0] == stops[-1] and stops[0] in instance.ids[: instance.num_depots]:
            depot, stops = stops[0], stops[1:-1]
        elif "depots" in values:
            number = values["depots"].count(position, f"the depot of route {route.vehicle}")
            depot = ids.get(number, f"#{number}")
        elif vehicle:
            depot = instance.ids[vehicle.depot]
        else:
            raise _unknown_vehicle(route, instance)
        name = vehicle.name if vehicle and depot == home else ""
        routes.append(Route(depot, tuple(stops), vehicle=name or None))
    cost = values["cost"].value(0, "the cost") if "cost" in values else math.nan
    return Solution(instance.name, cost, tuple(routes))


def format_sol(solution: Solution, instance: Instance) -> str:
    """Idle vehicles get empty routes. A `Depots` line serves where fleets have no limit."""
    if _has_several_kinds(instance) or sum(instance.vehicles) <= MAX_VEHICLES:
        driven = by_vehicle_number(instance, solution)
    else:
        driven = dict(enumerate(canonical(solution.tours(instance)), 1))
    last = max(driven, default=0)
    stops = {number: " ".join(map(str, stops_of(tour))) for number, tour in driven.items()}
    shown = range(1, last + 1) if last <= MAX_VEHICLES else driven
    lines = [f"Route #{number}: {stops.get(number, '')}".rstrip() for number in shown]
    if instance.num_depots > 1:
        depots = (depot_of(instance, tour) for tour in driven.values())
        lines.append("Depots: " + " ".join(map(str, depots)))
    return "\n".join([*lines, f"Cost: {number_text(solution.cost)}"]) + "\n"


def _has_several_kinds(instance: Instance) -> bool:
    """Then a route's depot does not tell its vehicle, and only its number can."""
    return len(instance.vehicle_types) > instance.num_depots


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


def _unknown_vehicle(route: _Listed, instance: Instance) -> InputError:
    if _has_several_kinds(instance):
        last = first_numbers(numbered_types(instance))[-1] - 1
        return route.line.error(
            f"there is no vehicle {route.vehicle}; give each route the number of its vehicle, "
            f"from 1 to {last}"
        )
    return route.line.error(
        f"the instance does not say where vehicle {route.vehicle} is based; begin and end "
        "each route with the number of its depot, counted from 0"
    )
