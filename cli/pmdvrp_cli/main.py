"""The application: its commands, and the exit status of each kind of error."""

import atexit
import gc
import shlex
import signal
import sys
from importlib import import_module, metadata
from io import TextIOWrapper
from typing import Annotated, Any

import typer

from parallel_mdvrp.model.errors import InfeasibleError, InputError, RunError
from pmdvrp_cli.console import has_printed_json, notify, print_json, say
from pmdvrp_cli.help import Command, Group

COMMANDS = {
    "Solve": ("run", "solve", "replan", "bound", "scale", "resume", "dynamic"),
    "Analyse": ("report", "agents", "compare", "plot", "runs"),
    "Files": ("check", "export", "convert", "generate", "fetch", "instances", "algorithms"),
}
EXIT_STATUS = {InfeasibleError: 1, InputError: 2, RunError: 3}

app = typer.Typer(
    help="Multi-depot vehicle routing by many seeded search agents.",
    cls=Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for panel, names in COMMANDS.items():
    for name in names:
        module = import_module(f"pmdvrp_cli.commands.{name}")
        app.command(name, cls=Command, rich_help_panel=panel)(module.command)


def _print_version(asked: bool) -> None:
    if asked:
        say(f"pmdvrp {metadata.version('pmdvrp')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # Collecting garbage among Numba's many objects, on import and on exit, costs most of a second.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # It acts like Ctrl-C.
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A name that the locale lacks loses no result.
    try:
        app()
    except tuple(EXIT_STATUS) as error:
        sys.exit(_report(error))


def _report(error: Exception) -> int:
    """Gives the exit status. Under --json, the error is the document."""
    from parallel_mdvrp.formats.doubts import Refusal, remedy_for
    from parallel_mdvrp.formats.options import as_flags

    status = next(code for kind, code in EXIT_STATUS.items() if isinstance(error, kind))
    document: dict[str, Any] = {"error": str(error), "status": status}
    options = error.options if isinstance(error, Refusal) else remedy_for(error)
    command = shlex.join(["pmdvrp", *sys.argv[1:], *as_flags(options)])
    if isinstance(error, Refusal):
        document |= {"error": error.text(f"run:\n  {command}"), "doubts": error.lines}
    elif options:
        document["error"] += f":\n  {command}"
    document |= {"command": command, "options": options} if options else {}
    notify(f"error: {document['error']}")
    if "--json" in sys.argv[1:] and not has_printed_json():
        print_json(document)
    return status
