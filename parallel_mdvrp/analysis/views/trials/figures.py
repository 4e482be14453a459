"""The trials that agents have stored, and their figures."""

import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from parallel_mdvrp.analysis.data.groups import InstanceCase
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.data.traces import AttemptKey
from parallel_mdvrp.analysis.view import count, number

SUMMARY = [
    count("trials"),
    count("feasible"),
    number("mean_gap", "mean gap %", ".3f"),
    number("best_gap", "best gap %", ".3f"),
    number("seconds", "CPU s", ".3g"),
]
MEANS = "The mean and the best feasible trial of each instance, averaged over instances."


@dataclass(frozen=True)
class StoredTrial:
    """One grid point or search phase that an agent finished, with its cost and time."""

    case: InstanceCase
    method: str
    params: str
    cost: float
    seconds: float
    seed: int | None


def stored_trials(study: Study, kind: str) -> list[StoredTrial]:
    """The trials of one kind, from the one attempt that counts for each agent."""
    owners = {
        (agent.run, agent.key): group for group in study.groups("method") for agent in group.agents
    }
    trials = []
    for run, table in study.trials.items():
        wanted = (pc.field("kind") == kind) & pc.field("agent").is_valid()
        for row in table.filter(wanted).to_pylist():
            if group := owners.get((run, AttemptKey.of_row(row))):
                cost = math.inf if row["cost"] is None else row["cost"] - group.case.shortfall
                figures = cost, row["cpu_s"] or 0.0, row["seed"]
                trials.append(StoredTrial(group.case, group.label, row["params"], *figures))
    return trials


class Summary(NamedTuple):
    """The figures of some trials, in the order of `SUMMARY`."""

    trials: int
    feasible: int
    mean_gap: float
    best_gap: float
    seconds: float


def summary_of(trials: list[StoredTrial]) -> Summary:
    costs = defaultdict(list)
    for trial in trials:
        if trial.cost < math.inf:
            costs[trial.case].append(trial.cost)
    gaps = [case.gap([fmean(own), min(own)]).tolist() for case, own in costs.items()]
    mean, best = np.mean(gaps or [[math.inf] * 2], axis=0)
    seconds = float(np.mean([trial.seconds for trial in trials]))
    return Summary(len(trials), sum(map(len, costs.values())), mean, best, seconds)
