from pathlib import Path
from typing import Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from pmdvrp_cli import analysing as shared
from pmdvrp_cli.console import notify, say
from pmdvrp_cli.instance_options import with_instance_options


@with_instance_options
def command(
    source: Annotated[
        str, typer.Argument(metavar="RUN|INSTANCE", help="A run folder, or an instance.")
    ] = "latest",
    solution: Annotated[
        Path | None, typer.Argument(metavar="SOLUTION", help="The instance's solution file.")
    ] = None,
    instances: shared.Instances = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="FILE",
            help="Ends in .png, .svg or .pdf. Default: a PNG beside the input.",
        ),
    ] = None,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Draw routes, coloured by vehicle or depot: a run's best, or those of a solution file.

    Example: pmdvrp plot latest --out routes.svg
    """
    from parallel_mdvrp.analysis.output.saving import save_map, usual_place
    from parallel_mdvrp.formats.reading import read
    from parallel_mdvrp.formats.solutions.files import read_solution

    if solution is not None:
        instance = read(source, notify=notify, **instance_options)
        routes = read_solution(solution, instance, notify)
        say(f"Wrote {save_map(instance, routes, out or solution.with_suffix('.png'))}")
        return
    if instance_options:
        raise InputError("a run holds its instances as solved; leave out the options for them")
    answer = shared.ask([source], instances, ["routes"], ())
    shared.tell(answer, out or usual_place(answer.study, "routes.png"), None, as_json=False)
