"""The vehicles' days on one axis of time, on which a position is in percent."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from parallel_mdvrp.formats.solutions.journeys import Call, Journey
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.stops import windows_at
from parallel_mdvrp.model.vehicles import has_hours

_MOST_TICKS = 9
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)
_WINDOW_LANES = (21, 23.5, 26, 28.5)
"""The windows of successive stops overlap, so they take turns at these heights."""


class Axis(NamedTuple):
    """From the first start of a plan to its last end."""

    first: float
    last: float

    @classmethod
    def of(cls, journeys: Sequence[Journey]) -> Self:
        first = min((each.calls[0].start for each in journeys), default=0.0)
        last = max((each.calls[-1].departure for each in journeys), default=0.0)
        margin = (last - first) / 50 or 1.0
        return cls(max(0.0, first - margin), last + margin)

    def at(self, time: float) -> float:
        return round(100 * min(1.0, max(0.0, (time - self.first) / (self.last - self.first))), 2)

    def ticks(self, on_clock: bool) -> list[float]:
        least = (self.last - self.first) / _MOST_TICKS
        decade = 10.0 ** math.floor(math.log10(least))
        steps = (*(_CLOCK_STEPS if on_clock else ()), *(decade * k for k in (1, 2, 5, 10, 20)))
        step = next(step for step in steps if step >= least)
        return [k * step for k in range(math.ceil(self.first / step), int(self.last / step) + 1)]


def bars(instance: Instance, journey: Journey, axis: Axis) -> dict[str, str]:
    """An SVG path for each kind of span that the vehicle has, from the back to the front."""
    calls = journey.calls

    def spans(pairs: Iterable[tuple[float, float]], height: float = 11) -> str:
        return "".join(f"M{axis.at(a):g} {height}H{axis.at(b):g}" for a, b in pairs if b > a)

    limited = (call.node for call in calls if stop_window(instance, call))
    windows = [window for node in limited for window in windows_at(instance, node)]
    lanes = len(_WINDOW_LANES)
    paths = {
        "hours": spans([journey.vehicle.hours] if has_hours(journey.vehicle) else []),
        "driving": spans((here.departure, there.arrival) for here, there in pairwise(calls)),
        "waiting": spans((call.arrival, call.start) for call in calls),
        "service": spans((call.start, call.departure) for call in calls),
        "breaks": spans((each.start, each.end) for each in journey.breaks),
        "calls": "".join(f"M{axis.at(call.start):g} 4v14" for call in calls),
        "windows": "".join(spans(windows[k::lanes], y) for k, y in enumerate(_WINDOW_LANES)),
    }
    return {kind: path for kind, path in paths.items() if path}


def window_of(instance: Instance, node: int) -> tuple[float, float] | None:
    """None if the place is always open."""
    if instance.windows is None:
        return None
    opens, closes = instance.windows[node].tolist()
    is_limited = opens or closes < math.inf or (instance.closed and instance.closed[node])
    return (opens, closes) if is_limited else None


def stop_window(instance: Instance, call: Call) -> tuple[float, float] | None:
    """The one in which it is served. A depot's hours would only hide the customers' windows."""
    if call.node < instance.num_depots or not window_of(instance, call.node):
        return None
    return min(
        windows_at(instance, call.node),
        key=lambda own: max(own[0] - call.start, call.start - own[1]),
    )


def marks(instance: Instance, call: Call, axis: Axis) -> str:
    """A call's times as CSS properties, for its row's own bar and for the script."""
    times = {"arrival": call.arrival, "start": call.start, "departure": call.departure}
    times |= zip(("opens", "closes"), stop_window(instance, call) or (), strict=False)
    return ";".join(f"--{name}:{axis.at(time):g}%" for name, time in times.items())
