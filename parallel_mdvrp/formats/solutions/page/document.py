"""Gathers what the page shows, and fills in its template."""

import base64
import hashlib
import math
from importlib.resources import files
from typing import Any, NamedTuple

from parallel_mdvrp.formats.solutions.costs import has_cost_parts, plan_costs
from parallel_mdvrp.formats.solutions.journeys import Journey, Rest, journeys, unserved_nodes
from parallel_mdvrp.formats.solutions.page import drawing, timeline
from parallel_mdvrp.formats.solutions.page.tables import Row, StopTable
from parallel_mdvrp.formats.solutions.page.wording import Cells, Wording, figure
from parallel_mdvrp.formats.solutions.projection import projected
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import EARTH_RADIUS_KM, Metric
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import printable

_MAP_SIZE = (1000, 700)
_COST_TITLES = ("Distance", "Time", "Fixed", "Lost prizes")


class Driver(NamedTuple):
    """All that the page shows of one route."""

    number: int
    title: str
    colour: str
    way: str
    digest: str
    facts: Cells
    cost: str
    table: StopTable
    bars: dict[str, str]
    sketch: drawing.Sketch | None


def page_text(instance: Instance, plan: Solution) -> str:
    """Of a plan that is spelled out."""
    from jinja2 import Environment, StrictUndefined

    environment = Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"pair": drawing.pair, "figure": figure}
    environment.filters |= {"line": drawing.line_through, "dots": drawing.dots_at}
    script = _resource("page.js")
    # The page's policy lets this one script run, and nothing be fetched.
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return environment.from_string(_resource("page.html")).render(
        _contents(instance, plan),
        style=_resource("page.css"),
        script=script,
        script_hash=script_hash,
    )


def _resource(name: str) -> str:
    return files("parallel_mdvrp.formats.solutions.page").joinpath(name).read_text(encoding="utf-8")


def _contents(instance: Instance, plan: Solution) -> dict[str, Any]:
    words, driven = Wording(instance), journeys(instance, plan)
    axis = timeline.Axis.of(driven)
    plane = None if instance.coords is None else projected(instance.coords, instance.metric)
    unserved = [
        Row(node, words.unserved(node, reason))
        for node, reason in unserved_nodes(instance, plan).items()
    ]
    return {
        "name": instance.name or "Plan",
        "cost": plan.cost,
        "optimality": plan.bound.verdict(plan.cost) if plan.bound else "",
        "balance": plan.balance.verdict(plan.cost, words.duration) if plan.balance else "",
        "omissions": instance.carried.omissions if instance.carried else "",
        "figures": _figures(words, plan),
        "costs": _costs(plan_costs(instance, plan)) if has_cost_parts(instance) else {},
        "drivers": [_driver(words, journey, axis, plane) for journey in driven],
        "unserved": StopTable(unserved),
        "depots": [words.place(depot) for depot in range(instance.num_depots)],
        "ticks": {axis.at(time): words.time(time) for time in axis.ticks(instance.clock_times)},
        "map": None if plane is None else _map(plane, instance.metric),
    }


def _figures(words: Wording, plan: Solution) -> Cells:
    total, routes = words.instance.num_customers, plan.routes
    served = total - len(plan.unserved or ())
    return {
        "Cost": figure(plan.cost),
        "Vehicles": f"{len(routes):,}",
        "Stops served": f"{served:,}" if served == total else f"{served:,} of {total:,}",
        "Distance": words.distance(math.fsum(route.distance or 0.0 for route in routes)),
        "Time on routes": words.duration(math.fsum(route.duration or 0.0 for route in routes)),
    }


def _costs(parts: tuple[float, ...]) -> dict[str, float]:
    return {title: part for title, part in zip(_COST_TITLES, parts, strict=False) if part}


def _map(plane: Floats, metric: Metric) -> dict[str, Any]:
    # Four decimals keep neighbours apart on the map of a continent.
    points, scale = drawing.framed(plane, _MAP_SIZE, margin=40, decimals=4)
    km = math.radians(EARTH_RADIUS_KM) / scale if metric is Metric.GREAT_CIRCLE else None
    return {"size": _MAP_SIZE, "points": points, "km_per_unit": km}


def _driver(words: Wording, journey: Journey, axis: timeline.Axis, plane: Floats | None) -> Driver:
    instance, calls = words.instance, journey.calls
    nodes = [call.node for call in calls]
    is_depot = [node < instance.num_depots for node in nodes]
    rows = [Row(c.node, words.call(c), timeline.marks(instance, c, axis)) for c in calls]
    for at, each in journey.in_order():
        if isinstance(each, Rest):
            side = "after" if each.before else "before"
            rows[at] = rows[at]._replace(**{side: [*getattr(rows[at], side), words.rest(each)]})  # type: ignore[arg-type]
    parts = (f"{title.lower()} {figure(part)}" for title, part in _costs(journey.costs).items())
    return Driver(
        number=journey.number,
        title=journey.route.vehicle or f"Vehicle {journey.number}",
        colour=drawing.colour_of(journey.number),
        way=words.way(journey),
        digest=words.digest(journey),
        facts=words.facts(journey),
        cost=" + ".join(parts) if has_cost_parts(instance) else "",
        table=StopTable(rows),
        bars=timeline.bars(instance, journey, axis),
        sketch=None if plane is None else drawing.sketch(plane[nodes], is_depot),
    )
