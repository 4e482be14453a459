"""The constraints under which each kind of file says all that there is to say of a plan."""

from pathlib import Path

from parallel_mdvrp.formats.allowed import refused
from parallel_mdvrp.formats.notices import naming
from parallel_mdvrp.formats.options import Source
from parallel_mdvrp.formats.vroom.solution import VROOM_SUFFIX, require_vroom_problem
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
        Constraint.FEWEST_VEHICLES,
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
    Constraint.ASSIGNED_GOODS,
    Constraint.SHIPMENTS,
    Constraint.SEVERAL_WINDOWS,
    Constraint.BREAKS,
    Constraint.OWN_TRAVEL,
    Constraint.TRAVEL_TIME_RULES,
    Constraint.SETUP,
    Constraint.TASK_TIMES,
    Constraint.OVERTIME,
    Constraint.TIPS,
    Constraint.LOCKS,
    Constraint.BEGUN,
}
"""For the files that also name each route's vehicle, and list the unserved stops."""
_HANDLES = {
    **dict.fromkeys((".json", ".csv", ".tsv", ".xlsx", ".html"), _WHOLE_PLAN),
    ".sol": _WHOLE_PLAN - {Constraint.LOCKS, Constraint.BEGUN},
    ".geojson": _WHOLE_PLAN - {Constraint.NO_COORDINATES},
    ".res": _DEPOT_AND_STOPS
    | {Constraint.VEHICLE_RATES, Constraint.WORKING_HOURS, Constraint.ROUTE_LIMITS}
    | {Constraint.ACCESS, Constraint.RELEASE_TIMES, Constraint.ASSIGNED_GOODS},
    VROOM_SUFFIX: _WHOLE_PLAN
    - {Constraint.RELOADS, Constraint.TIPS, Constraint.OVERTIME, Constraint.BEGUN},
}


def form_of(path: Source) -> str:
    """The suffix that names a file's format."""
    name = Path(path).name.lower()
    return VROOM_SUFFIX if name.endswith(VROOM_SUFFIX) else Path(name).suffix


def require_handled(instance: Instance, path: Source) -> None:
    """Refuse a file whose format, named by its suffix, would leave out part of the plan."""
    if (suffix := form_of(path)) == VROOM_SUFFIX:
        with naming(path):
            require_vroom_problem(instance)
    if lost := refused(instance, _HANDLES[suffix]):
        others = [other for other, handles in _HANDLES.items() if not refused(instance, handles)]
        others = [other for other in others if other != VROOM_SUFFIX]
        remedy = f"; use {', '.join(others)}" if others else ""
        raise InputError(
            f"{path}: not written, as a {suffix} file cannot hold {', '.join(lost)}{remedy}"
        )
