"""The analyses as functions."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from parallel_mdvrp.analysis.catalog import REPORT, Question, named_views, telling_views
from parallel_mdvrp.analysis.data.study import Runs, open_study
from parallel_mdvrp.analysis.output.saving import save, usual_place


def analyse(
    runs: Runs, view: str = "results", *, instances: Sequence[str] = (), **question: Any
) -> pa.Table:
    """All the figures of one view of one or more run folders, such as "time" or "curve".

    `question` may set `clock` ("cpu" or "wall"), `target` (a gap in percent) and `probability`.
    Each thing that was left out or kept apart is a warning.
    """
    answer = named_views(open_study(runs, instances), [view], Question(**question))
    for notice in answer.notices:
        warnings.warn(notice, stacklevel=2)
    return answer.views[0].full_table


def report(
    runs: Runs, out: str | Path | None = None, *, instances: Sequence[str] = (), **question: Any
) -> Path:
    """Write the HTML report, by default into the run folder, and return its path."""
    answer = telling_views(open_study(runs, instances), REPORT, Question(**question))
    path = usual_place(answer.study, "report.html") if out is None else Path(out)
    return save(answer, path, ["html"])[0]
