"""The command that renews the manual's figures. No speed is tested."""

import subprocess
import sys
from dataclasses import replace

import pytest

from benchmarks import pages, pyvrp_peer
from benchmarks.__main__ import PARTS
from parallel_mdvrp import read, solve

PAGE = "<!-- figures: t -->\n| set | gap |\n| --- | ---: |\n| a | 1 |\n| a b | 2 |\n\nText.\n"


def test_a_row_takes_the_place_of_its_namesake_or_is_added():
    page = pages.with_row(
        pages.with_row(PAGE, pages.Row("t", ["a", ""])), pages.Row("t", ["c", "3"])
    )
    assert page.endswith("| --- | ---: |\n| a | |\n| a b | 2 |\n| c | 3 |\n\nText.\n")
    with pytest.raises(ValueError, match="does not fit"):
        pages.with_row(PAGE, pages.Row("t", ["a"]))


def test_a_stored_result_is_not_measured_again_and_a_lacking_peer_is_named(public_data, tmp_path):
    public_data("cordeau")
    command = [sys.executable, "-m", "benchmarks", "--trial", "--store", tmp_path, "peers-cordeau"]
    first, again = (
        subprocess.run([*command, *more], cwd=pages.ROOT, capture_output=True, text=True)
        for more in ([], ["peers-cities"])
    )
    assert first.stderr.count("stored") == 2 and "stored" not in again.stderr
    assert again.stdout == first.stdout and "peers | Cordeau's 33" in first.stdout
    assert (first.returncode, again.returncode) == (0, 1)
    assert "needs --peer AILS-II=COMMAND" in again.stderr


def test_the_outside_judge_refuses_an_overload_and_a_wrong_cost():
    plan = solve(instance := read("p12"), iterations=100)
    pyvrp_peer.confirm(instance, tours := plan.tours(instance), plan.cost)
    for own, cost in (
        (instance, plan.cost + 1),
        (replace(instance, capacity=instance.capacity / 2), plan.cost),
    ):
        with pytest.raises(AssertionError, match="PyVRP refuses"):
            pyvrp_peer.confirm(own, tours, cost)


def test_the_record_of_commits_names_only_parts_that_exist():
    assert pages.commits().keys() <= PARTS.keys()
