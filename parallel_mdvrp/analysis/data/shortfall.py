"""Under `allow_unserved`, a run's tables add a large forfeit per required stop that is left out.

The analyses take the best plan's forfeits off every cost. Its own cost is then the real one, and
so is that of every plan that serves as many stops.
"""

import json
import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.support.words import plural
from parallel_mdvrp.model.unserved import forfeits
from parallel_mdvrp.store.reader import Run
from parallel_mdvrp.store.writer import solution_path


class Shortfall(NamedTuple):
    """The required stops that the best plan of an instance leaves out."""

    stops: int = 0
    forfeit: float = 0.0
    """For each of them. It is more than any plan costs."""

    @property
    def total(self) -> float:
        return self.stops * self.forfeit

    def remark(self, name: str) -> str:
        return (
            f"The best plan of {name} leaves out {plural(self.stops, 'required stop')}. A plan "
            f"that leaves out more counts as {self.forfeit:,.0f} dearer for each further one."
        )


def shortfall_of(run: Run, name: str, least: float) -> Shortfall:
    """`least` is the lowest cost in the tables."""
    if least < math.inf and (forfeit := _forfeit(run, name)):
        # The margin is for rounding, where the routes themselves cost nothing.
        return Shortfall(math.floor(least / forfeit * (1 + 1e-14)), forfeit)
    return Shortfall()


def _forfeit(run: Run, name: str) -> float:
    """A look at the solution spares loading the instances that have no optional stops."""
    with suppress(OSError, ValueError, TypeError, InputError):
        if "unserved" in json.loads(solution_path(run.path, name).read_bytes()):
            instance = run.instance(name)
            required = slice(None) if instance.prizes is None else np.isinf(instance.prizes)
            if instance.allow_unserved:
                return float(forfeits(instance)[required].max(initial=0.0))
    return 0.0
