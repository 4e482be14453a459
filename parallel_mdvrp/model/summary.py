"""An instance in a few words."""

import math
from typing import Any

from parallel_mdvrp.model.constraints import Constraint, constraints_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.validation import MAX_MAGNITUDE


def summary_of(instance: Instance) -> dict[str, Any]:
    """Ready for JSON: what is absent or without limit is None."""
    vehicles = instance.vehicles.sum()
    rules = (
        ["duration limit"] if any(t.max_duration < math.inf for t in instance.vehicle_types) else []
    )
    rules += sorted(map(str, constraints_of(instance) - {Constraint.LARGE}))
    return {
        "instance": instance.name,
        "customers": instance.num_customers,
        "depots": instance.num_depots,
        "vehicles": int(vehicles) if vehicles < MAX_MAGNITUDE else None,
        "best_known": instance.best_known,
        "constraints": rules,
    }
