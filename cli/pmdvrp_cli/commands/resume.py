"""pmdvrp resume"""

from typing import Annotated

import typer

from pmdvrp_cli.console import notify
from pmdvrp_cli.run_options import Address, Cores, Json, WaitForCores, option
from pmdvrp_cli.summary import follow


def command(
    run: Annotated[str, typer.Argument(help="A run folder, or latest.")],
    agents: Annotated[
        int | None, option("--agents", "N", "Add independent agents, up to N per instance.")
    ] = None,
    as_json: Json = False,
    cores: Cores = None,
    address: Address = None,
    wait_for_cores: WaitForCores = None,
    algorithm: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE.py", help="Your own method, if the run used one. Repeatable."),
    ] = None,
) -> None:
    """Run what is unfinished in a run that was interrupted or killed, or add agents to it.

    Example: pmdvrp resume latest --address auto
    """
    from parallel_mdvrp.runner.lifecycle import resume

    follow(
        lambda show: resume(
            run,
            agents=agents,
            cores=cores,
            address=address,
            wait_for_cores=wait_for_cores,
            algorithm=algorithm,
            notify=notify,
            show=show,
        ),
        as_json,
    )
