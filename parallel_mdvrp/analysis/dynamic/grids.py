"""Tables 4.1 to 4.4 of Zou and Dessouky, from whatever grid of days was run."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.dynamic.figures import UNKNOWN, GridPoint
from parallel_mdvrp.analysis.plots.charts import add_legend, framed
from parallel_mdvrp.analysis.view import Draw, View, count, number, sentences, tabulate, text
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.store.days import PARTIAL, POLICIES, REACTIVE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 20
_HORIZON_TABLES = {"threshold": "4.1", "epochs": "4.2"}


def grid_views(points: list[GridPoint], axes: list[str], customers: int) -> list[View]:
    views = []
    if "horizon" in axes:
        like = " and ".join(table for axis, table in _HORIZON_TABLES.items() if axis in axes)
        title = "Saving against reactive routing (%), by horizon"
        title += f" (as Table {like})" if like else ""
        views.append(_crossed("saving", title, points, axes, "horizon", "saving"))
    if scenario := [axis for axis in axes if axis in ("advance", "request_prob")]:
        for policy in (REACTIVE, PARTIAL):
            title = f"{policy.title()} routing above static (%), by {scenario[-1]} (as Table 4.3)"
            figure = f"{policy}_penalty"
            views.append(_crossed(f"{policy}-penalty", title, points, axes, scenario[-1], figure))
        views.append(_per_customer(points, axes, customers))
    return views


def setting_column(name: str) -> pa.Field:
    heading = name.replace("_", " ")
    if name in ("waiting", "forecast"):
        return text(name)
    return count(name) if name in ("epochs", "moves") else number(name, heading, "g")


def label_of(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.12g}"


def caveats(points: list[GridPoint]) -> str:
    fewest, most = min(point.days for point in points), max(point.days for point in points)
    days = plural(most, "day") if fewest == most else f"{fewest:,} to {most:,} days"
    worst = {p: max(point.mean(p, "rejected").value for point in points) for p in POLICIES}
    rejecting = ", ".join(f"{policy} {mean:.2f}" for policy, mean in worst.items() if mean)
    return sentences(
        f"Over {days}, the same for each policy; intervals are of 95% confidence.",
        rejecting
        and f"Requests were rejected (per day{', at most' if points[1:] else ''}: {rejecting}). "
        "Percentages compare distance per customer served, but a policy that rejects the "
        "hardest calls still looks better than it is.",
    )


def _crossed(
    name: str, title: str, points: list[GridPoint], axes: list[str], across: str, figure: str
) -> View:
    """A column for each value of one setting, and a row for each combination of the others."""
    down = [axis for axis in axes if axis != across]
    steps = sorted({point.settings[across] for point in points})
    lines: dict[tuple[Any, ...], dict[float, GridPoint]] = defaultdict(dict)
    for point in points:
        lines[tuple(point.settings[axis] for axis in down)][point.settings[across]] = point
    rows, curves = [], {}
    for key, line in lines.items():
        ours = [line[step].figures[figure] if step in line else UNKNOWN for step in steps]
        papers = [line[step].published(figure) if step in line else None for step in steps]
        rows.append([*key, "ours", *(estimate.value for estimate in ours)])
        rows += [[*key, "paper", *papers]] if any(papers) else []
        label = ", ".join(f"{a} {label_of(value)}" for a, value in zip(down, key, strict=True))
        curves[label or "ours"] = np.column_stack([ours, np.array(papers, float)])
    columns = [*map(setting_column, down), text("source")]
    columns += [number(f"{across}_{step}", label_of(step), ".1f") for step in steps]
    margins = [m for point in points if not math.isnan(m := point.figures[figure].margin)]
    return View(
        name=name,
        title=title,
        table=tabulate(columns, rows),
        note=sentences(caveats(points), margins and f"The widest is ± {max(margins):.1f}."),
        draw=_curves(steps, curves, title, across) if len(curves) <= _MOST_LINES else None,
    )


def _curves(steps: list[float], curves: Mapping[str, Any], title: str, across: str) -> Draw:
    """A curve has a row for each step: the value, its margin, and the paper's value."""

    def draw(figure: "Figure") -> None:
        compared = any(np.isfinite(curve[:, 2]).any() for curve in curves.values())
        labels = [*curves, "the paper"] if compared else [*curves]
        axes = framed(figure, title.partition(", by")[0], labels)
        handles: list[Any] = []
        for place, curve in enumerate(curves.values()):
            value, margin, paper = curve.T
            colour, marker = f"C{place % 10}", "os"[place // 10]
            handles.append(axes.errorbar(steps, value, margin, color=colour, marker=marker))
            axes.plot(steps, paper, ":", color=colour, marker="x")
        handles += axes.plot([], [], ":", color="0.3", marker="x") if compared else []
        axes.set(
            xlabel=across, ylabel="%", xscale="log" if steps[-1] > 20 * steps[0] > 0 else "linear"
        )
        axes.set_xticks([], minor=True)
        axes.set_xticks(steps, [f"{step:g}" for step in steps])
        add_legend(figure, handles, labels)

    return draw


def _per_customer(points: list[GridPoint], axes: list[str], customers: int) -> View:
    others = [axis for axis in axes if axis not in ("advance", "request_prob")]
    figures = [f"{policy}_per_customer" for policy in POLICIES]
    compared = any(point.published(figures[0]) for point in points)
    columns = [number("expected", "expected customers", ",.1f")]
    columns += [number("dynamic_share", "share that calls"), *map(number, POLICIES)]
    columns += [number(f"paper_{p}", f"paper: {p}") for p in POLICIES] if compared else []
    rows = []
    for point in points:
        known = point.settings["advance"]
        calling = (1 - known) * point.settings["request_prob"]
        size = round(customers * (known + calling), 6), calling / (known + calling or 1)
        row = [*size, *(point.figures[figure].value for figure in figures)]
        row += [point.published(figure) for figure in figures] if compared else []
        rows.append([*row, *(point.settings[axis] for axis in others)])
    rows.sort(key=lambda row: (row[0], -row[1]))

    def draw(figure: "Figure") -> None:
        axes = framed(figure, "Distance per customer; larger marks, more calls", POLICIES)
        expected, share, *means = np.array([row[:5] for row in rows]).T
        marks = [axes.scatter(expected, mean, 8 + 50 * share, alpha=0.7) for mean in means]
        axes.set(xlabel="expected customers", ylabel="distance per customer served")
        add_legend(figure, marks, POLICIES)

    return View(
        name="per-customer",
        title="Distance per customer served (as Table 4.4)",
        table=tabulate([*columns, *map(setting_column, others)], rows),
        note=caveats(points),
        draw=draw,
    )
