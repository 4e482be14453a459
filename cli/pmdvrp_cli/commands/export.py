from typing import Annotated, Any

import typer

from pmdvrp_cli.console import notify, say
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.plan_summary import plan_lines
from pmdvrp_cli.run_options import Outputs


@with_instance_options
def command(
    source: Annotated[
        str,
        typer.Argument(metavar="RUN|SOLUTION", help="A run folder, latest, or a solution file."),
    ],
    outputs: Outputs,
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
    """Write a plan as a route sheet, a page to mail and print, a map layer or a solution file.

    Example: pmdvrp export latest -o routes.xlsx
    """
    from parallel_mdvrp.analysis.data.plans import find_plan
    from parallel_mdvrp.formats.solutions.exporting import export, require_exportable

    problem, solution = find_plan(source, instance, instance_options, notify)
    for output in outputs:
        require_exportable(problem, output)
    for output in outputs:
        export(problem, solution, output, notify=notify)
        say(f"Wrote {output}")
    for line in plan_lines(problem, solution):
        say(line)
