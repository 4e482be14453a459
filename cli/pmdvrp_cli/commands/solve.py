"""pmdvrp solve"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.gaps import with_gap
from parallel_mdvrp.model.support.words import plural
from pmdvrp_cli.console import notify, print_json, say
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.plan_summary import plan_lines, route_line, warning_lines
from pmdvrp_cli.progress import live_progress
from pmdvrp_cli.run_options import (
    Balance,
    Bound,
    Config,
    Iterations,
    Json,
    NoPool,
    Outputs,
    Seed,
    StartFrom,
    option,
)

if TYPE_CHECKING:
    from parallel_mdvrp.model.instance import Instance
    from parallel_mdvrp.model.solution import Solution

SHOWN_ROUTES = 50


@with_instance_options
def command(
    instance: Annotated[
        str | None, typer.Argument(help="A file, FILE#SHEET, or a name such as p21.")
    ] = None,
    time: Annotated[
        float | None, option("--time", "S", "Seconds of search; 10 by default.")
    ] = None,
    iterations: Iterations = None,
    algorithm: Annotated[
        str | None,
        option(
            "--algorithm", "NAME", "A method, such as brils, lar:a1=5 or FILE.py; sisr by default."
        ),
    ] = None,
    seed: Seed = None,
    no_pool: NoPool = False,
    cores: Annotated[
        int | None, option("--cores", "N", "Search as a team of this many agents, one per core.")
    ] = None,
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
    from parallel_mdvrp.runner.interrupts import Interrupted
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
    source, search, shaping = _options(instance, given, instance_options, config)
    problem = read(source, notify=notify, **shaping)
    for output in outputs or ():
        from parallel_mdvrp.formats.solutions.exporting import require_exportable

        require_exportable(problem, output)
    try:
        with live_progress() as show:
            solution = solve(problem, notify=notify, show=show, **search)
    except Interrupted as stopped:
        notify("interrupted" if stopped.result else "interrupted before anything was feasible")
        if stopped.result:
            _deliver(problem, stopped.result, outputs, as_json)
        raise typer.Exit(130) from None
    _deliver(problem, solution, outputs, as_json)


def _options(
    instance: str | None, search: dict[str, Any], shaping: dict[str, Any], config: Path | None
) -> tuple[str, dict[str, Any], dict[str, Any]]:
    """The instance, the options of the search and those of the instance, with the file's."""
    values = {key: value for key, value in search.items() if value is not None} | shaping
    if config:
        from parallel_mdvrp.runner.config.file import options_for

        values = options_for([*search, "instances"], config, values, notify)
    listed = values.pop("instances", [])
    if len(sources := [instance] if instance else listed) != 1:
        raise InputError("name one instance, as in: pmdvrp solve stops.csv")
    return sources[0], {key: values.pop(key) for key in search if key in values}, values


def _deliver(
    instance: "Instance", solution: "Solution", outputs: list[Path], as_json: bool
) -> None:
    """The routes are printed first, so that a file that cannot be written loses nothing."""
    from parallel_mdvrp.formats.solutions.costs import plan_document

    if as_json:
        print_json(plan_document(instance, solution))
        for line in warning_lines(instance, solution):
            notify(line)
    else:
        _print_routes(instance, solution)
    for output in outputs or ():
        from parallel_mdvrp.formats.solutions.exporting import export

        export(instance, solution, output)
        notify(f"Wrote {output}")


def _print_routes(instance: "Instance", solution: "Solution") -> None:
    count = len(solution.routes)
    for route in solution.routes[:SHOWN_ROUTES]:
        say(route_line(instance, route))
    if count > SHOWN_ROUTES:
        say(f"and {count - SHOWN_ROUTES:,} more; -o FILE or --json gives them all")
    routes = plural(count, "route")
    say(f"{instance.name}: {routes}, cost {with_gap(solution.cost, instance.best_known)}")
    for line in plan_lines(instance, solution):
        say(line)
