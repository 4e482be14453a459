"""The exact evaluation of a route under the rules of a `Day`."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.core.day import choices
from parallel_mdvrp.core.day.choices import LATE, LEGS, READY, ROUTE, TAKEN, WORK, Leg, Ways, go_on
from parallel_mdvrp.core.day.loading import (
    MOST_LEGS,
    count_torn,
    loading_end,
    new_bars,
    overload_of,
)
from parallel_mdvrp.core.day.locking import ABOARD, NO_DEPOT, ON_PRESENT_TRIP, PLANNED
from parallel_mdvrp.core.day.rules import NO_MATRIX, Balance, Day, Duty
from parallel_mdvrp.core.jit.compile import inlined, routine, signed, unsigned
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled
from parallel_mdvrp.core.jit.stack import on_stack
from parallel_mdvrp.core.loads import BARRED, disorder_of
from parallel_mdvrp.core.problem import Problem, Way, travel
from parallel_mdvrp.core.vehicles import Vehicle
from parallel_mdvrp.model.arrays import Floats, Ints

_new_rides = on_stack(np.float64, choices.LAST_COLUMN)
"""Beside each ride's clock: the node at which it ends, and its limit."""
_UNLOCKED = 1_000_000
"""For a locked stop out of its place, in typical loads: more than any heat makes up for."""


class Outcome(NamedTuple):
    """The first three are as in `Figures`."""

    cost: float
    overload: float
    overtime: float
    duration: float
    spare: float
    """Until overtime is paid."""
    drive: float
    legs: int
    """Like the next, as in the way that was chosen."""
    taken: int


class _Besides(NamedTuple):
    """What a route has that is not found by driving it."""

    cost: float
    overload: float


class _Sums(NamedTuple):
    """Over the legs and the stops so far."""

    priced: float
    length: float
    drive: float
    tasks: float


@routine
def judge(problem: Problem, vehicle_type: int, stops: Ints) -> Outcome:
    """There must be stops."""
    keep_loops_rolled()
    duty, bars = problem.day.duties[unsigned(vehicle_type)], new_bars()
    has_bars, moves, misplaced = False, 0.0, 0
    if len(problem.day.ties):
        moves, misplaced = _under_locks(problem, vehicle_type, stops)
        if duty.is_over or misplaced >= _UNLOCKED:
            return Outcome(
                duty.whole_cost, problem.loads.typical * misplaced, 0.0, 0.0, 0.0, 0.0, 0, 0
            )
    for taken in range(duty.breaks):
        has_bars |= problem.day.breaks[duty.first_break + taken].limits_load
    bars = bars[: min(len(stops) + 1, MOST_LEGS) * has_bars]
    for leg in range(len(bars)):
        bars[leg] = 0
    overload = problem.loads.typical * (misplaced + _misplaced(problem, vehicle_type, stops))
    for load in range(problem.loads.delivered):
        overload += overload_of(problem, vehicle_type, stops, load, bars)
    return _drive(problem, vehicle_type, stops, bars, _Besides(moves, overload))


@routine
def _under_locks(problem: Problem, vehicle_type: int, stops: Ints) -> tuple[float, int]:
    """The price of the stops that were planned for others, and how far it breaks its lock."""
    keep_loops_rolled()
    day, duty = problem.day, problem.day.duties[unsigned(vehicle_type)]
    moves, count, next_locked, is_present = 0.0, 0, signed(duty.first_locked), duty.has_past
    for at in range(len(stops)):
        node = unsigned(stops[at])
        ties = day.ties[unsigned(vehicle_type), node]
        moves += day.sites[node].move_price * (not ties & PLANNED)
        if next_locked < duty.past_locked and day.locked[next_locked] == node:
            next_locked += 1
        elif at < duty.begun or duty.is_over:
            count += _UNLOCKED
        if at == duty.begun and duty.turns_at != NO_DEPOT:
            count += BARRED * (node != duty.turns_at)
        if at >= duty.begun and node >= problem.num_depots:
            count += BARRED * (not ties & ON_PRESENT_TRIP if is_present else ties >= ABOARD)
        is_present &= at < duty.begun or not day.sites[node].loads
    return moves, count + _UNLOCKED * (duty.past_locked - next_locked)


@inlined
def imbalance(balance: Balance, duration: float) -> float:
    return balance.rate * max(0.0, balance.low - duration, duration - balance.high) ** 2


