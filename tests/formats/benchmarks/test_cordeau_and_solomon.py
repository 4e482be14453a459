import math

import pytest

from parallel_mdvrp.model.errors import InputError
from tests.samples import CORDEAU, CORDEAU_WINDOWS, SOLOMON, edited, parsed


def test_cordeau_is_read_with_its_limits(tmp_path):
    instance = parsed(tmp_path, CORDEAU)
    assert instance.ids == ("4", "5", "1", "2", "3")
    assert instance.coords.tolist() == [[0, 0], [20.25, 0], [3, 4], [-3, 4], [20.25, 5]]
    assert instance.demand.tolist() == [0, 0, 6, 4, 7]
    assert instance.service.tolist() == [0, 0, 1.5, 0, 2]
    assert instance.vehicles.tolist() == [2, 2]
    assert instance.capacity.tolist() == [10, 12.5]
    assert instance.max_duration.tolist() == [100, math.inf]
    assert instance.windows is None


@pytest.mark.parametrize("text", [CORDEAU_WINDOWS, CORDEAU_WINDOWS[2:], SOLOMON])
def test_windows_are_read(tmp_path, text):
    instance = parsed(tmp_path, text)
    assert instance.windows.tolist() == [[0, 100], [10, 20], [30, 40.5]]
    assert instance.demand.tolist() == [0, 6, 4]
    assert instance.service.tolist() == [0, 1.5, 0]
    assert instance.capacity.tolist() == [10]


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (CORDEAU, "2 2 3 2", "1 2 3 2", r"line 1: .*periodic VRP\) is not supported"),
        (CORDEAU, "2 2 3 2", "6 2 3 2", "is the type wrong"),
        (CORDEAU, "2 2 3 2", "2 2 1000000000 2", "1,000,000,000 customers are past the limit"),
        (CORDEAU, "2 2 3 2", "2 2 3 1000000000", "depots are past the limit of 1,000"),
        (CORDEAU, "2 2 3 2", "2 2 2 2", "line 8: this is past the last depot"),
        (CORDEAU, "5 20.25 0 0 0 0 0\n", "", "ends after 1 of the 2 lines of depots"),
        (CORDEAU, "1 3 4", "1 nan 4", "line 4: x is 'nan'"),
        (CORDEAU, "1 3 4", "1 3 1e999", "line 4: y is '1e999'"),
        (CORDEAU, "1.5 6", "1.5 six", "line 4: the demand is 'six'"),
        (CORDEAU, "1.5 6", "1.5 -6", "line 4: the demand is -6; it must not be negative"),
        (CORDEAU, "1.5 6", "1.5 1,200", "line 4: the demand '1,200' is ambiguous"),
        (CORDEAU, "1.5 6 1", "1.5 6 2", "line 4: the visit frequency is 2"),
        (CORDEAU, "2 -3 4", "1 -3 4", "duplicate id '1'"),
        (CORDEAU, "4 0 0 0 0", "4 0 0 0 9", "line 7: a depot has demand 9"),
        (CORDEAU_WINDOWS, "10 20", "20 10", "customer '1' has window"),
        (SOLOMON, "40.5          0", "40.5", "line 12: the service time is missing"),
        (SOLOMON, "1.5", "1.5 0 2", "line 11: there are 9 values"),
        (SOLOMON, "  2         10", "  2.5 10", "line 5: the vehicle count is 2.5"),
    ],
    ids=lambda value: value[:12],
)
def test_faults_are_named(tmp_path, text, old, new, cause):
    with pytest.raises(InputError, match=f"sample: .*{cause}"):
        parsed(tmp_path, edited(text, old, new))
