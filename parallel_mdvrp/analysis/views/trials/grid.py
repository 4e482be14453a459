"""The points of parameter grids."""

import math
from collections import defaultdict
from statistics import fmean
from typing import Any

import numpy as np

from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import as_setting, parameters
from parallel_mdvrp.analysis.plots.bars import value_chart
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.trials.figures import (
    MEANS,
    SUMMARY,
    StoredTrial,
    stored_trials,
    summary_of,
)
from parallel_mdvrp.model.support.limits import TOLERANCE
from parallel_mdvrp.model.support.words import spelled
from parallel_mdvrp.store.schema import POINT


def grid_view(study: Study) -> View:
    axes: dict[tuple[str, str], dict[str, list[StoredTrial]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for trial in stored_trials(study, POINT):
        for name, value in parameters(trial.params).items():
            axes[trial.method, name][spelled(value)].append(trial)
    rows, drawn, uneven = [], {}, False
    for (method, name), by_value in axes.items():
        figures = {value: summary_of(by_value[value]) for value in sorted(by_value, key=_in_order)}
        rows += [(method, name, value, *summary) for value, summary in figures.items()]
        uneven |= len({len(trials) for trials in by_value.values()}) > 1
        _, _, means, bests, _ = np.array(list(figures.values())).T
        lines = {"mean trial": means, "best trial": bests}
        if draw := value_chart(list(figures), lines, f"Gap against {name}: {method}", name):
            drawn[f"{method} {name}"] = draw
    return View(
        name="grid",
        title=f"Gap against each parameter: % above the {study.reference}",
        table=tabulate([text("method"), text("parameter"), text("value"), *SUMMARY], rows),
        note=sentences(
            MEANS,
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
    for trial in stored_trials(study, POINT):
        by_owner[trial.case, trial.method].append(trial)
    rows = []
    for (case, method), trials in by_owner.items():
        setting, cost = _best_setting(trials)
        rows.append((case.label, method, len(trials), setting, cost, float(case.gap(cost))))
    columns = [text("instance"), text("method"), count("trials"), text("setting")]
    return View(
        name="settings",
        title="The best setting for each instance",
        table=tabulate([*columns, number("cost", spec=",.2f"), number("gap", "gap %")], rows),
        note="By the mean over the seeds, and of equal ones the fastest. Chosen with hindsight, "
        "they flatter the method: a new instance would not fare as well.",
    )


def _best_setting(trials: list[StoredTrial]) -> tuple[str | None, float]:
    """On the seeds that all points had, if there are any."""
    by_point = defaultdict(list)
    for trial in trials:
        by_point[trial.params].append(trial)
    seeds = set.intersection(*({trial.seed for trial in own} for own in by_point.values()))
    costs = {
        params: fmean(trial.cost for trial in own if trial.seed in seeds or not seeds)
        for params, own in by_point.items()
    }
    if (least := min(costs.values())) == math.inf:
        return None, least
    tied = [params for params, cost in costs.items() if cost <= least * (1 + TOLERANCE)]
    if len(tied) == len(costs) > 1:
        return "any: all tie", least
    fastest = min(tied, key=lambda params: fmean(trial.seconds for trial in by_point[params]))
    return as_setting(fastest).replace(",", ", "), least
