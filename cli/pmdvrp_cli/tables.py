"""Views in the terminal."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

from parallel_mdvrp.model.support.words import printable
from pmdvrp_cli.console import out

if TYPE_CHECKING:
    from parallel_mdvrp.analysis.view import View


def print_view(view: "View", console: Console = out, *, note: bool = True) -> None:
    from parallel_mdvrp.analysis.view import cells

    shown = cells(view.table)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns = zip(shown.headings, *shown.rows, strict=True)
    crowded = sum(2 + max(map(len, column)) for column in columns) - 2 > console.width
    for place, (heading, numeric) in enumerate(zip(shown.headings, shown.numeric, strict=True)):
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
    for row in shown.rows:
        table.add_row(*row)
    console.print()
    console.print(printable(view.title), style="bold")
    if shown.rows:
        console.print(table, crop=False)
    if note and view.note:
        console.print(printable(view.note), style="dim")


def print_closing(folder: Path) -> None:
    """What ends a run: its gap against the number of agents, and the command for the report."""
    from parallel_mdvrp.analysis.data.study import open_study
    from parallel_mdvrp.analysis.views.gap_agents import closing_view

    view = closing_view(open_study(folder))
    if len(view.table):
        print_view(view, note=False)
    out.print(f"\nThe full report: pmdvrp report {shlex.quote(str(folder))}", soft_wrap=True)
