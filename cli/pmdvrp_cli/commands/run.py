"""pmdvrp run"""

from typing import Annotated, Any

import typer

from pmdvrp_cli.console import notify
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.run_options import (
    Address,
    Balance,
    Bound,
    Config,
    Cores,
    Iterations,
    Json,
    NoPool,
    Out,
    Seed,
    StartFrom,
    WaitForCores,
    option,
)
from pmdvrp_cli.summary import follow


@with_instance_options
def command(
    instances: Annotated[
        list[str] | None,
        typer.Argument(help="Files, folders or names; p21 by default.", show_default=False),
    ] = None,
    agents: Annotated[
        int | None, option("--agents", "N", "Agents per instance; by default one per core.")
    ] = None,
    time: Annotated[
        float | None,
        option("--time", "S", "Seconds per instance, which its agents share; 60 by default."),
    ] = None,
    agent_time: Annotated[
        float | None, option("--agent-time", "S", "CPU seconds per agent, in place of --time.")
    ] = None,
    iterations: Iterations = None,
    algorithm: Annotated[
        list[str] | None,
        option(
            "--algorithm",
            "NAME",
            "A method, such as brils, lar:a1=5 or FILE.py; repeatable. By default the portfolio.",
        ),
    ] = None,
    grid: Annotated[
        list[str] | None,
        option("--grid", "AXIS", "Values to try, such as lar:a1=1,5,20; repeatable."),
    ] = None,
    race: Annotated[
        bool, option("--race", None, "Drop the grid's points as soon as they are clearly worse.")
    ] = False,
    cooperate: Annotated[
        bool, option("--cooperate", None, "The agents are one team from the start.")
    ] = False,
    seed: Seed = None,
    no_pool: NoPool = False,
    start_from: StartFrom = None,
    bound: Bound = False,
    balance: Balance = None,
    out: Out = None,
    config: Config = None,
    as_json: Json = False,
    cores: Cores = None,
    address: Address = None,
    wait_for_cores: WaitForCores = None,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Search with many agents on Ray, and store all that they find.

    Example: pmdvrp run p21 --agents 32 --time 60
    """
    from parallel_mdvrp.runner.running import run

    follow(
        lambda show: run(
            *(instances or ()),
            agents=agents,
            time=time,
            agent_time=agent_time,
            iterations=iterations,
            algorithm=algorithm or None,
            grid=grid or None,
            pool=False if no_pool else None,
            cooperate=cooperate or None,
            race=race or None,
            bound=bound or None,
            balance=balance,
            seed=seed,
            cores=cores,
            address=address,
            wait_for_cores=wait_for_cores,
            out=out,
            config=config,
            start_from=start_from,
            notify=notify,
            show=show,
            **instance_options,
        ),
        as_json,
    )
