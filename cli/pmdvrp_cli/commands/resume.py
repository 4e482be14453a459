"""pmdvrp resume"""

from typing import Annotated

import typer

from pmdvrp_cli.console import notify
from pmdvrp_cli.run_options import Address, Cores, Json
from pmdvrp_cli.summary import follow


def command(
    run: Annotated[str, typer.Argument(help="A run folder, or latest.")],
    as_json: Json = False,
    cores: Cores = None,
    address: Address = None,
) -> None:
    """Run what is unfinished in a run that was interrupted or killed.

    Example: pmdvrp resume latest --address auto
    """
    from parallel_mdvrp.runner.lifecycle import resume

    follow(
        lambda show: resume(run, cores=cores, address=address, notify=notify, show=show), as_json
    )
