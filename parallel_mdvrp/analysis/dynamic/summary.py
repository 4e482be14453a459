"""What a run of simulated days has to say, as views and as JSON."""

import math
from dataclasses import replace
from typing import Any

import pyarrow as pa

from parallel_mdvrp.analysis.dynamic.figures import (
    MEASURES,
    SETTINGS,
    UNKNOWN,
    Estimate,
    GridPoint,
    points_of,
    varied,
)
from parallel_mdvrp.analysis.dynamic.grids import caveats, grid_views, label_of, setting_column
from parallel_mdvrp.analysis.dynamic.pictures import one_day_view
from parallel_mdvrp.analysis.plots.bars import bar_chart, box_chart
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.store.days import PARTIAL, POLICIES, REACTIVE
from parallel_mdvrp.store.reader import Run


def day_views(run: Run, *, one_day: bool = True) -> list[View]:
    """The main table first, then those of the paper that the grid allows, then a day drawn."""
    points, axes, name = points_of(run), varied(run), run.names[0]
    if not points:
        note = "No day has been driven under all three policies yet; go on with pmdvrp resume."
        return [View("policies", f"{name}: routing policies", _all_figures([]), note=note)]
    views = [_grid_view(name, points, axes) if axes else _point_view(name, points[0])]
    views[0] = replace(views[0], note=sentences(views[0].note, *_provisos(run)))
    views += grid_views(points, axes, run.manifest.instances[0].customers)
    if one_day and (drawn := one_day_view(run, points[0])):
        views.append(drawn)
    return views


def _provisos(run: Run) -> list[str]:
    config = run.manifest.config
    said = {
        "as_published": "The policies follow the paper as it is printed.",
        "history": "The days are drawn from the habits that the log shows, so these forecasts "
        "are a little better than they would be on real days.",
    }
    return [text for option, text in said.items() if config.get(option)]


def day_summary(run: Run) -> dict[str, Any]:
    """What `--json` prints. Its top level describes the grid's first point."""
    grid = [_point_summary(point) for point in points_of(run)]
    first = grid[0] if grid else {"days": 0, "policies": {}}
    config = run.manifest.config
    options = {"history": config.get("history"), "as_published": bool(config.get("as_published"))}
    return {"run": str(run.path), "instance": run.names[0], **options, **first, "grid": grid}


def _point_summary(point: GridPoint) -> dict[str, Any]:
    policies = {policy: _as_json(_policy_figures(point, policy)) for policy in POLICIES}
    saving = _as_json({"saving": point.figures["saving"]})
    return {"days": point.days, "settings": point.settings, "policies": policies, **saving}


def _as_json(figures: dict[str, Estimate]) -> dict[str, float | None]:
    return {
        name + suffix: value if math.isfinite(value) else None
        for name, estimate in figures.items()
        for suffix, value in zip(("", "_margin"), estimate, strict=True)
    }


def _policy_figures(point: GridPoint, policy: str) -> dict[str, Estimate]:
    return {measure: point.mean(policy, measure) for measure in MEASURES} | {
        "per_customer": point.figures[f"{policy}_per_customer"],
        "penalty": point.figures.get(f"{policy}_penalty", UNKNOWN),
    }


def _estimated(name: str, heading: str = "", spec: str = ",.1f") -> list[pa.Field]:
    return [number(name, heading, spec), number(f"{name}_margin", "±", spec)]


def _all_figures(points: list[GridPoint]) -> pa.Table:
    columns = [*map(setting_column, SETTINGS), count("days"), text("policy")]
    for name in (*MEASURES, "per_customer", "penalty", "saving"):
        columns += _estimated(name, spec=",.2f")
    rows = [
        [
            *(*point.settings.values(), point.days, policy),
            *(value for estimate in _policy_figures(point, policy).values() for value in estimate),
            *(point.figures["saving"] if policy == PARTIAL else UNKNOWN),
        ]
        for point in points
        for policy in POLICIES
    ]
    return tabulate(columns, rows)


def _point_view(name: str, point: GridPoint) -> View:
    columns = [
        text("policy"),
        *_estimated("distance"),
        *_estimated("vehicles"),
        number("served", spec=",.1f"),
    ]
    columns += [*_estimated("rejected", spec=",.2f"), number("penalty", "% over static", ".1f")]
    rows = []
    for policy in POLICIES:
        distance, vehicles, served, rejected, _, penalty = _policy_figures(point, policy).values()
        rows.append([policy, *distance, *vehicles, served.value, *rejected, penalty.value])
    distances = {policy: point.values(policy, "distance") for policy in POLICIES}
    return View(
        name="policies",
        title=f"{name}: routing policies, means per day",
        table=tabulate(columns, rows),
        note=caveats([point]),
        finding=_finding(point),
        draw=box_chart(distances, f"{name}: the days", "distance"),
        data=_all_figures([point]),
    )


def _grid_view(name: str, points: list[GridPoint], axes: list[str]) -> View:
    columns = [*map(setting_column, axes), *_estimated("distance"), number("vehicles", spec=".1f")]
    columns += [number("rejected"), number("penalty", "% over static", ".1f")]
    columns += _estimated("saving", "saving %")
    rows, savings = [], {}
    for point in points:
        distance, vehicles, _, rejected, _, penalty = _policy_figures(point, PARTIAL).values()
        figures = *distance, vehicles.value, rejected.value, penalty.value, *point.figures["saving"]
        rows.append([*(point.settings[axis] for axis in axes), *figures])
        savings[", ".join(label_of(point.settings[axis]) for axis in axes)] = figures[-2]
    best = max(points, key=lambda point: _or_lowest(point.figures["saving"].value))
    where = ", ".join(f"{axis} {label_of(best.settings[axis])}" for axis in axes)
    return View(
        name="policies",
        title=f"{name}: partial routing over the grid, means per day",
        table=tabulate(columns, rows),
        note=sentences("The saving is against reactive routing.", caveats(points)),
        finding=_finding(best) and f"The saving is greatest at {where}. {_finding(best)}",
        draw=bar_chart(savings, f"Saving by {', '.join(axes)}", "saving against reactive (%)"),
        data=_all_figures(points),
    )


def _or_lowest(value: float) -> float:
    return -math.inf if math.isnan(value) else value


def _finding(point: GridPoint) -> str:
    penalty, saving = point.figures["partial_penalty"], point.figures["saving"]
    if math.isnan(penalty.value + saving.value):
        return ""
    papers_penalty, papers_saving = point.published("partial_penalty"), point.published("saving")
    return (
        f"For each customer served, partial routing drives {_compared(penalty)} than static"
        + (f" (the paper: {papers_penalty:g}% more)" if papers_penalty else "")
        + f" and {_compared(saving._replace(value=-saving.value))} than {REACTIVE} routing"
        + (f" (the paper: {papers_saving:g}% less)." if papers_saving else ".")
    )


def _compared(change: Estimate) -> str:
    margin = "" if math.isnan(change.margin) else f" ± {change.margin:.1f}"
    return f"{abs(change.value):.1f}{margin}% {'less' if change.value < 0 else 'more'}"
