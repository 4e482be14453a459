from dataclasses import replace
from datetime import date, datetime, time

import openpyxl
import pytest

from parallel_mdvrp import InputError, read_history
from parallel_mdvrp.model.call_log import CallLog
from tests.dynamic.cases import street

PLAIN = street([(600, 700)] * 2, closing=1000)
CLOCKED = replace(PLAIN, clock_times=True, labels=("Yard", "Café Öz", "Bob"))
EXPECTED = CallLog(3, (("1", 510.5), ("2", None), ("1", 480.0)))


def logged(tmp_path, text, instance=CLOCKED, encoding="utf-8", notices=None):
    (tmp_path / "calls.csv").write_bytes(text.encode(encoding))
    notify = [].append if notices is None else notices.append
    return read_history(tmp_path / "calls.csv", instance, notify=notify)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "day,customer,time\n1,1,510.5\n1,2,\n2,1,480\n3,,\n",
        "```\nday,customer,time\n1.0,1.0,510.5\n1.0,2.0,\n2.0,1.0,480\n3.0,,\n```\n",
        "Calls\n\nTIME OF CALL;Day;Customer ID;note\r\n"
        "510,5;1;1;x\r\n;01;2;\r\n480;2;1;\r\n;3;;\r\n",
        "Datum\tKunde\tUhrzeit\n1.3.2025\tcafé öz\t8:30:30\n2025-03-01\tBOB\t\n"
        "2.3.2025\t1\t8 am\n3.3.2025\t\t\n",
        "date,customer,called at\n2025-03-01,1,2025-03-01 08:30:30\n2025-03-01,2,2025-02-28 17:00\n"
        "2025-03-02,1,2025-03-02 08:00\n2025-03-03,,\n",
    ],
)
def test_any_spelling_gives_the_same_log(tmp_path, text, encoding):
    assert logged(tmp_path, text, encoding=encoding) == EXPECTED


def test_a_workbook_and_a_frame_give_it_too(tmp_path):
    days = [date(2025, 3, day) for day in (1, 1, 2, 3)]
    columns = {
        "day": days,
        "customer": [1, 2, 1, None],
        "time": [time(8, 30, 30), None, time(8), None],
    }
    book = openpyxl.Workbook()
    book.active.append(["stops"])
    calls = book.create_sheet("calls")
    for row in (list(columns), *zip(*columns.values(), strict=True)):
        calls.append(row)
    book.save(tmp_path / "log.xlsx")
    assert (
        read_history(tmp_path / "log.xlsx", CLOCKED) == read_history(columns, CLOCKED) == EXPECTED
    )


def test_time_stamps_need_no_column_of_days():
    stamps = [datetime(2025, 3, 1, 8), datetime(2025, 3, 2, 9)]
    log = read_history({"customer": ["1", "1"], "timestamp": stamps}, CLOCKED)
    assert log == CallLog(2, (("1", 480.0), ("1", 540.0)))


def test_strangers_and_second_calls_are_left_out_with_a_notice(tmp_path):
    notices = []
    log = logged(tmp_path, "day,customer,time\n1,1,90\n1,1,70\n2,Eve,5\n", notices=notices)
    assert log == CallLog(2, (("1", 70.0),))
    assert "'Eve'" in notices[0]
    assert "first order of a day" in notices[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,customer\n1,1\n", "needs the columns day, customer and time"),
        ("customer,time\n1,50\n", "line 2.*has no date"),
        ("day,customer,time\n", "from 1 to"),
        ("day,customer,time\n1,1,5\n,1,5\n", "line 3.*the day is missing"),
        ("day,customer,time\n1,7,5\n", "names no customer of the instance"),
        ("day,customer,time\n1,1,soon\n", "line 2.*'soon'"),
        ("day,customer,time\n1,1,30600\n", "after the end of its day"),
        ("day,customer,time\n1,1,8:30\n", "the instance's times are plain numbers"),
        ("day,customer,time\n1,1,5\n1,2,5\n2,1,8,5\n", "line 4 has 4 cells"),
        ("day,customer,time,Time\n1,1,5,6\n", "could both be time"),
    ],
)
def test_a_bad_log_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        logged(tmp_path, text, PLAIN)
