"""The agents' progress in the long form that IOHanalyzer reads as a custom CSV file."""

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import AgentGroup
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.view import View, count, number, tabulate, text

_STEPS = 100
_WHO = [text("function", "instance"), text("algorithm"), count("dimension")]
_SCHEMA = pa.schema([*_WHO, count("run"), count("cpu_ms"), number("cost")])


def iohanalyzer_view(study: Study) -> View:
    parts = {group: _part(group) for group in study.groups("method")}
    rows = [(*_who(group), len(group.agents), len(part)) for group, part in parts.items()]
    return View(
        name="iohanalyzer",
        title="Export for IOHanalyzer",
        table=tabulate([*_WHO, count("runs"), count("rows")], rows),
        note="Write it with --out FILE.csv. Load it as a custom CSV file to be minimised, with "
        "cpu_ms as the evaluation count and cost as the function value.",
        data=pa.concat_tables([_SCHEMA.empty_table(), *parts.values()]),
    )


def _who(group: AgentGroup) -> tuple[str, str, int]:
    return group.case.label, group.label, group.case.record.customers


def _part(group: AgentGroup) -> pa.Table:
    """Every agent at the same distinct times, from when the last of them has a solution.

    IOHanalyzer fills a hole in an agent's record, and all after it, with an earlier cost, and
    its reader needs two times at least.
    """
    first = max(agent.times["cpu"][:1].sum() for agent in group.agents)
    start, end = np.maximum(np.ceil([1000 * first, 1000 * group.end("cpu")]), 1)
    times = np.unique(np.geomspace(start, max(end, start + 1), _STEPS).round()).astype(np.int64)
    costs = np.concatenate([agent.costs_at(times / 1000, "cpu") for agent in group.agents])
    runs = np.arange(1, len(group.agents) + 1)
    who = [pa.repeat(value, len(costs)) for value in _who(group)]
    return pa.table(
        [*who, runs.repeat(len(times)), np.tile(times, len(runs)), costs], schema=_SCHEMA
    )
