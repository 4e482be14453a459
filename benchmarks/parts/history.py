"""What each customer's own forecast saves over one forecast for all.

Each customer gets made-up habits. A log of past days is drawn from them, forecasts are estimated
from the log alone, and all policies then drive the same new days, which are checked.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.special import ndtr, stdtrit

from benchmarks.bench import Bench
from benchmarks.pages import Row
from parallel_mdvrp import Instance, read, read_history, solve
from parallel_mdvrp.dynamic import Policy
from parallel_mdvrp.dynamic.forecast import lead_times
from parallel_mdvrp.dynamic.history import Habits
from parallel_mdvrp.dynamic.requests import draw_day
from parallel_mdvrp.dynamic.settings import Scenario, day_span
from parallel_mdvrp.dynamic.simulator import drive_day, static_day
from parallel_mdvrp.model.call_log import CallLog
from parallel_mdvrp.model.tours import Tours

BY_HABITS = Scenario(advance=0)
NEW_DAYS = range(1000, 1050)
ADVANCE, SPREAD = 0.1, 0.1
"""The chance of an order in advance, and how calls vary, as a share of the time until a window."""

Contenders = dict[str, tuple[Policy, Habits]]


def true_habits(instance: Instance) -> Habits:
    """Most customers call on most days or on few, each at about its own time."""
    rng, nodes = np.random.default_rng(0), len(instance.ids)
    blank, lead = Habits.of(instance, CallLog(1, ())), np.maximum(lead_times(instance), 1.0)
    shares = ((blank.times - day_span(instance).begins) / lead[:, None]).clip(0, 1)
    timing = ndtr((shares - rng.uniform(0.1, 0.9, (nodes, 1))) / SPREAD)
    timing = (timing - timing[:, :1]) / (timing[:, -1:] - timing[:, :1])
    chances = {"request_prob": rng.beta(0.4, 0.6, nodes), "advance_prob": np.full(nodes, ADVANCE)}
    return replace(blank, timing=timing, **chances)


def estimated(instance: Instance, truth: Habits, days: int) -> Habits:
    rows = []
    for number in range(days):
        day = draw_day(instance, BY_HABITS, number, truth)
        rows += [(number, customer, None) for customer in day.advance]
        rows += [(number, customer, time) for time, customer in day.calls]
    table = dict(zip(("day", "customer", "time"), zip(*rows, strict=True), strict=True))
    return Habits.of(instance, read_history(table, instance))


def solved(instance: Instance, seed: int) -> Tours:
    return solve(instance, iterations=1000 * instance.num_customers, seed=seed).tours(instance)


def driven(bench: Bench, seed: int) -> list[float]:
    """The day's distance under static routing, and under each of the contenders."""
    instance, truth, contenders = setting()
    day = draw_day(instance, BY_HABITS, seed, truth)
    outcomes = [static := static_day(instance, day, solved, seed)]
    for policy, habits in contenders.values():
        options = {"on_duty": len(static.itineraries), "seed": seed, "habits": habits}
        outcomes.append(drive_day(instance, day, BY_HABITS, policy, **options))
    if any(outcome.rejected for outcome in outcomes):
        raise AssertionError("a call was rejected, so the distances cannot be compared")
    return [outcome.distance for outcome in outcomes]


def percent_over(these: np.ndarray, those: np.ndarray) -> str:
    """With the 95% interval of paired days."""
    ratio = these.mean() / those.mean()
    error = (these - ratio * those).std(ddof=1) / those.mean() / np.sqrt(len(these))
    return f"{100 * (ratio - 1):z.1f} ± {100 * error * stdtrit(len(these) - 1, 0.975):.1f}"


@cache
def setting() -> tuple[Instance, Habits, Contenders]:
    truth = true_habits(instance := read("RC201"))
    short, long = (estimated(instance, truth, days) for days in (10, 60))
    contenders = {
        "one for all, from a log of 60 days": (Policy(forecast="common"), long),
        "each customer's own, from 10 days": (Policy(), short),
        "each customer's own, from 60 days": (Policy(), long),
        "the true habits": (Policy(), truth),
        "none: reactive routing": (Policy().reactive(), long),
    }
    return instance, truth, contenders


def rows_of(bench: Bench) -> Iterator[Row]:
    seeds = NEW_DAYS[: 2 if bench.is_trial else None]
    static, common, *others = np.array(bench.results(driven, zip(seeds))).T
    for name, own in zip(setting()[2], (common, *others), strict=True):
        over = percent_over(own, static), "" if own is common else percent_over(own, common)
        yield Row("dynamic-history", [name, f"{own.mean():,.1f}", *over])


PARTS = {"dynamic-history": rows_of}
