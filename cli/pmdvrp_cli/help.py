"""Commands whose help shows a switch without a type, since it takes no value."""

from typing import Any

from typer.core import TyperCommand, TyperGroup


def _bare_switches(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Command(TyperCommand):
    """One command."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))


class Group(TyperGroup):
    """The program, with its own switches."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))
