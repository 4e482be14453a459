"""pmdvrp bound"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from parallel_mdvrp.model.support.gaps import gap_of
from pmdvrp_cli.console import notify, print_json, say
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.progress import live_progress
from pmdvrp_cli.run_options import Json, option

if TYPE_CHECKING:
    from parallel_mdvrp.model.bounds import Bound


@with_instance_options
def command(
    instance: Annotated[str, typer.Argument(help="A file, FILE#SHEET, or a name such as p21.")],
    time: Annotated[float | None, option("--time", "S", "The most seconds; 10 by default.")] = None,
    as_json: Json = False,
    *,
    instance_options: dict[str, Any],
) -> None:
    """Prove a lower bound on the cost of any plan.

    Example: pmdvrp bound p21 --time 60
    """
    from parallel_mdvrp.formats.reading import read
    from parallel_mdvrp.runner.bounding import bound
    from parallel_mdvrp.runner.interrupts import Interrupted

    problem = read(instance, notify=notify, **instance_options)
    try:
        with live_progress() as show:
            proven = bound(problem, time=time, notify=notify, show=show)
    except Interrupted as stopped:
        notify("interrupted")
        if hasattr(stopped.result, "proof"):
            _print(stopped.result, problem.best_known, as_json)
        raise typer.Exit(130) from None
    _print(proven, problem.best_known, as_json)


def _print(proven: "Bound", best_known: float | None, as_json: bool) -> None:
    if as_json:
        print_json(proven.to_dict() | {"best_known": best_known})
    elif proven.cost is None:
        say(f"{proven.instance}: there is no valid bound: {proven.reason}")
    else:
        gap = gap_of(proven.cost, best_known)
        below = "" if gap is None else f", which is {-gap:z.2f}% below the best known"
        # Rounded down, so that the words stay true.
        say(f"{proven.instance}: no plan costs less than {proven.cost // 0.01 / 100:.2f}{below}")
        say(f"  proven by {proven.proof}")
        if proven.relaxed:
            say(f"  relaxed: {'; '.join(proven.relaxed)}")
