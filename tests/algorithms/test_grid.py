from collections import Counter
from itertools import islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.grid import method_with_grids, parse_grids, points
from parallel_mdvrp.algorithms.lar.grid import TUNING_GRID
from parallel_mdvrp.algorithms.method import Task, small_instance
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.model.errors import InputError
from tests.strategies import random_instance


@given(st.lists(st.integers(1, 8), min_size=1, max_size=4))
def test_every_point_comes_once(sizes):
    grid = {str(axis): tuple(range(size)) for axis, size in enumerate(sizes)}
    assert sorted(tuple(point.values()) for point in points(grid)) == list(product(*grid.values()))


@pytest.mark.parametrize("count", [12, 50, 500])
def test_any_beginning_takes_each_value_equally_often(count):
    first = list(islice(points(TUNING_GRID), count))
    for field, values in TUNING_GRID.items():
        taken = Counter(point[field] for point in first)
        assert max(taken.values()) - min(taken[value] for value in values) <= 1


def trials_of(name, specs, share, iterations):
    method = method_with_grids(name, parse_grids(specs))
    task = Task(random_instance(0, 20), 0, Budget(iterations=iterations), share)
    steps = method.search(task, method.params())
    return [trial for step in steps for trial in step.trials if trial.kind.endswith("point")]


@pytest.mark.parametrize("name", ["lar", "lar-grid"])
def test_agents_share_the_points_and_report_each(name):
    specs = ["lar:a1=1,5,20", "lar:m=2,9"]
    dealt = [trials_of(name, specs, (rank, 4), 1000) for rank in range(4)]
    assert sorted(map(len, dealt)) == [1, 1, 2, 2]
    trials = [trial for own in dealt for trial in own]
    assert sorted(tuple(t.params.values()) for t in trials) == list(product((1, 5, 20), (2, 9)))
    assert all(trial.kind == "point" and trial.cost > 0 and trial.cpu_s > 0 for trial in trials)


def test_a_point_that_is_cut_short_says_so():
    kinds = [trial.kind for trial in trials_of("lar", ["lar:a1=1,5,20"], (0, 1), 10)]
    assert kinds == ["point", "unfinished point"]


def test_a_search_divides_its_budget_among_its_points():
    trials = trials_of("brils", ["brils:top=1,2,3"], (0, 1), 300)
    assert sorted(trial.params["top"] for trial in trials if trial.cost) == [1, 2, 3]


def test_text_and_tables_give_the_same_grid():
    expected = {"lar": {"first_alternatives": (1, 5)}}
    assert parse_grids(["LAR-grid:A1=1,5,5"]) == parse_grids({"lar": {"a1": [1, 5]}}) == expected


@pytest.mark.parametrize(
    ("specs", "cause"),
    [
        (["lar"], "must look like"),
        (["lar:a1=1,a2=2"], "one parameter each"),
        (["lar:a9=1"], "unknown parameter 'a9'"),
        (["lar:a1=0,1"], "from 1 to 1000"),
        (["nope:a1=1"], "unknown algorithm"),
        (["portfolio:a1=1"], "one method"),
        ({"lar": {"a1": []}}, "no values"),
        ({"lar": {"a1": range(1, 999), "m": range(1, 999)}}, "over the limit"),
    ],
)
def test_bad_grids_are_refused(specs, cause):
    with pytest.raises(InputError, match=cause):
        parse_grids(specs)


def test_axes_of_one_length_meet_in_all_pairs_early():
    first = list(islice(points(TUNING_GRID), 25))
    assert len({(point["second_alternatives"], point["depot_fill"]) for point in first}) == 25


def test_lar_grid_makes_one_construction_per_point_and_takes_all_values_alike():
    method = method_named("lar-grid")
    task = Task(small_instance(), 0, Budget(iterations=85))
    trials = [trial for step in method.search(task, method.params()) for trial in step.trials]
    done = [trial.params for trial in trials if trial.kind == "point"]
    for name, values in (TUNING_GRID | {"epsilon": range(7)}).items():
        counts = Counter(point[name] for point in done).values()
        assert (len(counts), max(counts) - min(counts) <= 1) == (len(values), True)
    assert len(done) == 84
