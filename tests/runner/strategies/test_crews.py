import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.runner.strategies.team.crews import COUNTED_CREW, Staff


@pytest.mark.parametrize(
    ("staff", "groups", "crews"),
    [
        (Staff(40), 1, [[14, 13, 13]]),
        (Staff(40), 3, [[14], [13], [13]]),
        (Staff.on([32, 32, 8], 70), 1, [[32, 32, 6]]),
        (Staff.on([8, 8], 99), 3, [[6], [2, 3], [5]]),
        (Staff.on([2], 2), 3, [[1], [1], [1]]),
    ],
)
def test_a_crew_is_on_one_node_and_has_one_solution(staff, groups, crews):
    assert staff.crews(groups) == crews


@given(st.integers(1, 200), st.integers(1, 12))
def test_over_the_rounds_every_solution_gets_as_many_agents(agents, groups):
    rounds = [Staff(agents + groups).crews(groups, k * (agents + groups)) for k in range(groups)]
    assert {sum(sum(crews[group]) for crews in rounds) for group in range(groups)} == {
        agents + groups
    }
    assert max(size for crews in rounds for group in crews for size in group) <= COUNTED_CREW
