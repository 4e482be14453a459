"""Gathers what the page shows, and fills in its template."""

import base64
import hashlib
import math
from collections import Counter
from importlib.resources import files
from typing import Any, NamedTuple

from parallel_mdvrp.formats.solutions.changes import call_change, change_text, driver_of
from parallel_mdvrp.formats.solutions.costs import has_cost_parts, plan_costs
from parallel_mdvrp.formats.solutions.journeys import Journey, Rest, journeys, unserved_nodes
from parallel_mdvrp.formats.solutions.page import drawing, timeline
from parallel_mdvrp.formats.solutions.page.atlas import Atlas
from parallel_mdvrp.formats.solutions.page.links import navigation_link, phone_link
from parallel_mdvrp.formats.solutions.page.tables import Row, StopTable
from parallel_mdvrp.formats.solutions.page.wording import Cells, Wording, figure
from parallel_mdvrp.formats.streets.shapes import CREDIT
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.record import Replanning
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.support.words import printable

_SCRIPTS = ("plan.js", "map.js", "finding.js")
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
    change: str
    line: str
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
    environment.filters |= {"dots": drawing.dots_at, "phone": phone_link}
    script = "\n".join(map(_resource, _SCRIPTS))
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
    atlas = None if instance.coords is None else Atlas(instance.coords, instance.metric, driven)
    unserved = [
        _row(words, node, words.unserved(node, reason))
        for node, reason in unserved_nodes(instance, plan).items()
    ]
    drivers = [_driver(words, journey, axis, atlas, plan.replanning) for journey in driven]
    return {
        "name": instance.name or "Plan",
        "ids": instance.ids,
        "cost": plan.cost,
        "optimality": plan.bound.verdict(plan.cost) if plan.bound else "",
        "balance": plan.balance.verdict(plan.cost, words.duration) if plan.balance else "",
        "omissions": instance.carried.omissions if instance.carried else "",
        "figures": _figures(words, plan),
        "costs": _costs(plan_costs(instance, plan)) if has_cost_parts(instance) else {},
        "drivers": _told_apart(drivers),
        "unserved": StopTable(unserved),
        "depots": [words.place(depot) for depot in range(instance.num_depots)],
        "ticks": {axis.at(time): words.time(time) for time in axis.ticks(instance.clock_times)},
        "time_note": words.time_note,
        "map": atlas,
        "credit": _credit(driven) if instance.streets else "",
        "changes": plan.replanning and _changes(words, plan.replanning),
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


def _credit(driven: list[Journey]) -> str:
    is_whole = all(all(journey.streets) for journey in driven)
    return CREDIT if is_whole else f"{CREDIT}. Some legs are drawn straight."


def _changes(words: Wording, day: Replanning) -> dict[str, Any]:
    instance = words.instance
    return {
        "now": words.time(day.now),
        "drivers": [(c.route, driver_of(c), change_text(instance, day, c)) for c in day.changes],
        "promises": day.broken_promises,
    }


def _told_apart(drivers: list[Driver]) -> list[Driver]:
    uses = Counter(each.title for each in drivers)
    return [
        each._replace(title=f"{each.title} (route {each.number})") if uses[each.title] > 1 else each
        for each in drivers
    ]


def _driver(
    words: Wording,
    journey: Journey,
    axis: timeline.Axis,
    atlas: Atlas | None,
    day: Replanning | None,
) -> Driver:
    instance = words.instance
    change = next((c for c in (day.changes if day else ()) if c.route == journey.number), None)
    rows = _rows(words, journey, axis)
    if day:
        marks = (call_change(instance, day, change, call) for call in journey.calls)
        rows = [row._replace(change=mark) for row, mark in zip(rows, marks, strict=True)]
    parts = (f"{title.lower()} {figure(part)}" for title, part in _costs(journey.costs).items())
    return Driver(
        number=journey.number,
        title=words.title(journey),
        colour=drawing.colour_of(journey.number),
        way=words.way(journey),
        digest=words.digest(journey),
        facts=words.facts(journey),
        cost=" + ".join(parts) if has_cost_parts(instance) else "",
        change=change_text(instance, day, change) if day and change else "",
        line=atlas.line(journey) if atlas else "",
        table=StopTable(rows),
        bars=timeline.bars(instance, journey, axis),
        sketch=atlas.sketch(journey, instance.num_depots) if atlas else None,
    )


def _rows(words: Wording, journey: Journey, axis: timeline.Axis) -> list[Row]:
    rows = [
        _row(words, call.node, words.call(call), timeline.marks(words.instance, call, axis))
        for call in journey.calls
    ]
    for at, each in journey.in_order():
        if isinstance(each, Rest):
            side = "after" if each.before else "before"
            rows[at] = rows[at]._replace(**{side: [*getattr(rows[at], side), words.rest(each)]})  # type: ignore[arg-type]
    return rows


def _row(words: Wording, node: int, cells: Cells, marks: str = "") -> Row:
    details = words.details(node)
    link = navigation_link(words.instance, node, details)
    return Row(node, words.place(node), cells, details, link, marks=marks)
