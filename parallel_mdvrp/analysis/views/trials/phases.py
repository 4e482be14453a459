"""The cost after each phase of a search, beside its paper's."""

import math
from collections import defaultdict
from functools import cache
from statistics import fmean
from typing import Any

from parallel_mdvrp.analysis.data.groups import InstanceCase
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import parameters
from parallel_mdvrp.analysis.view import View, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.trials.figures import (
    SUMMARY,
    StoredTrial,
    stored_trials,
    summary_of,
)
from parallel_mdvrp.model.support.bundled import bundled_rows

_SHOWN = ["instance", "method", "phase", "cost", "paper_cost", "mean_gap", "seconds"]


def phases_view(study: Study) -> View:
    by_case: dict[tuple[InstanceCase, str, str], list[StoredTrial]] = defaultdict(list)
    by_phase: dict[tuple[str, str], list[StoredTrial]] = defaultdict(list)
    repeats = False
    for trial in stored_trials(study, "phase"):
        labels = parameters(trial.params)
        repeats |= (is_later := labels.get("run", 1) != 1)
        if not is_later:
            by_case[trial.case, trial.method, str(labels.get("phase"))].append(trial)
            by_phase[trial.method, str(labels.get("phase"))].append(trial)
    rows = [_row(*whose, trials) for whose, trials in by_case.items()]
    rows.sort(key=lambda row: row[:2])
    if len({case for case, _, _ in by_case}) > 1:
        rows += [("all", *key, None, None, *summary_of(own)) for key, own in by_phase.items()]
    columns = [text("instance"), text("method"), text("phase"), number("cost", spec=",.2f")]
    table = tabulate([*columns, number("paper_cost", "paper", ",.2f"), *SUMMARY], rows)
    has_paper = table["paper_cost"].null_count < len(table)
    return View(
        name="phases",
        title=f"After each phase: the cost, and % above the {study.reference}",
        table=table.select([name for name in _SHOWN if has_paper or name != "paper_cost"]),
        note=sentences(
            "Means over the agents that finished the phase with a feasible solution.",
            repeats and "Only each agent's first run counts, as that is the paper's method.",
            has_paper and "The paper's costs are those of Renaud et al., with no fleet limit.",
        ),
        data=table,
    )


def _row(case: InstanceCase, method: str, phase: str, trials: list[StoredTrial]) -> tuple[Any, ...]:
    costs = [trial.cost + case.shortfall for trial in trials if trial.cost < math.inf]
    paper = _papers_costs().get((case.record.fingerprint, method, phase))
    return case.label, method, phase, fmean(costs) if costs else None, paper, *summary_of(trials)


@cache
def _papers_costs() -> dict[tuple[str, str, str], float]:
    """By an instance's fingerprint, with its fleet limit or without, the method and the phase."""
    limited = {row["instance"]: row["fingerprint"] for row in bundled_rows("best-known.csv")}
    costs = {}
    for row in bundled_rows("published/renaud.csv"):
        phase = "diversification" if row["column"] == "table 3" else row["column"]
        for fingerprint in (row["fingerprint"], limited[row["instance"]]):
            costs[fingerprint, row["method"], phase] = float(row["cost"])
    return costs
