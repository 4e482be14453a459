"""How soon, and with how many agents, a given gap is reached."""

import math
from typing import Any

import numpy as np

from parallel_mdvrp.analysis.data.groups import AgentGroup, Series, for_digest, series_of
from parallel_mdvrp.analysis.data.new_agents import Effort, enough_efforts
from parallel_mdvrp.analysis.data.statistics import expected_time, quantile
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.plots.charts import Line, doublings, line_chart
from parallel_mdvrp.analysis.view import (
    Draw,
    View,
    count,
    number,
    sentences,
    tabulate,
    text,
    three_digits,
)
from parallel_mdvrp.analysis.views.gap_agents import subset_warnings
from parallel_mdvrp.analysis.views.gap_time import schedule_warning
from parallel_mdvrp.analysis.views.pictures import pictures
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.support.words import plural

_USUAL_TARGETS = (0.0, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 25.0, 50.0)
_UNKNOWN: Any = None, None
"""The two cells of an effort that the data cannot tell."""
_WHO = [text("instance"), text("method")]


def usual_target(study: Study) -> float:
    """The hardest round gap that half of the agents with a solution reached."""
    groups = study.groups("method")
    solved = sum(np.isfinite(group.costs).sum() for group in groups)
    for gap in _USUAL_TARGETS:
        if 2 * sum((group.costs <= group.case.cost_of(gap)).sum() for group in groups) >= solved:
            break
    return gap


def distribution_view(study: Study, target: float) -> View:
    series = series_of(study.groups("method"))
    hits = {line: np.sort(np.hstack([g.hit_times(target) for g in line.groups])) for line in series}

    def chart(lines: list[Series], title: str) -> Draw | None:
        drawn = [_distribution(line, hits[line]) for line in lines]
        y_label = f"agents within {target:g}% (%)"
        return line_chart(drawn, title, "CPU seconds", y_label, x_is="time", y_is="share")

    seconds = [number(name, f"{name} s", ".3g") for name in ("first", "median", "last")]
    digest = []
    for line in for_digest(series):
        times = hits[line]
        spread = (float(quantile(times, share)) for share in (0, 0.5, 1))
        scope = line.instance or f"all {len(line.groups)}"
        digest.append((scope, line.label, len(times), int(np.isfinite(times).sum()), *spread))
    steps = [
        (line.instance, line.label, target, time, rank / len(times))
        for line, times in hits.items()
        for rank, time in enumerate(times[np.isfinite(times)].tolist(), 1)
    ]
    draw, details = pictures(series, "Time to target", chart)
    return View(
        name="time-to-target",
        title=f"Time to come within {target:g}% of the {study.reference}",
        table=tabulate([*_WHO, count("agents"), count("reached"), *seconds], digest),
        note=sentences(
            "CPU seconds. Agents that never got there, finished or not, stay in the count, so a "
            "curve can end below 100%; a dash means that too few got there.",
            schedule_warning(series),
        ),
        draw=draw,
        details=details,
        data=tabulate([*_WHO, number("target"), number("seconds"), number("share")], steps),
    )


def _distribution(line: Series, hits: Floats) -> Line:
    end = max(group.end("cpu") for group in line.groups)
    reached = hits[np.isfinite(hits) & (hits > 0)]
    times = np.concatenate([[reached.min(initial=end) / 1.5], reached, [end]])
    return Line(line.label, line.colour, times, 100 * hits.searchsorted(times, "right") / len(hits))


