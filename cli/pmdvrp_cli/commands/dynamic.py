"""`pmdvrp dynamic`."""

from functools import partial
from typing import Annotated, Any

import typer

from pmdvrp_cli.console import notify
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.run_options import Address, Cores, Json, Out, Seed, option
from pmdvrp_cli.summary import follow

Values = list[str] | None
_calls = partial(option, panel="The calls")
_policy = partial(option, panel="Partial routing")


@with_instance_options
def command(
    instance: Annotated[str, typer.Argument(help="A file or a name; it must have time windows.")],
    *,
    days: Annotated[int | None, option("--days", "N", "Days to simulate; 50 by default.")] = None,
    advance: Annotated[
        Values,
        _calls("--advance", "SHARE", "The share of customers known in advance; 0.25 by default."),
    ] = None,
    request_prob: Annotated[
        Values,
        _calls("--request-prob", "P", "The chance that each of the others calls; 0.75 by default."),
    ] = None,
    peak: Annotated[
        Values,
        _calls(
            "--peak",
            "SHARE",
            "When a call is likeliest, from the day's start (0) to the window's opening (1); "
            "0.5 by default.",
        ),
    ] = None,
    history: Annotated[
        str | None,
        _calls(
            "--history",
            "FILE",
            "A log of past days, with the columns day, customer and time. It gives each customer "
            "its own probability and timing.",
        ),
    ] = None,
    epochs: Annotated[
        Values, _policy("--epochs", "N", "How often per day it plans anew; 20 by default.")
    ] = None,
    horizon: Annotated[
        Values,
        _policy(
            "--horizon", "TIME", "How far ahead it forecasts; by default up to the next epoch."
        ),
    ] = None,
    threshold: Annotated[
        Values,
        _policy(
            "--threshold",
            "P",
            "The least chance of a call that reserves a slot; by default a fifth of "
            "--request-prob.",
        ),
    ] = None,
    waiting: Annotated[
        Values, _policy("--waiting", "NAME", "hybrid (the default), backward or forward.")
    ] = None,
    moves: Annotated[
        Values, _policy("--moves", "N", "Annealing moves per customer and epoch; 30000 by default.")
    ] = None,
    forecast: Annotated[
        Values,
        _policy("--forecast", "NAME", "With --history: own (the default), or common to all."),
    ] = None,
    as_published: Annotated[
        bool, _policy("--as-published", None, "Follow the paper as printed, which routes worse.")
    ] = False,
    seed: Seed = None,
    out: Out = None,
    as_json: Json = False,
    cores: Cores = None,
    address: Address = None,
    instance_options: dict[str, Any],
) -> None:
    """Simulate days on which customers call in, under three routing policies.

    Static routing knows the future, partial routing (Zou and Dessouky)
    forecasts it, and reactive routing only inserts. Several values of a
    setting, with commas between, make a grid.

    Example: pmdvrp dynamic RC201.txt --days 10 --epochs 5,20 --horizon 24,48,96
    """
    from parallel_mdvrp.runner.dynamic.simulating import simulate_days

    given: dict[str, Any] = {"days": days, "advance": advance, "request_prob": request_prob}
    given |= {"peak": peak, "epochs": epochs, "horizon": horizon, "threshold": threshold}
    given |= {"waiting": waiting, "moves": moves, "seed": seed, "cores": cores, "address": address}
    given |= {"history": history, "forecast": forecast, "as_published": as_published}
    given |= {"out": out, "notify": notify, **instance_options}
    follow(lambda show: simulate_days(instance, show=show, **given), as_json)
