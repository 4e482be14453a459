import pytest

from tests.pinned.cases import CASES, recorded


@pytest.mark.parametrize("name", CASES)
def test_the_seeded_result_is_the_one_on_record(name):
    assert CASES[name]() == recorded()[name], "if this is on purpose, see tests/pinned/cases.py"
