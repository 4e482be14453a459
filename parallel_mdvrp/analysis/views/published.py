"""The papers' figures beside ours."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.analysis.data.groups import AgentGroup, InstanceCase
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import Trace
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.formats.benchmarks.best_known import published_costs
from parallel_mdvrp.model.support.bundled import bundled_rows

_WHOSE = [text("paper", "paper's method"), text("method", "ours")]
_GAPS = [
    number("paper_gap", "paper's gap %"),
    number("best_gap", "our best"),
    number("mean_gap", "our mean"),
    number("overall_gap", "best of all"),
]
_COSTS = [number(name) for name in ("paper_cost", "best", "mean", "paper_seconds", "seconds")]


class _OurFigures(NamedTuple):
    """What our agents of a paper's method achieved on one instance. NaN if none ran."""

    label: str | None
    best: float
    mean: float
    seconds: float


def published_view(study: Study) -> View:
    """No rows unless an instance is, in content, one that a paper solved."""
    ours: dict[tuple[InstanceCase, str], list[AgentGroup | None]] = defaultdict(list)
    for own in study.groups("method"):
        ours[own.case, _paper_name(own.agents[0])].append(own)
    rows, gaps_of, sources = [], defaultdict(list), set()
    for case, figure in published_figures(study):
        paper = f"{figure['method']}, {figure['column']}"
        overall = min((trace.cost for trace in case.traces), default=np.inf)
        for group in ours[case, figure["method"]] or [None]:
            label, best, mean, seconds = _ours(group)
            costs = [float(figure["cost"]), best, mean]
            gaps = case.gap([*costs, overall]).tolist()
            gaps_of[paper, label].append(gaps)
            times = float(figure["seconds"] or "nan"), seconds
            rows.append((case.label, paper, label, *costs, *times, *gaps, figure["source"]))
        sources.add(figure["source"].partition(", Table")[0].partition(", as in")[0])
    digest = [(*whose, len(gaps), *np.mean(gaps, axis=0)) for whose, gaps in gaps_of.items()]
    digest.sort(key=lambda row: row[1] is None)
    return View(
        name="published",
        title=f"Published figures beside ours: % above the {study.reference}",
        table=tabulate([*_WHOSE, count("instances"), *_GAPS], digest),
        note=sentences(
            "Ours are the best and the mean agent of the same method, where it was run, and the "
            "best of all in these runs. The papers had other budgets and machines.",
            sources and f"From {'; '.join(sorted(sources))}. The data names each table.",
        ),
        data=tabulate([text("instance"), *_WHOSE, *_COSTS, *_GAPS, text("source")], rows),
    )


def _paper_name(agent: Trace) -> str:
    return agent.algorithm + "-grid" * (agent.swept and not agent.algorithm.endswith("grid"))


def _ours(group: AgentGroup | None) -> _OurFigures:
    if group is None:
        return _OurFigures(None, np.nan, np.nan, np.nan)
    seconds = float(np.mean([agent.ends["cpu"] for agent in group.agents]))
    return _OurFigures(group.label, group.costs.min(), group.costs.mean(), seconds)


def published_figures(study: Study) -> Iterator[tuple[InstanceCase, dict[str, str]]]:
    names = {known.fingerprint: name for name, known in published_costs().items()}
    cases = defaultdict(list)
    for case in study.cases:
        if case.has_best_known:
            cases[names.get(case.record.fingerprint)].append(case)
    for figure in bundled_rows("published/*.csv"):
        yield from ((case, figure) for case in cases[figure["instance"]])
