"""pmdvrp convert"""

from pathlib import Path
from typing import Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from pmdvrp_cli.console import notify
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.instance_output import FORMATS_HELP, Format, save


@with_instance_options
def command(
    source: Annotated[str, typer.Argument(metavar="INSTANCE", help="A file or a name.")],
    target: Annotated[str | None, typer.Argument(metavar="[FILE]", help=FORMATS_HELP)] = None,
    output: Annotated[
        str | None, typer.Option("--out", "-o", metavar="FILE", help="The same as FILE.")
    ] = None,
    format: Format = None,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Write an instance in another format, if that can hold all of its constraints.

    Example: pmdvrp convert p21 p21.vrp
    """
    from parallel_mdvrp.formats.options import FILE_OPTIONS
    from parallel_mdvrp.formats.reading import read

    if not (path := target or output) or (target and output):
        raise InputError("name one file to write, as in: pmdvrp convert p21 p21.vrp")
    instance = read(source, notify=notify, **instance_options)
    inputs = [source, *(instance_options.get(key) for key in FILE_OPTIONS)]
    if any(given and Path(given).resolve() == Path(path).resolve() for given in inputs):
        raise InputError(f"{path}: this is a file being read; write to another")
    save(path, instance, format)
