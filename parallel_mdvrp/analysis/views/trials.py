"""The points of parameter grids."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import as_setting, parameters
from parallel_mdvrp.analysis.plots.bars import value_chart
from parallel_mdvrp.analysis.view import View, count, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.trial_figures import (
    MEANS,
    SUMMARY,
    StoredTrial,
    stored_trials,
    summary_of,
)
from parallel_mdvrp.model.route_faults import TOLERANCE
from parallel_mdvrp.model.support.words import spelled


def grid_view(study: Study) -> View:
    axes: dict[tuple[str, str], dict[str, list[StoredTrial]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for trial in stored_trials(study, "point"):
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
    for trial in stored_trials(study, "point"):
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
