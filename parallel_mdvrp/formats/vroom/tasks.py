"""The jobs of a problem, and the two steps of each of its shipments."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.formats.vroom.entries import Entry, entries, identified, objects
from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.parts.stops import TaskTimes

STEPS = ("pickup", "delivery")
_MAX_PRIORITY = 100


class Task(NamedTuple):
    """One stop."""

    kind: str
    """"job", or one of `STEPS`."""
    entry: Entry
    order: Entry
    """What has its amounts, skills and priority: itself, or its shipment."""

    def amounts(self, key: str) -> list[float]:
        """Of "delivery" or "pickup" for a job, and of "amount" for a shipment."""
        is_newer = self.entry.has("delivery") or self.entry.has("pickup")
        if self.kind != "job":
            return self.order.amounts(key) if key == "amount" else []
        # VROOM's older word counts only where a job has neither of the newer ones.
        return (
            []
            if key == "amount"
            else self.entry.amounts(key if is_newer or key == "pickup" else "amount")
        )

    def priority(self) -> float:
        if (priority := self.order.amount("priority")) > _MAX_PRIORITY or priority % 1:
            raise self.order.fault("priority", f"a whole number from 0 to {_MAX_PRIORITY}")
        return priority


def tasks_of(file: Entry) -> list[Task]:
    """The jobs, and then each pickup with its delivery."""
    shipments = objects(file, "shipments", "shipment")
    for each in shipments:
        each.refuse_other_keys("shipment")
    steps = [
        identified([each.values.get(kind) for each in shipments], kind, "step") for kind in STEPS
    ]
    tasks = [Task("job", job, job) for job in entries(file, "job")]
    for shipment, *own in zip(shipments, *steps, strict=True):
        tasks += map(Task, STEPS, own, (shipment, shipment))
    return tasks


def ids_of(tasks: list[Task]) -> list[str]:
    """A job, a pickup and a delivery may have the same id. The two steps then say what they are."""
    uses = Counter(task.entry.id for task in tasks)
    return [
        own + f" {kind}" * (kind != "job" and uses[own] > 1)
        for kind, own in ((t.kind, t.entry.id) for t in tasks)
    ]


def times_by_type(tasks: list[Task], types: set[str], depots: int) -> dict[str, TaskTimes]:
    """In minutes, for the types of the vehicles."""

    def minutes(key: str, kind: str) -> Floats:
        usual = ((task.entry.amount(key), task.entry.part(f"{key}_per_type")) for task in tasks)
        return np.array([0.0] * depots + [own.amount(kind, time) for time, own in usual]) / 60

    return {
        kind: TaskTimes(service=minutes("service", kind), setup=minutes("setup", kind))
        for kind in sorted(types)
    }
