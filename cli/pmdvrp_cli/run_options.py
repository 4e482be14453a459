"""The flags that the searching commands share. None means that a flag was not given."""

from pathlib import Path
from typing import Annotated, Any

import typer


def option(flag: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False, rich_help_panel=panel)


_WHERE = "The machines"

Seed = Annotated[int | None, option("--seed", "N", "The seed of all random choices; 0 by default.")]
Time = Annotated[float | None, option("--time", "S", "Seconds of search; 10 by default.")]
Algorithm = Annotated[
    str | None,
    option("--algorithm", "NAME", "A method, such as brils, lar:a1=5 or FILE.py; sisr by default."),
]
Threads = Annotated[
    int | None, option("--cores", "N", "Search as a team of this many agents, one per core.")
]
Iterations = Annotated[
    int | None,
    option(
        "--iterations", "N", "Iterations per agent, in place of a time. The result repeats exactly."
    ),
]
NoPool = Annotated[bool, option("--no-pool", None, "Do not recombine the routes that were found.")]
Bound = Annotated[
    bool, option("--bound", None, "Also prove how far above the optimum the result can be.")
]
Balance = Annotated[
    float | None,
    option("--balance", "P", "Even out the routes' durations, for at most P percent more cost."),
]
StartFrom = Annotated[
    Path | None, option("--start-from", "SOLUTION", "A plan to improve. The result is never worse.")
]
Cores = Annotated[int | None, option("--cores", "N", "Use at most this many cores.", _WHERE)]
Address = Annotated[
    str | None, option("--address", "ADDRESS", "A Ray cluster: auto or HOST:PORT.", _WHERE)
]
WaitForCores = Annotated[
    int | None,
    option("--wait-for-cores", "N", "Start only when the cluster has this many cores.", _WHERE),
]
Out = Annotated[
    Path | None, option("--out", "DIR", "The run folder; by default a new one under runs/.")
]
Config = Annotated[Path | None, option("--config", "FILE", "Options in TOML; flags overrule them.")]
Outputs = Annotated[
    list[Path],
    typer.Option(
        "--out",
        "-o",
        metavar="FILE",
        help="Write as .csv, .xlsx, .html, .geojson, .json, .vroom.json, .res or .sol; repeatable.",
        show_default=False,
    ),
]
Json = Annotated[bool, option("--json", None, "Print the result as one JSON document.")]
