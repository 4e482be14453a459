"""Methods side by side, and runs side by side."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import AgentGroup, InstanceCase
from parallel_mdvrp.analysis.data.statistics import primal_integral
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import Clock, Trace
from parallel_mdvrp.analysis.plots.bars import box_chart
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text

_INTEGRAL = "The primal integral is the gap, capped at 10%, averaged over"
_GAPS = [number("best_gap", "best gap %", ".3f"), number("mean_gap", "mean gap %", ".3f")]
_PRIMAL = number("primal_integral", "primal integral", ".3f")


@dataclass(frozen=True)
class Score:
    """How well one method or run did on one instance."""

    group: AgentGroup
    best_cost: float
    integral: float

    @property
    def best_gap(self) -> float:
        return float(self.group.case.gap(self.best_cost))

    @property
    def mean_gap(self) -> float:
        return float(self.group.gaps.mean())

    @property
    def is_reached(self) -> bool:
        return self.best_cost <= self.group.case.cost_of(0)

    @property
    def hits(self) -> int:
        return int((self.group.costs <= self.group.case.cost_of(0)).sum())


Scores = dict[str, list[Score]]
"""The scores of each method or run, by its label."""


def method_scores(study: Study) -> Scores:
    """Each method's scores, from its single agents on their CPU clocks."""
    scores, horizons = defaultdict(list), _horizons(study, "cpu")
    for group in study.groups("method"):
        horizon = horizons[group.case, study.terms(group.agents[0].run)]
        integrals = [_integral(group.case, [agent], "cpu", horizon) for agent in group.agents]
        scores[group.label].append(Score(group, group.costs.min(), float(np.mean(integrals))))
    return scores


def run_scores(study: Study) -> Scores:
    """Each run's scores, from all that it found in any role, on its wall clock."""
    scores, horizons = defaultdict(list), _horizons(study, "wall")
    for group in study.groups("run"):
        case, run = group.case, group.agents[0].run
        traces = [trace for trace in case.traces if trace.run is run]
        integral = _integral(case, traces, "wall", horizons[case, study.terms(run)])
        scores[group.label].append(Score(group, min(trace.cost for trace in traces), integral))
    return scores


def _horizons(study: Study, clock: Clock) -> dict[tuple[InstanceCase, str], float]:
    """Rivals on the same terms share the longest of their times: to stop early costs nothing."""
    terms = {run: study.terms(run) for run in study.trials}
    horizons: dict[tuple[InstanceCase, str], float] = defaultdict(float)
    for case in study.cases:
        for trace in case.traces if clock == "wall" else case.agents:
            key = case, terms[trace.run]
            horizons[key] = max(horizons[key], trace.ends[clock])
    return horizons


def _integral(case: InstanceCase, traces: list[Trace], clock: Clock, horizon: float) -> float:
    times = np.concatenate([trace.times[clock] for trace in traces])
    order = np.argsort(times, kind="stable")
    costs = np.minimum.accumulate(np.concatenate([trace.costs for trace in traces])[order])
    return primal_integral(times[order], case.gap(costs), horizon)


def methods_view(study: Study) -> View:
    scores = method_scores(study)
    gaps = {label: np.hstack([s.group.gaps for s in own]) for label, own in scores.items()}
    return View(
        name="methods",
        title=f"Methods: % above the {study.reference}",
        table=_summary(scores, "method"),
        note=sentences(
            "The best and the mean agent, averaged over instances; more agents have a better best.",
            f"Hits are agents that reached the {study.reference}, and reached counts instances.",
            f"{_INTEGRAL} an agent's CPU time.",
            any(np.isinf(values).any() for values in gaps.values())
            and "A dash means that some agent has no feasible solution.",
        ),
        finding=_leader(scores),
        draw=box_chart(gaps, "The agents of each method", "gap (%)"),
    )


def _leader(scores: Scores) -> str:
    """On the instances that all have."""
    shared = set.intersection(*({s.group.case for s in own} for own in scores.values() or [[]]))
    if len(scores) < 2 or not shared:
        return ""
    means = {
        label: float(np.mean([score.mean_gap for score in own if score.group.case in shared]))
        for label, own in scores.items()
    }
    first, second, *_ = sorted(means, key=means.__getitem__)
    if means[first] == np.inf:
        return ""
    lead, next_gap = (f"{means[label]:z.2f}%" for label in (first, second))
    if lead == next_gap:
        return f"The methods {first} and {second} share the lead, with a mean gap of {lead}."
    behind = f" with {next_gap}" if means[second] < np.inf else ", which has no mean"
    return f"The method {first} leads with a mean gap of {lead}, ahead of {second}{behind}."


def runs_view(study: Study) -> View:
    """No rows for a single run."""
    scores = run_scores(study) if len(study.trials) > 1 else {}
    gaps = {label: np.array([score.best_gap for score in own]) for label, own in scores.items()}
    return View(
        name="runs",
        title=f"Runs: % above the {study.reference}",
        table=_summary(scores, "run"),
        note="Each run's best, recombination included, and its mean agent, averaged over "
        f"instances. {_INTEGRAL} the run's wall-clock time.",
        draw=box_chart(gaps, "Each run's best on each instance", "gap (%)"),
    )


def _summary(scores: Scores, kind: str) -> pa.Table:
    rows = [
        (
            label,
            len(own),
            sum(len(score.group.agents) for score in own),
            np.mean([score.best_gap for score in own]),
            np.mean([score.mean_gap for score in own]),
            sum(score.hits for score in own),
            sum(score.is_reached for score in own),
            np.mean([score.integral for score in own]),
        )
        for label, own in scores.items()
    ]
    sizes = [count("instances"), count("agents", "agents in all")]
    return tabulate([text(kind), *sizes, *_GAPS, count("hits"), count("reached"), _PRIMAL], rows)


def instances_view(study: Study) -> View:
    places = {case: place for place, case in enumerate(study.cases)}
    scores = [score for own in method_scores(study).values() for score in own]
    rows = []
    for score in sorted(scores, key=lambda score: places[score.group.case]):
        case, costs = score.group.case, score.group.costs
        tallies = len(costs), int(np.isfinite(costs).sum()), score.hits
        figures = score.best_cost, costs.mean(), score.best_gap, score.mean_gap, score.integral
        rows.append((case.label, score.group.label, *tallies, *figures))
    columns = [text("instance"), text("method"), count("agents"), count("feasible"), count("hits")]
    columns += [number("best", spec=",.2f"), number("mean", spec=",.2f"), *_GAPS, _PRIMAL]
    table = tabulate(columns, rows)
    return View(
        name="instances",
        title="Methods on each instance",
        table=table.drop_columns(["feasible", "primal_integral"]),
        note=f"Hits are agents that reached the {study.reference}.",
        data=table,
    )
