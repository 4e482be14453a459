"""Days small enough to work out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp.dynamic import Dispatcher, Policy, State
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import Reloads
from tests.dynamic.cases import street

STREET = street([(20, 40), (100, 150), (200, 230)])


def dispatcher_of(instance=STREET, advance=("1", "3"), on_duty=None, chance=0.75, **policy):
    policy = Policy(**{"epochs": 1, "moves": 2000} | policy)
    return Dispatcher(instance, advance, policy=policy, on_duty=on_duty, request_prob=chance)


def times(dispatcher):
    (itinerary,) = dispatcher.plan()
    return [(stop.customer, stop.leave, stop.start) for stop in itinerary.stops]


@pytest.mark.parametrize(
    ("waiting", "starts"),
    [("backward", [20, 100, 200]), ("forward", [40, 150, 230]), ("hybrid", [20, 150, 230])],
)
def test_the_waiting_strategies_as_in_the_papers_figures(waiting, starts):
    expected = [(name, start - 10, start) for name, start in zip("123", starts, strict=True)]
    assert times(dispatcher_of(waiting=waiting)) == expected


def test_a_call_confirms_its_slot_and_frees_the_waiting():
    dispatcher = dispatcher_of()
    dispatcher.advance_to(60)
    states = [dispatcher.state(name) for name in "123"]
    assert states == [State.SERVICED, State.ANTICIPATED, State.CONFIRMED]
    assert dispatcher.offer("2")
    assert dispatcher.state("2") is State.CONFIRMED
    assert times(dispatcher) == [("1", 10, 20), ("2", 90, 100), ("3", 190, 200)]


def test_a_forecast_is_dropped_when_the_vehicle_can_wait_no_longer():
    dispatcher = dispatcher_of()
    dispatcher.advance_to(140)
    assert dispatcher.state("2") is State.ANTICIPATED
    dispatcher.advance_to(141)
    assert dispatcher.state("2") is State.UNCONFIRMED
    assert times(dispatcher) == [("1", 10, 20), ("3", 180, 200)]
    assert not dispatcher.offer("2")
    assert dispatcher.state("2") is State.REJECTED


def test_an_epoch_forgets_a_forecast_whose_time_has_passed():
    dispatcher = dispatcher_of(epochs=3)
    assert dispatcher.state("2") is State.ANTICIPATED
    dispatcher.advance_to(100)
    assert dispatcher.state("2") is State.UNCONFIRMED


@pytest.mark.parametrize(
    ("options", "anticipated"),
    [
        # Half of the calls of "2" come by 50, and it calls on three days of four.
        ({"horizon": 50, "threshold": 0.375}, True),
        ({"horizon": 50, "threshold": 0.376}, False),
        ({"horizon": 0, "threshold": 0}, False),
        ({"chance": {"2": 0.1}}, True),
        ({"chance": {"1": 0.9}}, False),
    ],
)
def test_who_is_anticipated(options, anticipated):
    assert (dispatcher_of(**options).state("2") is State.ANTICIPATED) == anticipated


def test_a_stop_that_is_a_short_cut_is_not_anticipated():
    """Dropping "2" would leave the vehicle too slow a road to "3"."""
    durations = 10.0 * np.abs(np.subtract.outer(range(4), range(4)))
    durations[1, 3] = 500
    dispatcher = dispatcher_of(replace(STREET, durations=durations))
    assert dispatcher.state("2") is State.UNCONFIRMED


def test_an_unexpected_call_goes_to_the_cheapest_place():
    dispatcher = dispatcher_of(horizon=0)
    dispatcher.advance_to(50)
    assert dispatcher.offer("2")
    assert [name for name, _, _ in times(dispatcher)] == ["1", "2", "3"]


@pytest.mark.parametrize(("fleet", "accepted"), [(2, True), (1, False)])
def test_a_further_vehicle_is_called_in_if_the_fleet_has_one(fleet, accepted):
    instance = street([(20, 40), (100, 150), (200, 230)], capacity=2, vehicles=fleet)
    dispatcher = dispatcher_of(instance, on_duty=1)
    assert len(dispatcher.plan()) == 1
    assert dispatcher.offer("2") == accepted
    assert len(dispatcher.plan()) == fleet


def test_a_call_is_served_from_the_nearer_depot():
    windows = [(0, 300)] * 2 + [(50, 200)]
    instance = Instance.from_arrays([(0, 0), (100, 0)], [(90, 0)], windows=windows)
    dispatcher = dispatcher_of(instance, (), horizon=0)
    assert dispatcher.offer("1")
    assert [(each.depot, each.distance) for each in dispatcher.plan()] == [("D2", 20)]


def test_a_vehicle_that_has_gone_home_takes_no_call_though_nothing_closes():
    dispatcher = dispatcher_of(street([(20, 40), (0, math.inf)], math.inf), ["1"], horizon=0)
    dispatcher.advance_to(500)
    assert dispatcher.offer("2")
    dispatcher.advance_to(math.inf)
    assert [[stop.customer for stop in each.stops] for each in dispatcher.plan()] == [["1"], ["2"]]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: dispatcher_of().offer("1"), "ordered already"),
        (lambda: dispatcher_of().offer("D1"), "not the id of a customer"),
        (lambda: dispatcher_of().offer(2), "ids are strings"),
        (lambda: dispatcher_of().advance_to(-1), "cannot go to -1"),
        (lambda: dispatcher_of().advance_to(math.nan), "cannot go to nan"),
        (lambda: dispatcher_of(advance="13"), "list of ids"),
        (lambda: dispatcher_of(chance=1.5), "request_prob is 1.5"),
        (lambda: dispatcher_of(replace(STREET, windows=None)), "no time windows"),
        (lambda: dispatcher_of(replace(STREET, reloads=Reloads((0,)))), "has reloads"),
        (lambda: Policy(epochs=2.5), "whole number"),
        (lambda: Policy(threshold=math.nan), "threshold is nan"),
        (lambda: Policy(waiting="sideways"), "backward, forward, hybrid"),
    ],
)
def test_misuse_is_explained(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse()
