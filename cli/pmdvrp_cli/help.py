"""Commands whose help shows a switch without a type, and that report bad usage as JSON too."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

from pmdvrp_cli.console import print_json


def _bare_switches(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Command(TyperCommand):
    """One command."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        wants_json = "--json" in args
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            if wants_json and hasattr(error, "format_message"):  # A fault of usage.
                print_json({"error": error.format_message(), "status": 2})
            raise

    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))


class Group(TyperGroup):
    """The program, with its own switches."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))
