"""What the commands share that make one plan in this process."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.gaps import with_gap
from parallel_mdvrp.model.support.words import plural
from pmdvrp_cli.console import notify, print_json, say
from pmdvrp_cli.plan_summary import plan_lines, route_line, warning_lines
from pmdvrp_cli.progress import live_progress

if TYPE_CHECKING:
    from parallel_mdvrp.model.instance import Instance
    from parallel_mdvrp.model.solution import Solution
    from parallel_mdvrp.runner.jobs import Show

SHOWN_ROUTES = 50


def deliver_search(
    instance: "Instance", search: Callable[["Show"], "Solution"], outputs: list[Path], as_json: bool
) -> None:
    from parallel_mdvrp.runner.interrupts import Interrupted

    try:
        with live_progress() as show:
            solution = search(show)
    except Interrupted as stopped:
        notify("interrupted" if stopped.result else "interrupted before anything was feasible")
        if stopped.result:
            _deliver(instance, stopped.result, outputs, as_json)
        raise typer.Exit(130) from None
    _deliver(instance, solution, outputs, as_json)


def split_options(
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
    from parallel_mdvrp.model.locking.amending import as_planned

    instance = as_planned(instance, solution)
    if as_json:
        print_json(plan_document(instance, solution))
        for line in warning_lines(instance, solution):
            notify(line)
    else:
        _print_routes(instance, solution)
    for output in outputs or ():
        from parallel_mdvrp.formats.solutions.exporting import export

        export(instance, solution, output, notify=notify)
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
