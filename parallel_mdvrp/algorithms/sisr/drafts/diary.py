"""The exact figures of a draft under the rules of a `Day`, and the times that a scan then sees.

To a scan, each stop has one window, and a break is a longer stay at the stop before it. That window
reaches from the one which the earliest timetable uses to the one which the latest does.
"""

from parallel_mdvrp.algorithms.sisr.drafts.atlas import NO_LIMIT
from parallel_mdvrp.algorithms.sisr.drafts.table import (
    Drafts,
    Head,
    copy_to_row,
    node_in,
)
from parallel_mdvrp.core.day.choices import LEG_BASE
from parallel_mdvrp.core.day.judging import Outcome, judge
from parallel_mdvrp.core.day.locking import ABOARD
from parallel_mdvrp.core.jit.compile import inlined, needs, routine, signed, unsigned, wide
from parallel_mdvrp.core.jit.lanes import keep_loops_rolled


@needs("trials")
@routine
def note_timetable(drafts: Drafts, head: Head) -> None:
    """This comes before `time_route`."""
    keep_loops_rolled()
    outcome, sums = Outcome(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0, 0), drafts.diary.sums[head.slot]
    if head.size:
        stops = drafts.row[: copy_to_row(drafts, head)]
        outcome = judge(drafts.problem, signed(head.vehicle_type), stops)
    sums.cost, sums.overload, sums.overtime, sums.duration, sums.spare, sums.drive, _, _ = outcome
    _note_stops(drafts, head)
    if drafts.has.locks:
        _note_past(drafts, head)
    _note_breaks(drafts, head, outcome.legs, outcome.taken)
    if drafts.has.gaps:
        _narrow_windows(drafts, head)


@needs("trials")
@inlined
def make_exact(drafts: Drafts, head: Head) -> None:
    sums = drafts.diary.sums[head.slot]
    sums.unseen = sums.overtime - head.overtime
    head.cost, head.overload, head.overtime = sums.cost, sums.overload, sums.overtime


@inlined
def _note_stops(drafts: Drafts, head: Head) -> None:
    day, diary = drafts.problem.day, drafts.diary
    stays = day.stays[unsigned(day.duties[unsigned(head.vehicle_type)].stays)]
    former = day.sites[drafts.problem.type_depot[unsigned(head.vehicle_type)]].number
    for cell in range(head.first, head.first + head.size + 2):
        node, at = node_in(drafts, cell), wide(cell)
        stop = drafts.stops[node]
        diary.opens[at], diary.closes[at], diary.stay[at] = stop.opens, stop.closes, stop.service
        if node < drafts.problem.num_nodes:
            site = day.sites[node].number
            diary.stay[at], former = stays[node, 0] + stays[node, 1] * (site != former), site


@inlined
def _note_breaks(drafts: Drafts, head: Head, legs: int, taken: int) -> None:
    day = drafts.problem.day
    duty = day.duties[unsigned(head.vehicle_type)]
    while legs:
        length = (
            day.breaks[duty.first_break + taken - 1].length if duty.breaks else duty.rest_length
        )
        drafts.diary.stay[head.first + legs % LEG_BASE - 1] += length
        legs, taken = legs // LEG_BASE, taken - 1


@inlined
def _note_past(drafts: Drafts, head: Head) -> None:
    """To a scan, a vehicle passes its begun stops at once, and waits at the last until free."""
    day, diary, kind = drafts.problem.day, drafts.diary, unsigned(head.vehicle_type)
    duty, sums = day.duties[kind], diary.sums[head.slot]
    sums.present_end, sums.last_aboard = head.size + 1, duty.begun
    for at in range(signed(head.size), -1, -1):
        node, cell = node_in(drafts, head.first + at), wide(head.first + at)
        if duty.has_past and at <= duty.begun:
            diary.opens[cell] = duty.free if at == duty.begun else duty.departure
            diary.closes[cell] = diary.opens[cell] if at == 0 else NO_LIMIT
            diary.stay[cell] = 0.0
        elif at == 0 or day.sites[node].loads:
            diary.opens[cell] = max(diary.opens[cell], duty.not_before)
            sums.present_end = at if at else sums.present_end
        elif day.ties[kind, node] >= ABOARD:
            sums.last_aboard = max(sums.last_aboard, at)


@inlined
def _narrow_windows(drafts: Drafts, head: Head) -> None:
    day, diary, last = drafts.problem.day, drafts.diary, head.first + head.size + 1
    anchor = head.first + min(day.duties[unsigned(head.vehicle_type)].begun, head.size)
    time = diary.opens[anchor] + 0.0
    for cell in range(anchor + 1, last):
        node, at = node_in(drafts, cell), wide(cell)
        site, time = day.sites[node], time + diary.stay[wide(cell - 1)] + drafts.leg_time[at]
        for window in range(site.first_window, site.past_window - 1):
            if time > day.windows[window, 1]:
                diary.opens[at] = day.windows[window + 1, 0]
        time = min(max(time, diary.opens[at]), diary.closes[at])
    time = diary.closes[last] + 0.0
    for cell in range(last - 1, anchor, -1):
        node, at = node_in(drafts, cell), wide(cell)
        site, time = day.sites[node], time - diary.stay[at] - drafts.leg_time[wide(cell + 1)]
        for window in range(site.past_window - 1, site.first_window, -1):
            if time < day.windows[window, 0] and diary.opens[at] < day.windows[window - 1, 1]:
                diary.closes[at] = day.windows[window - 1, 1]
        time = max(min(time, diary.closes[at]), diary.opens[at])
