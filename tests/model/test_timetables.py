"""Timetables with choices, against a linear program for every way to choose."""

import math
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from scipy.sparse.csgraph import NegativeCycleError, bellman_ford, csgraph_from_dense

from parallel_mdvrp import Break, InputError, Instance, Shipment, Solution, VehicleType
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.parts.stops import windows_at
from parallel_mdvrp.model.timing.faults import time_faults
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import leg_times, path_of, rides_on, stays_on, vehicle_of
from tests.days import _some_stops, random_day


class Moments:
    """Times that are tied by bounds on their differences. The first is 0."""

    def __init__(self):
        self.most = np.full((40, 40), math.inf)
        self.count = 1

    def add(self, former, lag, window=(0, math.inf)):
        new, self.count = self.count, self.count + 1
        self.limit(new, former, -lag)
        self.limit(new, 0, -window[0])
        self.limit(0, new, window[1])
        return new

    def limit(self, first, last, most):
        self.most[first, last] = min(self.most[first, last], most + 1e-9)

    def least_between(self, first, last):
        graph = csgraph_from_dense(self.most[: self.count, : self.count], null_value=math.inf)
        try:
            return -bellman_ford(graph)[last, first]
        except NegativeCycleError:
            return math.inf


def duration_with(instance, tour, windows, places, break_window):
    """`places` has the leg of a vehicle's one break, if it has one. -1 is before it leaves."""
    vehicle, stays, drives = (
        vehicle_of(instance, tour),
        stays_on(instance, tour),
        leg_times(instance, tour),
    )
    moments, length = Moments(), sum(each.length for each in vehicle.breaks)
    before = moments.add(0, vehicle.hours[0], break_window) if -1 in places else 0
    starts = [moments.add(before, length if before else vehicle.hours[0], windows[0])]
    for leg, drive in enumerate(drives):
        starts.append(
            moments.add(starts[-1], stays[leg] + drive + length * (leg in places), windows[leg + 1])
        )
        if leg in places:
            moments.limit(starts[-1], moments.add(starts[-2], stays[leg], break_window), -length)
    is_after = len(drives) in places
    last = moments.add(starts[-1], 0, break_window) if is_after else starts[-1]
    moments.limit(0, last, vehicle.hours[1] - length * is_after)
    moments.limit(starts[0], starts[-1], vehicle.max_duration)
    for first, second, own in rides_on(instance, tour):
        moments.limit(starts[first], starts[second], own.max_time + stays[first])
    return moments.least_between(starts[0], starts[-1])


def shortest_duration(instance, tour):
    path, breaks = path_of(instance, tour), vehicle_of(instance, tour).breaks
    return min(
        duration_with(instance, tour, windows, places, break_window)
        for windows in product(*(windows_at(instance, node) for node in path))
        for places in combinations_with_replacement(range(-1, len(path)), len(breaks))
        for break_window in (breaks[0].windows if breaks else [None])
    )


@pytest.mark.parametrize(
    "features", ["closed duration", "windows rides", "hours breaks windows", "closed rides breaks"]
)
def test_the_timetable_is_the_shortest_of_all_that_keep_the_rules(features):
    found = []
    for seed in range(60):
        instance = random_day(seed, 10, 1, ["time_cost", *features.split()])
        tour = (0, *_some_stops(np.random.default_rng(seed), instance))
        ways = math.prod(len(windows_at(instance, node)) for node in path_of(instance, tour))
        if len(vehicle_of(instance, tour).breaks) < 2 and ways <= 12:
            found.append(shortest := shortest_duration(instance, tour))
            is_valid = not any(time_faults(instance, tour))
            assert (timetable(instance, tour).duration if is_valid else math.inf) == pytest.approx(
                shortest
            )
    assert 0 < found.count(math.inf) < len(found) - 3


def on_a_line(places, vehicle, **fields):
    points = [(place, 0) for place in places]
    return Instance.from_arrays([(0, 0)], points, vehicle_types=[vehicle], **fields)


def route_of(instance):
    tours = ((0, *range(1, len(instance.ids))),)
    assert check_tours(instance, tours).violations == ()
    return Solution.from_tours(instance, tours).routes[0]


def spans(route):
    return [(each.start, each.end, each.after_stops) for each in route.breaks]


