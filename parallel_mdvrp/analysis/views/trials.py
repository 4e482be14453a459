"""The points of parameter grids, and the phases of searches."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from parallel_mdvrp.analysis.data.groups import InstanceCase
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import AttemptKey, as_setting, parameters
from parallel_mdvrp.analysis.plots.bars import value_chart
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.model.route_faults import TOLERANCE
from parallel_mdvrp.model.support.words import spelled

_SUMMARY = [
    count("trials"),
    count("feasible"),
    number("mean_gap", "mean gap %", ".3f"),
    number("best_gap", "best gap %", ".3f"),
    number("seconds", "CPU s", ".3g"),
]
_MEANS = "The mean and the best feasible trial of each instance, averaged over instances."


@dataclass(frozen=True)
class _Trial:
    """One grid point or search phase that an agent finished, with its cost and time."""

    case: InstanceCase
    method: str
    params: str
    cost: float
    seconds: float


def _trials(study: Study, kind: str) -> Iterator[_Trial]:
    """The trials of one kind, from the one attempt that counts for each agent."""
    owners = {
        (agent.run, agent.key): group for group in study.groups("method") for agent in group.agents
    }
    for run, table in study.trials.items():
        wanted = (pc.field("kind") == kind) & pc.field("agent").is_valid()
        for row in table.filter(wanted).to_pylist():
            if group := owners.get((run, AttemptKey.of_row(row))):
                cost = math.inf if row["cost"] is None else row["cost"] - group.case.shortfall
                yield _Trial(group.case, group.label, row["params"], cost, row["cpu_s"] or 0.0)


class _Summary(NamedTuple):
    """The figures of some trials, in the order of `_SUMMARY`."""

    trials: int
    feasible: int
    mean_gap: float
    best_gap: float
    seconds: float


def _summary(trials: list[_Trial]) -> _Summary:
    costs = defaultdict(list)
    for trial in trials:
        if trial.cost < math.inf:
            costs[trial.case].append(trial.cost)
    gaps = [case.gap([fmean(own), min(own)]).tolist() for case, own in costs.items()]
    mean, best = np.mean(gaps or [[math.inf] * 2], axis=0)
    seconds = float(np.mean([trial.seconds for trial in trials]))
    return _Summary(len(trials), sum(map(len, costs.values())), mean, best, seconds)


def grid_view(study: Study) -> View:
    axes: dict[tuple[str, str], dict[str, list[_Trial]]] = defaultdict(lambda: defaultdict(list))
    for trial in _trials(study, "point"):
        for name, value in parameters(trial.params).items():
            axes[trial.method, name][spelled(value)].append(trial)
    rows, drawn, uneven = [], {}, False
    for (method, name), by_value in axes.items():
        figures = {value: _summary(by_value[value]) for value in sorted(by_value, key=_in_order)}
        rows += [(method, name, value, *summary) for value, summary in figures.items()]
        uneven |= len({len(trials) for trials in by_value.values()}) > 1
        _, _, means, bests, _ = np.array(list(figures.values())).T
        lines = {"mean trial": means, "best trial": bests}
        if draw := value_chart(list(figures), lines, f"Gap against {name}: {method}", name):
            drawn[f"{method} {name}"] = draw
    return View(
        name="grid",
        title=f"Gap against each parameter: % above the {study.reference}",
        table=tabulate([text("method"), text("parameter"), text("value"), *_SUMMARY], rows),
        note=sentences(
            _MEANS,
            uneven and "The grid was not run evenly, so each value met a different mix of others.",
        ),
        draw=drawn.pop(next(iter(drawn))) if drawn else None,
        details=drawn,
    )


def _in_order(value: str) -> tuple[Any, ...]:
    try:
        return 0, float(value)
    except ValueError:
        return 1, value


def settings_view(study: Study) -> View:
    by_owner = defaultdict(list)
    for trial in _trials(study, "point"):
        by_owner[trial.case, trial.method].append(trial)
    rows = []
    for (case, method), trials in by_owner.items():
        least = min(trial.cost for trial in trials)
        tied = [trial for trial in trials if trial.cost <= least * (1 + TOLERANCE)]
        setting = as_setting(min(tied, key=lambda trial: trial.seconds).params)
        shown = setting.replace(",", ", ") if least < math.inf else None
        rows.append((case.label, method, len(trials), shown, least, float(case.gap(least))))
    columns = [text("instance"), text("method"), count("trials"), text("setting")]
    return View(
        name="settings",
        title="The best setting for each instance",
        table=tabulate([*columns, number("cost", spec=",.2f"), number("gap", "gap %")], rows),
        note="Of settings with equal cost, the fastest. Chosen with hindsight, they flatter the "
        "method: a new instance would not fare as well.",
    )


def phases_view(study: Study) -> View:
    by_phase = defaultdict(list)
    for trial in _trials(study, "phase"):
        by_phase[trial.method, str(parameters(trial.params).get("phase"))].append(trial)
    rows = [(*whose, *_summary(trials)) for whose, trials in by_phase.items()]
    return View(
        name="phases",
        title=f"After each phase: % above the {study.reference}",
        table=tabulate([text("method"), text("phase"), *_SUMMARY], rows),
        note=_MEANS,
    )
