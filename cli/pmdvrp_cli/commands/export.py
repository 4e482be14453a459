from pathlib import Path
from typing import Annotated, Any

import typer

from pmdvrp_cli.console import notify, say
from pmdvrp_cli.instance_options import with_instance_options


@with_instance_options
def command(
    source: Annotated[
        str,
        typer.Argument(metavar="RUN|SOLUTION", help="A run folder, latest, or a solution file."),
    ],
    out: Annotated[
        Path,
        typer.Option(
            "-o",
            "--out",
            metavar="FILE",
            help="Ends in .csv, .tsv, .xlsx, .geojson, .json, .res or .sol.",
        ),
    ],
    instance: Annotated[
        str | None,
        typer.Option(
            "--instance",
            metavar="INSTANCE",
            help="Which of a run's instances, or the one that the solution file is of.",
        ),
    ] = None,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Write a plan as a route sheet, a map layer or a solution file.

    Example: pmdvrp export latest -o routes.xlsx
    """
    from parallel_mdvrp.analysis.data.plans import find_plan
    from parallel_mdvrp.formats.solutions.exporting import export

    export(*find_plan(source, instance, instance_options, notify), out)
    say(f"Wrote {out}")