def test_a_break_after_so_much_work_comes_as_often_as_needed_even_on_the_way():
    route = route_of(on_a_line([125], VehicleType(breaks=[Break(10, after=100)])))
    assert spans(route) == [(100, 110, 0), (210, 220, 1)]
    assert route.duration == 270


def test_a_short_route_has_no_break_after_work():
    assert route_of(on_a_line([50], VehicleType(breaks=[Break(10, after=100)]))).breaks == ()


def test_waiting_serves_as_the_break():
    windows = [(0, 999), (10, 10), (70, 80)]
    route = route_of(
        on_a_line([10, 20], VehicleType(breaks=[Break(45, after=60)]), windows=windows)
    )
    assert (route.starts, route.duration) == ((10, 70), 90)
    assert [(end - start >= 45, after) for start, end, after in spans(route)] == [(True, 1)]


def test_a_wait_that_is_too_short_for_the_break_is_work():
    windows = [(0, 90), (10, 10), (50, 50)]
    instance = on_a_line([10, 20], VehicleType(breaks=[Break(45, after=60)]), windows=windows)
    assert check_tours(instance, ((0, 1, 2),)).violations


def test_a_break_never_interrupts_a_service():
    vehicle = VehicleType(breaks=[Break(10, [(20, 30)], name="tea")])
    instance = on_a_line([10], vehicle, service=60, windows=[(0, 999), (10, 12)])
    assert len(check_tours(instance, ((0, 1),)).violations) == 1


def test_a_route_that_is_over_before_its_break_is_not_drawn_out_for_it():
    vehicle = VehicleType(time_cost=1, breaks=[Break(30, [(240, 300)])])
    route = route_of(on_a_line([10], vehicle))
    assert (route.departure, route.duration, spans(route)) == (0, 20, [(240, 270, 1)])


def test_a_long_day_does_not_begin_with_lunch():
    route = route_of(on_a_line([150], VehicleType(breaks=[Break(30, [(200, 260)])])))
    assert (route.departure, route.duration) == (0, 330)


def test_a_pickup_is_put_off_so_that_its_ride_is_short_enough():
    windows = [(0, 999), (10, 10), (0, 999), (200, 200)]
    shipments = [Shipment("2", "3", 1, max_time=15)]
    route = route_of(on_a_line([10, 20, 30], VehicleType(), windows=windows, shipments=shipments))
    assert route.starts == (10, 185, 200)


def test_setup_is_spent_once_per_site():
    assert (
        route_of(on_a_line([10, 10, 20], VehicleType(), setup=7, service=1)).duration == 40 + 14 + 3
    )


@pytest.mark.parametrize("shift", [{"hours": (0, 80)}, {"max_duration": 80}])
def test_overtime_has_its_rate_and_its_limit(shift):
    rates = {"distance_cost": 0, "time_cost": 2, "overtime_cost": 3}
    instance = on_a_line([50], VehicleType(**shift, **rates, max_overtime=20))
    assert (route_of(instance).overtime, check_tours(instance, ((0, 1),)).cost) == (20, 220)
    instance = on_a_line([50], VehicleType(**shift, **rates, max_overtime=19))
    assert not check_tours(instance, ((0, 1),)).feasible


@pytest.mark.parametrize(
    ("stops", "fault"),
    [
        ((2, 1), "delivers to '2' without having picked up at '1'"),
        ((1,), "does not deliver to '2'"),
    ],
)
def test_a_torn_shipment_is_named(stops, fault):
    instance = on_a_line([1, 2], VehicleType(), shipments=[Shipment("1", "2")])
    assert fault in check_tours(instance, ((0, *stops),)).violations[0]


@pytest.mark.parametrize(
    ("vehicle", "words"),
    [
        ({"hours": (0, 100), "breaks": [Break(30, [(90, 200)])]}, "cannot take its breaks"),
        ({"breaks": [Break(5, after=9), Break(5)]}, "keep one kind"),
        ({"breaks": [Break(-1)]}, "a break of length -1"),
        ({"speed_factor": 0}, "speed_factor 0"),
        ({"time_cost": 3, "overtime_cost": 2}, "overtime rate below"),
        ({"profile": "bike"}, "'bike'; add it to the profiles"),
    ],
)
def test_a_vehicle_with_impossible_rules_is_refused(vehicle, words):
    with pytest.raises(InputError, match=words):
        on_a_line([1], VehicleType(**vehicle))
