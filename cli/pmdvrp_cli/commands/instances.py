"""pmdvrp instances"""

from typing import Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from pmdvrp_cli.console import notify, print_json, say
from pmdvrp_cli.instance_options import with_instance_options
from pmdvrp_cli.plan_summary import fleet_line
from pmdvrp_cli.run_options import Json


@with_instance_options
def command(
    sources: Annotated[
        list[str] | None,
        typer.Argument(metavar="[INSTANCE]...", help="Files, folders or names; default: all."),
    ] = None,
    as_json: Json = False,
    *,
    instance_options: dict[str, Any],
) -> None:
    """List instances with their sizes and best-known costs.

    Example: pmdvrp instances p21 my-files/
    """
    from parallel_mdvrp.formats.benchmarks.inventory import instances_at_hand
    from parallel_mdvrp.formats.options import InstanceOptions
    from parallel_mdvrp.formats.reading import read_all
    from parallel_mdvrp.model.summary import summary_of

    if instance_options and not sources:
        raise InputError("the options apply to instances that you name; name at least one")
    options = InstanceOptions.from_dict(instance_options)
    instances = read_all(sources, options, notify) if sources else instances_at_hand(notify)
    summaries, fleets = [], []
    for instance in instances:
        summaries.append(summary_of(instance))
        if sources and instance.fleet:
            fleets.append(f"The vehicles of {instance.name}: {fleet_line(instance)}")
    if as_json:
        print_json({"instances": summaries})
        return
    _print_table(summaries, "" if sources else _where_from(summaries))
    for line in fleets:
        say(line)


def _where_from(summaries: list[dict[str, Any]]) -> str:
    from parallel_mdvrp.formats.benchmarks.catalog import data_folder

    note = f"p12 to p23 are built in; other names are looked up in {data_folder()}."
    has_cordeau = any(summary["instance"] == "pr10" for summary in summaries)
    return note if has_cordeau else f"{note} Get more with: pmdvrp fetch cordeau"


def _print_table(summaries: list[dict[str, Any]], note: str) -> None:
    from parallel_mdvrp.analysis.view import View, count, number, tabulate, text
    from pmdvrp_cli.tables import print_view

    columns = [text("instance"), count("customers"), count("depots")]
    columns += [count("vehicles"), number("best_known", "best known")]
    rows = [
        [*(summary[column.name] for column in columns), ", ".join(summary["constraints"])]
        for summary in summaries
    ]
    print_view(
        View("instances", "Instances", tabulate([*columns, text("constraints")], rows), note)
    )