@inlined
def _misplaced(problem: Problem, vehicle_type: int, stops: Ints) -> float:
    loads, count, first, reloads, origin = problem.loads, count_torn(problem, stops), 0, -1, -1
    for at in range(len(stops) + 1):
        node = signed(stops[at]) if at < len(stops) else 0
        if node >= problem.num_depots:
            count += BARRED * (len(problem.serves) > 0 and not problem.serves[vehicle_type, node])
            count += origin >= 0 and len(loads.stocked) > 0 and not loads.stocked[origin, node]
            continue
        if loads.deliveries_first or loads.needs_delivery:
            count += disorder_of(loads, stops[first:at])
        first, reloads = at + 1, reloads + 1
        origin = node if problem.day.sites[node].loads else origin
    surplus = max(0.0, len(stops) - reloads - problem.types[vehicle_type].max_stops)
    return count + surplus + max(0, reloads - problem.max_reloads)


@inlined
def _drive(
    problem: Problem, vehicle_type: int, stops: Ints, bars: Ints, besides: _Besides
) -> Outcome:
    day, vehicle = problem.day, problem.types[unsigned(vehicle_type)]
    duty, rides = day.duties[unsigned(vehicle_type)], _new_rides()
    is_plain = not (duty.is_clocked or day.has_rides or day.balance.rate > 0)
    ways = Ways(choices.new_ways(), WORK + 2 * (duty.rest_after < math.inf), is_plain)
    count, here = _set_out(problem, vehicle, duty, ways), unsigned(vehicle.start)
    sums, rides[WORK] = _Sums(0.0, 0.0, 0.0, 0.0), -1
    for at in range(-1, len(stops) + 1):
        node = unsigned(vehicle.start if at < 0 else stops[at] if at < len(stops) else vehicle.end)
        stay, way = (
            _stay(day, duty, here, node) * (at < len(stops)),
            travel(problem, duty.matrix, here, node),
        )
        sums = _summed(problem, duty, sums, way, here, node, stay) if at >= 0 else sums
        if duty.has_past and at < duty.begun:
            here = node
            continue
        if at >= 0:
            leg = _leg(problem, at + 1, way.time * duty.pace, bars, node, stay)
            count = _travel(day, duty, ways, count, leg)
        ways = _board(day, ways, count, rides, node, stay) if day.has_rides else ways
        count = _serve(day, ways, count, node, _goods_ready(problem, duty, stops, at))
        ways = _alight(day, ways, count, rides, node) if day.has_rides else ways
        for index in range(count):
            go_on(ways.table[unsigned(index)], ways.width, stay)
        count, here = choices.drop_dominated(ways, count) if count > 1 else count, node
    row = ways.table[_best_way(day, vehicle, duty, ways, count)]
    return _outcome(day, vehicle, duty, row, sums, besides)


@inlined
def _summed(
    problem: Problem, duty: Duty, sums: _Sums, way: Way, here: int, node: int, stay: float
) -> _Sums:
    is_priced = duty.lengths == NO_MATRIX
    length = way.distance if is_priced else problem.day.lengths[duty.lengths, here, node]
    drive, tasks = way.time * duty.pace, stay * (node >= problem.num_depots)
    return _Sums(
        sums.priced + way.distance, sums.length + length, sums.drive + drive, sums.tasks + tasks
    )


@inlined
def _leg(problem: Problem, number: int, drive: float, bars: Ints, node: int, stay: float) -> Leg:
    barred = signed(bars[min(number, len(bars)) - 1]) if len(bars) else 0
    opens = problem.day.windows[unsigned(problem.day.sites[node].past_window - 1), 0]
    is_customer = problem.num_depots <= node < problem.num_nodes
    return Leg(number, drive, barred, opens, stay if is_customer else math.inf)


@inlined
def _outcome(
    day: Day, vehicle: Vehicle, duty: Duty, row: Floats, sums: _Sums, besides: _Besides
) -> Outcome:
    duration = choices.elapsed(row, ROUTE)
    cost = vehicle.fixed_cost + duty.distance_cost * sums.priced + duty.drive_cost * sums.drive
    cost += duty.task_cost * sums.tasks + _time_cost(vehicle, duty, row)
    cost += imbalance(day.balance, duration) + besides.cost
    late = (
        row[LATE]
        + max(0.0, sums.length - duty.max_distance)
        + max(0.0, sums.drive - duty.max_drive)
    )
    legs, taken = int(row[LEGS]), int(row[TAKEN])
    return Outcome(
        cost, besides.overload, late, duration, _spare(duty, row), sums.drive, legs, taken
    )


