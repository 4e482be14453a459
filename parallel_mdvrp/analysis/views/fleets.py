"""The vehicles that the best plans use, the parts of their costs, and the stops that they omit."""

import math
from collections import defaultdict
from collections.abc import Sized

from parallel_mdvrp.analysis.data.plans import Plan
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.formats.solutions.costs import PlanCosts, has_cost_parts, plan_costs
from parallel_mdvrp.formats.solutions.journeys import unserved_nodes
from parallel_mdvrp.model.support.words import plural

_MOST_ROWS = 200
_MOST_FINDINGS = 3


def vehicles_view(study: Study) -> View:
    """Only instances that list a fleet have rows."""
    columns = [text("instance"), text("vehicle"), text("depot"), count("used"), count("available")]
    columns += [count("stops"), number("distance", spec=",.2f")]
    rows = [(label, *row) for label, plan in study.plans.items() for row in _vehicles(plan)]
    return View(
        name="vehicles",
        title="Vehicles of the best solutions",
        table=tabulate(columns, rows[:_MOST_ROWS]),
        note=sentences("A dash means that there is no limit.", _cut_short(rows, "vehicles")),
        data=tabulate(columns, rows),
    )


def _vehicles(plan: Plan) -> list[tuple[object, ...]]:
    instance, routes, rows = plan.instance, defaultdict(list), list[tuple[object, ...]]()
    for route in plan.solution.routes:
        routes[route.vehicle, route.depot].append(route)
    for each in instance.fleet or ():
        own = routes[each.name, depot := instance.ids[each.depot]]
        stops = sum(instance.index[s] >= instance.num_depots for route in own for s in route.stops)
        available = int(each.count) if each.count < 2**63 else None
        distance = math.fsum(route.distance or 0.0 for route in own)
        rows.append((each.name, depot, len(own), available, stops, distance))
    return rows


def costs_view(study: Study) -> View:
    """Only instances whose cost is more than the distance have rows."""
    parts = [number(name, name.replace("_", " "), ",.2f") for name in (*PlanCosts._fields, "cost")]
    rows = [
        (label, *plan_costs(*plan), plan.solution.cost)
        for label, plan in study.plans.items()
        if has_cost_parts(plan.instance)
    ]
    return View(
        name="costs",
        title="What the best solutions cost, part by part",
        table=tabulate([text("instance"), *parts], rows),
        note="Distance and time are at each vehicle's own rates. Fixed costs are those of the "
        "vehicles that are used, and lost prizes those of the stops that are left out.",
    )


def unserved_view(study: Study) -> View:
    rows, findings = [], []
    for label, (instance, solution) in study.plans.items():
        for node, reason in (out := unserved_nodes(instance, solution)).items():
            name = instance.labels[node] if instance.labels else None
            rows.append((label, instance.ids[node], name, reason))
        if out:
            stops = plural(instance.num_customers, "stop")
            findings.append(
                f"The best solution of {label} leaves {len(out):,} of {stops} unserved."
            )
    if len(findings) > _MOST_FINDINGS:
        findings = [f"The best solutions of {len(findings)} instances leave stops unserved."]
    table = tabulate([text("instance"), text("stop"), text("name"), text("reason")], rows)
    digest = table if any(table["name"].to_pylist()) else table.drop_columns("name")
    return View(
        name="unserved",
        title="Stops that the best solutions leave unserved",
        table=digest.slice(0, _MOST_ROWS),
        note=_cut_short(rows, "unserved"),
        finding=sentences(*findings),
        data=table,
    )


def _cut_short(rows: Sized, view: str) -> str:
    if len(rows) <= _MOST_ROWS:
        return ""
    return f"For all {len(rows):,} rows: pmdvrp report RUN --view {view} --out {view}.csv"
