"""Multi-depot vehicle routing by many seeded search agents.

The names in `__all__`, here and in `parallel_mdvrp.dynamic`, are the public interface.
They are imported when first used, so that `pmdvrp --help` stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from parallel_mdvrp.analysis.library import analyse, report
    from parallel_mdvrp.formats.reading import read
    from parallel_mdvrp.formats.solutions.exporting import export
    from parallel_mdvrp.formats.tables.call_log import read_history
    from parallel_mdvrp.formats.tables.frames import from_table
    from parallel_mdvrp.model.bounds import Bound
    from parallel_mdvrp.model.checker import check
    from parallel_mdvrp.model.errors import InfeasibleError, InputError, RunError
    from parallel_mdvrp.model.fleet.breaks import Break
    from parallel_mdvrp.model.instance import Instance
    from parallel_mdvrp.model.parts.shipments import Shipment
    from parallel_mdvrp.model.parts.stops import TaskTimes
    from parallel_mdvrp.model.parts.travel import Profile
    from parallel_mdvrp.model.solution import Route, Solution
    from parallel_mdvrp.model.vehicles import Reloads, VehicleType
    from parallel_mdvrp.runner.bounding import bound
    from parallel_mdvrp.runner.lifecycle import resume
    from parallel_mdvrp.runner.replanning.replanning import replan
    from parallel_mdvrp.runner.running import run
    from parallel_mdvrp.runner.scale.measuring import scale
    from parallel_mdvrp.runner.solving import solve

__all__ = [
    "Bound",
    "Break",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Profile",
    "Reloads",
    "Route",
    "RunError",
    "Shipment",
    "Solution",
    "TaskTimes",
    "VehicleType",
    "analyse",
    "bound",
    "check",
    "export",
    "from_table",
    "read",
    "read_history",
    "replan",
    "report",
    "resume",
    "run",
    "scale",
    "solve",
]

_HOMES = {
    "analysis.library": ("analyse", "report"),
    "formats.solutions.exporting": ("export",),
    "formats.reading": ("read",),
    "formats.tables.call_log": ("read_history",),
    "formats.tables.frames": ("from_table",),
    "model.bounds": ("Bound",),
    "model.checker": ("check",),
    "model.errors": ("InfeasibleError", "InputError", "RunError"),
    "model.fleet.breaks": ("Break",),
    "model.instance": ("Instance",),
    "model.parts.shipments": ("Shipment",),
    "model.parts.stops": ("TaskTimes",),
    "model.parts.travel": ("Profile",),
    "model.vehicles": ("Reloads", "VehicleType"),
    "model.solution": ("Route", "Solution"),
    "runner.bounding": ("bound",),
    "runner.lifecycle": ("resume",),
    "runner.replanning.replanning": ("replan",),
    "runner.running": ("run",),
    "runner.scale.measuring": ("scale",),
    "runner.solving": ("solve",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
