import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.generators.synthetic import KINDS, generate
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.vehicles import Reloads

SQUARES = st.sampled_from(["uniform", "clustered"])


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides_the_instance(kind):
    first, again, other = (generate(kind, seed=seed) for seed in (0, 0, 1))
    assert first.fingerprint == again.fingerprint != other.fingerprint
    require_servable(first)


@given(SQUARES, st.integers(200, 900), st.integers(1, 20), st.floats(0.3, 1))
def test_the_fleet_is_as_tight_as_asked(kind, customers, depots, tightness):
    instance = generate(kind, customers=customers, depots=depots, tightness=tightness)
    assert (instance.num_customers, instance.num_depots) == (customers, depots)
    filled = instance.demand.sum() / (instance.vehicles @ instance.capacity)
    assert tightness - 0.02 < filled <= tightness + 1e-12


@given(SQUARES, st.integers(0, 99), st.integers(1, 30), st.integers(1, 4))
def test_the_nearest_depot_can_keep_every_window(kind, seed, customers, depots):
    instance = generate(kind, seed=seed, customers=customers, depots=depots, windows=True)
    _, nearest = KDTree(instance.coords[:depots]).query(instance.coords[depots:])
    assert check_tours(
        instance, tuple(zip(nearest, range(depots, depots + customers), strict=True))
    ).feasible
    assert np.ptp(instance.windows[depots:], axis=1).max() < instance.windows[0, 1] / 3


def test_clustered_customers_stand_closer_together():
    points = (generate(kind, customers=500).coords for kind in ("clustered", "uniform"))
    clustered, uniform = (KDTree(each).query(each, 2)[0].mean() for each in points)
    assert clustered < 0.6 * uniform


def test_the_generator_of_crevier_et_al():
    instance = generate("i1")
    assert instance.num_customers == 216
    assert instance.vehicles.tolist() == [0, 0, 0, 0, 4]
    assert (instance.max_duration[4], instance.capacity[4]) == (2350, 380)
    assert instance.reloads == Reloads((0, 1, 2, 3, 4), docking_time=15, loading_time=0.25)
    assert instance.coords[4] == pytest.approx(instance.coords[:4].mean(axis=0))
    assert set(instance.demand[5:]) == set(instance.service[5:]) == set(range(1, 26))
    assert KDTree(instance.coords[:4]).query(instance.coords[5:])[0].mean() < 35


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"customers": 10**9}, "past the limit"),
        ({"depots": 0}, "--depots is 0"),
        ({"seed": -1}, "--seed is -1"),
        ({"tightness": 1.1}, "--tightness is 1.1"),
        ({"kind": "ring"}, "unknown kind"),
        ({"kind": "a1", "customers": 9}, "leave out --customers"),
    ],
)
def test_bad_arguments_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        generate(**options)
