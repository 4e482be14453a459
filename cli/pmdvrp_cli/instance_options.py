"""The flags that shape an instance, shared by every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import flag
from pmdvrp_cli.console import notify


def _parameter(
    name: str, kind: Any, spelling: str, metavar: str | None, text: str, default: Any = None
) -> inspect.Parameter:
    option = typer.Option(
        spelling, metavar=metavar, help=text, show_default=False, rich_help_panel="The instance"
    )
    annotation = Annotated[kind, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def _value(name: str, kind: Any, metavar: str, text: str) -> inspect.Parameter:
    return _parameter(name, kind | None, flag(name), metavar, text)


def _values(name: str, metavar: str, text: str) -> inspect.Parameter:
    return _value(name, list[str], metavar, text)


def _switch(name: str, text: str) -> inspect.Parameter:
    return _parameter(name, bool, flag(name), None, text, default=False)


_FLAGS = (
    _value("capacity", float, "LOAD", "Vehicle capacity, where the file gives none."),
    _value("vehicles", int, "N", "Vehicles per depot, where the file gives none."),
    _value("max_duration", float, "TIME", "Longest route, where the file gives no limit."),
    _switch("no_fleet_limit", "Lift the file's limit on vehicles."),
    _switch("allow_unserved", "If not all stops can be served, serve the most and list the rest."),
    _switch("fewest_vehicles", "Use as few vehicles as possible; only then look at the cost."),
    _switch("split_orders", "Share an order that no vehicle can carry between several visits."),
    _switch("deliveries_first", "Strict backhauls: on a trip, no delivery follows a pickup."),
    _switch("reload", "Let vehicles reload at any depot."),
    _value("docking_time", float, "TIME", "Time at the depot before each trip, with reloads."),
    _switch("open_routes", "Vehicles do not return to their depot."),
    _value("vehicle_cost", float, "COST", "Added to the cost for each vehicle used."),
    _value("speed", float, "SPEED", "The vehicles' speed; in km/h for latitudes and longitudes."),
    _switch("round", "Round Euclidean distances to whole numbers."),
    _switch("no_round", "Do not round Euclidean distances, whatever the format says."),
    _switch("truncate", "Cut Euclidean distances off after one decimal, as DIMACS does."),
    _value("depots", str, "FILE", "A second table that holds the depots."),
    _values("depot_id", "ID", "A place of the table that is a depot; repeatable."),
    _value("fleet", str, "FILE", "A table of vehicles."),
    _parameter("columns", list[str] | None, "--column", "FIELD=NAME", "Name a column; repeatable."),
    _values("where", "COLUMN=VALUES", "Plan only such rows; != leaves them out. Repeatable."),
    _switch("strict", "Refuse any column or sheet that is neither used nor ignored by name."),
    _values("ignore_sheet", "NAME", "Plan without this sheet; repeatable."),
    _value("roads", str, "MAP|URL", "Drive on the streets of an .osm.pbf, or of an OSRM server."),
    _values("roads_for", "NAME=PROFILE", "car, bicycle, foot, FILE.lua or URL for some vehicles."),
    _value("matrix", str, "FILE", "Road distances between all places. FILE#NAME is one sheet."),
    _value("durations", str, "FILE", "Travel times between all places."),
    _values("matrix_for", "NAME=FILE", "A matrix for the vehicles of one profile, type or name."),
    _values("durations_for", "NAME=FILE", "Their travel times. Both are repeatable."),
    _value("max_snap", float, "KM", "How far a router may have moved a stop; 2 by default."),
    _value("time_unit", str, "UNIT", "s, min or h, for times in files that state none."),
    _value("distance_unit", str, "UNIT", "m, km or mi, for a matrix that states none."),
    _value("decimal", str, "MARK", "A table's decimal mark, . or , if in doubt."),
    _value(
        "encoding",
        str,
        "NAME",
        "The encoding of text files, such as cp1250; by default it is detected.",
    ),
)
_CONFIG = _value("config", str, "FILE", "These options in TOML; flags overrule them.")


def with_instance_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `instance_options` parameter by the flags.

    The command receives those that were given, as keywords of `InstanceOptions`. One that has no
    `config` of its own gets a --config that gives these.
    """
    signature = inspect.signature(command, eval_str=True)
    own = [value for key, value in signature.parameters.items() if key != "instance_options"]
    added = [] if "config" in signature.parameters else [_CONFIG]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        values = {each.name: arguments.pop(each.name) for each in _FLAGS}
        options = _as_options(values)
        if added and (path := arguments.pop("config")):
            from parallel_mdvrp.runner.config.file import options_for

            options = options_for((), path, options, notify)
        command(**arguments, instance_options=options)

    parameters = [*own, *added, *_FLAGS]
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _as_options(values: dict[str, Any]) -> dict[str, Any]:
    given = {
        key: value for key, value in values.items() if value is not None and value is not False
    }
    if given.pop("no_fleet_limit", False):
        given["fleet_limit"] = False
    rounding = [key for key in ("round", "no_round") if given.pop(key, False)]
    if len(rounding) > 1:
        raise InputError("--round and --no-round contradict each other; give one")
    if rounding:
        given["round_distances"] = rounding == ["round"]
    if pairs := given.pop("columns", None):
        given["columns"] = _column_mapping(pairs)
    return given


def _column_mapping(pairs: list[str]) -> dict[str, str]:
    mapping: dict[str, str] = {}
    for pair in pairs:
        field, _, column = (part.strip() for part in pair.partition("="))
        if not field or not column:
            raise InputError(f"--column {pair!r} must be FIELD=NAME, such as demand=Gewicht")
        if field.endswith("ignore") and field in mapping:
            mapping[field] += f",{column}"
        elif mapping.setdefault(field, column) != column:
            raise InputError(f"--column names two columns for {field!r}; give one")
    return mapping
