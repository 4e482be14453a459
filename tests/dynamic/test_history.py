"""Forecasts from a log of past days, and the policy as the paper prints it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from parallel_mdvrp import InputError, Instance, read_history
from parallel_mdvrp.dynamic import Dispatcher, Policy, State
from parallel_mdvrp.dynamic.history import Habits, shrunk
from parallel_mdvrp.dynamic.requests import draw_day
from parallel_mdvrp.dynamic.settings import Scenario
from parallel_mdvrp.dynamic.simulator import drive_day
from parallel_mdvrp.model.call_log import CallLog, Order
from tests.dynamic.cases import street, timed_instances

STREET = street([(200, 280)] * 4)


def habitual_log(days=200):
    """1 mostly calls early, 2 mostly late, 3 seldom, and 4 orders in advance every other day."""
    rng, orders = np.random.default_rng(0), []
    for day in range(days):
        for customer, chance, usual in (("1", 0.9, 30), ("2", 0.8, 170), ("3", 0.05, 100)):
            orders += [Order(customer, rng.normal(usual, 6))] * (rng.random() < chance)
        orders += [Order("4", None)] * (day % 2)
    return CallLog(days, tuple(orders))


def test_each_customer_gets_its_own_probability_and_timing():
    habits = Habits.of(STREET, habitual_log())
    assert habits.request_prob[1:] == pytest.approx([0.9, 0.8, 0.05, 0], abs=0.06)
    assert habits.advance_prob[1:] == pytest.approx([0, 0, 0, 0.5], abs=0.02)
    assert habits.called_before(100)[1:3] == pytest.approx([1, 0], abs=0.02)
    assert [habits.time_of_call(node, 0.5) for node in (1, 2)] == pytest.approx([30, 170], abs=2)
    assert habits.chances(160, 20)[1:3] == pytest.approx([0, 0.72], abs=0.08)


def test_a_short_log_of_equal_customers_is_not_taken_for_differences():
    rng, days = np.random.default_rng(1), np.full(300, 10.0)
    assert shrunk(rng.binomial(10, 0.4, 300), days).std() < 0.04
    truth = rng.beta(0.5, 0.5, 300)
    hits = rng.binomial(10, truth)
    assert np.mean((shrunk(hits, days) - truth) ** 2) < np.mean((hits / days - truth) ** 2)


def test_drawn_days_repeat_the_habits():
    habits, scenario = Habits.of(STREET, habitual_log()), Scenario(advance=0)
    days = [draw_day(STREET, scenario, seed, habits) for seed in range(300)]
    late = [time for day in days for time, customer in day.calls if customer == "2"]
    assert (len(late) / 300, np.median(late)) == pytest.approx((0.8, 170), rel=0.08)
    assert max(late) <= 200 + 300 / 192
    assert np.mean(["4" in day.advance for day in days]) == pytest.approx(0.5, abs=0.08)


@pytest.mark.parametrize(
    ("forecast", "expected"), [("own", {"1"}), ("common", {"1", "2", "3", "4"})]
)
def test_a_dispatcher_reserves_slots_by_the_history(forecast, expected):
    policy = Policy(epochs=5, moves=10, forecast=forecast)
    day = Dispatcher(STREET, policy=policy, history=habitual_log())
    assert {each for each in "1234" if day.state(each) is State.ANTICIPATED} == expected


def test_a_history_excludes_assumed_probabilities_and_strangers():
    with pytest.raises(InputError, match="takes the place of request_prob"):
        Dispatcher(STREET, history=habitual_log(5), request_prob=0.3)
    with pytest.raises(InputError, match="names '9'"):
        Dispatcher(STREET, history=CallLog(1, (Order("9", 1.0),)))
    with pytest.raises(InputError, match="read_history"):
        Dispatcher(STREET, history="calls.csv")


@settings(max_examples=25)
@given(timed_instances(8), st.integers(1, 4), st.booleans(), st.data())
def test_any_log_gives_sound_forecasts_and_days(instance, days, as_published, data):
    rows = st.tuples(
        st.integers(1, days),
        st.sampled_from(instance.ids[instance.num_depots :]),
        st.none() | st.floats(0, 400),
    )
    columns = zip(*data.draw(st.lists(rows, min_size=1, max_size=20)), strict=True)
    log = read_history(dict(zip(("day", "customer", "time"), columns, strict=True)), instance)
    habits = Habits.of(instance, log)
    assert (np.diff(habits.timing) >= -1e-12).all()
    assert habits.timing[:, [0, -1]] == pytest.approx(np.tile([0, 1], (len(instance.ids), 1)))
    assert ((habits.request_prob >= 0) & (habits.request_prob <= 1)).all()
    day = draw_day(instance, Scenario(advance=0), 0, habits)
    policy = Policy(epochs=4, moves=100, as_published=as_published)
    outcome = drive_day(instance, day, Scenario(), policy, habits=habits)
    assert outcome.served + len(outcome.rejected) == len(day.customers)


@pytest.mark.parametrize(("as_published", "routes"), [(False, 2), (True, 1)])
def test_as_published_opens_a_route_only_for_a_call_that_fits_no_other(as_published, routes):
    places = [(0, 0), (100, 0)], [(5, 0), (95, 0)]
    instance = Instance.from_arrays(*places, windows=[(0, 500)] * 4)
    day = Dispatcher(
        instance, instance.ids[2:3], policy=Policy(as_published=as_published).reactive()
    )
    assert day.offer(instance.ids[3])
    assert len(day.plan()) == routes
