from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.formats.options import InstanceOptions
from parallel_mdvrp.formats.reading import read_all
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import BestKnown, Instance
from parallel_mdvrp.model.vehicles import Reloads
from parallel_mdvrp.store.instances import (
    file_stem,
    load_instance,
    save_instance,
)

PLAIN = Instance.from_arrays([(0, 0)], [(1, 0.1), (2, 1 / 3)], name="plain")
RICH = Instance.from_arrays(
    1,
    2,
    name="../Müller: a/b",
    ids=["007", "=1+1", "ü\0"],
    distances=np.arange(9).reshape(3, 3) / 7,
    windows=[(0, np.inf)] * 3,
    reloads=Reloads((0,), docking_time=1.5),
    labels=("a", "", "c"),
    published=BestKnown(1.25, "a paper", "abc"),
)


@pytest.mark.parametrize("instance", [PLAIN, RICH])
def test_an_instance_comes_back_the_same(tmp_path, instance):
    save_instance(tmp_path, instance)
    loaded = load_instance(tmp_path, instance.name)
    for spec in fields(Instance):
        before, after = getattr(instance, spec.name), getattr(loaded, spec.name)
        assert type(before) is type(after)
        np.testing.assert_equal(before, after)


def test_a_damaged_instance_is_named(tmp_path):
    save_instance(tmp_path, PLAIN)
    path = tmp_path / "instances/plain.npz"
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match=r"plain\.npz"):
        load_instance(tmp_path, "plain")


@given(st.text(max_size=300), st.text(max_size=3))
def test_file_stems_are_safe_and_differ(name, tail):
    stem = file_stem(name)
    assert not set(stem) & set('/\\:*?"<>|\0\n') and stem[0] != "."
    assert len(stem.encode()) < 240
    assert (stem == file_stem(name + tail)) == (not tail)


def test_ordinary_names_are_kept_and_clashes_numbered():
    assert file_stem("X-n101-k25") == "X-n101-k25"
    assert file_stem("nul") != "nul"
    names = ("a", "A", "a", "\xe9", "e\u0301")
    named = read_all([replace(PLAIN, name=name) for name in names], InstanceOptions(), print)
    assert [instance.name for instance in named] == ["a", "A-2", "a-3", "\xe9", "e\u0301-2"]