def speed_up_view(study: Study, target: float) -> View:
    groups = [group for group in study.groups("rival") if group.independent]
    seconds = {
        group: expected_time(
            group.hit_times(target), group.end("cpu"), range(1, len(group.agents) + 1)
        )
        for group in groups
    }
    # An instance on which no agent got there has no speed-up, nor one solved in no time.
    usable = [group for group in groups if 0 < seconds[group][-1] < math.inf]
    series = series_of(usable)
    times = {
        line: np.exp(np.mean([np.log(seconds[g][: line.size]) for g in line.groups], axis=0))
        for line in series
    }

    def chart(lines: list[Series], title: str) -> Draw | None:
        drawn = [
            Line(
                line.label, line.colour, np.arange(1.0, line.size + 1), times[line][0] / times[line]
            )
            for line in lines
            if line.size > 1
        ]
        return line_chart(drawn, title, "agents", "speed-up", x_is="agents", y_is="factor")

    def row(line: Series, drawn: int) -> tuple[object, ...]:
        return line.label, drawn, times[line][drawn - 1], times[line][0] / times[line][drawn - 1]

    columns = [*_WHO, count("agents"), number("seconds", "CPU s each", ".3g")]
    columns.append(number("speed_up", "speed-up"))
    digest = [
        (line.scope, *row(line, drawn))
        for line in series
        if line.headline
        for drawn in doublings(line.size)
    ]
    full = [(line.instance, *row(line, k + 1)) for line in series for k in range(line.size)]
    draw, details = pictures(series, "Speed-up", chart)
    missed = len(groups) - len(usable)
    return View(
        name="speed-up",
        title=f"Speed-up of k agents in coming within {target:g}%",
        table=tabulate(columns, digest),
        note=sentences(
            "The expected time until the first of k agents gets there, over all subsets of k, if "
            "all start anew whenever the budget ends without success.",
            len(series) > len(usable) and "Means over instances are geometric.",
            missed and f"Left out, as no agent got there: {missed} of {len(groups)} cases.",
            subset_warnings(usable),
        ),
        draw=draw,
        details=details,
        data=tabulate(columns, full),
    )


def target_view(study: Study, target: float, probability: float) -> View:
    groups = study.groups("rival")
    fronts = {group: _front(group, target, probability) for group in groups}
    digest, full = [], []
    for group, front in fronts.items():
        who, total = (group.case.label, group.label), len(group.agents)
        hits = int(np.isfinite(group.hit_times(target)).sum())
        fewest, fastest = (front[0], front[-1]) if front else (_UNKNOWN, _UNKNOWN)
        digest.append((*who, f"{hits}/{total}", *fewest, *fastest))
        full += [(*who, target, probability, *pair) for pair in front or [_UNKNOWN]]
    columns = [*_WHO, text("reached"), count("fewest", "fewest agents")]
    columns += [number("fewest_s", "their s", ".3g"), count("fastest", "fastest agents")]
    columns += [number("fastest_s", "least s", ".3g")]
    terms = [number("target"), number("probability"), count("agents"), number("seconds")]
    return View(
        name="target",
        title=f"What it takes to come within {target:g}% with probability {probability:g}",
        table=tabulate(columns, digest),
        note=sentences(
            "Each pair is enough for new agents, with 95% confidence. Few hits make it cautious: "
            "a larger run may show that fewer agents do. A dash means that the data cannot say.",
            schedule_warning(series_of(groups)),
        ),
        finding=_target_finding(fronts, f"a gap of {target:g}% with probability {probability:g}"),
        data=tabulate([*_WHO, *terms], full),
    )


def _front(group: AgentGroup, target: float, probability: float) -> list[Effort]:
    """Only a random sample of agents tells about new ones."""
    if not group.independent or all(agent.swept for agent in group.agents):
        return []
    return list(enough_efforts(group.hit_times(target), group.end("cpu"), probability))


def _target_finding(fronts: dict[AgentGroup, list[Effort]], aim: str) -> str:
    fewest: dict[str, Effort] = {}
    for group, front in fronts.items():
        if front:
            fewest[group.case.label] = min(front[0], fewest.get(group.case.label, front[0]))
    total = len({group.case for group in fronts})
    if not fewest:
        return f"This run is too small to tell what it takes to reach {aim}."
    agents, seconds = max(fewest.values())
    claim = f"With 95% confidence, reaching {aim} takes at most {plural(agents, 'agent')}"
    if total == 1:
        return f"{claim} of {three_digits(seconds)} CPU seconds."
    rest = "; of the rest the data cannot say" if len(fewest) < total else ""
    return f"{claim} on {len(fewest)} of the {total} instances{rest}."
