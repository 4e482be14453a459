"""pmdvrp replan"""

from pathlib import Path
from typing import Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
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
    Threads,
    Time,
    option,
)


@with_instance_options
def command(
    instance: Annotated[str, typer.Argument(help="The orders and the vehicles as they are now.")],
    plan: Annotated[Path, typer.Argument(help="The plan that is being driven, best as .json.")],
    now: Annotated[str, option("--now", "TIME", "Such as 10:30. What has begun by then stays.")],
    late: Annotated[
        list[str] | None,
        option("--late", "VEHICLE=MIN", "By its name, or its route's number; repeatable."),
    ] = None,
    broken: Annotated[
        list[str] | None, option("--broken", "VEHICLE", "It has broken down; repeatable.")
    ] = None,
    move_price: Annotated[
        float | None, option("--move-price", "COST", "Of giving a stop to another vehicle.")
    ] = None,
    time: Time = None,
    iterations: Iterations = None,
    algorithm: Algorithm = None,
    seed: Seed = None,
    no_pool: NoPool = False,
    cores: Threads = None,
    bound: Bound = False,
    balance: Balance = None,
    outputs: Outputs = (),  # type: ignore[assignment]
    config: Config = None,
    as_json: Json = False,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Plan the rest of a day that has begun, with few changes, and list them per driver.

    Example: pmdvrp replan day.xlsx plan.json --now 10:30 --late "Van 2=20" -o later.html
    """
    from parallel_mdvrp.formats.reading import read
    from parallel_mdvrp.formats.solutions.exporting import require_exportable
    from parallel_mdvrp.model.locking.amending import amended
    from parallel_mdvrp.model.locking.record import Replanning
    from parallel_mdvrp.runner.replanning.replanning import replan

    given: dict[str, Any] = {"time": time, "iterations": iterations, "algorithm": algorithm}
    given |= {"seed": seed, "pool": False if no_pool else None, "cores": cores}
    given |= {"bound": bound or None, "balance": balance}
    _, search, shaping = split_options(instance, given, instance_options, config)
    search |= {"now": now, "late": _delays(late or []), "broken": broken, "move_price": move_price}
    problem = read(instance, notify=notify, **shaping)
    for output in outputs or ():
        require_exportable(amended(problem, Replanning(1.0)), output)
    deliver_search(
        problem,
        lambda show: replan(problem, plan, notify=notify, show=show, **search),
        outputs,
        as_json,
    )


def _delays(pairs: list[str]) -> dict[str, str]:
    parts = [pair.rpartition("=") for pair in pairs]
    for pair, (vehicle, _, delay) in zip(pairs, parts, strict=True):
        if not vehicle.strip() or not delay.strip():
            raise InputError(f"--late {pair!r} must be VEHICLE=MIN, such as Van=30")
    return {vehicle: delay for vehicle, _, delay in parts}
