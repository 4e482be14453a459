from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from pmdvrp_cli.analysing import Instances, Request, Size, Title, look_of
from pmdvrp_cli.console import notify, say
from pmdvrp_cli.instance_options import with_instance_options

_MOST_SIDE_BY_SIDE = 4


@with_instance_options
def command(
    source: Annotated[
        str, typer.Argument(metavar="RUN|INSTANCE", help="A run folder, or an instance.")
    ] = "latest",
    solution: Annotated[
        list[Path] | None,
        typer.Argument(metavar="SOLUTION", help="Its solution file, or several side by side."),
    ] = None,
    instances: Instances = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="FILE",
            help="Ends in .png, .svg or .pdf. Default: a PNG beside the input.",
        ),
    ] = None,
    title: Title = None,
    size: Size = None,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Draw routes, coloured by vehicle or depot: a run's best, or those of solution files.

    Example: pmdvrp plot latest --out routes.svg
    """
    from parallel_mdvrp.analysis.output.saving import save_map, usual_place
    from parallel_mdvrp.formats.reading import read
    from parallel_mdvrp.formats.solutions.files import read_solution

    if solutions := solution:
        if len(solutions) > _MOST_SIDE_BY_SIDE:
            raise InputError(f"at most {_MOST_SIDE_BY_SIDE} solutions can stand side by side")
        instance = read(source, notify=notify, **instance_options)
        names = _names(solutions)
        plans = [(names[path], read_solution(path, instance, notify)) for path in solutions]
        path = out or solutions[0].with_suffix(".png")
        say(f"Wrote {save_map(instance, plans, path, look_of(title, size))}")
        return
    if instance_options:
        raise InputError("a run holds its instances as solved; leave out the options for them")
    request = Request([source], ["routes"], instances, title=title, size=size)
    answer = request.answer(())
    replace(request, out=out or usual_place(answer.study, "routes.png")).tell(answer)


def _names(paths: list[Path]) -> dict[Path, str]:
    """The files of two runs have one name, so then their folders tell them apart."""
    for place in range(1, min(len(path.absolute().parts) for path in paths)):
        names = {path: path.absolute().with_suffix("").parts[-place] for path in paths}
        if len(set(names.values())) == len(names):
            return names
    return {path: path.name for path in paths}
