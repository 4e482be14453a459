"""The analyses as functions."""

import warnings
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pyarrow as pa

from parallel_mdvrp.analysis.catalog import REPORT, Answer, Question, named_views, telling_views
from parallel_mdvrp.analysis.data.narrowing import Focus
from parallel_mdvrp.analysis.data.study import Runs, open_study
from parallel_mdvrp.analysis.output.saving import save, usual_place


def analyse(
    runs: Runs, view: str = "results", *, instances: Sequence[str] = (), **question: Any
) -> pa.Table:
    """All the figures of one view of one or more runs, such as "time" or "curve".

    A run is a folder, or what `run` has returned. `question` may set `methods`, `reference`,
    `names`, `papers`, `clock` ("cpu" or "wall"), `target` (a gap in percent) and `probability`.
    Each thing that was left out or kept apart is a warning.
    """
    answer = ask(runs, [view], (), instances=instances, **question)
    for notice in answer.notices:
        warnings.warn(notice, stacklevel=2)
    return answer.views[0].full_table


def report(
    runs: Runs, out: str | Path | None = None, *, instances: Sequence[str] = (), **question: Any
) -> Path:
    """Write the HTML report, by default into the run folder, and return its path."""
    answer = ask(runs, (), REPORT, instances=instances, **question)
    path = usual_place(answer.study, "report.html") if out is None else Path(out)
    return save(answer, path, ["html"])[0]


def ask(runs: Runs, views: Sequence[str], usual: Sequence[str], **options: Any) -> Answer:
    """The named views, or else those of the usual ones that have something to tell."""
    focus = {spec.name: options.pop(spec.name) for spec in fields(Focus) if spec.name in options}
    question, study = Question(**options), open_study(runs, **focus)
    return named_views(study, views, question) if views else telling_views(study, usual, question)
