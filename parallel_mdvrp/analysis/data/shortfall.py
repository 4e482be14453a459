"""A run's tables add a large forfeit per required stop that is left out under `allow_unserved`,
and a large charge per route under `fewest_vehicles`.

The analyses take the best plan's share of these off every cost. Its own cost is then the real one,
and so is that of every plan that serves as many stops with as many vehicles.
"""

import json
import math
from contextlib import suppress

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.unserved import least_forfeit, vehicle_charge
from parallel_mdvrp.store.instances import counts_vehicles
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.writer import solution_path


def shortfall_of(run: Run, name: str, objective: float) -> float:
    """The part of a cost in the tables that is forfeits and charges."""
    if objective < math.inf and (forfeit := _least_forfeit(run, name)):
        # The margins are for rounding, where the routes themselves cost nothing.
        return min(objective, forfeit * math.floor(objective / forfeit * (1 + 1e-15)))
    return 0.0


def _least_forfeit(run: Run, name: str) -> float:
    """A look at the solution spares loading the instances that have no optional stops."""
    with suppress(OSError, ValueError, TypeError, InputError):
        if counts_vehicles(run.path, name):
            return vehicle_charge(run.instance(name))
        if "unserved" in json.loads(solution_path(run.path, name).read_bytes()):
            instance = run.instance(name)
            return least_forfeit(instance) if instance.allow_unserved else 0.0
    return 0.0
