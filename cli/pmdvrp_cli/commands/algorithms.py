"""pmdvrp algorithms"""

from dataclasses import Field, fields
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.padding import Padding
from rich.table import Table

from parallel_mdvrp.model.support.words import spelled
from pmdvrp_cli.console import out, print_json
from pmdvrp_cli.run_options import Json

if TYPE_CHECKING:
    from parallel_mdvrp.algorithms.method import Method


def command(
    names: Annotated[
        list[str] | None, typer.Argument(help="All by default.", show_default=False)
    ] = None,
    as_json: Json = False,
) -> None:
    """List the methods, their parameters and the constraints that each handles.

    Example: pmdvrp algorithms brils lar
    """
    from parallel_mdvrp.algorithms.portfolio import PORTFOLIO, SUMMARY
    from parallel_mdvrp.algorithms.registry import MODULES, method_named
    from parallel_mdvrp.model.constraints import Constraint

    portfolio = {"summary": SUMMARY, "handles": list(Constraint), "parameters": []}
    entries = {
        name: portfolio if name == PORTFOLIO else _entry(method_named(name))
        for name in map(str.lower, names or [PORTFOLIO, *MODULES])
    }
    if as_json:
        print_json(entries)
        return
    for name, entry in entries.items():
        _print(name, entry)
    out.print("Every method handles each depot's capacity, fleet size and duration limit.")
    out.print("Set parameters as in: --algorithm lar:a1=5,a2=1")


def _entry(method: "Method[Any]") -> dict[str, Any]:
    parameters = [_parameter(spec) for spec in fields(method.params)]
    return {"summary": method.summary, "handles": sorted(method.handles), "parameters": parameters}


def _parameter(spec: Field[Any]) -> dict[str, Any]:
    rules = {key: spec.metadata[key] for key in ("alias", "doc", "choices")}
    return {"name": spec.name, "default": spec.default, **rules}


def _print(name: str, entry: dict[str, Any]) -> None:
    out.print(name, style="bold")
    out.print(Padding.indent(entry["summary"], 2))
    if entry["handles"]:
        out.print(Padding.indent(f"Also handles: {', '.join(entry['handles'])}.", 2))
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    for each in entry["parameters"]:
        alias = f" ({each['alias']})" if each["alias"] else ""
        choices = f" [{', '.join(each['choices'])}]" if each["choices"] else ""
        table.add_row(f"{each['name']}{alias} = {spelled(each['default'])}", each["doc"] + choices)
    out.print(Padding(table, (0, 0, 1, 4), expand=False))
