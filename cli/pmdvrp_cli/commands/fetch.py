"""pmdvrp fetch"""

from typing import Annotated

import typer

from pmdvrp_cli.console import err, notify, say


def command(
    collection: Annotated[
        str, typer.Argument(metavar="COLLECTION", help="cordeau: p01 to p23 and pr01 to pr10.")
    ],
    mirror: Annotated[
        str | None, typer.Option(metavar="URL", help="Another web folder that holds the files.")
    ] = None,
) -> None:
    """Download public benchmarks into the folder that PMDVRP_DATA names.

    Example: pmdvrp fetch cordeau
    """
    from rich.progress import Progress

    from parallel_mdvrp.formats.benchmarks.fetching import fetch

    with Progress(console=err, transient=True, disable=not err.is_terminal) as bar:
        task = bar.add_task("Downloading")

        def show(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if not err.is_terminal and done < total:
                notify(f"downloading {done + 1} of {total}")

        fetched = fetch(collection, mirror, show)
    counts = f"{fetched.downloaded} downloaded, {fetched.present} already there"
    say(f"{fetched.folder}: {counts}; all checksums match")
