"""The table that journals print: a row per instance, and the methods across."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from parallel_mdvrp.analysis.data.groups import AgentGroup, InstanceCase
from parallel_mdvrp.analysis.data.study import Study
from parallel_mdvrp.analysis.view import View, marked, number, sentences, tabulate, text
from parallel_mdvrp.analysis.views.published import published_figures
from parallel_mdvrp.model.arrays import Floats

_FIGURES = {"best": "best", "mean": "mean", "deviation": "dev.", "gap": "gap %"}

_Columns = dict[tuple[str, str], Floats]
"""By method and figure. Each has a value per instance, and then their mean."""


def journal_view(study: Study, papers: bool) -> View:
    groups: dict[str, dict[InstanceCase, AgentGroup]] = defaultdict(dict)
    for group in study.groups("method"):
        groups[group.label][group.case] = group
    columns: _Columns = {}
    for label, own in groups.items():
        figures = np.array([_figures(own.get(case)) for case in study.cases])
        columns |= {
            (label, name): _with_mean(each) for name, each in zip(_FIGURES, figures.T, strict=True)
        }
    for label, costs in _other_costs(study, papers).items():
        columns[label, "best"] = _with_mean(np.array([costs.get(c, np.nan) for c in study.cases]))
    return View(
        name="journal",
        title="Costs by instance and method",
        table=_table(study, columns),
        note=sentences(
            "The best and the mean of the agents' costs, their standard deviation, and the mean's "
            f"gap to the {study.reference}. The least best and the least mean of a row are bold.",
            any(not np.isfinite(values).all() for values in columns.values())
            and "A dash means that a figure is lacking, or that an agent has no solution.",
        ),
    )


def _figures(group: AgentGroup | None) -> list[float]:
    if group is None:
        return [math.nan] * len(_FIGURES)
    costs = group.costs
    deviation = costs.std(ddof=1) if len(costs) > 1 and np.isfinite(costs).all() else math.nan
    return [costs.min(), costs.mean(), deviation, group.gaps.mean()]


def _with_mean(values: Floats) -> Floats:
    return np.append(values, values.mean())


def _other_costs(study: Study, papers: bool) -> dict[str, dict[InstanceCase, float]]:
    """Those of the user's table, and if asked for those of the papers."""
    found: dict[str, dict[InstanceCase, float]] = defaultdict(dict)
    for heading, costs in study.references.others.items():
        named = ((case, case.record.name.casefold()) for case in study.cases)
        found[f"{heading} (given)"] = {case: costs[name] for case, name in named if name in costs}
    for case, figure in published_figures(study) if papers else ():
        found[f"{figure['method']}, {figure['column']} (paper)"][case] = float(figure["cost"])
    return found


def _table(study: Study, columns: _Columns) -> pa.Table:
    winners = _winners(columns)
    heading = study.reference if len(set(study.reference_names.values())) == 1 else "reference"
    fields = [text("instance"), number("reference", heading, ",.2f")]
    for method, figure in columns:
        field = number(f"{method} {figure}", _FIGURES[figure], ".3f" if figure == "gap" else ",.2f")
        fields.append(marked(field, group=method, bold=winners.get((method, figure), ())))
    references = _with_mean(np.array([case.reference for case in study.cases] or [np.nan]))
    labels = [case.label for case in study.cases]
    labels += ["mean"] * (len(labels) > 1)
    return tabulate(fields, zip(labels, references, *columns.values(), strict=False))


def _winners(columns: _Columns) -> Mapping[tuple[str, str], list[int]]:
    """The rows in which each column is the least of its kind, as it is printed."""
    winners = {}
    for figure in ("best", "mean"):
        rivals = {key: values.round(2) for key, values in columns.items() if key[1] == figure}
        if len(rivals) > 1:
            least = np.fmin.reduce(list(rivals.values()))
            for key, values in rivals.items():
                winners[key] = np.flatnonzero((values == least) & np.isfinite(least)).tolist()
    return winners
