"""Li and Lim's files, and Sartori and Buriol's."""

import csv

import pytest

from parallel_mdvrp import Shipment, check, read
from parallel_mdvrp.formats.solutions.files import read_solution
from tests.sheets import refusal, saved

LI_LIM = "3 20 1\n0 0 0 0 0 99 0 0 0\n1 0 3 -7 5 60 2 2 0\n2 0 4 7 1 50 3 0 1\n"
SARTORI = (
    "NAME: two\nTYPE: PDPTW\nSIZE: 3\nROUTE-TIME: 99\nCAPACITY: 20\nNODES\n"
    "0 41.3 2.1 0 0 99 0 0 0\n1 41.4 2.1 -7 5 60 2 2 0\n2 41.5 2.2 7 1 50 3 0 1\n"
    "EDGES\n0 3 4\n3 0 2\n5 1 0\nEOF\n"
)


@pytest.mark.parametrize("text", [LI_LIM, SARTORI])
def test_a_small_file(tmp_path, text):
    instance = read(saved(tmp_path, text, "two.txt"))
    assert instance.shipments == (Shipment(2, 1, (7.0,)),) and instance.capacity[0] == 20
    assert (instance.windows[1].tolist(), instance.service[2]) == ([5, 60], 3)
    assert instance.travel_time(2, 1) == instance.distance(2, 1) == 1


@pytest.mark.parametrize("text", [LI_LIM, SARTORI])
@pytest.mark.parametrize(("old", "new"), [(" -7 ", " -6 "), (" 2 2 0\n", " 2 9 0\n")])
def test_ends_that_do_not_match_are_named(tmp_path, text, old, new):
    assert "two.txt" in refusal(saved(tmp_path, text.replace(old, new), "two.txt"))


@pytest.mark.parametrize("folder", ["li-lim", "sartori-buriol"])
def test_the_records_pass_at_their_costs(public_data, folder):
    root = public_data("shipments") / folder
    for row in csv.DictReader((root / "best-known.csv").read_text().splitlines()):
        instance = read(root / f"{row['instance']}.txt")
        verdict = check(instance, read_solution(root / f"{row['instance']}.sol", instance))
        assert verdict.feasible and verdict.cost == pytest.approx(float(row["cost"]), abs=0.01)
