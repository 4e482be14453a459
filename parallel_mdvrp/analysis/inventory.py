"""The run folders at hand."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np

from parallel_mdvrp.analysis.data.study import budget_of, setup_of
from parallel_mdvrp.analysis.view import View, count, number, tabulate, text
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.gaps import gap_of
from parallel_mdvrp.model.support.words import listed
from parallel_mdvrp.store.reader import Run, open_run, run_folders
from parallel_mdvrp.store.writer import solution_path

_COLUMNS = [
    *(text(name) for name in ("run", "created", "status", "instances", "method")),
    count("agents"),
    text("budget", "each"),
    number("gap", "gap %"),
]


def inventory_view(parent: Path, notices: list[str]) -> View:
    """Adds a notice for each folder that cannot be read."""
    rows = []
    for folder in run_folders(parent):
        try:
            rows.append(_row(open_run(folder)))
        except InputError as error:
            notices.append(str(error))
            rows.append((folder.name, None, "unreadable", *[None] * 5))
    table = tabulate(_COLUMNS, rows)
    return View(
        name="runs",
        title=f"Runs in {parent}, oldest first" if rows else f"{parent} holds no run",
        table=table.drop_columns("created"),
        note="The gap is the mean over the instances with a best-known cost and a solution."
        if rows
        else "Make one with pmdvrp run.",
        data=table,
    )


def _row(run: Run) -> tuple[object, ...]:
    manifest = run.manifest
    names = listed(run.names) if len(run.names) < 3 else f"{len(run.names)} of them"
    head = run.path.name, manifest.created, manifest.status, names
    if manifest.kind != "static":
        return *head, manifest.kind, None, None, None
    return *head, setup_of(run), manifest.config.get("agents"), budget_of(run), _mean_gap(run)


def _mean_gap(run: Run) -> float | None:
    gaps = []
    for record in run.manifest.instances:
        with suppress(OSError, ValueError, KeyError, TypeError):
            cost = json.loads(solution_path(run.path, record.name).read_bytes())["cost"]
            if (gap := gap_of(cost, record.best_known)) is not None:
                gaps.append(gap)
    return float(np.mean(gaps)) if gaps else None
