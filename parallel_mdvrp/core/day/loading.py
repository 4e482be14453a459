"""The loads of a route that may carry shipments, and call at tips."""

import numpy as np

from parallel_mdvrp.core.day.locking import ABOARD
from parallel_mdvrp.core.day.rules import Duty
from parallel_mdvrp.core.jit.compile import inlined, routine, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.jit.stack import on_stack
from parallel_mdvrp.core.loads import load_at
from parallel_mdvrp.core.problem import Problem
from parallel_mdvrp.model.arrays import Ints

MOST_LEGS = 2048
"""Later legs share the last one's bars on breaks."""
new_bars = on_stack(np.int32, MOST_LEGS)


@routine
def overload_of(problem: Problem, vehicle_type: int, stops: Ints, load: int, bars: Ints) -> float:
    """Of one load. If there are `bars`, it marks per leg the breaks that this load rules out."""
    keep_loops_rolled()
    day, capacity = problem.day, problem.loads.capacity[unsigned(vehicle_type), load]
    duty, left = day.duties[unsigned(vehicle_type)], _to_deliver(problem, stops, 0, load)
    overload, picked, carried, peak = (
        0.0,
        0.0,
        _undelivered(problem, vehicle_type, stops, load),
        left,
    )
    peak += carried
    for at in range(len(stops)):
        _bar_breaks(problem, duty, load, left + picked + carried, at, bars)
        node = unsigned(stops[at])
        site, own = day.sites[node], load_at(problem.loads, node, load)
        if node < problem.num_depots:
            overload, peak = overload + max(0.0, peak - capacity), 0.0
            picked *= not site.empties
            left = _to_deliver(problem, stops, at + 1, load) if site.loads else left
        elif not site.is_cargo:
            left, picked = left - own.delivery, picked + own.pickup
        else:
            carried += own.pickup
        if at < duty.begun:
            overload = peak = 0.0
        peak = max(peak, left + picked + carried)
    _bar_breaks(problem, duty, load, picked + carried, len(stops), bars)
    return overload + max(0.0, peak - capacity) + picked * (not duty.ends_at_tip)


@inlined
def _undelivered(problem: Problem, vehicle_type: int, stops: Ints, load: int) -> float:
    """The goods on board whose stops the route leaves out."""
    day, kind = problem.day, unsigned(vehicle_type)
    if not day.duties[kind].has_past:
        return 0.0
    left = loaded = day.loaded[kind, load]
    for node in stops:
        left -= problem.loads.amount[unsigned(node), load] * (
            day.ties[kind, unsigned(node)] >= ABOARD
        )
    return left * (left > 1e-12 * loaded)


@inlined
def loading_end(problem: Problem, stops: Ints, first: int) -> int:
    """Where the next depot is that has goods to load."""
    past = first if len(problem.reload_depots) else len(stops)
    while past < len(stops) and not problem.day.sites[unsigned(stops[unsigned(past)])].loads:
        past += 1
    return past


@inlined
def _to_deliver(problem: Problem, stops: Ints, first: int, load: int) -> float:
    total = 0.0
    for at in range(first, loading_end(problem, stops, first)):
        total += problem.loads.amount[unsigned(stops[unsigned(at)]), load]
    return total


@inlined
def _bar_breaks(
    problem: Problem, duty: Duty, load: int, amount: float, leg: int, bars: Ints
) -> None:
    for taken in range(duty.breaks if len(bars) else 0):
        is_heavy = amount > problem.day.break_loads[duty.first_break + taken, load]
        bars[min(leg, len(bars) - 1)] |= is_heavy << taken


@routine
def count_torn(problem: Problem, stops: Ints) -> int:
    """The ends of shipments that lack their other end, in its proper place."""
    keep_loops_rolled()
    torn = 0
    for at in range(len(stops)):
        site, before = problem.day.sites[unsigned(stops[at])], at - 1
        while site.is_delivery and before >= 0 and stops[unsigned(before)] != site.partner:
            before -= 1
        torn += site.is_pickup + site.is_delivery * (1 if before < 0 else -1)
    return torn


@inlined
def lacks_tip(problem: Problem, vehicle_type: int, stops: Ints) -> bool:
    """Whether the route would end with pickups that it may not bring there."""
    for at in range(-1 if problem.day.duties[vehicle_type].ends_at_tip else len(stops) - 1, -1, -1):
        node = unsigned(stops[unsigned(at)])
        if problem.loads.picks_up[node] or problem.day.sites[node].empties:
            return problem.loads.picks_up[node]
    return False
