"""One day under one policy, as a worker drives it."""

import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from threading import Event
from typing import Any, NamedTuple

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.dynamic.history import Habits
from parallel_mdvrp.dynamic.requests import Day, draw_day
from parallel_mdvrp.dynamic.settings import Policy, Scenario, day_span
from parallel_mdvrp.dynamic.simulator import Outcome, drive_day, static_day
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import Tours
from parallel_mdvrp.runner.dynamic.config import Setup
from parallel_mdvrp.runner.seeds import seed_of
from parallel_mdvrp.store.days import POLICY_SETTINGS

STATIC_METHOD = "sisr"
_STATIC_ITERATIONS = 1000
"""For each of the day's customers."""

Row = dict[str, Any]


class DayInput(NamedTuple):
    """What all the days of a run share."""

    instance: Instance
    habits: Habits | None = None


class DayRows(NamedTuple):
    """The one message of a day: its row of `days`, and its rows of `stops`."""

    day: Row
    stops: list[Row]


@dataclass(frozen=True)
class DayWork:
    """The work of a job that drives one day under one setup."""

    setup: Setup
    day: int
    run_seed: int
    on_duty: int | None = None
    """The vehicles of the day's static plan, with which the paper starts the other policies."""

    def __call__(self, given: DayInput, stop: Event) -> Iterator[DayRows]:
        instance, habits = given
        began, scenario, policy = time.thread_time(), self.setup.scenario, self.setup.policy
        # The search's seed says nothing of the calls.
        seed, search_seed = (seed_of(self.run_seed, self.day, use) for use in (0, 1))
        day = draw_day(instance, scenario, seed, habits)
        if policy is None:
            outcome = static_day(instance, day, _solved, search_seed)
        else:
            outcome = drive_day(
                instance,
                day,
                scenario,
                policy,
                on_duty=self.on_duty,
                seed=search_seed,
                habits=habits,
            )
        key = {"instance": instance.name, "setup": self.setup.number, "day": self.day}
        figures = {
            "seed": seed,
            "distance": outcome.distance,
            "vehicles": len(outcome.itineraries),
            "served": outcome.served,
            "rejected": len(outcome.rejected),
            "cpu_s": time.thread_time() - began,
        }
        stops = [key | row for row in _stops(day, outcome)]
        yield DayRows(key | _settings(given, self.setup) | figures, stops)


def compile_dispatcher() -> None:
    instance = Instance.from_arrays([(0, 0)], [(1, 0), (0, 1)], windows=[(0, 10)] * 3)
    drive_day(instance, Day(("1", "2"), ()), Scenario(), Policy(epochs=1, moves=1))


def _solved(instance: Instance, seed: int) -> Tours | None:
    method, best = method_named(STATIC_METHOD), None
    budget = Budget(iterations=_STATIC_ITERATIONS * instance.num_customers)
    for step in method.search(Task(instance.anonymous(), seed, budget), method.params()):
        best = step.best or best
    return best


def _settings(given: DayInput, setup: Setup) -> Row:
    """With the defaults worked out."""
    instance, habits = given
    row: Row = {"policy": setup.name} | asdict(setup.scenario)
    if habits:
        mean = float(habits.request_prob[instance.num_depots :].mean())
        row |= {"request_prob": mean, "peak": None}
    if policy := setup.policy:
        begins, ends = day_span(instance)
        row |= {name: getattr(policy, name) for name in POLICY_SETTINGS} | {
            "horizon": policy.horizon_for(ends - begins),
            "threshold": policy.threshold_for(row["request_prob"]),
            "waiting": str(policy.waiting),
            "forecast": str(policy.forecast),
        }
    return row


def _stops(day: Day, outcome: Outcome) -> Iterator[Row]:
    called = {customer: moment for moment, customer in day.calls}
    for vehicle, itinerary in enumerate(outcome.itineraries, 1):
        owner = {"vehicle": vehicle, "depot": itinerary.depot}
        for stop, leave, start in itinerary.legs():
            yield owner | {"stop": stop, "called": called.get(stop), "leave": leave, "start": start}
    for customer in outcome.rejected:
        yield {"stop": customer, "called": called.get(customer)}
