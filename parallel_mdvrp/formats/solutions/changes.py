"""The changes of a day that was planned again, in words."""

from collections import defaultdict
from collections.abc import Iterator

from parallel_mdvrp.formats.solutions.journeys import Call
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.record import Change, Replanning
from parallel_mdvrp.model.support.words import duration_text, listed


def driver_of(change: Change) -> str:
    if change.route is None:
        number = f"formerly route {change.was}" if change.was else "no route"
    else:
        number = f"route {change.route}"
        number += f", formerly {change.was}" if change.was not in (None, change.route) else ""
    return f"{change.vehicle} ({number})" if change.vehicle else number


def change_text(instance: Instance, day: Replanning, change: Change) -> str:
    parts = ["has broken down"] * change.is_broken
    parts += [f"makes no further stop, as it {change.fault}"] * bool(change.fault)
    parts += _handed(day, change.added, "removed", ("takes on {}", "takes over {} from {}"))
    parts += _handed(day, change.removed, "added", ("drops {}", "hands {} to {}"))
    parts += [f"has a new place for {listed(change.reordered)}"] * bool(change.reordered)
    if change.later_by:
        worded = duration_text if instance.clock_times else "{:.3g}".format
        parts.append(f"is up to {worded(max(change.later_by, instance.clock_times))} later")
    return "; ".join(parts)


def call_change(instance: Instance, day: Replanning, change: Change | None, call: Call) -> str:
    """A word or two for its row; empty if it is still to come as it was planned."""
    stop = instance.ids[call.node]
    if change and stop in change.added:
        former = _other_driver(day, stop, "removed")
        return f"from {former}" if former else "new"
    if change and stop in change.reordered:
        return "moved"
    return "done" if call.departure < day.now else ""


def _other_driver(day: Replanning, stop: str, side: str) -> str:
    """Who has it among its "added" stops, or its "removed" ones; empty if no one has."""
    own = next((each for each in day.changes if stop in getattr(each, side)), None)
    return (own.vehicle or driver_of(own)) if own else ""


def _handed(
    day: Replanning, stops: tuple[str, ...], side: str, forms: tuple[str, str]
) -> Iterator[str]:
    groups = defaultdict(list)
    for stop in stops:
        groups[_other_driver(day, stop, side)].append(stop)
    return (forms[bool(other)].format(listed(own), other) for other, own in groups.items())
