"""pmdvrp scale"""

from typing import Annotated, Any

import typer

from pmdvrp_cli.console import notify
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.run_options import Address, Cores, Iterations, Json, Out, Seed, WaitForCores, option
from pmdvrp_cli.summary import follow


@with_instance_options
def command(
    instances: Annotated[
        list[str] | None,
        typer.Argument(help="Files, folders or names; p21 by default.", show_default=False),
    ] = None,
    agents: Annotated[
        str | None, option("--agents", "N,N,...", "The numbers of agents; 1,2,4,8 by default.")
    ] = None,
    time: Annotated[
        float | None, option("--time", "S", "Seconds of a team on k simulated cores.")
    ] = None,
    node_cores: Annotated[
        int | None, option("--node-cores", "N", "The cores of a simulated node; all by default.")
    ] = None,
    agent_time: Annotated[
        float | None, option("--agent-time", "S", "CPU seconds per agent.")
    ] = None,
    iterations: Iterations = None,
    seeds: Annotated[
        int | None, option("--seeds", "N", "Searches per point; 3 by default.")
    ] = None,
    algorithm: Annotated[
        str | None,
        option(
            "--algorithm",
            "NAME",
            "A method, such as sisr:hot=1, brils or FILE.py; sisr by default.",
        ),
    ] = None,
    seed: Seed = None,
    out: Out = None,
    as_json: Json = False,
    cores: Cores = None,
    address: Address = None,
    wait_for_cores: WaitForCores = None,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Measure what more cores would buy, on any machine.

    For each k it runs the best of k agents, a team of k, and one agent with k times the budget.

    Example: pmdvrp scale p21 --agents 1,2,4,8 --iterations 20000
    """
    from parallel_mdvrp.runner.scale.measuring import scale

    follow(
        lambda show: scale(
            *(instances or ()),
            agents=agents,
            time=time,
            node_cores=node_cores,
            agent_time=agent_time,
            iterations=iterations,
            seeds=seeds,
            algorithm=algorithm,
            seed=seed,
            cores=cores,
            address=address,
            wait_for_cores=wait_for_cores,
            out=out,
            notify=notify,
            show=show,
            **instance_options,
        ),
        as_json,
    )
