"""The flags that the searching commands share. None means that a flag was not given."""

from pathlib import Path
from typing import Annotated, Any

import typer


def option(flag: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False, rich_help_panel=panel)


_WHERE = "The machines"

Seed = Annotated[int | None, option("--seed", "N", "Of all random choices; 0 by default.")]
Iterations = Annotated[
    int | None, option("--iterations", "N", "Instead: iterations an agent. Repeats exactly.")
]
NoPool = Annotated[bool, option("--no-pool", None, "Do not recombine the routes that were found.")]
StartFrom = Annotated[
    Path | None, option("--start-from", "SOLUTION", "A plan to improve; never gives a worse one.")
]
Cores = Annotated[int | None, option("--cores", "N", "Use at most so many cores.", _WHERE)]
Address = Annotated[
    str | None, option("--address", "ADDRESS", "A Ray cluster: auto or HOST:PORT.", _WHERE)
]
WaitForCores = Annotated[
    int | None, option("--wait-for-cores", "N", "Start once the cluster has so many.", _WHERE)
]
Out = Annotated[
    Path | None, option("--out", "DIR", "The run folder; by default a new one under runs/.")
]
Json = Annotated[bool, option("--json", None, "Print the result as one JSON document.")]
