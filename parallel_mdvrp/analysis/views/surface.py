"""The expected gap for each number of agents and each time."""

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import Series, series_of
from parallel_mdvrp.analysis.data.statistics import best_of
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.plots.charts import doublings
from parallel_mdvrp.analysis.plots.heat_map import heat_map
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.gap_agents import counts_of, subset_warnings
from parallel_mdvrp.analysis.views.gap_time import marks, schedule_warning
from parallel_mdvrp.model.arrays import Floats

_STEPS = 40
_COLUMNS = [text("instance"), text("method"), count("agents"), number("seconds"), number("gap")]


def surface_view(study: Study) -> View:
    groups = study.groups("setup")
    series = series_of(groups)
    headlines = [line for line in series if line.headline]
    rows, drawn = [], {}
    for line in series:
        times, counts = line.times("cpu", _STEPS), counts_of(line, _counts(line.size))
        gaps = _surface(line, counts, times)
        rows += [
            (line.instance, line.label, agents, seconds, gap)
            for agents, across in zip(counts, gaps.tolist(), strict=True)
            for seconds, gap in zip(times.tolist(), across, strict=True)
        ]
        scope = line.instance or f"mean of {len(line.groups)} instances"
        if draw := heat_map(times, counts, gaps, f"Agents and time: {scope}, {line.label}"):
            drawn[line] = draw
    main = drawn.pop(series[0], None) if series else None
    return View(
        name="surface",
        title=f"Agents and time: expected % above the {study.reference}",
        table=_digest(headlines),
        note=sentences(
            "The best of k agents after so many CPU seconds each, averaged over all subsets of k.",
            "A dash, or grey on the map, means that some subset has no feasible solution yet.",
            subset_warnings(groups),
            schedule_warning(series),
        ),
        draw=main,
        details={
            f"{line.scope} {line.label}" if len(headlines) > 1 else line.scope: draw
            for line, draw in drawn.items()
        },
        data=tabulate(_COLUMNS, rows),
    )


def _counts(total: int) -> list[int]:
    """All of them, or if they are many, a choice that is even on a log scale."""
    if total <= _STEPS:
        return list(range(1, total + 1))
    return sorted({round(value) for value in np.geomspace(1, total, _STEPS)})


def _surface(line: Series, counts: list[int], times: Floats) -> Floats:
    return np.mean([best_of(group.gaps_at(times, "cpu"), counts) for group in line.groups], axis=0)


def _digest(series: list[Series]) -> pa.Table:
    times, rows = marks(series, "cpu"), []
    for line in series:
        end, counts = line.end("cpu"), counts_of(line, doublings(line.size))
        gaps = _surface(line, counts, np.append(times, end))
        gaps[:, :-1][:, times > end] = np.nan
        rows += [
            (line.scope, line.label, agents, *across)
            for agents, across in zip(counts, gaps.tolist(), strict=True)
        ]
    return tabulate(
        [*_COLUMNS[:3], *(number(f"{time:g} s") for time in times), number("end")], rows
    )
