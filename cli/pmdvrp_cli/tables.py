"""Views in the terminal."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from parallel_mdvrp.model.support.words import printable
from pmdvrp_cli.console import out

if TYPE_CHECKING:
    from parallel_mdvrp.analysis.view import View


def print_view(view: "View", console: Console = out, *, note: bool = True) -> None:
    from parallel_mdvrp.analysis.view import cells

    shown = cells(view.table)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    headings = [
        f"{group} {own}".lstrip() for group, own in zip(shown.groups, shown.headings, strict=True)
    ]
    columns = zip(headings, *shown.rows, strict=True)
    crowded = sum(2 + max(map(len, column)) for column in columns) - 2 > console.width
    for place, (heading, numeric) in enumerate(zip(headings, shown.numeric, strict=True)):
        # In a narrow terminal headings fold first, then names; figures never do.
        words = [*heading.split(), *(row[place] for row in shown.rows if numeric)]
        least = max(map(len, words), default=1)
        if numeric:
            most = least if crowded else None
            table.add_column(heading, justify="right", min_width=least, max_width=most)
        else:
            # The first column names the row, and users copy that name into the next command.
            whole = place == 0 and all(len(row[0]) <= console.width // 3 for row in shown.rows)
            table.add_column(heading, overflow="fold", min_width=least, no_wrap=whole)
    for place, row in enumerate(shown.rows):
        styles = ("bold" if place in own else "" for own in shown.bold)
        table.add_row(*map(Text, row, styles))
    console.print()
    console.print(printable(view.title), style="bold")
    if shown.rows:
        console.print(table, crop=False)
    if note and view.note:
        console.print(printable(view.note), style="dim")


def print_closing(folder: Path) -> None:
    """What ends a run: its grid or its gap against agents, and the command for the report."""
    from parallel_mdvrp.analysis.data.study import open_study
    from parallel_mdvrp.analysis.views.gap_agents import closing_view
    from parallel_mdvrp.analysis.views.references import with_references
    from parallel_mdvrp.analysis.views.trials.points import points_view

    study = open_study(folder)
    is_grid = bool(study.runs[0].manifest.config.get("grid"))
    view = with_references(
        points_view(study) if is_grid else closing_view(study), study.reference_names
    )
    if len(view.table):
        print_view(view, note=False)
    for words in filter(None, (view.finding, view.caveat)):
        out.print(printable(words))
    out.print(f"\nThe full report: pmdvrp report {shlex.quote(str(folder))}", soft_wrap=True)
