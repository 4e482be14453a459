"""Labels, which are the beginnings of routes, and the best of them at each stop."""

from typing import NamedTuple

from parallel_mdvrp.algorithms.bound.relaxation import Kind, Stop
from parallel_mdvrp.core.jit.compile import inlined, signed, unsigned
from parallel_mdvrp.core.jit.records import Records, Short


class Label:
    """Times are those of leaving its stop."""

    cost: float
    load: float
    clock: float
    busy: float
    """Its least duration, with the waiting that no later start avoids."""
    leave_by: float
    """The latest start that misses no window."""
    memory: Short
    size: Short
    stop: Short
    parent: Short


class Step(NamedTuple):
    """A label in the making."""

    cost: float
    load: float
    clock: float
    busy: float
    leave_by: float
    memory: int


class Rivalry(NamedTuple):
    """Which resources can run out. The others do not set labels apart."""

    clock: bool
    duration: bool
    is_exact: bool
    """Else memory and the latest start count for nothing, and routes may be missed."""


@inlined
def step_of(label: Label) -> Step:
    memory = signed(label.memory)
    return Step(label.cost, label.load, label.clock, label.busy, label.leave_by, memory)


@inlined
def visit(step: Step, stop: Stop, drive: float, cost: float) -> Step:
    """With the memory as it was."""
    clock, busy = max(step.clock + drive, stop.opens), step.busy + drive
    leave_by, load = min(step.leave_by, stop.closes - busy), step.load + stop.load
    busy = max(busy, clock - leave_by)
    return Step(cost, load, clock + stop.service, busy + stop.service, leave_by, step.memory)


@inlined
def with_memory(step: Step, memory: int) -> Step:
    return Step(step.cost, step.load, step.clock, step.busy, step.leave_by, memory)


@inlined
def can_end(kind: Kind, stop: Stop, step: Step, time_home: float) -> bool:
    duration = step.busy + time_home
    is_in_time = step.clock <= min(stop.closes + stop.service, kind.arrive_by - time_home)
    return is_in_time & (duration <= kind.max_duration) & (step.load <= kind.capacity)


@inlined
def _outlasts(rivalry: Rivalry, one: Step, other: Step) -> bool:
    """Whether it is no worse in memory and time."""
    is_shorter = (one.busy <= other.busy) | (not rivalry.duration)
    is_sooner = (one.clock <= other.clock) | (not rivalry.clock)
    may_wait = (one.leave_by >= other.leave_by) | (not rivalry.duration)
    is_freer = (one.memory & ~other.memory == 0) & may_wait
    return is_shorter & is_sooner & (is_freer | (not rivalry.is_exact))


@inlined
def is_beaten(rivalry: Rivalry, front: Records, count: int, step: Step) -> bool:
    """A front has the cheapest label first, and none that is larger than the step. The dearer a
    rival is, the likelier it is to be better in the rest."""
    while count and front[unsigned(count - 1)].cost > step.cost:
        count -= 1
    for at in range(count - 1, -1, -1):
        rival = front[unsigned(at)]
        if _outlasts(rivalry, step_of(rival), step) & (rival.load <= step.load):
            return True
    return False


@inlined
def admit(rivalry: Rivalry, front: Records, count: int, step: Step, size: int) -> tuple[int, int]:
    """Tells its place, and the new count. Smaller labels have had their turn, and stay only as
    rivals, so they make way whatever their load."""
    place = count
    while place and front[unsigned(place - 1)].cost >= step.cost:
        place -= 1
    past = place
    for at in range(place, count):
        rival = front[unsigned(at)]
        is_lighter = (rival.size == size) & (rival.load < step.load)
        if is_lighter or not _outlasts(rivalry, step, step_of(rival)):
            if past < at:
                front[unsigned(past)] = rival
            past += 1
    for at in range(past, place, -1):
        front[unsigned(at)] = front[unsigned(at - 1)]
    new = front[unsigned(place)]
    new.cost, new.load, new.clock, new.busy, new.leave_by, new.memory = step
    new.size = size
    return place, past + 1
