"""The base case and the four tables of Zou and Dessouky, ours beside theirs.

    python -m benchmarks.dynamic RC201.txt OUT [STUDY ...] [--days N] [--as-published]

Prints Markdown tables. Each study is a run folder under OUT; one that is there already is resumed
with the days that it was begun with.
"""

import sys
from functools import partial
from typing import Any

from benchmarks.script import new_parser, parse_rows, print_cells
from parallel_mdvrp.analysis.dynamic.summary import day_views
from parallel_mdvrp.analysis.view import View, cells
from parallel_mdvrp.runner.dynamic.simulating import simulate_days
from parallel_mdvrp.runner.lifecycle import resume
from parallel_mdvrp.store.days import DAYS
from parallel_mdvrp.store.reader import open_run

HORIZONS = [24, 48, 96, 192, 480, 960]
SHARES = [0.1, 0.25, 0.5, 0.75, 0.9]
STUDIES: dict[str, dict[str, Any]] = {
    "base": {},
    "rare-calls": {"advance": 0.1, "request_prob": 0.1},
    "thresholds": {"epochs": 5, "threshold": [0.15, 0.375, 0.6], "horizon": HORIZONS},
    "epochs": {"epochs": [1, 2, 5, 10, 20], "horizon": HORIZONS},
    "scenarios": {"advance": SHARES, "request_prob": SHARES},
}


def print_markdown(view: View) -> None:
    shown = cells(view.table)
    rule = ["---:" if numeric else "---" for numeric in shown.numeric]
    print(f"\n{view.title}\n")
    for row in (shown.headings, rule, *shown.rows):
        print_cells(row)
    print(f"\n{view.note} {view.finding}".rstrip(), flush=True)


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("instance")
    parser.add_argument("--days", type=int, default=50)
    parser.add_argument("--as-published", action="store_true")
    args = parse_rows(parser, STUDIES)
    notify = partial(print, file=sys.stderr)
    for name in args.rows:
        if (folder := args.out / (name + "-as-published" * args.as_published)).exists():
            resume(folder, notify=notify)
        else:
            options = STUDIES[name] | {"days": args.days, "as_published": args.as_published}
            simulate_days(args.instance, out=folder, notify=notify, **options)
        run = open_run(folder)
        seconds = sum(run.table("days", DAYS)["cpu_s"].to_pylist())
        print(f"\n### {name}: {seconds:.0f} CPU s")
        main_view, *tables = day_views(run, one_day=False)
        for view in tables or [main_view]:
            print_markdown(view)


if __name__ == "__main__":
    main()
