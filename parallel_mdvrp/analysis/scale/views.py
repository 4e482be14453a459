"""The views of a scale run."""

import math
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from parallel_mdvrp.analysis.data.groups import AT_HAND, BEST_KNOWN
from parallel_mdvrp.analysis.data.statistics import Band
from parallel_mdvrp.analysis.data.study import budget_of
from parallel_mdvrp.analysis.plots.charts import Line, line_chart
from parallel_mdvrp.analysis.scale.curves import Curves, Point, SpeedUp, curves_of
from parallel_mdvrp.analysis.view import Draw, View, count, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.pictures import Pictures
from parallel_mdvrp.analysis.views.references import with_references
from parallel_mdvrp.formats.benchmarks.references import Costs
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.searches import Way

_LABELS = {
    Way.INDEPENDENT: "best of k agents",
    Way.TEAM: "team of k",
    Way.SERIAL: "one agent, k budgets",
}
_COLUMNS = [text("instance"), text("strategy"), count("agents"), number("gap")]
_COLUMNS += [number("low"), number("high"), number("cost"), count("seeds")]
_COLUMNS += [number("speed_up"), text("speed_up_bound")]
_SHARES = np.geomspace(0.01, 1, 61)
_SHOWN_SHARES = (0.1, 0.25, 0.5, 0.75, 1.0)


def scale_views(
    run: Run, instances: Collection[str] = (), given: Costs | None = None
) -> list[View]:
    """`given` are the user's own references."""
    curves = [each for each in curves_of(run) if not instances or each.record.name in instances]
    for each in curves:
        each.record.best_known = (given or {}).get(
            each.record.name.casefold(), each.record.best_known
        )
    names = {c.record.name: AT_HAND if c.record.best_known is None else BEST_KNOWN for c in curves}
    return [with_references(make(run, curves), names) for make in (_curve_view, _time_view)]


def scale_summary(run: Run) -> dict[str, Any]:
    """What `pmdvrp scale --json` prints."""
    curve = scale_views(run)[0].full_table.to_pylist()
    return {"run": str(run.path), "simulated": _is_simulated(run), "curve": curve}


def _is_simulated(run: Run) -> bool:
    return bool(run.manifest.config.get("time"))


def _labels(run: Run) -> dict[Way, str]:
    return _LABELS | ({Way.TEAM: "team of k, simulated"} if _is_simulated(run) else {})


def _curve_view(run: Run, curves: list[Curves]) -> View:
    figures = [
        _figures(each, point) for each in curves for way in Way for point in each.points(way)
    ]
    columns = [text("instance"), count("agents", "k")]
    columns += [number(way.value, _labels(run)[way], ".3f") for way in Way]
    draw, details = _pictures(curves, lambda each: _curve_chart(each, _labels(run)))
    return View(
        name="scale",
        title=f"What agents buy: the mean gap in %, with {budget_of(run)} per agent",
        table=tabulate(
            [*columns, text("speed_up", "team's speed-up")],
            (row for each in curves for row in _digest(each)),
        ),
        note=sentences(
            f"Each figure is the mean of {plural(run.manifest.config['seeds'], 'seed')}"
            + (", or of those that have ended." if run.manifest.status != "done" else "."),
            "The speed-up is how many budgets one agent needs to do as well as the team.",
            _is_simulated(run) and "Each team made real searches on k simulated cores.",
            "Pictures add 95% intervals over the seeds, if there are several and most differ.",
        ),
        finding=sentences(*map(_finding, curves[:3])),
        draw=draw,
        details=details,
        data=tabulate(_COLUMNS, figures),
    )


def _figures(curves: Curves, point: Point) -> tuple[Any, ...]:
    speed_up = curves.speed_up(point) if point.strategy is Way.TEAM else None
    head = curves.record.name, point.strategy.value, point.agents, point.gap
    return *head, *map(float, point.band), point.cost, point.seeds, *(speed_up or (None, None))


def _digest(curves: Curves) -> list[tuple[Any, ...]]:
    points = {(way, point.agents): point for way in Way for point in curves.points(way)}
    rows = []
    for agents in curves.counts:
        gaps = [point.gap if (point := points.get((way, agents))) else None for way in Way]
        team = points.get((Way.TEAM, agents))
        rows.append((curves.record.name, agents, *gaps, team and _words(curves.speed_up(team))))
    return rows


def _words(speed_up: SpeedUp | None) -> str | None:
    if speed_up and speed_up.bound:
        return f"{speed_up.bound} {speed_up.factor:,.0f}"
    return speed_up and f"{speed_up.factor:,.1f}"


def _finding(curves: Curves) -> str:
    teams, alone = curves.points(Way.TEAM), curves.points(Way.INDEPENDENT)
    if not teams or not alone or teams[-1].agents != alone[-1].agents:
        return ""
    team, best_of = teams[-1], alone[-1]
    if math.inf in (team.gap, best_of.gap):
        return ""
    return (
        f"On {curves.record.name}, a team of {team.agents:,} has a gap of {team.gap:z.2f}%, "
        f"and the best of as many independent agents {best_of.gap:z.2f}%."
    )


def _curve_chart(curves: Curves, labels: dict[Way, str]) -> Draw | None:
    lines = []
    for colour, way in enumerate(Way):
        if points := curves.points(way):
            x, y = np.array([(point.agents, point.gap) for point in points]).T
            band = Band(*np.array([point.band for point in points]).T)
            lines.append(Line(labels[way], colour, x, y, band))
    title = f"What agents buy: {curves.record.name}"
    return line_chart(lines, title, "agents (k)", "mean gap (%)", x_is="agents")


def _time_view(run: Run, curves: list[Curves]) -> View:
    config = run.manifest.config
    whole = config["iterations"] or config["agent_time"] or config["time"]
    unit = "iterations per agent" if config["iterations"] else "CPU seconds per agent"
    unit = "simulated seconds" if _is_simulated(run) else unit

    def chart(each: Curves) -> Draw | None:
        lines = [
            Line(f"team of {agents:,}", colour, whole * _SHARES, gaps)
            for colour, (agents, gaps) in enumerate(_team_gaps(each, _SHARES).items())
        ]
        title = f"A team's gap against time: {each.record.name}"
        return line_chart(lines, title, unit, "mean gap (%)", x_is="time")

    rows = [
        (each.record.name, agents, *gaps.tolist())
        for each in curves
        for agents, gaps in _team_gaps(each, np.array(_SHOWN_SHARES)).items()
    ]
    columns = [text("instance"), count("agents"), *(number(f"{s:.0%}") for s in _SHOWN_SHARES)]
    draw, details = _pictures(curves, chart)
    return View(
        name="scale-time",
        title="A team's mean gap in %, by the share of its budget that is gone",
        table=tabulate(columns, rows),
        note="A team fits its schedule to the budget, so an early point is not a shorter run's.",
        draw=draw,
        details=details,
    )


def _team_gaps(curves: Curves, shares: Floats) -> dict[int, Floats]:
    gaps = {}
    for agents in curves.counts:
        costs = [
            np.append(math.inf, row["costs"])[np.searchsorted(row["shares"], shares + 1e-9)]
            for row in curves.rows(Way.TEAM, agents)
        ]
        if costs:
            gaps[agents] = curves.gaps(np.array(costs)).mean(axis=0)
    return gaps


def _pictures(curves: list[Curves], chart: Callable[[Curves], Draw | None]) -> Pictures:
    drawn = {each.record.name: draw for each in curves if (draw := chart(each))}
    if len(curves) == 1:
        return Pictures(next(iter(drawn.values()), None), {})
    return Pictures(None, drawn)
