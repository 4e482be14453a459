"""What the commands that write an instance share."""

from typing import TYPE_CHECKING, Annotated

import typer

from parallel_mdvrp.model.support.words import plural
from pmdvrp_cli.console import notify, say

if TYPE_CHECKING:
    from parallel_mdvrp.model.instance import Instance

FORMATS_HELP = "The file to write: .vrp, .txt (Cordeau's), .csv, .tsv or .xlsx."
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="NAME", help="vrplib, cordeau or solomon, for any suffix."),
]


def save(path: str, instance: "Instance", format: str | None) -> None:
    from parallel_mdvrp.formats.writing import write_instance

    write_instance(path, instance, format, notify)
    sizes = plural(instance.num_customers, "customer"), plural(instance.num_depots, "depot")
    say(f"Wrote {path}: {', '.join(sizes)}")
