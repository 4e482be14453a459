import numpy as np
import pytest
from scipy.stats import kstest, triang

from parallel_mdvrp.dynamic.forecast import Triangular
from parallel_mdvrp.dynamic.requests import draw_day
from parallel_mdvrp.dynamic.settings import Scenario
from tests.dynamic.cases import street

CROWD = street([(200, 250)] * 2000)


@pytest.mark.parametrize("peak", [0, 0.3, 1])
def test_a_day_follows_its_scenario(peak):
    day = draw_day(CROWD, Scenario(advance=0.25, request_prob=0.6, peak=peak), 1)
    times = [time for time, _ in day.calls]
    assert len(day.advance) == 500
    assert len(times) == pytest.approx(0.6 * 1500, rel=0.06)
    assert len(set(day.customers)) == len(day.customers)
    assert times == sorted(times)
    assert kstest(times, triang(peak, scale=200).cdf).pvalue > 0.01


@pytest.mark.parametrize("peak", [0, 0.3, 1])
@pytest.mark.parametrize(("now", "horizon"), [(0, 80), (90, 50), (150, 500), (200, 10)])
def test_the_forecast_is_the_share_of_the_silent_who_then_call(peak, now, horizon):
    day = draw_day(CROWD, Scenario(advance=0, request_prob=0.8, peak=peak), 2)
    times = np.array([time for time, _ in day.calls])
    share = ((now <= times) & (times < now + horizon)).sum() / (2000 - (times < now).sum())
    chances = Triangular.of(CROWD, np.full(2001, 0.8), peak).chances(now, horizon)
    assert chances[1] == pytest.approx(share, abs=0.04)


def test_a_customer_whose_window_is_open_from_the_start_calls_at_once():
    instance, certain = street([(0, 50)]), np.ones(2)
    assert draw_day(instance, Scenario(advance=0, request_prob=1), 0).calls == ((0, "1"),)
    assert [Triangular.of(instance, certain, 0.5).chances(now, 10)[1] for now in (0, 1)] == [1, 0]


def test_a_higher_request_probability_only_adds_calls():
    few, many = (draw_day(CROWD, Scenario(request_prob=chance), 3) for chance in (0.2, 0.7))
    assert few.advance == many.advance
    assert set(few.calls) < set(many.calls)


def test_equation_8_as_printed_takes_no_hint_from_silence():
    forecast = Triangular.of(street([(200, 250)]), np.full(2, 0.1), 0.5)
    # Half of the calls have come by 100, and seven eighths by 150.
    assert forecast.chances(100, 50, as_published=True)[1] == pytest.approx(0.1 * 0.375 / 0.5)
    assert forecast.chances(100, 50)[1] == pytest.approx(0.1 * 0.375 / 0.95)
