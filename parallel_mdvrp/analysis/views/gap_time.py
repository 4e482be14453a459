"""Gap against time."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import Series, for_digest, series_of
from parallel_mdvrp.analysis.data.statistics import Band, quantile
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import Clock
from parallel_mdvrp.analysis.plots.charts import Line, line_chart, round_numbers
from parallel_mdvrp.analysis.view import Draw, View, number, sentences, tabulate, text, three_digits
from parallel_mdvrp.analysis.views.pictures import pictures
from parallel_mdvrp.model.arrays import Floats

_STEPS = 80
_UNITS = {"cpu": "CPU seconds", "wall": "wall-clock seconds"}
_COLUMNS = [text("instance"), text("method"), text("clock")] + [
    number(name) for name in ("seconds", "best", "q10", "median", "q90", "mean", "feasible")
]


@dataclass(frozen=True)
class _Progress:
    """Statistics of the agents' gaps at each time, averaged over the instances."""

    times: Floats
    best: Floats
    q10: Floats
    median: Floats
    q90: Floats
    mean: Floats
    feasible: Floats


def time_view(study: Study, clock: Clock = "cpu") -> View:
    series = series_of(study.groups("method"))
    curves = {line: _progress(line, line.times(clock, _STEPS), clock) for line in series}

    def chart(lines: list[Series], title: str) -> Draw | None:
        drawn = [_line(line, curves[line]) for line in lines]
        y_label = "median gap (%)"
        return line_chart(drawn, title, _UNITS[clock], y_label, x_is="time")

    rows = [
        (line.instance, line.label, clock, *figures)
        for line, curve in curves.items()
        for figures in np.column_stack(list(vars(curve).values())).tolist()
    ]
    draw, details = pictures(series, "Gap against time", chart)
    return View(
        name="time",
        title=f"Gap against time: the median agent's % above the {study.reference}",
        table=_digest(for_digest(series), clock),
        note=_note(series, clock),
        finding=_finding(curves, clock),
        draw=draw,
        details=details,
        data=tabulate(_COLUMNS, rows),
    )


def _progress(line: Series, times: Floats, clock: Clock) -> _Progress:
    figures = []
    for group in line.groups:
        gaps = group.gaps_at(times, clock)
        spread = [quantile(gaps, share) for share in (0, 0.1, 0.5, 0.9)]
        figures.append([*spread, gaps.mean(axis=0), np.isfinite(gaps).mean(axis=0)])
    return _Progress(times, *np.mean(figures, axis=0))


def _line(line: Series, curve: _Progress) -> Line:
    band = Band(curve.q10, curve.q90)
    return Line(line.label, line.colour, curve.times, curve.median, band, curve.best)


def marks(series: list[Series], clock: Clock) -> Floats:
    """A few round times for the columns of a table."""
    end = max((line.end(clock) for line in series), default=0)
    return np.array(round_numbers(end / 300, end / 1.2, 4))


def _digest(series: list[Series], clock: Clock) -> pa.Table:
    times = marks(series, clock)
    columns = [text("instance"), text("method"), *(number(f"{time:g} s") for time in times)]
    rows = []
    for line in series:
        end = line.end(clock)
        *early, last = _progress(line, np.append(times, end), clock).median
        rows.append((line.scope, line.label, *np.where(times <= end, early, np.nan), last, end))
    return tabulate([*columns, number("end"), number("seconds", "ran s", ".3g")], rows)


def schedule_warning(series: list[Series]) -> str:
    agents = [agent for line in series if line.headline for agent in line.agents]
    names = ", ".join(sorted({agent.algorithm for agent in agents if agent.is_a("scheduled")}))
    return names and (
        f"The schedule of {names} is fitted to the budget, so an early point is not what a "
        "shorter run would give."
    )


def _note(series: list[Series], clock: Clock) -> str:
    return sentences(
        f"In {_UNITS[clock]}.",
        "Pictures add a band from the 10% to the 90% quantile and, dotted, the best agent.",
        "An agent with no feasible solution yet counts as worse than all others; a dash means "
        "that half of them had none, or that the time was not run.",
        clock == "wall" and "An agent that waits for a core has no solution yet.",
        schedule_warning(series),
    )


def _finding(curves: dict[Series, _Progress], clock: Clock) -> str:
    """A sentence on the method that ends best."""
    ending = [line for line in curves if line.headline and np.isfinite(curves[line].median[-1])]
    if not ending:
        return ""
    line = min(ending, key=lambda line: (-len(line.groups), curves[line].median[-1]))
    end = line.end(clock)
    early, last = _progress(line, np.array([end / 10, end]), clock).median
    before = f"a gap of {early:z.2f}%" if np.isfinite(early) else "no feasible solution"
    return (
        f"The median agent of {line.label} has a gap of {last:z.2f}% after "
        f"{three_digits(end)} {_UNITS[clock]}; after a tenth of that time it had {before}."
    )
