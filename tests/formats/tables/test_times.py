"""Times in every notation land on one clock, and doubtful ones are refused."""

import math
from datetime import UTC, datetime, timedelta, timezone

import pytest

from parallel_mdvrp import InputError, Route, Solution, check, from_table, read
from parallel_mdvrp.model.servable import require_servable
from tests.sheets import refusal, saved, told

MIDNIGHT = int(datetime(2025, 3, 1, tzinfo=UTC).timestamp())


def table(folder, headings, depot, customer):
    text = f"id,type,lat,lon,{headings}\nD,depot,48,2,{depot}\nA,customer,48.1,2,{customer}\n"
    return saved(folder, text)


def unix(*hours, per_second=1):
    return ",".join(str(int(MIDNIGHT + 3600 * hour) * per_second) for hour in hours)


def stamps(zone, *times):
    return ",".join(f"2025-03-01T{time}:00{zone}" for time in times)


DAYS = {
    "seconds": ("tw_start_s,tw_end_s", "25200,68400", "32400,34200"),
    "hours": ("Opens (h),Closes (h)", "7,19", "9,9.5"),
    "hhmm": ("Opens (hhmm),Closes (hhmm)", "0700,1900", "900,930"),
    "Unix": ("opens,closes", unix(7, 19), unix(9, 9.5)),
    "Unix, said to be seconds": ("opens (s),closes (s)", unix(7, 19), unix(9, 9.5)),
    "Unix ms": ("opens,closes", unix(7, 19, per_second=1000), unix(9, 9.5, per_second=1000)),
    "UTC": ("opens,closes", stamps("Z", "07:00", "19:00"), stamps(".000Z", "09:00", "09:30")),
    "two zones": (
        "opens,closes",
        stamps("-05:00", "07:00", "19:00"),
        stamps("Z", "14:00", "14:30"),
    ),
    "a zone and a clock": ("opens,closes", "07:00,19:00", stamps("+0100", "09:00", "09:30")),
    "an ISO interval": ("window", "7:00-19:00", stamps("", "09:00", "09:30").replace(",", "/")),
    "dotted dates": ("opens,closes", "1.3.2025 07:00,01.03.2025 19:00", "09:00,09:30"),
    "one am for both ends": ("window", "7am-7 pm", "9-9:30am"),
    "both forms": ("opens,closes,window", "07:00,19:00,", ",,09:00-09:30"),
}


@pytest.mark.parametrize("way", DAYS)
def test_every_notation_gives_the_same_day(tmp_path, way):
    instance = read(table(tmp_path, *DAYS[way]))
    assert instance.windows.tolist() == [[420, 1140], [540, 570]] and instance.clock_times


def test_a_window_shares_its_half_of_the_day(tmp_path):
    instance = read(table(tmp_path, "window", "11-4 pm", "1:00-3:00pm"))
    assert instance.windows.tolist() == [[660, 960], [780, 900]]


def test_seconds_of_the_day_need_their_unit(tmp_path):
    path = table(tmp_path, "opens,closes,service", "25200,68400,", "32400,34200,300")
    assert (
        "line 2, column 'opens': '25200' may be seconds or minutes; add --time-unit s"
        in refusal(path)
    )
    instance = read(path, time_unit="s")
    assert (*instance.windows[1], instance.service[1]) == (540, 570, 5)
    assert read(path, time_unit="min").windows[1].tolist() == [32400, 34200]


@pytest.mark.parametrize("closes", [1440, 2880, 4320, 99999, 1_000_000])
def test_minutes_over_a_few_days_and_numbers_for_never_are_read(tmp_path, closes):
    assert read(table(tmp_path, "opens,closes", f"0,{closes}", "480,600")).windows[0, 1] == closes


DOUBTFUL = {
    ("service", "", "600"): "'600' may be seconds or minutes",
    ("max duration", "28800", ""): "'28800' may be seconds or minutes",
    ("opens,closes,service", ",,", unix(9, 10) + ",120"): "'120' may be seconds or minutes",
    ("opens,closes", "07:00,19:00", unix(9, 10)): "'07:00' has no time zone",
    ("opens,closes", ",", "14:00,12:00"): "'12:00' is before the window opens",
    ("opens,closes", ",", "45730.375,45730.5"): "a spreadsheet's number for a date",
    ("opens,closes", "20,30", "25,27"): "'20' may be hours or minutes",
}


@pytest.mark.parametrize(("cells", "cause"), DOUBTFUL.items(), ids=DOUBTFUL.values())
def test_a_doubtful_time_is_shown_as_written(tmp_path, cells, cause):
    assert cause in refusal(table(tmp_path, *cells))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("service", "PT1H30M"),
        ("service", "1h 30m"),
        ("service (mm:ss)", "90:00"),
        ("service_s", 5400),
    ],
)
def test_lengths_of_time(tmp_path, heading, cell):
    assert read(table(tmp_path, heading, "", cell)).service[1] == 90


@pytest.mark.parametrize(
    ("depot", "customer", "window"),
    [
        ("20:00,30:00", "01:00,03:00", [1500, 1620]),
        ("20:00,06:00", "01:00,03:00", [1500, 1620]),
        ("20:00,06:00", ",03:00", [1440, 1620]),
        ("20:00,06:00", "23:00,01:00", [1380, 1500]),
        ("20:00,06:00", "21:00,22:00", [1260, 1320]),
        (unix(20, 30), unix(25, 27), [1500, 1620]),
    ],
)
def test_a_night_shift(tmp_path, depot, customer, window):
    instance = read(table(tmp_path, "opens,closes", depot, customer))
    assert instance.windows.tolist() == [[1200, 1800], window]


def test_an_opening_time_alone_after_midnight_is_not_taken_for_the_morning_before(tmp_path):
    instance = read(table(tmp_path, "opens,closes", "20:00,06:00", "02:00,"))
    assert instance.windows[1].tolist() == [1560, math.inf]


def test_messages_show_clock_times(tmp_path):
    instance = read(table(tmp_path, "opens,closes", "20:00,", "01:00,03:00"))
    with pytest.raises(InputError, match=r"01:00 to 03:00.*before 20:00.*write 25:00 to 27:00"):
        require_servable(instance)
    late = check(instance, Solution("stops", 22.239, (Route("D", ("A",)),)))
    assert "closes at 03:00" in late.violations[0]


def test_a_frame_keeps_its_time_zones():
    nine = datetime(2025, 3, 1, 9, tzinfo=timezone(timedelta(hours=2)))
    opens = [nine, (nine + timedelta(hours=1)).astimezone(UTC)]
    instance = from_table({"type": ["depot", "stop"], "x": [0, 1], "y": [0, 1], "opens": opens})
    assert instance.windows[:, 0].tolist() == [540, 600]


def test_metres_on_a_plane_take_the_time_of_metres(tmp_path):
    path = saved(tmp_path, "type,x (m),y (m),closes\ndepot,0,0,\ncustomer,3000,4000,09:00\n")
    instance, notices = told(path, speed=30)
    assert instance.travel_time(0, 1) == 10 and "results are in km" in notices
    assert read(path, speed=30_000).travel_time(0, 1) == 10
