"""An instance's places, times and loads as a driver reads them."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from parallel_mdvrp.formats.solutions.journeys import (
    FINAL,
    Action,
    Call,
    Journey,
    Rest,
    amounts_at,
    load_titles,
)
from parallel_mdvrp.formats.solutions.page.timeline import window_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.parts.stops import shipment_at, windows_at
from parallel_mdvrp.model.support.words import clock_text, duration_text, plural
from parallel_mdvrp.model.vehicles import capacities_of, has_hours

Cells = dict[str, str]
"""By heading."""
_DRIVER = re.compile(
    r"(?:driver|rider|courier|technician|fahrer|chauffeur)(?:\W?s)?(?:.?name)?", re.I
)
_DAY = 24 * 60
_UNIT = re.compile(r"[(\[]([^()\[\]]+)[)\]]\s*\Z|[ _](kgs?|lbs?|t|m3|m³|l)\Z", re.IGNORECASE)


def figure(value: float) -> str:
    """To two decimals, or to three digits if that keeps more."""
    return f"{value:,.2f}" if value >= 1 or not value else f"{value:.3g}"


def _brief(value: float) -> str:
    return figure(value).removesuffix(".00")


class Wording:
    """Spells out the figures of one instance, with their units where those are known."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        is_earth = instance.metric is Metric.GREAT_CIRCLE
        # A matrix may be in any unit.
        self._in_km = is_earth and (instance.distances is None or instance.streets is not None)
        self._in_minutes = is_earth or instance.clock_times

    def place(self, node: int) -> str:
        name = self.instance.labels[node] if self.instance.labels else ""
        stop = self.instance.ids[node]
        return f"{name} ({stop})" if name and name != stop else stop

    def time(self, time: float) -> str:
        if not self.instance.clock_times:
            return self.duration(time)
        days, minutes = divmod(round(time), _DAY)
        # A window that closes at midnight is of the same day.
        if days < 1 or (days, minutes) == (1, 0):
            return clock_text(time)
        return f"{clock_text(minutes)}\N{NO-BREAK SPACE}(+{days}\N{NO-BREAK SPACE}d)"

    @property
    def time_note(self) -> str:
        if self.instance.clock_times:
            return ""
        unit = "" if self._in_minutes else ", in the input's own unit of time"
        return f"Times count from 0{unit}."

    def span(self, first: float, last: float) -> str:
        if last == math.inf:
            return f"from {self.time(first)}"
        return f"{self.time(first)}\N{EN DASH}{self.time(last)}"

    def duration(self, length: float) -> str:
        return duration_text(length) if self._in_minutes else _brief(length)

    def distance(self, length: float) -> str:
        return f"{length:,.1f} km" if self._in_km else figure(length)

    def loads(self, amounts: Iterable[float]) -> str:
        texts = (f"{amount:,.12g}" if amount < math.inf else "any" for amount in amounts)
        return " / ".join(text + unit for text, unit in zip(texts, self._units, strict=True))

    @cached_property
    def _units(self) -> list[str]:
        """The kg of "Weight (kg)". Where loads must be told apart, a whole name will do."""
        instance, titles = self.instance, load_titles(self.instance)
        is_named = instance.other_demand is not None and tuple(titles) == instance.load_names
        units = (
            found[1] or found[2] if (found := _UNIT.search(t)) else t * is_named for t in titles
        )
        return [unit and f"\N{NO-BREAK SPACE}{unit}" for unit in units]

    def call(self, call: Call) -> Cells:
        goes_on, sets_out = call.action not in FINAL, call.action is Action.START
        return {
            "Action": call.action.value,
            "Arrive": "" if sets_out else self.time(call.arrival),
            "Wait": self._wait(call.start - call.arrival),
            "Leave": self.time(call.departure) if goes_on else "",
            **self._order(call.node),
            "On board": self.loads(call.loads) if goes_on else "",
            "Driven": "" if sets_out else self.distance(call.distance),
        }

    def rest(self, rest: Rest) -> str:
        where = "on the way" if rest.node is None else f"at {self.place(rest.node)}"
        times = f"{self.span(rest.start, rest.end)} ({self.duration(rest.end - rest.start)})"
        return " ".join(filter(None, ["Break", rest.name, times, where]))

    def _wait(self, length: float) -> str:
        return self.duration(length) if length >= (0.5 if self._in_minutes else 1e-6) else ""

    def unserved(self, node: int, reason: str) -> Cells:
        return {"Reason": f"It {reason}."} | self._order(node)

    def _order(self, node: int) -> Cells:
        """What a place asks for, whether it is served or not."""
        instance, window = self.instance, window_of(self.instance, node)
        cells = {
            "Window": ", ".join(self.span(*own) for own in windows_at(instance, node))
            if window
            else ""
        }
        for heading, own in zip(("Deliver", "Pick up"), amounts_at(instance, node), strict=True):
            cells[heading] = self.loads(own) if own and any(own) else ""
        return cells

    def details(self, node: int) -> Cells:
        carried = self.instance.carried
        own = carried.of_place(self.instance.ids[node]) if carried else {}
        notes = "; ".join(filter(None, [own.get("Notes"), *self._notes(node)]))
        return own | {"Notes": notes} if notes else own

    def _notes(self, node: int) -> Iterator[str]:
        instance = self.instance
        if own := shipment_at(instance, node):
            yield (
                f"to {instance.ids[own.delivery]}"
                if node == own.pickup
                else f"from {instance.ids[own.pickup]}"
            )
            if own.max_time < math.inf:
                yield f"at most {self.duration(own.max_time)} on board"
        if instance.access and (skills := instance.access[node].skills):
            yield f"needs {', '.join(skills)}"
        if instance.release is not None and instance.release[node]:
            yield f"goods ready at {self.time(instance.release.item(node))}"
        if not instance.carried and instance.priorities is not None and instance.priorities[node]:
            yield f"priority {instance.priorities[node]:.0f}"
        if instance.prizes is not None and instance.prizes[node] < math.inf:
            yield f"prize {_brief(instance.prizes.item(node))}"

    def way(self, journey: Journey) -> str:
        first, last = journey.calls[0], journey.calls[-1]
        ends = {Action.RETURN: " and back", Action.END: f" to {self.place(last.node)}"}
        return f"from {self.place(first.node)}{ends.get(last.action, ' to its last stop')}"

    def digest(self, journey: Journey) -> str:
        stops = sum(call.node >= self.instance.num_depots for call in journey.calls)
        length = ("" if self._in_km else "distance ") + self.distance(journey.calls[-1].distance)
        return f"{plural(stops, 'stop')}, {length}"

    def facts(self, journey: Journey) -> Cells:
        vehicle, calls = journey.vehicle, journey.calls
        facts = {"Route": self.digest(journey)}
        facts["Time"] = self.span(calls[0].start, calls[-1].departure)
        if self.instance.clock_times:
            facts["Time"] += f" ({self.duration(calls[-1].departure - calls[0].start)})"
        if has_hours(vehicle):
            facts["Working hours"] = self.span(*vehicle.hours)
        if journey.route.overtime:
            facts["Overtime"] = self.duration(journey.route.overtime)
        facts["Most on board"] = self.loads(map(max, zip(*(c.loads for c in calls), strict=True)))
        if min(capacities := capacities_of(vehicle)) < math.inf:
            facts["Capacity"] = self.loads(capacities)
        own = self._of_vehicle(journey)
        return facts | {f"{h} (vehicle)" if h in facts else h: text for h, text in own.items()}

    def title(self, journey: Journey) -> str:
        """With its driver, if a column names one."""
        drivers = (text for h, text in self._of_vehicle(journey).items() if _DRIVER.fullmatch(h))
        name = journey.route.vehicle or f"Vehicle {journey.number}"
        return ", ".join(dict.fromkeys([name, *drivers]))

    def _of_vehicle(self, journey: Journey) -> Cells:
        carried, route = self.instance.carried, journey.route
        return carried.of_vehicle(route.depot, route.vehicle) if carried else {}
