"""Cordeau's solution files: the cost, then `depot vehicle duration load stops...` per route."""

from collections import Counter
from itertools import dropwhile

from parallel_mdvrp.formats.benchmarks.cordeau import cordeau_numbers
from parallel_mdvrp.formats.benchmarks.lines import Line, is_title, lines_of
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.support.words import number_text
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import canonical, depot_of, stops_of, trip_loads

_FIRST_STOP = 4


def parse_res(text: str, instance: Instance) -> Solution:
    """A route's duration and load follow from its stops, so they are not read."""
    lines = list(dropwhile(is_title, lines_of(text)))
    if not lines or len(lines[0].fields) != 1:
        raise InputError("this is not a solution in JSON, .res or .sol form")
    ids = dict(zip(cordeau_numbers(instance), instance.ids, strict=True))
    homes = [line.count(0, "the depot") + instance.num_customers for line in lines[1:]]
    visits = [_visits(line) for line in lines[1:]]
    if _begin_with_last_depot(visits, instance):
        visits = [[*stops[1:], stops[0] + instance.num_customers] for stops in visits]
    routes = []
    for home, stops in zip(homes, visits, strict=True):
        stops = stops[1:] if stops[:1] in ([0], [home]) else stops
        stops = stops[:-1] if stops[-1:] in ([0], [home]) else stops
        names = (ids.get(stop or home, f"#{stop}") for stop in stops)
        depot = home - instance.num_customers
        routes.append(Route(ids[home] if depot and home in ids else f"#{depot}", tuple(names)))
    return Solution(instance.name, lines[0].value(0, "the cost"), tuple(routes))


def format_res(solution: Solution, instance: Instance) -> str:
    numbers, used = cordeau_numbers(instance), Counter[int]()
    lines = [number_text(solution.cost)]
    for tour in canonical(solution.tours(instance)):
        depot = depot_of(instance, tour)
        used[depot] += 1
        duration, load = timetable(instance, tour).duration, sum(trip_loads(instance, tour))
        stops = " ".join(str(numbers[node]) for node in stops_of(tour))
        lines.append(f"{depot + 1} {used[depot]:3} {duration:9.2f} {load:7.12g}   0 {stops} 0")
    return "\n".join(lines) + "\n"


def _visits(line: Line) -> list[int]:
    for position, what in enumerate(("the vehicle", "the duration", "the load"), 1):
        line.value(position, what)
    return [line.count(at, "a stop") for at in range(_FIRST_STOP, len(line.fields))]


def _begin_with_last_depot(visits: list[list[int]], instance: Instance) -> bool:
    """Some courses write the depot at which a route ends, counted from 1, before the customers."""
    count = instance.num_customers
    if not all(stops and 1 <= stops[0] <= min(count, instance.num_depots) for stops in visits):
        return False
    return sum(stop <= count for stops in visits for stop in stops) > count