@inlined
def _set_out(problem: Problem, vehicle: Vehicle, duty: Duty, ways: Ways) -> int:
    """Where nothing holds a vehicle back, a break on the first leg is as good as one before it."""
    if duty.has_past:
        choices.begin_way(ways, 0, duty.free, 0)
        row = ways.table[0]
        row[ROUTE], row[ROUTE + 1] = duty.free - duty.departure, duty.departure
        row[WORK], row[WORK + 1] = duty.free - duty.work_began, duty.work_began
        return 1
    count, pauses, site = (
        0,
        problem.day.breaks[duty.first_break :],
        problem.day.sites[vehicle.start],
    )
    is_open = problem.day.windows[site.past_window - 1, 0] <= pauses[0].start
    is_free = ways.is_plain and is_open and vehicle.setup == 0 and not problem.has_releases
    is_free &= duty.not_before <= pauses[0].start
    for taken in range(1 if is_free else duty.breaks + 1):
        if pauses[taken].start < math.inf:
            choices.begin_way(ways, count, pauses[taken].start, taken)
            count += 1
    return count


@inlined
def _stay(day: Day, duty: Duty, here: int, node: int) -> float:
    stays = day.stays[unsigned(duty.stays), node]
    return stays[0] + stays[1] * (day.sites[here].number != day.sites[node].number)


@inlined
def _travel(day: Day, duty: Duty, ways: Ways, count: int, leg: Leg) -> int:
    if duty.breaks:
        return choices.take_breaks(day, duty, ways, count, leg)
    if duty.rest_after < math.inf:
        return choices.take_rests(day, duty, ways, count, leg)
    for index in range(count):
        go_on(ways.table[unsigned(index)], ways.width, leg.drive)
    return count


@inlined
def _goods_ready(problem: Problem, duty: Duty, stops: Ints, at: int) -> float:
    if at == len(stops) or not (at < 0 or problem.day.sites[unsigned(stops[at])].loads):
        return -math.inf
    ready = duty.not_before
    for node in stops[at + 1 : loading_end(problem, stops, at + 1) if problem.has_releases else 0]:
        ready = max(ready, problem.release[node])
    return ready


@inlined
def _serve(day: Day, ways: Ways, count: int, node: int, ready: float) -> int:
    site = day.sites[node]
    if site.past_window - site.first_window > 1:
        return choices.choose_windows(day, ways, count, node, ready)
    window = day.windows[unsigned(site.first_window)]
    for index in range(count):
        choices.meet(ways.table[unsigned(index)], ways.width, max(window[0], ready), window[1])
    return count


@inlined
def _board(day: Day, ways: Ways, count: int, rides: Floats, node: int, stay: float) -> Ways:
    site, clock = day.sites[node], ways.width
    if site.ride == math.inf:
        return ways
    if clock == choices.LAST_COLUMN:
        for index in range(count):
            ways.table[index, LATE] += 1 + site.ride
        return ways
    rides[clock], rides[clock + 1] = site.partner, (site.ride + stay) * day.leeway
    for index in range(count):
        ways.table[index, clock], ways.table[index, clock + 1] = 0.0, math.inf
    return Ways(ways.table, clock + 2, ways.is_plain)


@inlined
def _alight(day: Day, ways: Ways, count: int, rides: Floats, node: int) -> Ways:
    """The last clock takes the place of the one that stops."""
    last = ways.width - 2
    for clock in range(WORK, ways.width if day.sites[node].is_delivery else 0, 2):
        if rides[clock] == node:
            for index in range(count):
                row = ways.table[index]
                choices.stop_clock(row, ways.width, clock, rides[clock + 1])
                row[clock], row[clock + 1] = row[last], row[last + 1]
            rides[clock], rides[clock + 1] = rides[last], rides[last + 1]
            return Ways(ways.table, last, ways.is_plain)
    return ways


@inlined
def _best_way(day: Day, vehicle: Vehicle, duty: Duty, ways: Ways, count: int) -> int:
    best, least = 0, (math.inf, math.inf, math.inf)
    for index in range(count):
        row = ways.table[unsigned(index)]
        if duty.rest_after < math.inf:
            choices.stop_clock(row, ways.width, WORK, duty.rest_after * day.leeway)
        duration, back = (
            choices.elapsed(row, ROUTE),
            day.breaks[duty.first_break + int(row[TAKEN])].back,
        )
        row[LATE] += max(0.0, row[READY] - back) + max(0.0, duration - vehicle.max_duration)
        rank = row[LATE], _time_cost(vehicle, duty, row), duration
        if rank < least:
            best, least = index, rank
    return best


@inlined
def _spare(duty: Duty, row: Floats) -> float:
    return min(duty.shift_end - row[READY], duty.shift_length - choices.elapsed(row, ROUTE))


@inlined
def _time_cost(vehicle: Vehicle, duty: Duty, row: Floats) -> float:
    return vehicle.time_cost * choices.elapsed(row, ROUTE) + duty.premium * max(
        0.0, -_spare(duty, row)
    )
