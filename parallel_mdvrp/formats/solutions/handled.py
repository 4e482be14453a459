"""The constraints under which each kind of file says all that there is to say of a plan."""

from pathlib import Path

from parallel_mdvrp.formats.allowed import refused
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.model.constraints import Constraint
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance

_DEPOT_AND_STOPS = frozenset(
    {
        Constraint.TIME_WINDOWS,
        Constraint.RELOADS,
        Constraint.ASYMMETRY,
        Constraint.TRAVEL_TIMES,
        Constraint.OPEN_ROUTES,
        Constraint.VEHICLE_COST,
        Constraint.DEPOT_CAPACITY,
        Constraint.NO_COORDINATES,
        Constraint.LARGE,
    }
)
"""Under these, a route follows from its depot and its stops."""
_WHOLE_PLAN = _DEPOT_AND_STOPS | {
    Constraint.VEHICLE_TYPES,
    Constraint.VEHICLE_RATES,
    Constraint.WORKING_HOURS,
    Constraint.ROUTE_LIMITS,
    Constraint.END_PLACES,
    Constraint.SEVERAL_LOADS,
    Constraint.PICKUPS,
    Constraint.BACKHAULS,
    Constraint.ACCESS,
    Constraint.OPTIONAL_STOPS,
    Constraint.RELEASE_TIMES,
}
"""For the files that also name each route's vehicle, and list the unserved stops."""
_HANDLES = {
    ".json": _DEPOT_AND_STOPS,
    ".res": _DEPOT_AND_STOPS
    | {Constraint.VEHICLE_RATES, Constraint.WORKING_HOURS, Constraint.ROUTE_LIMITS}
    | {Constraint.ACCESS, Constraint.RELEASE_TIMES},
    ".sol": _WHOLE_PLAN,
    ".geojson": _DEPOT_AND_STOPS - {Constraint.NO_COORDINATES},
    **dict.fromkeys((".csv", ".tsv", ".xlsx"), _DEPOT_AND_STOPS),
}


def require_handled(instance: Instance, path: Source) -> None:
    """Refuse a file whose format, named by its suffix, would leave out part of the plan."""
    suffix = Path(path).suffix.lower()
    if lost := refused(instance, _HANDLES[suffix]):
        others = [other for other, handles in _HANDLES.items() if not refused(instance, handles)]
        remedy = f"; use {', '.join(others)}" if others else ""
        raise InputError(
            f"{path}: not written, as a {suffix} file cannot hold {', '.join(lost)}{remedy}"
        )
