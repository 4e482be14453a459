"""The results of a run of simulated days."""

import shlex
from textwrap import wrap
from typing import TYPE_CHECKING

from pmdvrp_cli.console import print_json, say
from pmdvrp_cli.tables import print_view

if TYPE_CHECKING:
    from parallel_mdvrp.store.reader import Run


def print_days(run: "Run", as_json: bool) -> None:
    from parallel_mdvrp.analysis.dynamic.summary import day_summary, day_views

    if as_json:
        print_json(day_summary(run))
        return
    main, *others = day_views(run, one_day=False)
    print_view(main)
    for view in others:
        print_view(view, note=False)
    say("")
    for line in wrap(main.finding, 78):
        say(line)
    say(f"For pictures: pmdvrp report {shlex.quote(str(run.path))}")
