"""What the commands say of a plan besides its cost: its vehicles, its parts and what it omits."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from parallel_mdvrp.model.support.words import clock_text, duration_text, listed, plural, quoted

if TYPE_CHECKING:
    from parallel_mdvrp.model.bounds import Bound
    from parallel_mdvrp.model.instance import Instance
    from parallel_mdvrp.model.locking.record import Replanning
    from parallel_mdvrp.model.solution import Route, Solution

SHOWN_REASONS = 5


def route_line(instance: "Instance", route: "Route") -> str:
    """Its load is all that it delivers. Several loads stand side by side."""
    nodes = [instance.index[stop] for stop in route.stops]
    figures = [
        f"{what} {'/'.join(f'{total:g}' for total in amounts[nodes].sum(axis=0))}"
        for what, amounts in (("load", instance.deliveries), ("pickup", instance.pickup))
        if amounts is not None
    ]
    figures.append(f"distance {route.distance:.2f}")
    figures += (f"break at {_time(instance, each.start)}" for each in route.breaks or ())
    figures += [f"overtime {route.overtime:.4g}"] if route.overtime else []
    whose = f"{route.vehicle} from " if route.vehicle else ""
    where = f"depot {route.depot}" + (f" to {route.end}" if route.end else "")
    return f"{whose}{where} ({', '.join(figures)}): {', '.join(route.stops)}"


def _time(instance: "Instance", time: float) -> str:
    return clock_text(time) if instance.clock_times else f"{time:.2f}"


def plan_lines(instance: "Instance", solution: "Solution") -> Iterator[str]:
    """Of a valid plan. None if it has no listed fleet, costs its length and omits nothing."""
    from parallel_mdvrp.formats.solutions.costs import has_cost_parts, plan_costs
    from parallel_mdvrp.formats.solutions.journeys import spelled_out

    if instance.fleet or has_cost_parts(instance) or instance.allow_unserved:
        solution = spelled_out(instance, solution)
    if any(each.name for each in instance.fleet or ()):
        yield f"  vehicles used: {_used(instance, solution)}"
    if has_cost_parts(instance) and solution.cost:
        parts = plan_costs(instance, solution)._asdict().items()
        named = (f"{name.replace('_', ' ')} {part:.2f}" for name, part in parts if part)
        yield f"  cost: {' + '.join(named)}"
    if solution.balance:
        worded = duration_text if instance.clock_times else "{:.2f}".format
        yield f"  balance: {solution.balance.verdict(solution.cost, worded)}"
    if solution.bound:
        yield f"  {_bound_line(solution.bound, solution.cost)}"
    if solution.replanning:
        yield from (f"  {line}" for line in _change_lines(instance, solution.replanning))
    yield from (f"  {line}" for line in warning_lines(instance, solution))


def _change_lines(instance: "Instance", day: "Replanning") -> Iterator[str]:
    from parallel_mdvrp.formats.solutions.changes import change_text, driver_of

    count = f"changes for {plural(len(day.changes), 'driver')}" if day.changes else "no change"
    yield f"planned again at {_time(instance, day.now)}, with the past as it was; {count}"
    yield from (f"  {driver_of(each)}: {change_text(instance, day, each)}" for each in day.changes)


def _bound_line(bound: "Bound", cost: float) -> str:
    relaxed = f"; it relaxes: {', '.join(bound.relaxed)}" if bound.relaxed else ""
    proof = "" if bound.cost is None else f" (the bound is {bound.cost:.2f}{relaxed})"
    return bound.verdict(cost) + proof


def warning_lines(instance: "Instance", solution: "Solution") -> Iterator[str]:
    """What the plan leaves out, of the stops and of the user's tables."""
    yield from _unserved_lines(instance, solution)
    if solution.replanning and (broken := solution.replanning.broken_promises):
        yield f"{plural(len(broken), 'promise')} can NOT be kept: {quoted(list(broken))}"
        late = (stop for stop in broken if stop not in (solution.unserved or ()))
        yield from (f"  {stop!r} {broken[stop]}" for stop in late)
    if instance.carried and instance.carried.omissions:
        yield f"not considered: {instance.carried.omissions}"


def _unserved_lines(instance: "Instance", solution: "Solution") -> Iterator[str]:
    if not (unserved := solution.unserved):
        return
    verb = "is" if len(unserved) == 1 else "are"
    yield f"{len(unserved):,} of {plural(instance.num_customers, 'stop')} {verb} UNSERVED:"
    # Those that had to be served matter more than those that did not pay.
    pairs = zip(unserved, solution.reasons, strict=True)
    for stop, reason in sorted(pairs, key=lambda pair: -_prize(instance, pair[0]))[:SHOWN_REASONS]:
        name = instance.labels and instance.labels[instance.index[stop]]
        yield f"  {stop!r}{f' ({name})' if name else ''} {reason}"
    if (more := len(unserved) - SHOWN_REASONS) > 0:
        yield f"  and {more:,} more; a route sheet, the page and the JSON form list them all"


def fleet_line(instance: "Instance") -> str:
    counts = _counts(instance).items()
    return listed([f"{name} ({_count_text(count)})" for name, count in counts])


def _prize(instance: "Instance", stop: str) -> float:
    return math.inf if instance.prizes is None else instance.prizes.item(instance.index[stop])


def _counts(instance: "Instance") -> dict[str, float]:
    """By name, over all depots."""
    counts: dict[str, float] = {}
    for each in instance.fleet or ():
        counts[each.name] = counts.get(each.name, 0.0) + each.count
    return counts


def _count_text(count: float) -> str:
    return f"{count:,.0f}" if count < math.inf else "any number"


def _used(instance: "Instance", solution: "Solution") -> str:
    used = Counter(route.vehicle for route in solution.routes)
    names = [
        name if count == 1 else f"{name} ({used[name]:,} of {_count_text(count)})"
        for name, count in _counts(instance).items()
        if used[name]
    ]
    return listed(names) or "none"
