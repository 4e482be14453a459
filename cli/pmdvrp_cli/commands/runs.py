from pathlib import Path
from typing import Annotated

import typer

from pmdvrp_cli.console import notify, print_json
from pmdvrp_cli.run_options import Json
from pmdvrp_cli.tables import print_view


def command(
    folder: Annotated[Path, typer.Argument(help="The folder that holds them.")] = Path("runs"),
    as_json: Json = False,
) -> None:
    """List run folders. Other commands take the newest as "latest".

    Example: pmdvrp runs
    """
    from parallel_mdvrp.analysis.inventory import inventory_view

    notices: list[str] = []
    view = inventory_view(folder, notices)
    for notice in notices:
        notify(notice)
    if as_json:
        print_json({"runs": view.full_table.to_pylist()})
    else:
        print_view(view)
