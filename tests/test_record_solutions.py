"""The solutions in data/solutions/ are what the benchmarks say they are."""

from pathlib import Path

import pytest

from parallel_mdvrp import check, read
from parallel_mdvrp.formats.solutions.files import read_solution

SOLUTIONS = Path(__file__).parents[1] / "data/solutions"


@pytest.mark.parametrize(
    ("name", "cost", "former"),
    [
        ("PR13B", 7197.156, 7201.765),
        ("PR14A", 10911.44, 10925.67),
        ("PR15A", 12701.538, 12714.063),
        ("PR16A", 13990.82, 13992.681),
        ("PR24A", 11629.737, 11638.608),
    ],
)
def test_it_is_feasible_and_below_the_former_best(public_data, name, cost, former):
    instance = read(public_data("vrplib") / f"{name}.vrp")
    verdict = check(instance, read_solution(SOLUTIONS / f"{name}.sol", instance))
    assert verdict.feasible and verdict.cost == pytest.approx(cost, abs=0.005)
    assert verdict.cost < former - 0.05
