"""A constraint that is added to the model is refused by every writer until it is listed."""

import pytest

from parallel_mdvrp.formats import allowed
from parallel_mdvrp.formats.solutions.exporting import SUFFIXES, export
from parallel_mdvrp.formats.solutions.files import SOLUTION_SUFFIXES, write_solution
from parallel_mdvrp.formats.writing import write_instance
from parallel_mdvrp.model import constraints
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
from parallel_mdvrp.model.tours import new_tour

PLANE = Instance.from_arrays([(0, 0)], [(0, 1)], windows=[(0, 999)] * 2)
EARTH = Instance.from_arrays([(0, 0)], [(0, 1)], metric="great-circle")
PLAN = Solution.from_tours(EARTH, (new_tour(0, [1]),))


def assert_refused_once_added(write, path, monkeypatch):
    write(path)
    path.unlink()
    known = constraints.constraints_of
    monkeypatch.setattr(allowed, "Constraint", [*constraints.Constraint, "lunch breaks"])
    monkeypatch.setattr(constraints, "constraints_of", lambda each: known(each) | {"lunch breaks"})
    with pytest.raises(InputError, match="cannot hold lunch breaks"):
        write(path)
    assert not path.exists()


@pytest.mark.parametrize("format", ["vrplib", "cordeau", "solomon", None])
def test_instances(tmp_path, monkeypatch, format):
    assert_refused_once_added(
        lambda path: write_instance(path, PLANE, format), tmp_path / "a.csv", monkeypatch
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_exports(tmp_path, monkeypatch, suffix):
    assert_refused_once_added(
        lambda path: export(EARTH, PLAN, path), tmp_path / f"a{suffix}", monkeypatch
    )


@pytest.mark.parametrize("suffix", SOLUTION_SUFFIXES)
def test_solution_files(tmp_path, monkeypatch, suffix):
    assert_refused_once_added(
        lambda path: write_solution(path, PLAN, EARTH), tmp_path / f"a{suffix}", monkeypatch
    )
