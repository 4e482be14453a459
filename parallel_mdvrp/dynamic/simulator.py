"""Driving one day under a policy, and the static plan that it is measured against."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from parallel_mdvrp.dynamic.audit import day_faults, restricted
from parallel_mdvrp.dynamic.dispatcher import Dispatcher
from parallel_mdvrp.dynamic.history import Habits
from parallel_mdvrp.dynamic.plan import Itinerary, State, Stop
from parallel_mdvrp.dynamic.requests import Day
from parallel_mdvrp.dynamic.settings import Policy, Scenario
from parallel_mdvrp.model.errors import RunError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import Tour, Tours, depot_of, driven, stops_of

Solver = Callable[[Instance, int], Tours | None]
"""From an instance and a seed: feasible tours for all customers, or None if it finds none."""


@dataclass(frozen=True)
class Outcome:
    """A day as it was driven. It has passed the checker."""

    itineraries: tuple[Itinerary, ...]
    rejected: tuple[str, ...]

    @property
    def distance(self) -> float:
        return math.fsum(itinerary.distance for itinerary in self.itineraries)

    @property
    def served(self) -> int:
        return sum(len(itinerary.stops) for itinerary in self.itineraries)


def drive_day(
    instance: Instance,
    day: Day,
    scenario: Scenario,
    policy: Policy,
    *,
    on_duty: int | None = None,
    seed: int = 0,
    habits: Habits | None = None,
) -> Outcome:
    """Offer a `Dispatcher` each call at its time, and check what its vehicles then did."""
    dispatcher = Dispatcher(
        instance,
        day.advance,
        policy=policy,
        request_prob=scenario.request_prob,
        peak=scenario.peak,
        on_duty=on_duty,
        seed=seed,
        history=habits,
    )
    rejected = [known for known in day.advance if dispatcher.state(known) is State.REJECTED]
    for time, customer in day.calls:
        dispatcher.advance_to(time)
        if not dispatcher.offer(customer):
            rejected.append(customer)
    dispatcher.advance_to(math.inf)
    return _checked(instance, day, Outcome(dispatcher.plan(), tuple(rejected)))


def static_day(instance: Instance, day: Day, solver: Solver, seed: int = 0) -> Outcome:
    """All of the day's customers are known from the start, so no vehicle awaits a call.

    If the solver cannot serve them all, the paper's heuristics serve as many as they can.
    """
    foreseen = Day(day.customers, ())
    if not day.customers:
        return Outcome((), ())
    actual = restricted(instance, day.customers)
    tours = solver(actual, seed)
    if tours is None:
        return drive_day(instance, foreseen, Scenario(), Policy().reactive(), seed=seed)
    itineraries = tuple(_itinerary(actual, tour) for tour in driven(tours))
    return _checked(instance, foreseen, Outcome(itineraries, ()))


def _itinerary(instance: Instance, tour: Tour) -> Itinerary:
    times, stops = timetable(instance, tour), stops_of(tour)
    leaves = [times.starts[0]]
    leaves += [times.starts[at] + instance.service.item(node) for at, node in enumerate(stops, 1)]
    return Itinerary(
        depot=instance.ids[depot_of(instance, tour)],
        stops=tuple(
            Stop(instance.ids[node], State.SERVICED, leaves[leg], times.starts[leg + 1])
            for leg, node in enumerate(stops)
        ),
        leave_for_depot=None if instance.open_routes else leaves[-1],
        ends=times.ends,
        distance=tour_cost(instance, tour) - instance.vehicle_cost,
    )


def _checked(instance: Instance, day: Day, outcome: Outcome) -> Outcome:
    if faults := day_faults(instance, day, outcome.itineraries, outcome.rejected):
        raise RunError(f"a driven day failed its check, which is a bug in pmdvrp: {faults[0]}")
    return outcome
