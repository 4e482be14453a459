"""What is new to each driver, and which promises the new plan does not keep."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher

from parallel_mdvrp.model.fleet.locks import Lock
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.locking.record import Change
from parallel_mdvrp.model.parts.stops import windows_at
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.support.limits import is_late
from parallel_mdvrp.model.support.words import time_text
from parallel_mdvrp.runner.replanning.former import Driver


def change_of(
    day: Instance, driver: Driver, numbered: tuple[int, Route] | None, now: float, fault: str = ""
) -> Change | None:
    """None if all is as it was. A stop that was served and has left the instance is no change."""
    old, (number, new) = driver.route, numbered or (None, None)
    before, after = _starts(day, old), _starts(day, new)
    gone = (s for s, start in before.items() if s not in after and (s in day.index or start > now))
    kept = [stop for stop in before if stop in after]
    blocks = SequenceMatcher(
        None, kept, [s for s in after if s in before], False
    ).get_matching_blocks()
    in_place = {stop for at, _, size in blocks for stop in kept[at : at + size]}
    delays = (after[s] - before[s] for s in kept if is_late(day, after[s], before[s]))
    whose = {"route": number, "was": driver.number, "depot": old.depot, "vehicle": old.vehicle}
    change = Change(
        **whose,  # type: ignore[arg-type]
        added=tuple(stop for stop in after if stop not in before),
        removed=tuple(gone),
        reordered=tuple(stop for stop in after if stop in before and stop not in in_place),
        later_by=max(delays, default=0.0),
        is_broken=driver.is_broken,
        fault=fault,
    )
    return None if change == Change(**whose) else change  # type: ignore[arg-type]


def _starts(day: Instance, route: Route | None) -> dict[str, float]:
    """Of its customers."""
    pairs = zip(route.stops, route.starts or (), strict=True) if route else ()
    return {
        stop: start for stop, start in pairs if day.index.get(stop, len(day.ids)) >= day.num_depots
    }


def broken_promises(
    day: Instance, plan: Solution, promised: set[str], locks: Sequence[Lock]
) -> Mapping[str, str]:
    reasons = zip(plan.unserved or (), plan.reasons, strict=True)
    return dict(_late_stops(day, locks)) | {s: why for s, why in reasons if s in promised}


def _late_stops(day: Instance, locks: Sequence[Lock]) -> Iterator[tuple[str, str]]:
    for lock in locks:
        for stop, start in zip(lock.stops, lock.past.starts[1:] if lock.past else (), strict=False):
            if is_late(day, start, closes := windows_at(day, day.index[stop])[-1][1]):
                start_text, end_text = (
                    time_text(t, day.clock_times) for t in (round(start), closes)
                )
                yield stop, f"is served at {start_text}, after its window has closed at {end_text}"
