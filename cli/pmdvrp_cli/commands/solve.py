"""pmdvrp solve"""

from typing import Annotated, Any

import typer

from pmdvrp_cli.console import notify
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.one_plan import deliver_search, split_options
from pmdvrp_cli.run_options import (
    Algorithm,
    Balance,
    Bound,
    Config,
    Iterations,
    Json,
    NoPool,
    Outputs,
    Seed,
    StartFrom,
    Threads,
    Time,
)


@with_instance_options
def command(
    instance: Annotated[
        str | None, typer.Argument(help="A file, FILE#SHEET, or a name such as p21.")
    ] = None,
    time: Time = None,
    iterations: Iterations = None,
    algorithm: Algorithm = None,
    seed: Seed = None,
    no_pool: NoPool = False,
    cores: Threads = None,
    start_from: StartFrom = None,
    bound: Bound = False,
    balance: Balance = None,
    outputs: Outputs = (),  # type: ignore[assignment]
    config: Config = None,
    as_json: Json = False,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Solve one instance in this process, with one agent or with a team on several cores.

    Example: pmdvrp solve stops.csv --capacity 100 --time 5 -o routes.xlsx
    """
    from parallel_mdvrp.formats.reading import read
    from parallel_mdvrp.runner.solving import solve

    given: dict[str, Any] = {
        "time": time,
        "iterations": iterations,
        "algorithm": algorithm,
        "seed": seed,
        "bound": bound or None,
        "balance": balance,
    }
    given |= {"pool": False if no_pool else None, "cores": cores, "start_from": start_from}
    source, search, shaping = split_options(instance, given, instance_options, config)
    problem = read(source, notify=notify, **shaping)
    for output in outputs or ():
        from parallel_mdvrp.formats.solutions.exporting import require_exportable

        require_exportable(problem, output)
    deliver_search(
        problem, lambda show: solve(problem, notify=notify, show=show, **search), outputs, as_json
    )
