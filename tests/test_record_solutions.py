"""The solutions in data/solutions/ are what the benchmarks say they are."""

import csv
from pathlib import Path

import pytest

from parallel_mdvrp import check, read
from parallel_mdvrp.formats.solutions.files import read_solution

SOLUTIONS = Path(__file__).parents[1] / "data/solutions"


RECORDS = list(csv.DictReader((SOLUTIONS / "records.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["instance"])
def test_it_is_feasible_and_costs_what_is_claimed(public_data, record):
    instance = read(public_data("vrplib") / f"{record['instance']}.vrp")
    verdict = check(instance, read_solution(SOLUTIONS / f"{record['instance']}.sol", instance))
    former = float(record["former"])
    assert verdict.feasible and former <= instance.best_known
    # The former costs are sums of legs that were rounded to a thousandth.
    lead = former - verdict.cost
    assert {"below": lead > 0.05, "equal": abs(lead) < 0.05}[record["claim"]]


def test_each_solution_is_listed():
    assert {path.stem for path in SOLUTIONS.glob("*.sol")} == {each["instance"] for each in RECORDS}
