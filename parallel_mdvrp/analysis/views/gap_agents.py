"""Gap against the number of agents, at the full budget."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import AgentGroup, Series, for_digest, series_of
from parallel_mdvrp.analysis.data.new_agents import FEWEST_AGENTS, interval_of_mean, plausible_bests
from parallel_mdvrp.analysis.data.statistics import Band, best_of
from parallel_mdvrp.analysis.data.study import Grouping, Study
from parallel_mdvrp.analysis.plots.charts import Line, doublings, line_chart
from parallel_mdvrp.analysis.view import Draw, View, count, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.pictures import pictures
from parallel_mdvrp.model.arrays import Floats

_COLUMNS = [
    text("instance"),
    text("method"),
    count("agents"),
    number("gap", "gap %", ".3f"),
    number("low", "95% from", ".3f"),
    number("high", "to", ".3f"),
]


@dataclass(frozen=True)
class _Curve:
    """The expected gap for each number of agents, with its confidence interval."""

    counts: list[int]
    gaps: Floats
    low: Floats
    high: Floats


def curve_view(study: Study, by: Grouping = "setup") -> View:
    groups = study.groups(by)
    series = series_of(groups)
    plausible = {
        group: _plausible(group, np.random.default_rng(place)) for place, group in enumerate(groups)
    }
    curves = {line: _curve(line, plausible) for line in series}

    def chart(lines: list[Series], title: str) -> Draw | None:
        drawn = [_line(line, curves[line]) for line in lines]
        return line_chart(drawn, title, "agents", "expected gap of the best (%)", x_is="agents")

    rows = [(line.instance, line.label, *row) for line in series for row in _rows(curves[line])]
    subject = "Gap against agents" + (" of one method" if by == "method" else "")
    draw, details = pictures(series, subject, chart)
    return View(
        name="curve" if by == "setup" else "method-curve",
        title=f"{subject}: expected % above the {study.reference}",
        table=_digest({line: curves[line] for line in for_digest(series)}),
        note=sentences(
            "The best of k agents at the full budget, averaged over all subsets of k.",
            "The interval is for the expected best of k new agents. It allows for rare agents "
            f"that are better than any seen. It is withheld for under {FEWEST_AGENTS} agents, and "
            "where nearly all tie or one has no solution.",
            subset_warnings(groups),
        ),
        finding=_finding(curves) if by == "setup" else "",
        draw=draw,
        details=details,
        data=tabulate(_COLUMNS, rows),
    )


def closing_view(study: Study) -> View:
    """The curve in brief, over all instances. No rows for a single agent."""
    groups = study.groups("setup")
    lines = [line for line in series_of(groups) if line.headline and line.size > 1]
    table = _digest({line: _curve(line, dict.fromkeys(groups)) for line in lines})
    title = f"The best of k agents: expected % above the {study.reference}"
    return View(name="curve", title=title, table=table.drop_columns("method"))


def counts_of(line: Series, counts: list[int]) -> list[int]:
    """Agents that shared solutions say nothing of what fewer would have found."""
    return counts if line.independent else [line.size]


def subset_warnings(groups: list[AgentGroup]) -> str:
    """What a subset of these agents stands for."""
    return sentences(
        any(len({agent.method for agent in group.agents}) > 1 for group in groups)
        and "A subset is a random draw from the mix of methods, not what a run of k would deal.",
        any(agent.swept for group in groups for agent in group.agents)
        and "Grid agents each ran their own share of a grid, which fewer would have split anew.",
        any(np.isinf(group.costs).any() for group in groups)
        and "A dash means that some subset has no feasible solution.",
        not all(group.independent for group in groups)
        and "Agents that shared solutions are shown only all together.",
    )


def _knots(size: int) -> list[int]:
    """The counts at which the interval is worked out, up to the first that reaches `size`."""
    knots = [1]
    while knots[-1] < size:
        knots.append(knots[-1] + 1 + knots[-1] // 12)
    return knots


def _plausible(group: AgentGroup, rng: np.random.Generator) -> Band | None:
    """The agents of a grid are no random sample."""
    if not group.independent or all(agent.swept for agent in group.agents):
        return None
    return plausible_bests(group.gaps, _knots(len(group.agents)), group.case.has_best_known, rng)


def _curve(line: Series, plausible: dict[AgentGroup, Band | None]) -> _Curve:
    counts, knots = counts_of(line, list(range(1, line.size + 1))), _knots(line.size)
    gaps = np.mean([best_of(group.gaps, counts) for group in line.groups], axis=0)
    parts = [part for group in line.groups if (part := plausible[group]) is not None]
    if len(parts) < len(line.groups):
        return _Curve(counts, gaps, *np.full((2, len(counts)), np.nan))
    band = interval_of_mean([Band(low[: len(knots)], high[: len(knots)]) for low, high in parts])
    return _Curve(counts, gaps, *(np.interp(counts, knots, end) for end in band))


def _rows(curve: _Curve) -> list[tuple[int, float, float, float]]:
    return list(zip(curve.counts, curve.gaps, curve.low, curve.high, strict=True))


def _line(line: Series, curve: _Curve) -> Line:
    band = Band(curve.low, curve.high)
    return Line(line.label, line.colour, np.array(curve.counts), curve.gaps, band)


def _digest(curves: dict[Series, _Curve]) -> pa.Table:
    """One row per count if there is one curve, else one row per curve."""
    if len(curves) == 1:
        [(line, curve)] = curves.items()
        shown = doublings(line.size)
        rows = [(line.scope, line.label, *row) for row in _rows(curve) if row[0] in shown]
        table = tabulate(_COLUMNS, rows)
        return table.drop_columns(["low", "high"]) if np.isnan(curve.low).all() else table
    counts = doublings(max((line.size for line in curves), default=1), 6)[:-1]
    columns = [*_COLUMNS[:2], *(number(f"k={drawn}") for drawn in counts)]
    wide = []
    for line, curve in curves.items():
        gaps = dict(zip(curve.counts, curve.gaps, strict=True))
        wide.append((line.scope, line.label, *map(gaps.get, counts), curve.gaps[-1], line.size))
    return tabulate([*columns, number("all"), count("agents")], wide)


def _finding(curves: dict[Series, _Curve]) -> str:
    """A sentence on the setup with the most agents."""
    lines = [line for line in curves if line.headline and len(curves[line].counts) > 1]
    if not lines:
        return ""
    line = max(lines, key=lambda line: line.size)
    gaps = curves[line].gaps
    known = [drawn for drawn in curves[line].counts if np.isfinite(gaps[drawn - 1])]
    if len(known) < 2:
        return ""
    first, last = known[0], known[-1]
    gain = gaps[first - 1] - gaps[last - 1]
    if gain < 0.005:
        return f"More agents of {line.label} bought nothing: {first:,} did as well as {last:,}."
    enough = next(drawn for drawn in known if gaps[drawn - 1] <= gaps[last - 1] + 0.2 * gain)
    return (
        f"Going from {first:,} to {last:,} agents of {line.label} lowers the expected gap from "
        f"{gaps[first - 1]:z.2f}% to {gaps[last - 1]:z.2f}%"
        + (f"; {enough:,} bring four fifths of that gain." if enough < last else ".")
    )
