"""The fields of an instance for other nodes: its own in another order, some perhaps twice."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

_PER_NODE = (
    *("ids", "labels", "coords", "demand", "other_demand", "pickup", "service", "setup", "sites"),
    *("windows", "closed", "release", "access", "prizes", "priorities"),
)


def reordered(fields: Mapping[str, Any], order: Sequence[int]) -> dict[str, Any]:
    """Tuples by node come as lists. A shipment goes to the last copies of its ends."""
    changes = {name: _taken(fields[name], order) for name in _PER_NODE if fields[name] is not None}
    changes |= {name: _taken(fields[name], order, 2) for name in ("distances", "durations")}
    for name, axes in (("profiles", 2), ("task_times", 1)):
        changes[name] = fields[name] and {
            key: type(own)(**{what: _taken(each, order, axes) for what, each in vars(own).items()})
            for key, own in fields[name].items()
        }
    new = {node: at for at, node in enumerate(order)}
    moved = (
        replace(s, pickup=new[s.pickup], delivery=new[s.delivery])
        for s in fields["shipments"] or ()
    )
    return changes | {"shipments": list(moved) or None}


def as_held(changes: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(own) if isinstance(own, list) else own for name, own in changes.items()}


def _taken(values: Any, order: Sequence[int], axes: int = 1) -> Any:
    if isinstance(values, tuple):
        return [values[node] for node in order]
    return None if values is None else values[np.ix_(*[order] * axes)]
